package seqjoin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"time"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series"
	"github.com/seqjoin/seqjoin/internal/series/collect"
	"github.com/seqjoin/seqjoin/internal/series/metric"
	"github.com/seqjoin/seqjoin/internal/series/samples"
)

// SeriesInfo describes a series as it is compared: in time order, and after From, To, DropMissing, Every, Calendar and Returns.
type SeriesInfo struct {
	// Name is the ticker, else the column where the file has several, else the file.
	Name string
	// File and Column say where the values came from. Bare numbers have no column, and Together lists several.
	File, Column string
	Length       int64
	// Timed is set if the rows have times, and Clock if some of them are not midnight.
	Timed, Clock bool
	// First and Last are the times of the first and the last value, in UTC.
	First, Last time.Time
}

// A SeriesSpan is the values [Start, End) of a series, counted from 0.
type SeriesSpan struct {
	Series     *SeriesInfo
	Start, End int64
	// StartTime and EndTime are the times of its first and its last value, if the series is timed.
	StartTime, EndTime time.Time
}

// A SeriesPair is a window of the first input and a close one of the second. In a self-join, A comes before B.
type SeriesPair struct {
	A, B     SeriesSpan
	Distance float64
	// Correlation is Pearson's. It is set only under znorm.
	Correlation float64
}

// A SeriesRegion is a group of pairs that are connected by steps of at most 1 in both starts.
type SeriesRegion struct {
	// A and B cover all its windows.
	A, B SeriesSpan
	// Best is its closest pair, and the first of them in a tie.
	Best  SeriesPair
	Pairs int64
}

// Series yields the regions of similar windows between two sets of time series, or within one.
// An input is delimited text, a .npy array, a folder of such files, or an index.
// The regions are sorted by the series and start of A, and then of B.
func Series(ctx context.Context, options SeriesOptions, inputs ...Input) iter.Seq2[SeriesRegion, error] {
	return joinSeries(ctx, options, options.call("regions"), inputs, options.checkThreshold(),
		func(j seriesJoin, emit func(SeriesRegion) error) error {
			return j.Regions(ctx, passTo(j, j.region, emit))
		})
}

// SeriesPairs yields the pairs that make up the regions of [Series], sorted likewise.
func SeriesPairs(ctx context.Context, options SeriesOptions, inputs ...Input) iter.Seq2[SeriesPair, error] {
	return joinSeries(ctx, options, options.call("pairs"), inputs, options.checkThreshold(),
		func(j seriesJoin, emit func(SeriesPair) error) error { return j.Pairs(ctx, passTo(j, j.pair, emit)) })
}

// SeriesTop yields up to n pairs from the closest up, ties in the order of [SeriesPairs].
// It skips a pair whose windows both overlap those of one that it has yielded.
func SeriesTop(ctx context.Context, options SeriesOptions, n int, inputs ...Input) iter.Seq2[SeriesPair, error] {
	return joinSeries(ctx, options, options.call(fmt.Sprint("top ", n)), inputs, options.checkTop(n),
		func(j seriesJoin, emit func(SeriesPair) error) error { return j.Top(ctx, n, passTo(j, j.pair, emit)) })
}

// SeriesPerPair yields the closest pair of windows of each two different series, from the closest up. It stops after n of them,
// or at the threshold of the options. One of the two must be set: n is 0 with a threshold.
func SeriesPerPair(ctx context.Context, options SeriesOptions, n int, inputs ...Input) iter.Seq2[SeriesPair, error] {
	call, wrongCall := options.call(fmt.Sprint("per-pair ", n)), options.checkThreshold()
	if n != 0 {
		wrongCall = options.checkTop(n)
	}
	return joinSeries(ctx, options, call, inputs, wrongCall, func(j seriesJoin, emit func(SeriesPair) error) error {
		return j.PerPair(ctx, cmp.Or(n, math.MaxInt), passTo(j, j.pair, emit))
	})
}

