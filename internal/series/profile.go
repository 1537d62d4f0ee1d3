package series

import (
	"context"
	"fmt"
	"math"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/collect"
	"github.com/seqjoin/seqjoin/internal/series/metric"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/vectors"
)

// minStripeBytes of neighbours are held, however small the memory.
const minStripeBytes = 64 << 10

// seedDiagonals on either side of a window give it a first bound. So do as many as its length, which is often a period.
const seedDiagonals = 64

// scoutReaches are the shares of each window's radius that are searched before all of it is. Each
// costs a small part of the next, and lowers most bounds to about where they will end.
var scoutReaches = []float64{0.15, 0.4}

// A profiler finds the nearest neighbours of the windows of A, in stripes of as many as fit in memory.
// Its join is directed, and its share is the stripe.
type profiler struct {
	Joiner
	k       int
	nearest *collect.Nearest
	// All stripes share these, once one has sorted the features.
	scale   *metric.Features
	sortedB *vectors.Set
}

// Profile passes to visit the k nearest neighbours of each window of A, by position and then from the closest up. It stops at the first error.
func (j *Joiner) Profile(ctx context.Context, k int, visit func(Pair) error) error {
	if err := j.warnOfGaps(ctx); err != nil {
		return err
	}
	find := func(visit func(Pair) error) error {
		return j.inStripes(ctx, k, func(p *profiler) error {
			if err := p.complete(ctx); err != nil {
				return err
			}
			return j.job.Stage("write", func() error { return p.visitWanted(ctx, visit) })
		})
	}
	if j.job.Export == nil && j.job.Imports == nil {
		return find(visit)
	}
	found, err := j.findings(ctx, collect.ByNearness, func(found *spill.Sorter[Pair]) error { return find(adder(found)) })
	if err != nil {
		return err
	}
	return j.job.Stage("write", func() error { return found.Drain(ctx, visit) })
}

func adder(found *spill.Sorter[Pair]) func(Pair) error {
	return func(pair Pair) error {
		found.Writer(0).Add(pair)
		return found.Writer(0).Err()
	}
}

// inStripes calls run on each stripe of the shard, once its windows have first bounds. Shards take equal runs of A.
func (j *Joiner) inStripes(ctx context.Context, k int, run func(*profiler) error) error {
	p := &profiler{Joiner: *j, k: int(min(int64(k), j.starts(engine.B))), nearest: &collect.Nearest{Mutual: j.self && !j.Lag.Past}}
	p.halved, p.rough[engine.A] = false, false // each window of A is measured
	length := max(j.job.Budget()/2, minStripeBytes) / collect.NearestBytes(p.k)
	if length == 0 {
		return fmt.Errorf("%d neighbours of a window do not fit in memory; lower --knn, or give --memory %dM",
			p.k, (j.job.Memory+8*collect.NearestBytes(p.k))>>20+1)
	}
	if buffer := int64(j.job.Schedule.Buffer); buffer > 0 { // the bounds count as pages
		length = min(length, min(buffer, j.starts(engine.A))*int64(j.step))
	}
	if err := p.hold(); err != nil {
		return err
	}
	starts := j.starts(engine.A)
	each := (starts + j.share.count - 1) / j.share.count
	for first, end := j.share.index*each, min((j.share.index+1)*each, starts); first < end; first += length {
		p.share = stripe(first, min(first+length, end), starts)
		if err := j.job.Predict(func(job *engine.Job) error { return p.seed(ctx, job) }); err != nil {
			return err
		}
		if err := run(p); err != nil {
			return err
		}
	}
	return nil
}

// inRuns calls work on all threads for runs of the stripe.
func (p *profiler) inRuns(ctx context.Context, work func(k *kernel, first, end int64) error) error {
	kernels, length := make([]*kernel, p.job.Threads), int64(max(defaultPageWindows, 4*p.Window))
	for thread := range kernels {
		kernels[thread] = p.newKernel(prediction{}, p.nearest)
	}
	return parallel.For(ctx, len(kernels), int((p.share.size()+length-1)/length), func(thread, run int) error {
		first := p.share.first + int64(run)*length
		return work(kernels[thread], first, min(first+length, p.share.end))
	})
}

// seed admits the windows that can match, and compares each with a few of one page: of its own, in a self-join.
func (p *profiler) seed(ctx context.Context, job *engine.Job) error {
	p.nearest.Reset(p.share.first, p.share.end, p.k)
	err := p.inRuns(ctx, func(k *kernel, first, end int64) error {
		run := &k.alone[engine.A]
		if err := p.readWindows(engine.A, first, int(end-first), run); err != nil {
			return err
		}
		for i := range run.Matching(p.Window) {
			p.nearest.Admit(first + int64(i))
		}
		return nil
	})
	if err != nil {
		return err
	}
	sample, near := p.shape().NewBuilder(), max(seedDiagonals, p.Window)+p.k
	if p.self {
		near += min(p.Exclude, p.step)
	}
	for row := int(p.share.first / int64(p.step)); int64(row)*int64(p.step) < p.share.end; row++ {
		if p.self {
			sample.Mark(row, row)
		} else {
			sample.Mark(row, row%max(p.pages(engine.B)-1, 1)) // the last page is short
		}
	}
	if err := p.joinPages(ctx, job, prediction{matrix: sample.Matrix(), near: near}, p.nearest.Shared); err != nil {
		return err
	}
	return p.propagate(ctx)
}

