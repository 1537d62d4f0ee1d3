package shapes

import (
	"cmp"
	"context"
	"sync/atomic"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/spatial/methods"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// A link is the rows {b, toC or toA, partner}. Sorted, the links of one b stand together, those to C first.
const (
	toC = iota
	toA
)

// joinThree collects the triples of three layers. No pair is indexed or joined again: the shapes
// of B that meet one of the first partner go on, once each, as the unindexed input of the join
// with the other. The cost model says whether A or C comes first.
func joinThree(
	ctx context.Context, job *engine.Job, decide test, method methods.Method, layers []*layer, out *spill.Sorter[rows],
) error {
	links := spill.NewSorter(job.Dir, job.Threads, job.Budget(), byRows)
	matched := make([]atomic.Uint64, layers[1].Rows/64+1)
	stepWith := func(outer *layer, to int64) step {
		return step{
			job: job, test: decide, method: method, layers: [2]*layer{outer, layers[1]},
			out: links, Part: spatial.Part{Heaps: [2]*spatial.File{outer.heap, layers[1].heap}},
			found: func(partner, b int64, _ float64) rows {
				matched[b/64].Or(1 << (b % 64))
				return rows{b, to, partner}
			},
		}
	}
	first, second := stepWith(layers[0], toA), stepWith(layers[2], toC)
	second.predicate = decide.predicate.converse()
	format, frameBytes := first.pages()
	startWithC, err := methods.StartWithC(ctx, layers[0].heap, layers[1].heap,
		layers[2].heap, decide.rule.Reach(), job.Frames(frameBytes), format.PageRecords)
	if err != nil {
		return err
	}
	job.Stats.Order = "(a b) c"
	if startWithC {
		first, second, job.Stats.Order = second, first, "a (b c)"
	}
	err = inShard(job, layers[1], func(share *spatial.Share) error {
		own, err := share.Own(ctx)
		for _, s := range []*step{&first, &second} {
			if err == nil {
				s.Heaps[engine.B] = own
				s.Heaps[engine.A], err = share.Near(ctx, s.Heaps[engine.A].Source(), own, decide.rule.Reach())
			}
		}
		return err
	})
	if err != nil {
		return err
	}
	second.only = func(b int64) bool { return matched[b/64].Load()>>(b%64)&1 != 0 }
	second.method = cmp.Or(method, methods.SlotIndex)
	for _, s := range []step{first, second} {
		if err := s.run(ctx); err != nil {
			return err
		}
	}
	return job.Stage("write", func() error { return formTriples(ctx, links, out.Writer(0)) })
}

func formTriples(ctx context.Context, links *spill.Sorter[rows], out *spill.SortWriter[rows]) error {
	var partners []int64 // in C, of the current b
	current := int64(-1)
	return links.Drain(ctx, func(link rows) error {
		b, partner := link[0], link[2]
		if b != current {
			current, partners = b, partners[:0]
		}
		if link[1] == toC {
			partners = append(partners, partner)
			return nil
		}
		for _, c := range partners {
			out.Add(rows{partner, b, c})
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		return out.Err()
	})
}
