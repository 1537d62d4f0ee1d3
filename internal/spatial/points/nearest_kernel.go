package points

import (
	"cmp"
	"context"
	"math"
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/vectors"
)

// A point's first search goes this much further than the last point's k-th neighbour.
const guessMargin = 1.3

// A frame is a page in the buffer during a search.
type frame struct {
	screened
	page    int
	records []float64
	bounds  spatial.Bounds // on side A
	// On side B, firstRows holds the lowest row of each block.
	firstRows [simd.Block]int64
}

// A nearestKernel searches pages point by point.
type nearestKernel struct {
	*spatial.Search
	metric  metric
	encoder *encoder
	width   int
	screen  vectors.Screen
	out     *resultWriter
	best    spatial.Best
	guess   float64
	found   []spatial.FoundBound
}

// Load reads a page, and on side A what is known of its points.
func (k *nearestKernel) Load(side engine.Side, page int, f *frame) (err error) {
	f.records, err = k.Files[side].Read(page, f.records)
	if err != nil {
		return err
	}
	if err := f.Prepare(side, f.records); err != nil {
		return err
	}
	f.page = page
	if side == engine.B {
		for i := range f.Len {
			if row := int64(f.records[i*k.width+k.metric.dims]); i%simd.Block == 0 || row < f.firstRows[i/simd.Block] {
				f.firstRows[i/simd.Block] = row
			}
		}
		return nil
	}
	return k.LoadBounds(page, f.records, &f.bounds)
}

// Join collects up to k neighbours in b for each point of a.
func (k *nearestKernel) Join(ctx context.Context, a, b *frame) error {
	k.found = k.found[:0]
	for own := range a.Blocks() {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if start, end := own*simd.Block, min((own+1)*simd.Block, a.Len); k.Second {
			k.joinAway(a, start, end, b)
		} else {
			k.joinAtHome(a, start, end, b)
		}
	}
	return cmp.Or(k.out.err(), k.SaveBounds(a.page, b.page, k.found))
}

// joinAtHome guesses how far to look. Any search that finds k has found the page's best k.
func (k *nearestKernel) joinAtHome(a *frame, start, end int, b *frame) {
	for i := start; i < end; i++ {
		if !a.bounds.AtHome(i, b.page) {
			continue
		}
		for _, bound := range [...]float64{k.guess, 2 * k.guess, 6 * k.guess, math.Inf(1)} {
			k.probe(a, i, b, bound)
			if k.best.Full() {
				break
			}
		}
		bound := k.best.Last().Distance
		if bound > 0 {
			k.guess = bound * guessMargin
		}
		k.found = append(k.found, spatial.FoundBound{Record: i, Bound: bound})
		k.emit(a, i)
	}
}

func (k *nearestKernel) joinAway(a *frame, start, end int, b *frame) {
	k.setRadius(a.bounds.Max(start, end))
	if !k.screen.BlockReaches(&a.Page, start/simd.Block, &b.Page) {
		return
	}
	for i := start; i < end; i++ {
		if a.bounds.AtHome(i, b.page) {
			continue
		}
		k.probe(a, i, b, a.bounds.Of(i))
		if k.best.Full() {
			a.bounds.Lower(i, k.best.Last().Distance)
		}
		k.emit(a, i)
	}
}

func (k *nearestKernel) setRadius(bound float64) {
	k.screen.Radius = k.encoder.radius(k.metric.reach(bound))
}

// probe keeps the best neighbours in b, within bound, of point i of a.
func (k *nearestKernel) probe(a *frame, i int, b *frame, bound float64) {
	own, dims, best := a.records[i*k.width:], k.metric.dims, &k.best
	best.Reset()
	k.setRadius(bound)
	for blocks := k.screen.NearBlocks(&a.Page, i, &b.Page); blocks != 0; blocks &= blocks - 1 {
		block := bits.TrailingZeros64(blocks)
		if bound == 0 && best.Full() && b.firstRows[block] > best.Last().Row {
			continue // only a lower row can displace a copy
		}
		for near := k.screen.NearRecords(&a.Page, i, &b.Page, block); near != 0; near &= near - 1 {
			other := b.records[(block*simd.Block+bits.TrailingZeros64(near))*k.width:]
			if k.Self && other[dims] == own[dims] {
				continue
			}
			if distance := k.metric.distance(own, other); distance <= bound {
				best.Offer(spatial.Neighbour{Distance: distance, Row: int64(other[dims])})
			}
		}
		if best.Full() && best.Last().Distance < bound {
			bound = best.Last().Distance
			k.setRadius(bound)
		}
	}
}

func (k *nearestKernel) emit(a *frame, i int) {
	for _, n := range k.best.Kept {
		k.out.add(result{int64(a.records[i*k.width+k.metric.dims]), n.Row, n.Distance})
	}
}
