package series

import (
	"context"
	"errors"
	"math"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/collect"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// PerPair passes to visit the closest pair within Eps of each two different series, from the
// closest up and n at most. It stops at the first error.
func (j *Joiner) PerPair(ctx context.Context, n int, visit func(Pair) error) error {
	if err := j.warnOfGaps(ctx); err != nil {
		return err
	}
	finders := [2]collect.SeriesFinder{j.finder(engine.A), j.finder(engine.B)}
	found, err := j.collectPairs(ctx, collect.BySeries(finders), func(found *spill.Sorter[Pair]) error {
		if err := j.chooseZone(n); err != nil {
			return err
		}
		return j.findPerPair(ctx, collect.NewPerPair(j.job, finders, j.self, n, j.Eps, found))
	})
	if err != nil {
		return err
	}
	closest := spill.NewSorter(j.job.Dir, 1, j.job.Budget(), collect.ByDistance)
	err = j.job.Stage("merge", func() error {
		last := [2]int{-1, -1}
		return found.Drain(ctx, func(pair Pair) error {
			if series := [2]int{j.sides[engine.A].Find(pair.A), j.sides[engine.B].Find(pair.B)}; series != last {
				closest.Writer(0).Add(pair)
				last = series
			}
			return nil
		})
	})
	if err != nil {
		return err
	}
	return j.drainSome(ctx, closest, func() bool { return n == 0 }, func(pair Pair) error {
		n--
		return visit(pair)
	})
}

func (j *Joiner) findPerPair(ctx context.Context, perPair *collect.PerPair) error {
	if j.self && len(j.sides[engine.A].Series) == 1 {
		j.job.Warn("--per-pair compares different series, and the input has only one")
		return nil
	}
	if math.IsInf(j.Eps, 1) {
		if err := j.joinSamples(ctx, perPair.Collector, perPair.Gather); err != nil {
			return err
		}
	}
	if err := j.joinWithin(ctx, perPair.Bound(), perPair.Collector); err != nil {
		return err
	}
	return perPair.Flush()
}

func (j *Joiner) finder(side engine.Side) collect.SeriesFinder {
	set := j.sides[side]
	return func(position int64) (number int, start, end int64) {
		number = set.Find(position)
		series := &set.Series[number]
		return number, series.Start, series.Start + series.Len + 1
	}
}

// drainSome passes pairs to visit until there are enough.
func (j *Joiner) drainSome(ctx context.Context, pairs *spill.Sorter[Pair], enough func() bool, visit func(Pair) error) error {
	err := j.job.Stage("write", func() error {
		return pairs.Drain(ctx, func(pair Pair) error {
			if enough() {
				return errEnough
			}
			return visit(pair)
		})
	})
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}
