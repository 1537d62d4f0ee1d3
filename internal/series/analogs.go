package series

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/collect"
	"github.com/seqjoin/seqjoin/internal/series/samples"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// Analogs passes to visit the k nearest windows of B for the last window of each series of A, from the closest up. They end
// before that window begins, and their values horizon rows later are known when it ends. One that overlaps a nearer one is
// skipped. Under returns, the sides must have their levels. It stops at the first error.
func (j *Joiner) Analogs(ctx context.Context, k int, horizon int64, visit func(Pair) error) error {
	if err := j.warnOfGaps(ctx); err != nil {
		return err
	}
	var starts []int64
	for _, s := range j.sides[engine.A].Series {
		if s.Len >= int64(j.Window) {
			starts = append(starts, s.Start+s.Len-int64(j.Window))
		}
	}
	if err := j.warnOfQueries(starts); err != nil {
		return err
	}
	k, horizon = int(min(int64(k), j.starts(engine.B))), min(horizon, j.sides[engine.B].Len)
	found, err := j.collectPairs(ctx, collect.ByNearness, func(found *spill.Sorter[Pair]) error {
		return j.inQueryStripes(ctx, starts, k, horizon, found.Writer(0))
	})
	if err != nil {
		return err
	}
	query, top := int64(-1), new(collect.Top)
	return j.drainSome(ctx, found, func() bool { return false }, func(pair Pair) error {
		if pair.A != query {
			query, top = pair.A, collect.NewTop(k, j.Window)
		}
		return top.Offer(pair, visit)
	})
}

// inQueryStripes takes as many queries at once as fit in memory. A query seldom holds more pairs than k windows have values,
// and if one does, its stripe starts again at half the size.
func (j *Joiner) inQueryStripes(ctx context.Context, starts []int64, k int, horizon int64, found *spill.SortWriter[Pair]) error {
	room := max(j.job.Budget()/2, minStripeBytes) / int64(store.SizeOf[Pair]())
	for stripe := int(max(room/(int64(k)*int64(j.Window)), 1)); len(starts) > 0; {
		some := starts[:min(stripe, len(starts))]
		apart := collect.NewApart(len(some), k, j.Window, int(room)/len(some))
		err := j.findAnalogs(ctx, some, horizon, apart)
		if errors.Is(err, collect.ErrTooMany) && len(some) > 1 {
			stripe = len(some) / 2
			continue
		}
		if err != nil {
			return err
		}
		for i, start := range some {
			for _, pair := range apart.Pairs(i) {
				found.Add(Pair{A: start, B: pair.B, Distance: pair.Distance})
			}
		}
		starts = starts[len(some):]
	}
	return found.Err()
}

// seedQueries gives each query of a that has no bound yet a first one, from windows of b that lie two windows apart.
// Otherwise every window up to the last of those would be measured and kept.
func (k *kernel) seedQueries(a, b *page) {
	period := int64(k.Window + 1)
	for i := int((period - a.start%period) % period); i < a.windows; i += int(period) {
		if !math.IsInf(k.uneven.Bound(a.start+int64(i)), 1) {
			continue
		}
		for j := 0; j < b.windows; j += 2 * k.Window {
			k.Propose(i, j)
		}
	}
}

// against returns the join of some windows of A, each as a series of its own, with all of B.
func (j *Joiner) against(starts []int64) (*Joiner, error) {
	excerpts, err := j.sides[engine.A].Excerpts(j.job.Dir, starts, j.Window)
	if err != nil {
		return nil, err
	}
	few := New(j.job, j.Params, excerpts, j.sides[engine.B])
	few.share, few.rough[engine.A] = newShare(engine.Shard{}, few.starts(engine.A)), false
	return few, nil
}

// findAnalogs collects those of the queries at some starts. Shards divide the windows of B, so that even one query
// is shared out.
func (j *Joiner) findAnalogs(ctx context.Context, starts []int64, horizon int64, apart *collect.Apart) error {
	few, err := j.against(starts)
	if err != nil {
		return err
	}
	rule := &sequelRule{horizon: horizon, share: newShare(j.job.Shard, j.starts(engine.B))}
	for _, start := range starts {
		place, err := j.placeOf(start, horizon)
		if err != nil {
			return err
		}
		rule.queries = append(rule.queries, place)
	}
	few.sequels = rule
	features, err := few.screenFeatures()
	if err != nil {
		return err
	}
	if features != nil {
		few.rough[engine.B] = false
		j.job.Stats.Predictor.Add("sorted")
	} else {
		j.job.Stats.Predictor.Add("mr")
	}
	builder := few.shape().NewBuilder()
	for col := range few.pages(engine.B) {
		for row := 0; row < few.pages(engine.A) && rule.share.ownsPage(col, few.step); row++ {
			builder.Mark(row, col)
		}
	}
	return few.joinPages(ctx, j.job, prediction{matrix: builder.Matrix(), screen: features}, apart.Shared)
}

// warnOfQueries names the series that can have no analog.
func (j *Joiner) warnOfQueries(starts []int64) error {
	var short, unfit []string
	var p page
	set := j.sides[engine.A]
	for _, s := range set.Series {
		if s.Len < int64(j.Window) {
			short = append(short, s.Name)
		}
	}
	for _, start := range starts {
		if err := j.readWindows(engine.A, start, 1, &p); err != nil {
			return err
		}
		if len(slices.Collect(p.Matching(j.Window))) == 0 {
			unfit = append(unfit, set.Series[set.Find(start)].Name)
		}
	}
	if short != nil {
		j.job.Warn(fmt.Sprintf("%s: fewer than %d values, so there is no query", samples.SomeOf(short), j.Window))
	}
	if unfit != nil {
		j.job.Warn(fmt.Sprintf("%s: the last %d values are flat, or hold a missing value or a break, so they have no analog",
			samples.SomeOf(unfit), j.Window))
	}
	return nil
}
