package seqjoin

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/correlate"
	"github.com/seqjoin/seqjoin/internal/series/samples"
)

// CorrelateOptions say how [Correlate] compares series, and which pairs it yields.
type CorrelateOptions struct {
	// SeriesOptions choose the inputs and the clocks. A Window of 0 means one window: all the times at which both series have
	// a value. Calendar defaults to "common", and series without times are lined up by their first rows. Corr asks for the
	// pairs whose rank value is at least that. Metric, Band, Together, Eps, Exclude, MaxLag and Predictor must be unset.
	SeriesOptions
	// Sign gives a pair's rank value: "positive", the default, is its Mean, "negative" the negative of that, and "both" its size.
	Sign string
	// Lags tries each lag from -Lags to Lags, and keeps a pair's best. Ties go to the smaller size, and then to the negative.
	Lags int
	// MinOverlap is the windows that a pair needs at a lag, or its times if Window is 0. It is a count such as "250",
	// or a share of the calendar's. The default is "50%".
	MinOverlap string
	// Top asks for so many pairs, and All for all. At most one of Top, All and Corr is set, and the default is a Top of 10.
	Top int
	All bool
}

// A Correlation sums up Pearson's correlation of two series over their windows. Its values have twelve decimals.
type Correlation struct {
	A, B *SeriesInfo
	// Lag is how many times of the calendar each window of B starts after that of A. So A leads if it is positive.
	Lag int
	// Windows counts those that are neither flat nor hold a gap or a break, in either series.
	Windows int64
	// Last is the correlation of the latest of them.
	Mean, Min, Max, Last float64
}

// Correlate yields the pairs of series that move together, or against each other, best first. Ties go in the order of A and then
// of B. Two inputs give the pairs across them. In a self-join, A comes before B.
func Correlate(ctx context.Context, options CorrelateOptions, inputs ...Input) iter.Seq2[Correlation, error] {
	call := options.call("correlate")
	call.options = options
	return join(ctx, call, inputs, options.run)
}

func (o CorrelateOptions) run(ctx context.Context, job *engine.Job, inputs []Input, emit func(Correlation) error) error {
	params, err := o.params()
	if err := cmp.Or(err, checkInputs(inputs)); err != nil {
		return err
	}
	if o.Corr != nil && *o.Corr < 0 {
		job.Warn(fmt.Sprintf("--corr %v means a rank value of at least that, which most pairs have; "+
			"for series that move against each other, give --sign negative --corr %v", *o.Corr, -*o.Corr))
	}
	if o.Break != "" && o.Window == 0 && !o.Returns {
		job.Warn("--break has no effect without --window or --returns")
	}
	sets, err := o.loadOnCalendar(ctx, job, inputs)
	if err != nil {
		return err
	}
	var infos [][]SeriesInfo
	for i, set := range sets {
		infos = append(infos, seriesInfos(set))
		if o.Describe != nil {
			o.Describe(inputs[i].label(), infos[i])
		}
	}
	return correlate.Run(ctx, job, params, sets, func(p correlate.Pair) error {
		return emit(Correlation{
			A: &infos[0][p.A], B: &infos[len(infos)-1][p.B], Lag: int(p.Lag), Windows: p.Windows,
			Mean: p.Mean, Min: p.Min, Max: p.Max, Last: p.Last,
		})
	})
}

func (o CorrelateOptions) params() (p correlate.Params, err error) {
	shared := o.SeriesOptions
	shared.Window = cmp.Or(o.Window, 2)
	switch {
	case o.Together || o.Metric+o.MaxLag+o.Predictor != "" || o.Band != nil || o.Eps != nil || o.Exclude != nil:
		return p, invalid("correlate takes none of metric, band, together, eps, exclude, max-lag and predictor")
	case o.Sign != "" && !slices.Contains(correlate.Signs, o.Sign):
		return p, invalid("unknown sign %q; choose positive, negative or both", o.Sign)
	case o.Lags < 0:
		return p, invalid("lags is %d; give a number N from 0, to try -N to N", o.Lags)
	case o.Top < 0:
		return p, invalid("top is %d; it must be positive", o.Top)
	case o.Top > 0 && (o.All || o.Corr != nil) || o.All && o.Corr != nil:
		return p, invalid("give only one of top, corr and all")
	}
	p = correlate.Params{Window: o.Window, Lags: o.Lags, Sign: o.Sign, Top: cmp.Or(o.Top, 10), MinValue: -1}
	if o.All || o.Corr != nil {
		p.Top, p.MinValue = math.MaxInt, *cmp.Or(o.Corr, &p.MinValue)
	}
	p.MinOverlap, err = correlate.ParseOverlap(o.MinOverlap)
	return p, cmp.Or(shared.validate(), asInvalid(err))
}

// loadOnCalendar is load with the default calendar, which only series with times can have.
func (o CorrelateOptions) loadOnCalendar(ctx context.Context, job *engine.Job, inputs []Input) ([]*samples.Set, error) {
	sets, err := o.read(ctx, job, inputs)
	if err != nil {
		return nil, err
	}
	shape := o.shape()
	if shape.Calendar == "" {
		shape.Calendar, err = correlate.DefaultCalendar(sets)
	}
	if err != nil {
		return nil, err
	}
	if shape.Calendar == "" && shape.DropMissing {
		job.Warn("the series have no times, so each row that --missing drop removes shifts one series against the others")
	}
	return sets, job.Stage("read", func() error { return shape.Apply(ctx, job, sets...) })
}
