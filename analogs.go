package seqjoin

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/series/collect"
)

// AnalogOptions say which windows [Analogs] yields. They take none of Eps, Corr, Exclude and MaxLag.
type AnalogOptions struct {
	SeriesOptions
	// KNN is the number of analogs of each query. 0 means 10.
	KNN int
	// Horizon is how many rows after an analog's last its sequel is read. Nil means 20.
	Horizon *int
	// AsOf, if set, ends all series as To does, so that nothing later can change the result. If the first input has no
	// times, it is the number of the last row of its series, from 0.
	AsOf string
}

// An Analog is a query, as A, with an earlier window that is like it, as B, and what followed that.
type Analog struct {
	SeriesPair
	// Rank is 1 for the nearest.
	Rank int
	// Last is the last value of B and After the one a horizon later, as they were read: under Returns, Last is the value at
	// which the last return ends. Under Together they are of the first variable.
	Last, After float64
	// Change is After/Last - 1, or NaN unless both are positive.
	Change float64
}

// Analogs yields, for the last window of each series of the first input, its nearest windows in the second input, or else in
// the first, from the closest up. An analog ends before the query begins, and its value a horizon later is known by the query's
// last time. Without times, rows count, and they limit only the windows of the query's own series.
// A window that overlaps a nearer analog is skipped.
func Analogs(ctx context.Context, options AnalogOptions, inputs ...Input) iter.Seq2[Analog, error] {
	o, horizon := options.SeriesOptions, int64(*cmp.Or(options.Horizon, new(20)))
	call := o.call("analogs")
	call.options = options
	o.asOf, o.keepLevels = options.AsOf, true
	return joinSeries(ctx, o, call, inputs, options.validateQuestion(), func(j seriesJoin, emit func(Analog) error) error {
		j.warnOfUntimed()
		query, rank := int64(-1), 0
		return j.Analogs(ctx, cmp.Or(options.KNN, 10), horizon, func(p collect.Pair) error {
			if p.A != query {
				query, rank = p.A, 0
			}
			rank++
			var values [2]float64
			levels, last := j.b.AsRead(p.B, j.Window)
			if err := cmp.Or(levels.Values(values[:1], last),
				levels.Values(values[1:], last+min(horizon, levels.Len))); err != nil {
				return err
			}
			analog := Analog{Rank: rank, Last: values[0], After: values[1], Change: math.NaN()}
			if analog.Last > 0 && analog.After > 0 {
				analog.Change = analog.After/analog.Last - 1
			}
			return passTo(j, j.pair, func(pair SeriesPair) error {
				analog.SeriesPair = pair
				return emit(analog)
			})(p)
		})
	})
}

func (o AnalogOptions) validateQuestion() error {
	switch {
	case o.KNN < 0:
		return invalid("knn is %d; it must be positive", o.KNN)
	case o.Horizon != nil && *o.Horizon < 0:
		return invalid("the horizon is %d; it cannot be negative", *o.Horizon)
	}
	return o.refuseThresholds("analogs")
}

func (j seriesJoin) warnOfUntimed() {
	all := slices.Concat(j.a.infos, j.b.infos)
	timed := slices.IndexFunc(all, func(s SeriesInfo) bool { return s.Timed })
	untimed := slices.IndexFunc(all, func(s SeriesInfo) bool { return !s.Timed })
	if timed >= 0 && untimed >= 0 {
		j.job.Warn(fmt.Sprintf("%s has times and %s has none, so an analog from the one may be later than a query from the other",
			all[timed].Name, all[untimed].Name))
	}
}
