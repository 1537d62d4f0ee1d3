package sequence

import (
	"cmp"
	"iter"
	"math"
	"math/bits"
	"slices"
)

// A stretch is the target letters [start, end) of a diagonal.
type stretch struct{ diagonal, start, end int }

// candidates holds, for each diagonal, the hull of the matches found on it: the least interval that covers them all.
// The memory is thus bounded by the pages, however many the hits.
type candidates struct {
	hulls []hull
	// slots is a hash table of indexes into hulls, plus 1.
	slots []int32
}

type hull struct{ diagonal, start, end int32 }

func (c *candidates) reset() {
	if c.slots == nil || len(c.hulls) > 0 {
		c.hulls = c.hulls[:0]
		c.rehash(64)
	}
}

func (c *candidates) rehash(size int) {
	c.slots = append(c.slots[:0], make([]int32, size)...)
	for i, h := range c.hulls {
		*c.slot(int(h.diagonal)) = int32(i + 1)
	}
}

// slot returns the slot of a diagonal, or the free one where it belongs.
func (c *candidates) slot(diagonal int) *int32 {
	mask := uint32(len(c.slots) - 1)
	for i := uint32(diagonal) * 0x9e3779b9 >> bits.LeadingZeros32(mask); ; i = (i + 1) & mask {
		if slot := &c.slots[i]; *slot == 0 || int(c.hulls[*slot-1].diagonal) == diagonal {
			return slot
		}
	}
}

// gap returns how far target offset x lies outside the hull of a diagonal: 0 inside it, and very far if there is none.
func (c *candidates) gap(diagonal, x int) int {
	at := *c.slot(diagonal)
	if at == 0 {
		return math.MaxInt
	}
	return max(int(c.hulls[at-1].start)-x, x+1-int(c.hulls[at-1].end), 0)
}

func (c *candidates) add(diagonal, start, end int) {
	slot := c.slot(diagonal)
	if *slot > 0 {
		h := &c.hulls[*slot-1]
		h.start, h.end = min(h.start, int32(start)), max(h.end, int32(end))
		return
	}
	c.hulls = append(c.hulls, hull{int32(diagonal), int32(start), int32(end)})
	*slot = int32(len(c.hulls))
	if 2*len(c.hulls) > len(c.slots) {
		c.rehash(2 * len(c.slots))
	}
}

// widened yields each diagonal within reach of a hull, with the interval that covers all hulls within reach of it. It
// reorders the hulls, so only reset may follow it.
func (c *candidates) widened(reach int) iter.Seq[stretch] {
	return func(yield func(stretch) bool) {
		slices.SortFunc(c.hulls, func(a, b hull) int { return cmp.Compare(a.diagonal, b.diagonal) })
		for near, diagonal := c.hulls, math.MinInt32; len(near) > 0; diagonal++ {
			wide := near[0]
			diagonal = max(diagonal, int(wide.diagonal)-reach)
			for _, h := range near[1:] {
				if int(h.diagonal) > diagonal+reach {
					break
				}
				wide.start, wide.end = min(wide.start, h.start), max(wide.end, h.end)
			}
			if !yield(stretch{diagonal, int(wide.start), int(wide.end)}) {
				return
			}
			if int(wide.diagonal) == diagonal-reach {
				near = near[1:]
			}
		}
	}
}
