package seqjoin

import (
	"cmp"
	"context"
	"iter"
	"math"

	"github.com/seqjoin/seqjoin/internal/series"
	"github.com/seqjoin/seqjoin/internal/series/collect"
	"github.com/seqjoin/seqjoin/internal/series/metric"
)

// ProfileOptions say which neighbours [Profile] yields. They take neither Eps nor Corr.
type ProfileOptions struct {
	SeriesOptions
	// KNN is the number of neighbours of each window. 0 means 1.
	KNN int
	// Past allows only neighbours that start earlier: by time, or by row where there are no times. With two inputs that have
	// times, they must also start more than Exclude rows earlier, if that is set.
	Past bool
	// Discords, if set, asks only for so many windows: those whose nearest neighbours are furthest,
	// from the furthest down. A window that overlaps one before it is skipped.
	Discords int
	// Lengths, which need Discords, ask for those of each length.
	Lengths Lengths
	// Within is "same" for neighbours only in a window's own series, or "other" for those only in others. Of two inputs,
	// the series with one name are the same.
	Within string
	// WarmUp leaves out so many windows at the start of each series. They still are neighbours of others.
	WarmUp int
	// MinDeviation makes a window match nothing if its population deviation is less, under any metric.
	MinDeviation float64
}

// Profile yields the matrix profile: each window of the first input as A, in order, with its nearest neighbour as B.
// That is a window of the second input, or one of the first's own that a self-join would pair with it. Several
// neighbours come from the closest up. Ties go to the earlier series and start, and a window without a neighbour is left out.
func Profile(ctx context.Context, options ProfileOptions, inputs ...Input) iter.Seq2[SeriesPair, error] {
	call := options.call("profile")
	call.options = options
	wrongCall := options.validateQuestion()
	return joinSeries(ctx, options.SeriesOptions, call, inputs, wrongCall, func(j seriesJoin, emit func(SeriesPair) error) error {
		if err := options.narrow(ctx, j); err != nil {
			return err
		}
		if options.Lengths.Max > 0 {
			joins, joiners := j.atLengths(options.SeriesOptions, options.Lengths, options.markFlat)
			return joiners.Discords(ctx, options.Discords, func(length int, p collect.Pair) error {
				return passTo(j, joins[length].pair, emit)(p)
			})
		}
		options.markFlat(j.Joiner)
		if options.Discords > 0 {
			return j.Discords(ctx, options.Discords, passTo(j, j.pair, emit))
		}
		return j.Profile(ctx, cmp.Or(options.KNN, 1), passTo(j, j.pair, emit))
	})
}

func (o ProfileOptions) markFlat(j *series.Joiner) {
	j.MinDeviation, j.CountFlat = o.MinDeviation, metric.Find(o.Metric).Normalises
}

// narrow leaves out the windows and the neighbours that the options do not allow.
func (o ProfileOptions) narrow(ctx context.Context, j seriesJoin) error {
	j.WarmUp = int64(o.WarmUp)
	if o.Within != "" && j.OnlyWithin(o.Within) == 0 {
		j.job.Warn("--within goes by the names of the series, and the two inputs have no name in common")
	}
	if !o.Past {
		return nil
	}
	if err := j.OnlyPast(); err != nil || o.Exclude == nil || j.a == j.b {
		return err
	}
	if !j.a.infos[0].Timed {
		j.job.Warn("--exclude has no effect with two inputs that have no times")
		return nil
	}
	return j.OnlyEarlierBy(ctx, *o.Exclude)
}

func (o ProfileOptions) validateQuestion() error {
	switch {
	case o.Eps != nil || o.Corr != nil:
		return invalid("a profile takes neither eps nor corr")
	case o.KNN < 0:
		return invalid("knn is %d; it must be positive", o.KNN)
	case o.Discords < 0:
		return invalid("discords is %d; it must be positive", o.Discords)
	case o.Discords > 0 && o.KNN > 1:
		return invalid("discords go by the one nearest neighbour; give only one of knn and discords")
	case o.Lengths.Max != 0 && o.Discords == 0:
		return invalid("a range of lengths needs discords")
	case o.Within != "" && o.Within != series.Same && o.Within != series.Other:
		return invalid("within is %q; choose same or other", o.Within)
	case o.WarmUp < 0:
		return invalid("warm-up is %d; it cannot be negative", o.WarmUp)
	case !(o.MinDeviation >= 0 && o.MinDeviation <= math.MaxFloat64):
		return invalid("min-deviation is %v; it must be finite, and 0 or more", o.MinDeviation)
	case o.Lengths != Lengths{}:
		return o.Lengths.validate(o.SeriesOptions)
	}
	return nil
}
