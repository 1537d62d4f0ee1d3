package points

import (
	"cmp"
	"context"
	"math"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/spatial/methods"
	"github.com/seqjoin/seqjoin/internal/vectors"
)

// nearest collects each point's nearest neighbours, and some others.
func (j *join) nearest(ctx context.Context, part spatial.Part) (err error) {
	part.Heaps[engine.B], err = j.withoutCopies(ctx, part.Heaps[engine.B])
	if err != nil {
		return err
	}
	problem, err := j.newProblem(part.Heaps, 0)
	if err != nil {
		return err
	}
	j.job.Stats.Method.Add(string(methods.Default))
	search := &spatial.Search{
		K: j.K, Self: j.self(), Limit: math.Inf(1), Norm: j.metric.norm, Span: j.metric.span, Rest: j.rest, Thin: j.withoutCopies,
		Reach: func(distance float64) (float64, simd.Norm) {
			reach := j.metric.reach(distance)
			return reach, j.metric.boxNorm(reach)
		},
	}
	return spatial.FindNearest(ctx, search, problem, engine.PageJoin[*frame]{
		NewFrame: func() *frame { return &frame{screened: screened{encoder: j.encoder}} },
		NewWorker: func(thread int) engine.Worker[*frame] {
			return &nearestKernel{
				Search: search, metric: j.metric, encoder: j.encoder,
				width: j.format.Width(), screen: vectors.Screen{Norm: j.metric.norm},
				out: j.results.writer(thread), best: spatial.Best{K: j.K},
			}
		},
	})
}

// withoutCopies returns a heap without the rows that are nobody's neighbour, if they are many.
func (j *join) withoutCopies(ctx context.Context, heap *spatial.File) (*spatial.File, error) {
	copies := spatial.NewCopies(j.K, len(j.sides[engine.B].order), j.job.Budget())
	err := heap.Each(ctx, func(record []float64) error {
		copies.Add(heap.RowOf(record), j.metric.place(record))
		return nil
	})
	if err != nil || !copies.AreWorthRemoving() {
		return heap, err
	}
	rest, err := spatial.NewFile(j.job.Dir, heap.Format)
	if err != nil {
		return nil, err
	}
	appender := rest.Appender(1, nil)
	err = heap.Each(ctx, func(record []float64) error {
		if copies.Surplus.Has(heap.RowOf(record)) {
			return nil
		}
		return appender.Add(record...)
	})
	return rest, cmp.Or(err, appender.Flush())
}

// drainBest passes on each point's k best results, the best first.
func (j *join) drainBest(ctx context.Context, visit func(result) error) error {
	best, row := spatial.Best{K: j.K}, int64(-1)
	flush := func() error {
		best.Sort()
		for _, n := range best.Kept {
			if err := visit(result{row, n.Row, n.Distance}); err != nil {
				return err
			}
		}
		best.Reset()
		return nil
	}
	err := j.results.drain(ctx, func(r result) (err error) {
		if r.a != row {
			err = flush()
			row = r.a
		}
		best.Offer(spatial.Neighbour{Distance: r.distance, Row: r.b})
		return err
	})
	if err != nil {
		return err
	}
	return flush()
}
