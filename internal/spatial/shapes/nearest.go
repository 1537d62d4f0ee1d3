package shapes

import (
	"cmp"
	"context"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/spatial/geometry"
	"github.com/seqjoin/seqjoin/internal/spatial/methods"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/mrindex"
)

// searchNearest collects the k nearest shapes of each shape of A, and some others. In a self-join none is its own.
func (s step) searchNearest(ctx context.Context, k int, limit float64) (err error) {
	if copies := s.layers[engine.B].copies; copies.AreWorthRemoving() {
		heap := s.Heaps[engine.B]
		s.Heaps[engine.B], _, err = s.repage(ctx, heap, heap.Format, func(row int64) bool { return !copies.Surplus.Has(row) })
		if err != nil {
			return err
		}
	}
	var rest *spatial.Remainder
	err = inShard(s.job, s.layers[engine.A], func(share *spatial.Share) (err error) {
		s.Heaps, rest, err = share.Nearest(ctx, s.otherSource(), k)
		return err
	})
	if err != nil {
		return err
	}
	problem, err := s.newProblem(ctx)
	if problem == nil {
		return err
	}
	s.job.Stats.Method.Add(string(methods.Default))
	search := &spatial.Search{
		K: k, Self: s.layers[engine.A] == s.layers[engine.B], Limit: limit, Norm: simd.L2, Rest: rest,
		Reach: func(distance float64) (float64, simd.Norm) {
			reach := s.rule.ReachOf(distance)
			if reach < minSquared {
				return reach, simd.LInf
			}
			return reach, simd.L2
		},
		Span: func(box mrindex.Box) (sides float64) {
			for d, lo := range box.Lo {
				sides += box.Hi[d] - lo
			}
			return s.rule.Span(sides)
		},
	}
	return spatial.FindNearest(ctx, search, problem, engine.PageJoin[*nearestFrame]{
		NewFrame: func() *nearestFrame { return &nearestFrame{Page: problem.NewFrame()} },
		NewWorker: func(thread int) engine.Worker[*nearestFrame] {
			return &nearestKernel{
				Search: search, rule: s.rule, cache: s.newFigureCache(), out: s.out.Writer(thread), best: spatial.Best{K: k},
			}
		},
	})
}

// Below minSquared, the squares of a length lose digits.
const minSquared = 1e-140

// A nearestFrame is a page in the buffer during a search.
type nearestFrame struct {
	*spatial.Page
	number int
	bounds spatial.Bounds
}

// A nearestKernel searches pages shape by shape.
type nearestKernel struct {
	*spatial.Search
	rule       geometry.Rule
	cache      figureCache
	out        *spill.SortWriter[rows]
	best       spatial.Best
	found      []spatial.FoundBound
	candidates []candidate
}

// A candidate is a shape of a page, with the square of its box's distance from another's.
type candidate struct {
	gap float64
	// at is its place among the entries, or beyond them among the heavy ones.
	at int
}

// Load reads and prepares a page, and on side A what is known of its shapes.
func (k *nearestKernel) Load(side engine.Side, number int, f *nearestFrame) error {
	f.number = number
	if err := k.Files[side].Load(number, f.Page); err != nil {
		return err
	}
	if err := f.Prepare(side); err != nil || side == engine.B {
		return err
	}
	return k.LoadBounds(number, f.Records, &f.bounds)
}

// Join collects up to k neighbours in b for each shape of a.
func (k *nearestKernel) Join(ctx context.Context, a, b *nearestFrame) error {
	own, other := a.Prepared.(*page), b.Prepared.(*page)
	k.found = k.found[:0]
	for at := range own.len() {
		e := own.entry(at)
		if a.bounds.AtHome(e.record, b.number) == k.Second {
			continue
		}
		bound := k.Limit
		if k.Second {
			bound = a.bounds.Of(e.record)
			if e.squaredGap(&other.bound) > k.squaredReach(bound) {
				continue
			}
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		bound, err := k.probe(own, at, other, bound)
		if err != nil {
			return err
		}
		if k.Second {
			a.bounds.Lower(e.record, bound)
		} else {
			k.found = append(k.found, spatial.FoundBound{Record: e.record, Bound: bound})
		}
		for _, n := range k.best.Kept {
			k.out.Add(measured(e.row, n.Row, n.Distance))
		}
	}
	return cmp.Or(k.out.Err(), k.SaveBounds(a.number, b.number, k.found))
}

// squaredReach allows for squares that underflow.
func (k *nearestKernel) squaredReach(bound float64) float64 {
	reach := max(k.rule.ReachOf(bound), minSquared)
	return reach * reach
}

func (e *entry) squaredGap(f *entry) (sum float64) {
	for d := range e.lo {
		if gap := e.lo[d] - f.hi[d]; gap > 0 {
			sum += gap * gap
		} else if gap := f.lo[d] - e.hi[d]; gap > 0 {
			sum += gap * gap
		}
	}
	return sum
}

// probe keeps the best neighbours on another page, within bound, of a shape. It measures
// those with the nearest boxes first, and returns the bound that it has reached.
func (k *nearestKernel) probe(own *page, at int, other *page, bound float64) (float64, error) {
	e, room := own.entry(at), k.squaredReach(bound)
	k.best.Reset()
	candidates := k.candidates[:0]
	for i := range other.len() {
		f := other.entry(i)
		if gap := e.squaredGap(f); gap <= room && (!k.Self || f.row != e.row) {
			candidates = append(candidates, candidate{gap, i})
		}
	}
	k.candidates = candidates
	if len(candidates) == 0 {
		return bound, nil
	}
	figure, err := k.cache.figureOn(own, at)
	for i := len(candidates)/2 - 1; i >= 0; i-- {
		sink(candidates, i, candidates[i])
	}
	for last := len(candidates) - 1; err == nil && last >= 0; last-- {
		next := candidates[0]
		sink(candidates[:max(last, 1)], 0, candidates[last])
		if next.gap > room {
			break
		}
		row := other.entry(next.at).row
		if !k.best.Admits(spatial.Neighbour{Row: row}) {
			continue
		}
		var partner *geometry.Figure
		partner, err = k.cache.figureOn(other, next.at)
		if err != nil {
			break
		}
		if distance, ok := k.rule.Distance(figure, partner, bound); ok {
			k.best.Offer(spatial.Neighbour{Distance: distance, Row: row})
		}
		if k.best.Full() {
			bound = k.best.Last().Distance
			room = k.squaredReach(bound)
		}
	}
	return bound, err
}

// sink replaces entry i of a heap by c, and restores the heap below it. The least gap is on top.
func sink(heap []candidate, i int, c candidate) {
	for child := 2*i + 1; child < len(heap); i, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].gap < heap[child].gap {
			child++
		}
		if c.gap <= heap[child].gap {
			break
		}
		heap[i] = heap[child]
	}
	heap[i] = c
}
