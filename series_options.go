package seqjoin

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/base/clock"
	"github.com/seqjoin/seqjoin/internal/read/table"
	"github.com/seqjoin/seqjoin/internal/series"
	"github.com/seqjoin/seqjoin/internal/series/metric"
	"github.com/seqjoin/seqjoin/internal/series/samples"
	"github.com/seqjoin/seqjoin/seqio"
)

// SeriesOptions say how time series are read, and which of their windows are a pair.
type SeriesOptions struct {
	Options
	// Window is the values in a window, at least 2. It has no default.
	Window int
	// Metric is "znorm", the default, "l2", "l1", "linf", "dtw" or "dtw-raw". Under znorm and dtw each window
	// is shifted to mean 0 and scaled to deviation 1, and a window of equal values matches nothing.
	Metric string
	// Band is how many steps a path may stray from the diagonal under dtw and dtw-raw. Nil means 5% of Window, rounded down.
	Band *int
	// Together makes the columns of one file or ticker the variables of one series. Each is normalised on its own, and the
	// distance is the root of the sum of their squared distances: under l1 the sum, under linf the greatest, and under dtw
	// along one path for all. A correlation is then their mean.
	Together bool
	// Eps is the greatest distance of a pair. Corr, under znorm, is the least correlation: the same as an
	// Eps of sqrt(2 Window (1 - Corr)). [Series] and [SeriesPairs] need one of them, and [SeriesTop] takes neither.
	Eps, Corr *float64
	// Exclude makes a self-join leave out the pairs in one series whose starts
	// differ by this or less. Nil means a quarter of Window, rounded up. See also Past in [ProfileOptions].
	Exclude *int
	// MaxLag, if set, keeps the pairs whose starts are at most this far apart. It is a number with one of
	// the units us, ms, s, m, h, d and w, such as "5d"; a number of rows, such as "2rows"; or "0". Where there are
	// times, rows are counted on those of all series together. Where there are none, the number needs no unit.
	MaxLag string
	// Returns compares log returns. Each takes the position and the time of the row that it starts from.
	Returns bool
	// DropMissing removes the rows without a value. Otherwise a window that holds one matches nothing.
	DropMissing bool
	// Read chooses the columns, and settles how dates and numbers are written. Its Zone is also the one whose days count.
	Read seqio.SeriesOptions
	// ReadB, if set, takes the place of Read for the second input.
	ReadB *seqio.SeriesOptions
	// From and To keep only the rows of a span of time, before anything else is done. Each is in ISO 8601, such as "2024",
	// "2024-12-31" or "2024-12-31T16:00Z", and the span holds all that it names. Without a zone, it is each series' local time.
	From, To string
	// Every, such as "5m", "1h", "1d", "1w" or "1mo", keeps one value of each period, under the period's start. Days and
	// longer periods are local ones, by Read.Zone or else the offsets of the rows. Weeks start on Monday.
	Every string
	// Take chooses that value: "last", the default, "first", "mean", "sum", "min" or "max". Empty says what a period without
	// rows becomes: "skip", the default, leaves it out, "gap" makes it a missing value, and "fill" repeats the last value.
	Take, Empty string
	// Calendar puts all series on the same times, before returns are taken. "common" keeps the times at which both
	// inputs have a value, and leaves a gap where a series has none. "fill" keeps those of either, and repeats a series'
	// last value. "shared" keeps those at which no series lacks a value, between its first and its last. Under Calendar
	// and Every, a series whose rows stand at local midnight, all but perhaps the last, counts by its dates as written.
	Calendar string
	// Break, a time such as "2h", ends every window and every return where two rows are further apart than that.
	Break string
	// Predictor is "auto", the default, "mr" or "sorted". It changes only the speed.
	Predictor string
	// Describe, if set, receives the series of each input, before any result. It must not change them.
	Describe func(input string, found []SeriesInfo)

	// Analogs sets these; see [samples.Shape].
	asOf       string
	keepLevels bool
}

