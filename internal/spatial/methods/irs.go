package methods

import (
	"cmp"
	"slices"

	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/mrindex"
)

// insertReinsertSplit, or IRS, inserts the leaves into slots as an R*-tree would into nodes.
// The capacity expects slots to end 70% full, and is raised while there are too many.
func insertReinsertSplit(leaves slot, wanted, maxSlots int) []slot {
	for capacity := 10 * len(leaves) / (7 * wanted); ; capacity += capacity/8 + 1 {
		// With room for all leaves but one there is exactly one split.
		level := starLevel{capacity: min(capacity, len(leaves)-1), slots: []slot{nil}, boxes: []mrindex.Box{{}}}
		for _, leaf := range leaves {
			level.insert(leaf, true)
		}
		if len(level.slots) <= maxSlots {
			return level.slots
		}
	}
}

// A starLevel is one level of an R*-tree.
type starLevel struct {
	capacity int
	slots    []slot
	boxes    []mrindex.Box
}

func (l *starLevel) insert(leaf mrindex.Leaf, mayReinsert bool) {
	i := chooseExtent(l.boxes, leaf.Box)
	l.slots[i] = append(l.slots[i], leaf)
	spatial.Cover(&l.boxes[i], leaf.Box)
	s := l.slots[i]
	if len(s) <= l.capacity {
		return
	}
	if keep := len(s) - len(s)*3/10; mayReinsert && keep < len(s) {
		box := l.boxes[i]
		slices.SortStableFunc(s, func(a, b mrindex.Leaf) int {
			return cmp.Compare(middlesApart(a.Box, box), middlesApart(b.Box, box))
		})
		l.slots[i], l.boxes[i] = s[:keep:keep], s[:keep].box()
		for _, outer := range s[keep:] {
			l.insert(outer, false)
		}
		return
	}
	cut := s.starSplit()
	l.slots[i], l.boxes[i] = s[:cut:cut], s[:cut].box()
	l.slots, l.boxes = append(l.slots, s[cut:]), append(l.boxes, s[cut:].box())
}

// starSplit sorts s and returns where to cut it, leaving 40% or more on each side:
// along the axis whose cuts have the least margin, at the least overlap, then the least volume.
func (s slot) starSplit() (bestCut int) {
	var bestMargin float64
	var bestAxis int
	for axis := range s[0].Box.Lo {
		var margin float64
		for _, upper := range []bool{false, true} {
			s.eachCut(axis, upper, func(_ int, left, right mrindex.Box) {
				margin += sizeOf(left, left).margin + sizeOf(right, right).margin
			})
		}
		if axis == 0 || margin < bestMargin {
			bestAxis, bestMargin = axis, margin
		}
	}
	var bestCost []float64
	var best slot
	for _, upper := range []bool{false, true} {
		s.eachCut(bestAxis, upper, func(cut int, left, right mrindex.Box) {
			overlap := 1.0
			for d := range left.Lo {
				overlap *= max(min(left.Hi[d], right.Hi[d])-max(left.Lo[d], right.Lo[d]), 0)
			}
			cost := []float64{overlap, sizeOf(left, left).volume + sizeOf(right, right).volume}
			if bestCost == nil || slices.Compare(cost, bestCost) < 0 {
				best, bestCut, bestCost = append(best[:0], s...), cut, cost
			}
		})
	}
	copy(s, best)
	return bestCut
}

// eachCut sorts s by a bound on an axis, and visits the boxes on both sides of each allowed cut.
func (s slot) eachCut(axis int, upper bool, visit func(cut int, left, right mrindex.Box)) {
	slices.SortFunc(s, func(a, b mrindex.Leaf) int {
		if upper {
			return cmp.Compare(a.Box.Hi[axis], b.Box.Hi[axis])
		}
		return cmp.Compare(a.Box.Lo[axis], b.Box.Lo[axis])
	})
	minLeaves := max(len(s)*2/5, 1)
	rights := make([]mrindex.Box, len(s)-minLeaves+1)
	rights[len(s)-minLeaves] = s[len(s)-minLeaves:].box()
	for cut := len(s) - minLeaves - 1; cut >= minLeaves; cut-- {
		spatial.Cover(&rights[cut], rights[cut+1])
		spatial.Cover(&rights[cut], s[cut].Box)
	}
	left := s[:minLeaves].box()
	for cut := minLeaves; cut < len(rights); cut++ {
		visit(cut, left, rights[cut])
		spatial.Cover(&left, s[cut].Box)
	}
}

// A boxSize measures a box. The margin, the sum of its sides, decides where volumes tie, as those of flat boxes do.
type boxSize struct{ volume, margin float64 }

// sizeOf measures the box around a and b, of which a may be the zero Box.
func sizeOf(a, b mrindex.Box) boxSize {
	size := boxSize{volume: 1}
	for d := range a.Lo {
		side := max(a.Hi[d], b.Hi[d]) - min(a.Lo[d], b.Lo[d])
		size.volume, size.margin = size.volume*side, size.margin+side
	}
	return size
}

// chooseExtent returns the extent that grows least to hold box, and among those the smallest.
func chooseExtent(extents []mrindex.Box, box mrindex.Box) (best int) {
	var bestCost [4]float64
	for i, extent := range extents {
		now, grown := sizeOf(extent, extent), sizeOf(extent, box)
		cost := [4]float64{grown.volume - now.volume, grown.margin - now.margin, now.volume, now.margin}
		if i == 0 || slices.Compare(cost[:], bestCost[:]) < 0 {
			best, bestCost = i, cost
		}
	}
	return best
}

// middlesApart returns the squared distance between the centres of two boxes.
func middlesApart(a, b mrindex.Box) (sum float64) {
	for d := range a.Lo {
		gap := boxMiddle(a, d) - boxMiddle(b, d)
		sum += gap * gap
	}
	return sum
}