// A seriesJoin is ready to run. In a self-join, a and b are one side.
type seriesJoin struct {
	*series.Joiner
	job        *engine.Job
	a, b       *seriesSide
	correlator metric.Correlator // or nil
}

// A seriesSide is an input that has been read.
type seriesSide struct {
	*samples.Set
	infos []SeriesInfo
	times *samples.TimeCache
	// checkSteps warns of long steps among some rows of a series.
	checkSteps func(series int, start, end int64)
}

func (o SeriesOptions) checkThreshold() error {
	if (o.Eps == nil) == (o.Corr == nil) {
		return invalid("give exactly one of eps and corr")
	}
	return nil
}

func (o SeriesOptions) checkTop(n int) error {
	switch {
	case n < 1:
		return invalid("top is %d; it must be positive", n)
	case o.Eps != nil || o.Corr != nil:
		return invalid("give only one of eps, corr and top")
	}
	return nil
}

// joinSeries yields what answer finds. If wrongCall is not nil, it yields that error instead.
func joinSeries[Result comparable](
	ctx context.Context, o SeriesOptions, c call, inputs []Input, wrongCall error,
	answer func(seriesJoin, func(Result) error) error,
) iter.Seq2[Result, error] {
	return join(ctx, c, inputs, func(ctx context.Context, job *engine.Job, inputs []Input, emit func(Result) error) error {
		if wrongCall != nil {
			return wrongCall
		}
		return o.join(ctx, job, inputs, func(j seriesJoin) error { return answer(j, emit) })
	})
}

// join reads the inputs and calls run, unless a side holds no window.
func (o SeriesOptions) join(ctx context.Context, job *engine.Job, inputs []Input, run func(seriesJoin) error) error {
	lag, err := series.ParseLag(o.MaxLag)
	if err := cmp.Or(o.validate(), asInvalid(err), checkInputs(inputs)); err != nil {
		return err
	}
	sets, err := o.load(ctx, job, inputs)
	if err != nil {
		return err
	}
	sides, steps, empty := make([]*seriesSide, len(inputs)), samples.NewStepWarning(job), false
	for i, in := range inputs {
		set := sets[i]
		sides[i] = &seriesSide{Set: set, infos: seriesInfos(set), times: samples.NewTimeCache(set, job.Budget()/8)}
		sides[i].checkSteps = steps.Watch(ctx, sides[i].times)
		if o.Describe != nil {
			o.Describe(in.label(), sides[i].infos)
		}
		if set.MaxLen < int64(o.Window) {
			job.Warn(fmt.Sprintf("%s has no series as long as the window of %d; its longest has %d",
				in.label(), o.Window, set.MaxLen))
			empty = true
		}
	}
	j := seriesJoin{job: job, a: sides[0], b: sides[len(sides)-1]}
	if err := cmp.Or(lag.CheckTimes(j.a.Set, j.b.Set), asInvalid(lag.Fit(j.a.Series[0]))); err != nil || empty {
		return err
	}
	if o.MaxLag != "" && (lag.ByTime || lag.ByRank) && o.Calendar == "" {
		if err := warnOfCalendars(ctx, job, sets); err != nil {
			return err
		}
	}
	if lag.ByRank {
		if err := samples.RankTimes(ctx, job, sets...); err != nil {
			return err
		}
	}
	if o.Corr != nil && *o.Corr < 0 {
		job.Warn(fmt.Sprintf("--corr %v means a correlation of at least that, which most pairs have; "+
			"for series that move against each other, use seqjoin correlate --sign negative", *o.Corr))
	}
	j.Joiner = series.New(job, o.params(lag, j.a.Set), j.a.Set, j.b.Set)
	j.correlator, _ = j.Metric.(metric.Correlator)
	return run(j)
}

