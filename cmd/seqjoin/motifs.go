package main

import (
	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/summary"
)

var motifsCommand = &cli.Command{
	Name:  "motifs",
	Usage: "find the patterns that recur in time series, each with all its occurrences",
	Description: "Writes a line for each occurrence. A motif begins with the closest two windows that overlap none listed,\n" +
		"and the earlier is its centre. It reads what 'seqjoin series' reads, and several files are one set.\n\n" +
		"   seqjoin motifs sensor.csv -w 48 --plot motifs.png\n" +
		"   seqjoin motifs sensor.csv -w 24:96:24 --top 1 --radius 3\n" +
		"   seqjoin motifs prices/*.csv -w 60",
	ArgsUsage: "A",
	Declare:   declareMotifs,
}

func declareMotifs(c *cli.Call) func() error {
	var o seqjoin.MotifOptions
	j := declareSeriesInputs(c, &o.SeriesOptions, cli.Formats{Names: tableFormats.Names, BySuffix: true})
	j.sides = 1
	declareSeriesDistance(j, &o.SeriesOptions, &o.Lengths)
	c.Positive(cli.Matching, "top", "find `N` motifs of each length").Otherwise("3").Into(&o.Top)
	c.Number(cli.Matching, "radius", "list the windows within `R` times the distance of a motif's first pair").Otherwise("2").
		Require(func(r float64) bool { return r >= 1 }, "it must be 1 or more").Into(&o.Radius)
	return func() error {
		list := motifReport(j, &o.SeriesOptions)
		return list.write(j, seqjoin.Motifs(c.Context, o, j.inputs()...))
	}
}

func motifReport(j *join, options *seqjoin.SeriesOptions) report[seqjoin.Occurrence] {
	type row = seqjoin.Occurrence
	schema := &result.Schema[row]{Noun: "occurrence", Columns: []result.Column[row]{
		result.Int("motif", func(r *row) int64 { return int64(r.Motif) }),
		result.Int("window", func(r *row) int64 { return r.B.End - r.B.Start }),
		result.Text("series", func(r *row) string { return r.B.Series.Name }),
		result.Int("start", func(r *row) int64 { return r.B.Start }),
		result.Float("distance", func(r *row) float64 { return r.Distance }),
	}}
	if correlates(options) {
		schema.Columns = append(schema.Columns, result.Float("correlation", func(r *row) float64 { return r.Correlation }))
	}
	j.whenTimed(options, func() {
		schema.Columns = append(schema.Columns,
			result.Time("start_time", func(r *row) result.Instant { return instant(r.B.Series, r.B.StartTime) }))
	})
	return report[row]{schema: schema, cover: func(covered *summary.Coverage, r *row) { coverSeries(covered, &r.B) }}
}
