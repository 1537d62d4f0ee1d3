package main

import (
	"io"
	"math"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/summary"
)

var analogsCommand = &cli.Command{
	Name:  "analogs",
	Usage: "find when a time series looked as it does now, and what came next",
	Description: "Each series of A asks with its last W values. Its analogs come from B, or else from A. Each ends before the\n" +
		"query begins, and its sequel is known when the query ends, so nothing later can change the answer.\n" +
		"It reads what 'seqjoin series' reads, and more than two files are one set.\n\n" +
		"   seqjoin analogs prices/AAPL.csv prices/ -w 60 --plot analogs.png\n" +
		"   seqjoin analogs prices/ -w 60 --horizon 20 --as-of 2016-06-30 --summary outlook.tsv",
	ArgsUsage: "A [B]",
	Declare:   declareAnalogs,
}

func declareAnalogs(c *cli.Call) func() error {
	var o seqjoin.AnalogOptions
	j := declareSeriesInputs(c, &o.SeriesOptions, cli.Formats{Names: tableFormats.Names, BySuffix: true})
	j.sides = 2
	declareSeriesDistance(j, &o.SeriesOptions, nil)
	c.Positive(cli.Matching, "knn", "give the `K` nearest analogs of each query").Otherwise("10").Into(&o.KNN)
	o.Horizon = &j.drawing.inputs.Horizon
	declareHorizon(c).Into(o.Horizon)
	declareAsOf(c).Into(&o.AsOf)
	outlooks := c.Output("summary", "write a row for each query to `FILE`, with the changes that followed its analogs",
		tableFormats.Names...)
	return func() error {
		j.drawing.asOf = o.AsOf
		j.hint = func(h *hint) {
			h.try(true, "a lower --window or --horizon, or a longer history, since an analog must end before its query begins")
		}
		list, outlook := analogReport(j, &o.SeriesOptions), newOutlookWriter(outlooks, &o.SeriesOptions)
		list.sides = []io.Closer{outlook}
		return list.write(j, outlook.observe(seqjoin.Analogs(c.Context, o, j.inputs()...)))
	}
}

func declareHorizon(c *cli.Call) *cli.Count {
	return c.Count(cli.Matching, "horizon", "read what followed an analog `N` rows after its last").Default("20")
}

func declareAsOf(c *cli.Call) *cli.Text {
	return c.Word(cli.Reading, "as-of", "ask at `TIME`, and use nothing later; without times, at that row").
		Otherwise("the end of each series")
}

func analogReport(j *join, options *seqjoin.SeriesOptions) report[seqjoin.Analog] {
	type row = seqjoin.Analog
	pair := func(r *row) *seriesPair { return &r.SeriesPair }
	schema := &result.Schema[row]{Noun: "analog", Columns: result.Lift(pair, pairColumns...)}
	if correlates(options) {
		schema.Columns = append(schema.Columns, result.Lift(pair, pairCorrelation)...)
	}
	j.whenTimed(options, func() { schema.Columns = append(schema.Columns, result.Lift(pair, pairTimes...)...) })
	return report[row]{
		schema: schema, cover: func(covered *summary.Coverage, r *row) { coverSeries(covered, &r.A, &r.B) },
		last: []result.Column[row]{
			result.Int("rank", func(r *row) int64 { return int64(r.Rank) }),
			result.Float("b_last", func(r *row) float64 { return r.Last }),
			result.Float("b_after", func(r *row) float64 { return r.After }),
			result.Float("change", func(r *row) float64 { return r.Change }).
				OrMissing(func(r *row) bool { return math.IsNaN(r.Change) }),
		},
	}
}
