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

// minStripeBytes is the memory for neighbours that a stripe gets, however small the budget.
const minStripeBytes = 64 << 10

// A window's first bound comes from the seedDiagonals windows on either side of it, or from as many as its length if
// that is more: the length is often chosen to be a period of the series.
const seedDiagonals = 64

// partialRadii are the fractions of each window's radius that are searched before all of it is. Each search costs a
// small part of the next, and lowers most bounds to about their final value.
var partialRadii = []float64{0.15, 0.4}

// A profiler finds the nearest neighbours of the windows of A, in stripes of as many windows as fit in memory. Its
// Joiner compares windows in both orders, and has the stripe as its share.
type profiler struct {
	Joiner
	k       int
	nearest *collect.Nearest
	// All stripes share these, once one has sorted the features.
	scale   *metric.Features
	sortedB *vectors.Set
	// hints, if set, come from the search of a shorter length.
	hints  *hints
	copies []copySet
}

// Profile passes to visit the k nearest neighbours of each window of A, by position and then from the closest up.
// It stops at the first error.
func (j *Joiner) Profile(ctx context.Context, k int, visit func(Pair) error) error {
	if err := j.warnOfGaps(ctx); err != nil {
		return err
	}
	find := func(visit func(Pair) error) error {
		return j.inStripes(ctx, k, nil, func(p *profiler) error {
			if err := p.complete(ctx); err != nil {
				return err
			}
			return j.job.Stage("write", func() error { return p.visitWanted(ctx, visit) })
		})
	}
	if j.job.Export == nil && j.job.Imports == nil {
		return find(visit)
	}
	found, err := j.collectPairs(ctx, collect.ByNearness, func(found *spill.Sorter[Pair]) error { return find(adder(found)) })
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

// inStripes calls run on each stripe of the shard, once its windows have first bounds. Shards take equal parts of A.
func (j *Joiner) inStripes(ctx context.Context, k int, known *hints, run func(*profiler) error) error {
	p := &profiler{
		Joiner: *j, k: int(min(int64(k), j.starts(engine.B))), nearest: &collect.Nearest{Mutual: j.self && !j.Lag.Past},
	}
	p.hints = known
	p.halved, p.rough[engine.A] = false, false // each window of A is measured
	length := max(j.job.Budget()/2, minStripeBytes) / collect.NearestBytes(p.k)
	if length == 0 {
		return fmt.Errorf("%d neighbours of a window do not fit in memory; lower --knn, or give --memory %dM",
			p.k, (j.job.Memory+16*collect.NearestBytes(p.k))>>20+1) // threads may take half of what is added
	}
	if buffer := int64(j.job.Schedule.Buffer); buffer > 0 { // the bounds count as pages
		length = min(length, min(buffer, j.starts(engine.A))*int64(j.step))
	}
	if err := p.holdWindows(); err != nil {
		return err
	}
	if known == nil || known.hadCopies {
		p.hideCopies()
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

// inBlocks cuts the stripe into blocks, and calls work for each, on all threads.
func (p *profiler) inBlocks(ctx context.Context, work func(k *kernel, first, end int64) error) error {
	kernels, length := make([]*kernel, p.job.Threads), int64(max(defaultPageWindows, 4*p.Window))
	for thread := range kernels {
		kernels[thread] = p.newKernel(prediction{}, p.nearest)
	}
	return parallel.For(ctx, len(kernels), int((p.share.size()+length-1)/length), func(thread, block int) error {
		first := p.share.first + int64(block)*length
		return work(kernels[thread], first, min(first+length, p.share.end))
	})
}

// seed admits the windows that can match, and gives each a first bound from a few windows of one page. In a self-join
// that is its own page.
func (p *profiler) seed(ctx context.Context, job *engine.Job) error {
	p.nearest.Reset(p.share.first, p.share.end, p.k)
	err := p.inBlocks(ctx, func(k *kernel, first, end int64) error {
		windows := &k.alone[engine.A]
		if err := p.readWindows(engine.A, first, int(end-first), windows); err != nil {
			return err
		}
		for i := range windows.Matching(p.Window) {
			if at := first + int64(i); !p.isWarmingUp(at) {
				p.nearest.Admit(at)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	p.settleCopies()
	if p.hints != nil {
		return p.follow(ctx, p.hints)
	}
	near := max(seedDiagonals, p.Window) + p.k
	if p.self {
		near += min(p.Exclude, p.step)
	}
	// A page that meets itself has each pair in both orders. A column meets its pairs in a bad order, which is cheap only
	// with promises.
	seeder := p.Joiner
	seeder.halved = p.nearest.Mutual && p.share.whole() && p.within != Other && p.takesPromises(p.k)
	sample := seeder.shape().NewBuilder()
	for row := int(p.share.first / int64(p.step)); int64(row)*int64(p.step) < p.share.end; row++ {
		sample.Mark(row, p.seedColumn(row))
	}
	p.nearest.Halved = seeder.halved
	defer func() { p.nearest.Halved = false }()
	return seeder.joinPages(ctx, job, prediction{matrix: sample.Matrix(), near: near}, p.nearest.Shared)
}

func (p *profiler) isWarmingUp(at int64) bool {
	set := p.sides[engine.A]
	return p.WarmUp > 0 && at-set.Series[set.Find(at)].Start < p.WarmUp
}

func (p *profiler) seedColumn(row int) int {
	switch {
	case p.self && p.within == Other:
		return (row + p.pages(engine.B)/2) % p.pages(engine.B)
	case p.self:
		return row
	}
	return row % max(p.pages(engine.B)-1, 1) // the last page is short
}

// propagate offers each window the neighbours of the one before it and the one after, moved one step.
func (p *profiler) propagate(ctx context.Context) error {
	return p.inBlocks(ctx, func(k *kernel, first, end int64) error {
		if err := p.pass(k, max(first-1, p.share.first), end-1, 1); err != nil {
			return err
		}
		return p.pass(k, min(end, p.share.end-1), first, -1)
	})
}

// pass goes from one window to last in steps of 1 or -1, and offers each window the neighbours of the one before, moved
// by that step.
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

// bounds returns the greatest bound of the stripe, and roughly the geometric mean of the positive ones.
// It counts the windows whose bound is 0.
func (p *profiler) bounds() (maxBound, typical float64, tied int64) {
	var exponents, count int64
	for position := p.share.first; position < p.share.end; position++ {
		if bound := p.nearest.Bound(position); bound == 0 {
			tied++
		} else if bound > 0 {
			maxBound = max(maxBound, bound)
			_, exponent := math.Frexp(bound) // 0 for infinity
			exponents, count = exponents+int64(exponent), count+1
		}
	}
	return maxBound, math.Ldexp(1, int(exponents/max(count, 1))), tied
}

// complete makes the neighbours of the stripe exact.
func (p *profiler) complete(ctx context.Context) error {
	var last prediction
	join := &p.Joiner
	err := p.job.Predict(func(job *engine.Job) (err error) {
		maxBound, typical, tied := p.bounds()
		p.tune(typical)
		walker := p.Joiner
		// A row meets its earliest tie first, and then wants no more. A column would meet it last, after all the others.
		// So the walk is not halved where the ties would cost more than the second half, at a hundred cells each.
		walker.halved = p.nearest.Mutual && p.share.whole() && 10*tied < p.share.size()
		walk, walking, err := walker.predictWalk(ctx, maxBound)
		if err != nil {
			return err
		}
		if p.worthSorting(walking / float64(len(partialRadii)+1)) {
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
		if round < len(partialRadii) {
			index.reach, affordable = partialRadii[round], walking/4
		}
		cost, err := index.estimate(affordable, p.newKernel(prediction{}, p.nearest).decideAlone)
		if err != nil || cost > affordable && p.Predictor != "sorted" {
			return prediction{}, err
		}
		if round == len(partialRadii) {
			p.job.Stats.Predictor.Add("sorted")
			p.job.WarnIfSlow(cost, slowProfileAdvice)
			return findCandidates(ctx, job, p.nearest.Shared, index)
		}
		if err := p.searchPartially(ctx, job, index); err != nil {
			return prediction{}, err
		}
	}
}

// profileFeatures returns how many features to sort. Long windows get half as many again as in a join, because nearest
// neighbours are further apart than the pairs of a usual threshold.
func (p *profiler) profileFeatures() int {
	if count := p.featureCount(); count < manyFeatures {
		return count
	}
	return manyFeatures * 3 / 2
}

func (p *profiler) searchPartially(ctx context.Context, job *engine.Job, index *sortedIndex) error {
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
