package series

import (
	"context"
	"errors"
	"math"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/collect"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/predmatrix"
)

const (
	// samplePairs is how many pairs for each window are walked to find a first bound.
	samplePairs = 1000
	// gridPages is how many pages of each side give a rough bound before that.
	gridPages = 6
	// maxOverlapped is how many pairs that do not overlap each other one pair can overlap: one in each quadrant.
	maxOverlapped = 4
)

var errEnough = errors.New("enough pairs are taken")

// Top passes up to n pairs to visit, from the closest up, skipping each whose
// windows both overlap those of one before. It stops at the first error.
func (j *Joiner) Top(ctx context.Context, n int, visit func(Pair) error) error {
	if err := j.warnOfGaps(ctx); err != nil {
		return err
	}
	if j.job.Export != nil || j.job.Imports != nil {
		return j.topOfShards(ctx, n, visit)
	}
	return j.top(ctx, n, visit)
}

// top searches in rounds. Each finds all pairs up to a bound, which falls as the search goes on, and takes its results
// from them. Another round follows only if they were too many to keep.
func (j *Joiner) top(ctx context.Context, n int, visit func(Pair) error) error {
	for top := collect.NewTop(n, j.Window); !top.Full(); {
		round := top.NewRound(j.job)
		pairs, err := j.searchRound(ctx, round)
		for i := 0; err == nil && i < len(pairs); i++ {
			err = top.Offer(pairs[i], visit)
		}
		if err != nil || math.IsInf(round.Bound(), 1) {
			return err
		}
	}
	return nil
}

// searchRound returns, from the closest up, all pairs that are up to the round's last bound and overlap none taken.
func (j *Joiner) searchRound(ctx context.Context, r *collect.Round) ([]Pair, error) {
	err := j.joinSamples(ctx, r.NewCollector, func() { r.Gather() })
	if err == nil {
		err = j.joinWithin(ctx, r.Bound(), r.NewCollector)
	}
	return r.Gather(), err
}

// joinSamples joins each of the samples, and calls gather after it.
func (j *Joiner) joinSamples(ctx context.Context, collectors collect.PerThread, gather func()) error {
	return j.job.Predict(func(job *engine.Job) error {
		for _, sample := range j.samples() {
			if err := j.joinPages(ctx, job, sample, collectors); err != nil {
				return err
			}
			gather()
		}
		return nil
	})
}

// samples returns cheap parts of the join, each of which lowers the bound for the next.
func (j *Joiner) samples() []prediction {
	rows, cols := int64(j.pages(engine.A)), int64(j.pages(engine.B))
	if rows*cols == 0 {
		return nil
	}
	entries := max((j.share.size()+j.starts(engine.B))/2*samplePairs/int64(j.step)/int64(j.step), 1)
	builder := j.shape().NewBuilder()
	for i := range int(min(entries, rows*cols/16/j.share.count+1)) {
		entry := scatter(i, rows*cols)
		if j.share.whole() {
			builder.Mark(int(entry/cols), int(entry%cols))
		} else {
			j.markOwn(builder, i, entry%cols)
		}
	}
	grid := j.shape().NewBuilder()
	for i := range gridPages * gridPages {
		j.markOwn(grid, i/gridPages, scatter(i%gridPages, cols))
	}
	samples := []prediction{{matrix: grid.Matrix(), grid: max(j.Window/2, j.step/32, 1)}}
	if rows*cols > 16 {
		samples = append(samples, prediction{matrix: builder.Matrix()})
	}
	return samples
}

// markOwn marks an entry in the row of the share's i-th scattered window. Below a self-join's diagonal, it moves above it.
func (j *Joiner) markOwn(builder *predmatrix.Builder, i int, col int64) {
	row := j.share.scatter(i) / int64(j.step)
	if j.self && col < row && !j.share.whole() {
		col = row + col%(int64(j.pages(engine.B))-row)
	}
	builder.Mark(int(row), int(col))
}

// topOfShards exports a shard's closest pairs or, in a merge, takes the results from those of all shards. A shard
// exports all its pairs up to a bound, and the merge has n results before it passes any shard's bound.
func (j *Joiner) topOfShards(ctx context.Context, n int, visit func(Pair) error) error {
	pairs, err := j.collectPairs(ctx, collect.ByDistance, func(found *spill.Sorter[Pair]) error {
		return j.findClosest(ctx, n, found)
	})
	if err != nil {
		return err
	}
	top := collect.NewTop(n, j.Window)
	return j.drainSome(ctx, pairs, top.Full, func(pair Pair) error { return top.Offer(pair, visit) })
}

// findClosest finds all the shard's pairs up to a bound that the n-th pair of the whole join cannot pass.
func (j *Joiner) findClosest(ctx context.Context, n int, found *spill.Sorter[Pair]) error {
	if err := j.chooseZone(n); err != nil {
		return err
	}
	round := collect.NewTop(n, j.Window).NewRound(j.job)
	pairs, err := j.searchRound(ctx, round)
	if err != nil {
		return err
	}
	if round.Suffices(pairs) {
		for _, pair := range pairs {
			found.Writer(0).Add(pair)
		}
		return found.Writer(0).Err()
	}
	// Each pair that the shard would take alone is taken in the whole join, or overlapped by a closer one that is.
	wanted, bound := maxOverlapped*min(n, math.MaxInt/maxOverlapped), Pair{Distance: math.Inf(1)}
	err = j.top(ctx, wanted, func(pair Pair) error {
		wanted--
		if wanted == 0 {
			bound = pair
		}
		return nil
	})
	if err != nil {
		return err
	}
	return j.joinWithin(ctx, bound.Distance, collect.UpTo(found, bound))
}