// load returns the series of each input as they are compared.
func (o SeriesOptions) load(ctx context.Context, job *engine.Job, inputs []Input) ([]*samples.Set, error) {
	sets, err := o.read(ctx, job, inputs)
	if err != nil {
		return nil, err
	}
	return sets, job.Stage("read", func() error { return o.shape().Apply(ctx, job, sets...) })
}

// read returns the series of each input as they are in its files.
func (o SeriesOptions) read(ctx context.Context, job *engine.Job, inputs []Input) ([]*samples.Set, error) {
	if o.ReadB != nil && len(inputs) == 1 {
		return nil, invalid("ReadB is for a second input, which was not given")
	}
	sources, err := sourcesOf(ctx, job, inputs)
	if err != nil {
		return nil, err
	}
	if err := o.checkReadingFlags(job, sources); err != nil {
		return nil, err
	}
	sets := make([]*samples.Set, len(inputs))
	for i, source := range sources {
		sets[i], err = samples.Load(ctx, job, o.reading(i), source)
		if err != nil && (i == len(sources)-1 || !errors.Is(err, engine.ErrNoRoom)) {
			return nil, err
		}
	}
	job.FitThreads()
	return sets, nil
}

func warnOfCalendars(ctx context.Context, job *engine.Job, sets []*samples.Set) error {
	differ, err := samples.CalendarsDiffer(ctx, job, sets...)
	if differ && err == nil {
		job.Warn("the calendars of the series differ, and --max-lag lines up only the first times of two windows; " +
			"--calendar common, --calendar shared or --calendar fill lines up all of them")
	}
	return err
}

// asInvalid marks err, if there is one, as caused by a wrong call.
func asInvalid(err error) error {
	if err == nil {
		return nil
	}
	return invalid("%v", err)
}

func seriesInfos(set *samples.Set) []SeriesInfo {
	infos := make([]SeriesInfo, len(set.Series))
	for i, s := range set.Series {
		infos[i] = SeriesInfo{Name: s.Name, File: s.File, Column: s.Column, Length: s.Len, Timed: s.Timed, Clock: s.Clock}
		if s.Timed && s.Len > 0 {
			infos[i].First, infos[i].Last = time.UnixMicro(s.First).UTC(), time.UnixMicro(s.Last).UTC()
		}
	}
	return infos
}

// span returns the stretch that the windows from first to last cover.
func (s *seriesSide) span(first, last int64, window int) SeriesSpan {
	index, end := s.Find(first), last+int64(window)
	origin := s.Series[index].Start
	span := SeriesSpan{Series: &s.infos[index], Start: first - origin, End: end - origin}
	if span.Series.Timed {
		span.StartTime, span.EndTime = s.times.At(first), s.times.At(end-1)
		s.checkSteps(index, span.Start, min(span.End+s.extraRows(), span.Series.Length))
	}
	return span
}

// extraRows is 1 if a window's last value is a return, which reaches to the next row.
func (s *seriesSide) extraRows() int64 {
	if s.Returns {
		return 1
	}
	return 0
}

func (j seriesJoin) pair(p collect.Pair) SeriesPair {
	pair := SeriesPair{A: j.a.span(p.A, p.A, j.Window), B: j.b.span(p.B, p.B, j.Window), Distance: p.Distance}
	if j.correlator != nil {
		pair.Correlation = j.correlator.CorrelationAt(p.Distance)
	}
	return pair
}

func (j seriesJoin) region(r collect.Region) SeriesRegion {
	return SeriesRegion{
		A: j.a.span(r.FirstA, r.LastA, j.Window), B: j.b.span(r.FirstB, r.LastB, j.Window), Best: j.pair(r.Best), Pairs: r.Pairs,
	}
}

// passTo emits what is found as a result, unless one of its times could not be read.
func passTo[Found, Result comparable](j seriesJoin, convert func(Found) Result, emit func(Result) error) func(Found) error {
	return func(found Found) error {
		result := convert(found)
		if err := cmp.Or(j.a.times.Err, j.b.times.Err); err != nil {
			return err
		}
		return emit(result)
	}
}
