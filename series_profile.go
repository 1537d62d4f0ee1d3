package seqjoin

import (
	"cmp"
	"context"
	"iter"
)

// ProfileOptions say which neighbours [Profile] yields. They take neither Eps nor Corr.
type ProfileOptions struct {
	SeriesOptions
	// KNN is the number of neighbours of each window. 0 means 1.
	KNN int
	// Past allows only neighbours that start earlier: by time, or by row where there are no times.
	Past bool
	// Discords, if set, asks only for so many windows: those whose nearest neighbours are furthest,
	// from the furthest down. A window that overlaps one before it is skipped.
	Discords int
}

// Profile yields the matrix profile: each window of the first input as A, in order, with its nearest neighbour as B.
// That is a window of the second input, or one of the first's own that a self-join would pair with it. Several
// neighbours come from the closest up. Ties go to the earlier series and start, and a window without a neighbour is left out.
func Profile(ctx context.Context, options ProfileOptions, inputs ...Input) iter.Seq2[SeriesPair, error] {
	call := options.call("profile")
	call.options = options
	wrongCall := options.validateQuestion()
	return joinSeries(ctx, options.SeriesOptions, call, inputs, wrongCall, func(j seriesJoin, emit func(SeriesPair) error) error {
		if options.Past {
			if err := j.OnlyPast(); err != nil {
				return err
			}
		}
		if options.Discords > 0 {
			return j.Discords(ctx, options.Discords, passTo(j, j.pair, emit))
		}
		return j.Profile(ctx, cmp.Or(options.KNN, 1), passTo(j, j.pair, emit))
	})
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
	}
	return nil
}
