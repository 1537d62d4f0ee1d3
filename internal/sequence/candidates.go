package sequence

import (
	"iter"
	"slices"
)

// A stretch is the target letters [start, end) of a diagonal.
type stretch struct{ diagonal, start, end int }

// candidates holds, for each diagonal, the hull of the matches found on it. The
// memory is thus bounded by the pages, however many the hits.
type candidates struct {
	hulls   []hull // by diagonal + zero; an empty hull ends at 0
	zero    int
	touched []int
}

type hull struct{ start, end int32 }

func (c *candidates) reset(targetEnd, queryEnd int) {
	for _, diagonal := range c.touched {
		c.hulls[c.zero+diagonal] = hull{}
	}
	c.zero, c.touched = targetEnd, c.touched[:0]
	if size := targetEnd + queryEnd + 1; size > len(c.hulls) {
		c.hulls = make([]hull, size+128)
	}
}

func (c *candidates) covers(diagonal, x int) bool {
	h := c.hulls[c.zero+diagonal]
	return int(h.start) <= x && x < int(h.end)
}

func (c *candidates) add(diagonal, start, end int) {
	h := &c.hulls[c.zero+diagonal]
	if h.end == 0 {
		c.touched, h.start = append(c.touched, diagonal), int32(start)
	}
	h.start, h.end = min(h.start, int32(start)), max(h.end, int32(end))
}

// widened yields, for each diagonal within reach of a hull, the hull of all such hulls.
func (c *candidates) widened(reach int) iter.Seq[stretch] {
	return func(yield func(stretch) bool) {
		slices.Sort(c.touched)
		near, diagonal := c.touched, -c.zero-reach
		for ; len(near) > 0; diagonal++ {
			diagonal = max(diagonal, near[0]-reach)
			wide := c.hulls[c.zero+near[0]]
			for _, other := range near[1:] {
				if other > diagonal+reach {
					break
				}
				h := c.hulls[c.zero+other]
				wide = hull{min(wide.start, h.start), max(wide.end, h.end)}
			}
			if !yield(stretch{diagonal, int(wide.start), int(wide.end)}) {
				return
			}
			if near[0] == diagonal-reach {
				near = near[1:]
			}
		}
	}
}
