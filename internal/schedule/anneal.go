package schedule

import (
	"math/rand/v2"
	"slices"
)

// mostTally bounds the table of an annealer: tiles times pages.
const mostTally = 1 << 23

// An annealer improves a tiling by swapping pages between tiles. An entry is joined in the
// earlier of its pages' tiles, and the cost is the size of the pages that each tile needs.
type annealer struct {
	*problem
	graph  *graph
	tiles  tiling
	tileOf []int32 // by page; len(tiles) for one that is only streamed
	// tally counts, by page and tile, the page's entries that are joined there.
	tally  []int32
	stride int
}

// anneal returns a changed copy of tiles, after about the given number of entries looked at.
func (p *problem) anneal(g *graph, tiles tiling, work int64, heat float64) tiling {
	last := int32(len(tiles))
	a := &annealer{problem: p, graph: g, tileOf: slices.Repeat([]int32{last}, p.pages()), stride: len(tiles) + 1}
	if len(tiles) < 2 {
		return tiles
	}
	var members []Page
	for i, tile := range tiles {
		a.tiles, members = append(a.tiles, slices.Clone(tile)), append(members, tile...)
		for _, page := range tile {
			a.tileOf[page] = int32(i)
		}
	}
	a.tally = make([]int32, a.stride*p.pages())
	for page := range Page(p.pages()) {
		for _, partner := range g.of(page) {
			a.tally[int(page)*a.stride+int(min(a.tileOf[page], a.tileOf[partner]))]++
		}
	}
	random, unit := rand.New(rand.NewPCG(3, 4)), float64(p.capacity)/float64(p.buffer)
	for left := work; left > 0; {
		x := members[random.IntN(len(members))]
		// A page that shares a partner points to a tile that x may suit.
		via := g.of(g.of(x)[random.IntN(len(g.of(x)))])
		from, to := a.tileOf[x], a.tileOf[via[random.IntN(len(via))]]
		if left -= 16; to == from || to == last {
			continue
		}
		slot := random.IntN(len(a.tiles[to]))
		y := a.tiles[to][slot]
		left -= 2 * int64(len(g.of(x))+len(g.of(y)))
		if !a.fits(from, x, y) || !a.fits(to, y, x) {
			continue
		}
		allowed := heat * unit * float64(left) / float64(work) * random.ExpFloat64()
		if change := a.move(x, to) + a.move(y, from); float64(change) > allowed {
			a.move(y, to)
			a.move(x, from)
			continue
		}
		a.tiles[to][slot], a.tiles[from][slices.Index(a.tiles[from], x)] = x, y
	}
	return a.tiles
}

// fits reports whether a tile can trade out for in.
func (a *annealer) fits(tile int32, out, in Page) bool {
	return a.size(in) <= a.size(out) || a.total(a.tiles[tile])-a.size(out)+a.size(in) <= a.capacity-a.capacity/int64(a.buffer)
}

// move puts a page into a tile, and returns the change of cost.
func (a *annealer) move(page Page, to int32) (change int64) {
	from := a.tileOf[page]
	a.tileOf[page] = to
	own := a.tally[int(page)*a.stride:][:a.stride]
	var ownChange int64
	for _, partner := range a.graph.of(page) {
		before, after := min(from, a.tileOf[partner]), min(to, a.tileOf[partner])
		if before != after {
			ownChange += shift(own, before, after)
			change += a.size(partner) * shift(a.tally[int(partner)*a.stride:], before, after)
		}
	}
	return change + a.size(page)*ownChange
}

// shift moves one count, and returns the change in the number of counts above zero.
func shift(counts []int32, from, to int32) int64 {
	counts[from]--
	counts[to]++
	return int64(min(counts[from], 1)) - int64(min(counts[to]-1, 1))
}