func (o SeriesOptions) validate() error {
	definition := metric.Find(o.Metric)
	switch {
	case o.Window < 2:
		return invalid("the window is %d; it must hold at least 2 values", o.Window)
	case definition.New == nil:
		names := metric.Names()
		return invalid("unknown metric %q; choose %s or %s",
			o.Metric, strings.Join(names[:len(names)-1], ", "), names[len(names)-1])
	case o.Band != nil && !definition.Warps:
		return invalid("band needs the metric dtw or dtw-raw")
	case o.Band != nil && *o.Band < 0:
		return invalid("band is %d; it cannot be negative", *o.Band)
	case o.Eps != nil && !(*o.Eps >= 0 && *o.Eps <= math.MaxFloat64):
		return invalid("eps is %v; it must be a finite distance, 0 or more", *o.Eps)
	case o.Corr != nil && !(*o.Corr >= -1 && *o.Corr <= 1):
		return invalid("corr is %v; it must be from -1 to 1", *o.Corr)
	case o.Corr != nil && !o.correlates():
		return invalid("corr needs the metric znorm; give eps with %s", o.Metric)
	case o.Exclude != nil && *o.Exclude < 0:
		return invalid("exclude is %d; it cannot be negative", *o.Exclude)
	case !slices.Contains([]string{"", "auto", "mr", "sorted"}, o.Predictor):
		return invalid("unknown predictor %q; choose auto, mr or sorted", o.Predictor)
	}
	return cmp.Or(asInvalid(o.shape().Check()), checkSeriesReading(o.reading(0)), checkSeriesReading(o.reading(1)))
}

// reading returns how an input, from 0, is read.
func (o SeriesOptions) reading(input int) seqio.SeriesOptions {
	if input == 1 && o.ReadB != nil {
		return *o.ReadB
	}
	return o.Read
}

func (o SeriesOptions) shape() samples.Shape {
	return samples.Shape{
		Together: o.Together, From: o.From, To: o.To, DropMissing: o.DropMissing, Every: o.Every, Take: o.Take, Empty: o.Empty,
		Calendar: o.Calendar, Break: o.Break, Returns: o.Returns, AsOf: o.asOf, KeepLevels: o.keepLevels,
	}
}

func checkSeriesReading(read seqio.SeriesOptions) error {
	if !slices.Contains([]string{"", "dmy", "mdy"}, read.Dates) {
		return invalid("unknown order of dates %q; choose dmy or mdy", read.Dates)
	}
	_, err := clock.Load(read.Zone)
	return cmp.Or(asInvalid(err), checkDecimal(read.Decimal), asInvalid(table.Options{Encoding: read.Encoding}.Check()))
}

func (o SeriesOptions) metric(variables int) metric.Metric {
	band := min(*cmp.Or(o.Band, new(o.Window/20)), o.Window-1)
	return metric.Find(o.Metric).New(metric.Shape{Window: o.Window, Variables: variables, Band: band})
}

func (o SeriesOptions) correlates() bool {
	_, correlates := o.metric(1).(metric.Correlator)
	return correlates
}

// params turns valid options into those of a join whose first side is a.
func (o SeriesOptions) params(lag series.Lag, a *samples.Set) series.Params {
	// No two starts differ by more than the positions, and a greater number might overflow a sum.
	exclude := min(int64(*cmp.Or(o.Exclude, new((o.Window-1)/4+1))), a.Len)
	p := series.Params{
		Metric: o.metric(a.Width()), Eps: math.Inf(1), Window: o.Window, Exclude: int(exclude), Lag: lag, Predictor: o.Predictor,
	}
	switch {
	case o.Eps != nil:
		p.Eps = math.Abs(*o.Eps) // no negative zero
	case o.Corr != nil:
		p.Eps = p.Metric.(metric.Correlator).DistanceAt(*o.Corr)
	}
	return p
}
