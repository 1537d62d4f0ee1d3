package main

import (
	"cmp"
	"slices"
	"time"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/summary"
)

type (
	seriesPair   = seqjoin.SeriesPair
	seriesRegion = seqjoin.SeriesRegion
)

// seriesReports returns the reports of pairs and of regions, which gain their times as options describe the inputs.
func seriesReports(j *join, options *seqjoin.SeriesOptions) (list report[seriesPair], regions report[seriesRegion]) {
	ofPairs := &result.Schema[seriesPair]{Noun: "pair", Columns: slices.Clone(pairColumns)}
	ofRegions := &result.Schema[seriesRegion]{Noun: "region", Columns: slices.Clone(regionColumns)}
	list.schema, regions.schema = ofPairs, ofRegions
	list.cover = func(covered *summary.Coverage, p *seriesPair) { coverSeries(covered, &p.A, &p.B) }
	regions.cover = func(covered *summary.Coverage, r *seriesRegion) { coverSeries(covered, &r.A, &r.B) }
	if correlates(options) {
		ofPairs.Columns = append(ofPairs.Columns, pairCorrelation)
		ofRegions.Columns = append(ofRegions.Columns, regionCorrelation)
	}
	j.whenTimed(options, func() {
		ofPairs.Columns, ofRegions.Columns = append(ofPairs.Columns, pairTimes...), append(ofRegions.Columns, regionTimes...)
	})
	return list, regions
}

func correlates(options *seqjoin.SeriesOptions) bool {
	return cmp.Or(options.Metric, "znorm") == "znorm"
}

// whenTimed has options describe the inputs, and calls addTimes once if one of them has times.
func (j *join) whenTimed(options *seqjoin.SeriesOptions, addTimes func()) {
	timed := false
	options.Describe = func(input string, found []seqjoin.SeriesInfo) {
		if !timed && slices.ContainsFunc(found, func(s seqjoin.SeriesInfo) bool { return s.Timed }) {
			timed = true
			addTimes()
		}
		j.hasClock = j.hasClock || slices.ContainsFunc(found, func(s seqjoin.SeriesInfo) bool { return s.Clock })
		j.describeSeries(input, found, options.Returns)
	}
}

// describeSeries says what was read from an input, and notes its size.
func (j *join) describeSeries(input string, found []seqjoin.SeriesInfo, returns bool) {
	j.sizes = append(j.sizes, valuesIn(found))
	if !j.Quiet() {
		j.Say("%s: %s", input, summarizeSeries(found, returns))
	}
}

var pairColumns = []result.Column[seriesPair]{
	result.Text("a", func(p *seriesPair) string { return p.A.Series.Name }),
	result.Int("a_start", func(p *seriesPair) int64 { return p.A.Start }),
	result.Text("b", func(p *seriesPair) string { return p.B.Series.Name }),
	result.Int("b_start", func(p *seriesPair) int64 { return p.B.Start }),
	result.Float("distance", func(p *seriesPair) float64 { return p.Distance }),
}

var regionColumns = []result.Column[seriesRegion]{
	result.Text("a", func(r *seriesRegion) string { return r.A.Series.Name }),
	result.Int("a_start", func(r *seriesRegion) int64 { return r.A.Start }),
	result.Int("a_end", func(r *seriesRegion) int64 { return r.A.End }),
	result.Text("b", func(r *seriesRegion) string { return r.B.Series.Name }),
	result.Int("b_start", func(r *seriesRegion) int64 { return r.B.Start }),
	result.Int("b_end", func(r *seriesRegion) int64 { return r.B.End }),
	result.Int("best_a", func(r *seriesRegion) int64 { return r.Best.A.Start }),
	result.Int("best_b", func(r *seriesRegion) int64 { return r.Best.B.Start }),
	result.Float("distance", func(r *seriesRegion) float64 { return r.Best.Distance }),
	result.Int("pairs", func(r *seriesRegion) int64 { return r.Pairs }),
}

// The correlation follows under znorm, and the times where an input has them.
var (
	pairCorrelation   = result.Float("correlation", func(p *seriesPair) float64 { return p.Correlation })
	regionCorrelation = result.Float("correlation", func(r *seriesRegion) float64 { return r.Best.Correlation })
	pairTimes         = []result.Column[seriesPair]{
		result.Time("a_start_time", func(p *seriesPair) result.Instant { return instant(p.A.Series, p.A.StartTime) }),
		result.Time("b_start_time", func(p *seriesPair) result.Instant { return instant(p.B.Series, p.B.StartTime) }),
	}
	regionTimes = []result.Column[seriesRegion]{
		result.Time("a_start_time", func(r *seriesRegion) result.Instant { return instant(r.A.Series, r.A.StartTime) }),
		result.Time("a_end_time", func(r *seriesRegion) result.Instant { return instant(r.A.Series, r.A.EndTime) }),
		result.Time("b_start_time", func(r *seriesRegion) result.Instant { return instant(r.B.Series, r.B.StartTime) }),
		result.Time("b_end_time", func(r *seriesRegion) result.Instant { return instant(r.B.Series, r.B.EndTime) }),
	}
)

func instant(series *seqjoin.SeriesInfo, t time.Time) result.Instant {
	return result.Instant{Time: t, Valid: series.Timed, Clock: series.Clock}
}

func coverSeries(covered *summary.Coverage, spans ...*seqjoin.SeriesSpan) {
	for side, s := range spans {
		covered.AddSpan(side, s.Start, s.End, s.Series.File, s.Series.Column, s.Series.Name)
	}
}