// propagate offers each window the neighbours of the one before it and the one after, moved one step.
func (p *profiler) propagate(ctx context.Context) error {
	return p.inRuns(ctx, func(k *kernel, first, end int64) error {
		if err := p.pass(k, max(first-1, p.share.first), end-1, 1); err != nil {
			return err
		}
		return p.pass(k, min(end, p.share.end-1), first, -1)
	})
}

// pass hands neighbours on from one window to the next, until last has had them.
func (p *profiler) pass(k *kernel, from, last, step int64) error {
	var pairs, known []Pair
	for ; from != last; from += step {
		if p.nearest.Bound(from+step) < 0 {
			continue
		}
		pairs, known = p.nearest.AppendPairs(pairs[:0], from), p.nearest.AppendPairs(known[:0], from+step)
		for i, pair := range pairs {
			other := pair.B + step
			if other < 0 || other >= p.starts(engine.B) || i < len(known) && known[i].B == other {
				continue
			}
			if err := k.decideAlone(from+step, other); err != nil {
				return err
			}
		}
	}
	return nil
}

// bounds returns the greatest bound of the stripe, and the geometric mean of those that have a logarithm.
func (p *profiler) bounds() (greatest, typical float64) {
	var exponents, count int64
	for position := p.share.first; position < p.share.end; position++ {
		if bound := p.nearest.Bound(position); bound > 0 {
			greatest = max(greatest, bound)
			_, exponent := math.Frexp(bound) // 0 for infinity
			exponents, count = exponents+int64(exponent), count+1
		}
	}
	return greatest, math.Ldexp(1, int(exponents/max(count, 1)))
}

// complete makes the neighbours of the stripe exact.
func (p *profiler) complete(ctx context.Context) error {
	var last prediction
	join := &p.Joiner
	err := p.job.Predict(func(job *engine.Job) (err error) {
		walker := p.Joiner
		walker.halved = p.nearest.Mutual && p.share.whole()
		greatest, typical := p.bounds()
		walk, walking, err := walker.predictWalk(ctx, greatest)
		if err != nil {
			return err
		}
		if p.worthSorting(walking / float64(len(scoutReaches)+1)) {
			last, err = p.searchFeatures(ctx, job, typical, walking)
		}
		if err == nil && last.matrix == nil {
			p.job.Stats.Predictor.Add("mr")
			p.job.WarnIfSlow(walking, slowProfileAdvice)
			last, join = walk, &walker
		}
		return err
	})
	if err != nil {
		return err
	}
	p.nearest.Halved = join.halved
	return join.joinPages(ctx, p.job, last, p.nearest.Shared)
}

// searchFeatures searches the sorted features around each window, ever more widely. It returns
// the last candidates, or no matrix as soon as walking would be cheaper.
func (p *profiler) searchFeatures(ctx context.Context, job *engine.Job, typical, walking float64) (prediction, error) {
	if p.scale == nil {
		p.scale = p.features(typical, p.profileFeatures())
	}
	index, err := p.sortFeatures(ctx, job, p.scale, p.sortedB)
	if err != nil {
		return prediction{}, err
	}
	defer index.sets[engine.A].Close()
	index.bounds, p.sortedB = p.nearest, index.sets[engine.B]
	for round := 0; ; round++ {
		index.reach = 1
		affordable := walking
		if round < len(scoutReaches) {
			index.reach, affordable = scoutReaches[round], walking/4
		}
		cost, err := index.estimate(affordable, p.newKernel(prediction{}, p.nearest).decideAlone)
		if err != nil || cost > affordable && p.Predictor != "sorted" {
			return prediction{}, err
		}
		if round == len(scoutReaches) {
			p.job.Stats.Predictor.Add("sorted")
			p.job.WarnIfSlow(cost, slowProfileAdvice)
			return findCandidates(ctx, job, p.nearest.Shared, index)
		}
		if err := p.scout(ctx, job, index); err != nil {
			return prediction{}, err
		}
	}
}

// profileFeatures are half as many again for long windows, whose neighbours are further than any threshold.
func (p *profiler) profileFeatures() int {
	if count := p.featureCount(); count < manyFeatures {
		return count
	}
	return manyFeatures * 3 / 2
}

func (p *profiler) scout(ctx context.Context, job *engine.Job, index *sortedIndex) error {
	found, err := findCandidates(ctx, job, p.nearest.Shared, index)
	if err != nil {
		return err
	}
	if err := p.joinPages(ctx, job, found, p.nearest.Shared); err != nil {
		return err
	}
	return p.propagate(ctx)
}

// visitWanted passes on the pairs of the stripe's windows that still want neighbours.
func (p *profiler) visitWanted(ctx context.Context, visit func(Pair) error) error {
	var pairs []Pair
	for position := p.share.first; position < p.share.end && ctx.Err() == nil; position++ {
		if p.nearest.Bound(position) < 0 {
			continue
		}
		pairs = p.nearest.AppendPairs(pairs[:0], position)
		for _, pair := range pairs {
			if err := visit(pair); err != nil {
				return err
			}
		}
	}
	return context.Cause(ctx)
}
