package predmatrix

import (
	"math"

	"github.com/seqjoin/seqjoin/mrindex"
)

// tau bounds the iterations of the filter, which keeps it linear.
const tau = 5

// item is a node that takes part in one filter and sweep.
type item struct {
	node mrindex.Node
	box  mrindex.Box
}

// intersect reports whether a and b meet once both are extended by eps/2.
//
// The extension is never computed, since it would round. Rounded subtraction
// is monotone, so a gap of at most eps is never taken for more, and a box that
// covers another never seems further away. Two equal infinities give NaN,
// which counts as no gap.
func intersect(a, b *mrindex.Box, eps float64) bool {
	aHi, bLo, bHi := a.Hi[:len(a.Lo)], b.Lo[:len(a.Lo)], b.Hi[:len(a.Lo)]
	for d, aLo := range a.Lo {
		if aLo-bHi[d] > eps || bLo[d]-aHi[d] > eps {
			return false
		}
	}
	return true
}

// filter is the iterated filter of the paper's Figure 2. Its region stands,
// like every box here, for its extension by eps/2, so Lo may exceed Hi.
type filter struct {
	eps           float64
	region, cover mrindex.Box
}

func newFilter(dims int, eps float64) filter {
	newBox := func() mrindex.Box {
		return mrindex.Box{Lo: make([]float64, dims), Hi: make([]float64, dims)}
	}
	return filter{eps: eps, region: newBox(), cover: newBox()}
}

// apply drops, in place, items that can meet nothing on the other side. The
// boxes rCover and sCover are those of the two parents.
//
// No pair is lost: where two items meet lies within the covers of both sides,
// hence within the region, so both items stay and the same holds next time.
func (f *filter) apply(r, s []item, rCover, sCover mrindex.Box) (rKept, sKept []item) {
	copy(f.region.Lo, rCover.Lo)
	copy(f.region.Hi, rCover.Hi)
	f.clip(sCover)
	// An iteration makes two passes: against the intersection B of the two
	// covers, and against B_RS, the intersection of the covers of what met B.
	for range 2 * tau {
		rKept, sKept = f.inRegion(r), f.inRegion(s)
		if len(rKept) == 0 || len(sKept) == 0 {
			return r[:0], s[:0]
		}
		if len(rKept) == len(r) && len(sKept) == len(s) {
			break
		}
		if len(rKept) < len(r) {
			f.clip(f.coverOf(rKept))
		}
		if len(sKept) < len(s) {
			f.clip(f.coverOf(sKept))
		}
		r, s = rKept, sKept
	}
	return r, s
}

func (f *filter) inRegion(items []item) []item {
	kept := 0
	for i := range items {
		if intersect(&items[i].box, &f.region, f.eps) {
			if kept != i {
				items[kept] = items[i]
			}
			kept++
		}
	}
	return items[:kept]
}

func (f *filter) clip(box mrindex.Box) {
	for d := range box.Lo {
		f.region.Lo[d] = max(f.region.Lo[d], box.Lo[d])
		f.region.Hi[d] = min(f.region.Hi[d], box.Hi[d])
	}
}

// coverOf returns the smallest box around items, valid until the next call.
func (f *filter) coverOf(items []item) mrindex.Box {
	for d := range f.cover.Lo {
		lo, hi := math.Inf(1), math.Inf(-1)
		for i := range items {
			lo, hi = min(lo, items[i].box.Lo[d]), max(hi, items[i].box.Hi[d])
		}
		f.cover.Lo[d], f.cover.Hi[d] = lo, hi
	}
	return f.cover
}
