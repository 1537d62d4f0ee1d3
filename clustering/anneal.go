package clustering

import (
	"math/rand/v2"
	"slices"
)

// An annealer improves a tiling by swapping pages between tiles. An entry is joined in the
// earlier of its pages' tiles, and the cost is the size of the pages that each tile needs.
type annealer struct {
	*Tiler
	tiles  [][]int32
	tileOf []int32 // by page; len(tiles) for one that is only streamed
	// tally counts, by page and tile, the page's entries that are joined there.
	tally  []int32
	stride int
}

// Anneal improves tiles, which must be as t returned them, by swapping held pages, and returns a changed copy.
// It stops after looking at about work entries. At first it accepts a swap that costs about heat more
// reads, and in the end none. It takes four bytes for each tile and page, and is deterministic.
func (t *Tiler) Anneal(tiles []Tile, work int64, heat float64) []Tile {
	last := int32(len(tiles) - len(t.selfOnly))
	if last < 2 {
		return slices.Clone(tiles)
	}
	a := &annealer{Tiler: t, tileOf: slices.Repeat([]int32{last}, len(t.sizes)), stride: int(last) + 1}
	var members []int32
	for i, tile := range tiles[:last] {
		a.tiles, members = append(a.tiles, slices.Clone(tile.Held)), append(members, tile.Held...)
		for _, page := range tile.Held {
			a.tileOf[page] = int32(i)
		}
	}
	a.tally = make([]int32, a.stride*len(t.sizes))
	for page := range int32(len(t.sizes)) {
		for _, partner := range t.partners(page) {
			a.tally[int(page)*a.stride+int(min(a.tileOf[page], a.tileOf[partner]))]++
		}
	}
	random := rand.New(rand.NewPCG(3, 4))
	for left := work; left > 0; {
		x := members[random.IntN(len(members))]
		// A page that shares a partner points to a tile that x may suit.
		via := t.partners(t.partners(x)[random.IntN(len(t.partners(x)))])
		from, to := a.tileOf[x], a.tileOf[via[random.IntN(len(via))]]
		left -= 16
		if to == from || to == last {
			continue
		}
		slot := random.IntN(len(a.tiles[to]))
		y := a.tiles[to][slot]
		left -= 2 * int64(len(t.partners(x))+len(t.partners(y)))
		if !a.fits(from, x, y) || !a.fits(to, y, x) {
			continue
		}
		allowed := heat * t.meanSize * float64(left) / float64(work) * random.ExpFloat64()
		if change := a.move(x, to) + a.move(y, from); float64(change) > allowed {
			a.move(y, to)
			a.move(x, from)
			continue
		}
		a.tiles[to][slot], a.tiles[from][slices.Index(a.tiles[from], x)] = x, y
	}
	return t.tilesOf(a.tiles)
}

// fits reports whether a tile can trade out for in.
func (a *annealer) fits(tile int32, out, in int32) bool {
	return a.sizes[in] <= a.sizes[out] || a.total(a.tiles[tile])-a.sizes[out]+a.sizes[in] <= a.capacity-a.streamRoom
}

// move puts a page into a tile, and returns the change of cost.
func (a *annealer) move(page int32, to int32) (change int64) {
	from := a.tileOf[page]
	a.tileOf[page] = to
	own := a.tally[int(page)*a.stride:][:a.stride]
	var ownChange int64
	for _, partner := range a.partners(page) {
		before, after := min(from, a.tileOf[partner]), min(to, a.tileOf[partner])
		if before != after {
			ownChange += shift(own, before, after)
			change += a.sizes[partner] * shift(a.tally[int(partner)*a.stride:], before, after)
		}
	}
	return change + a.sizes[page]*ownChange
}

// shift moves one count, and returns the change in the number of counts above zero.
func shift(counts []int32, from, to int32) int64 {
	counts[from]--
	counts[to]++
	return int64(min(counts[from], 1)) - int64(min(counts[to]-1, 1))
}
