package methods

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/schedule"
	"github.com/seqjoin/seqjoin/internal/spatial"
)

func init() { register("ego", ego) }

// ego is the join of Böhm, Braunmüller, Krebs and Kriegel, "Epsilon Grid Order: An Algorithm
// for the Similarity Join on Massive High-Dimensional Data". Points are sorted by their cells in
// a grid as wide as the reach. A point's partners then lie in its epsilon interval: no further
// along the order than the cell that is one step on in every dimension.
//
// The paper schedules a self-join. Here two inputs are sorted apart, and their pages are scheduled
// as one sequence. Two pages in each other's interval go to the shared kernel if their boxes
// are near, in place of the paper's recursive halving.
func ego(ctx context.Context, p *spatial.Problem) error {
	if p.Heaps[engine.A].Extended {
		return fmt.Errorf("%w: ego orders points, and a shape can span many cells of its grid; choose another --method",
			ErrCannotServe)
	}
	grid := newEgoGrid(p)
	var files [2]*spatial.File
	var units []egoUnit
	err := p.Job.Stage("index", func() error {
		for side, heap := range p.Heaps {
			if side > 0 && p.Self() {
				files[side] = files[engine.A]
				break
			}
			sorted, pageEnds, err := grid.sort(ctx, newSortingPager(p), heap)
			if err != nil {
				return err
			}
			files[side] = sorted
			for index, ends := range pageEnds {
				units = append(units, egoUnit{ends, engine.Side(side), index, schedule.Page(len(units))})
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	slices.SortStableFunc(units, func(a, b egoUnit) int { return grid.compare(a.first, b.first, 0) })

	builder := spatial.ShapeOf(files, p.Self()).NewBuilder()
	for i, a := range units {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		for _, b := range units[i:] {
			if grid.beyond(a, b) {
				break
			}
			if (p.Self() || a.side != b.side) && p.Near(files[a.side].Pages[a.index].Box, files[b.side].Pages[b.index].Box) {
				if a.side == engine.A {
					builder.Mark(a.index, b.index)
				} else {
					builder.Mark(b.index, a.index)
				}
			}
		}
	}
	return p.Join(ctx, files, builder.Matrix(), grid.route(units, p.Buffer(), p.Self()))
}

// egoEnds are the first and the last point of a page.
type egoEnds struct{ first, last []float64 }

// An egoUnit is a sorted page.
type egoUnit struct {
	egoEnds
	side  engine.Side
	index int // in its file
	page  schedule.Page
}

// An egoGrid orders points by their cells, the first dimension first.
type egoGrid struct {
	dims  int
	width float64
}

// newEgoGrid makes the cells a little wider than the reach, and at most 2^40 on either side of 0.
// Rounding then cannot put a near pair two cells apart, and a reach of 0 has a grid too.
func newEgoGrid(p *spatial.Problem) egoGrid {
	g := egoGrid{dims: p.Heaps[engine.A].Dims, width: max(p.Reach*(1+0x1p-10), 0x1p-1000)}
	for _, heap := range p.Heaps {
		box := heap.Box()
		for d := range box.Lo {
			g.width = max(g.width, -box.Lo[d]*0x1p-40, box.Hi[d]*0x1p-40)
		}
	}
	return g
}

// compare orders a's cell against the cell that is steps on from b's in every dimension.
func (g egoGrid) compare(a, b []float64, steps float64) int {
	for d := range g.dims {
		if order := cmp.Compare(math.Floor(a[d]/g.width), math.Floor(b[d]/g.width)+steps); order != 0 {
			return order
		}
	}
	return 0
}

// sort returns the records of heap in the order of the grid, and the ends of each page.
func (g egoGrid) sort(ctx context.Context, p *pager, heap *spatial.File) (*spatial.File, []egoEnds, error) {
	var ends []egoEnds
	sorted, _, err := sorter{
		pager:   p,
		compare: func(a, b []float64) int { return g.compare(a, b, 0) },
		written: func(page []float64) {
			ends = append(ends, egoEnds{slices.Clone(page[:g.dims]), slices.Clone(page[len(page)-p.Width():][:g.dims])})
		},
	}.sort(ctx, wholeFile(heap), 1)
	if err != nil {
		return nil, nil, err
	}
	return sorted, ends[len(ends)-len(sorted.Pages):], nil // those of the last pass
}

// beyond reports whether later, and so every unit after it, is past the epsilon interval of earlier.
func (g egoGrid) beyond(earlier, later egoUnit) bool {
	return g.compare(later.first, earlier.last, 1) > 0
}

// route gallops, reading each unit once, while an interval fits into the buffer. Where it does
// not, a crab step pins the next units in all frames but one, and the interval passes by again.
func (g egoGrid) route(units []egoUnit, frames int, self bool) *schedule.Route {
	route := &schedule.Route{Evict: "lru"}
	var interval []egoUnit
	for len(units) > 0 {
		interval = slices.DeleteFunc(interval, func(u egoUnit) bool { return g.beyond(u, units[0]) })
		gallop, next := len(interval) < frames, units[:1]
		if !gallop {
			next = units[:min(frames-1, len(units))]
		}
		var visit schedule.Visit
		for _, u := range interval {
			if gallop {
				visit.Hold = append(visit.Hold, u.page)
			} else if self || slices.ContainsFunc(next, func(n egoUnit) bool { return n.side != u.side }) {
				visit.Stream = append(visit.Stream, u.page)
			}
		}
		for _, u := range next {
			visit.Hold = append(visit.Hold, u.page)
		}
		route.Visits, interval, units = append(route.Visits, visit), append(interval, next...), units[len(next):]
	}
	return route
}
