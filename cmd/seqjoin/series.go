package main

import (
	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
)

var seriesCommand = &cli.Command{
	Name:  "series",
	Usage: "find every pair of similar windows in two sets of time series, or in one",
	Description: "Reads bare numbers, tables as text, Parquet or Arrow, .npy arrays, or a folder of them, and writes TSV.\n" +
		"A window with a missing value matches nothing; under znorm, nor does one of equal values.\n" +
		"Prices that only share a trend correlate well: --returns compares their daily moves instead.\n\n" +
		"   seqjoin series prices/ -w 60 --per-pair\n   seqjoin series prices/ -w 60 --returns --max-lag 0 --corr 0.9\n" +
		"   seqjoin series pattern.txt sensor.csv.gz -w 256 --metric dtw --top 5",
	ArgsUsage: "A [B]",
	Declare:   declareSeries,
}

func declareSeries(c *cli.Call) func() error {
	var o seqjoin.SeriesOptions
	j, exclude := declareSeriesJoin(c, &o, nil, tableFormats)
	c.Number(cli.Matching, "eps", "find all pairs within distance `D`").IntoOptional(&o.Eps)
	c.Number(cli.Matching, "corr", "find all pairs with a correlation of at least `R`, under znorm").IntoOptional(&o.Corr)
	top := c.Positive(cli.Matching, "top", "find the `N` closest pairs that do not overlap each other").Default("10")
	perPair := c.Switch(cli.Matching, "per-pair", "keep only the closest pair of windows for each two different series").
		Into(&j.drawing.inputs.PerPair)
	pairs := c.Switch(cli.Writing, "pairs", "list the pairs of windows, not the regions")
	return func() error {
		exclude.IgnoredIf(!j.isSelfJoin(), "with two inputs")
		n := top.Value
		if o.Eps != nil || o.Corr != nil {
			n = 0
		}
		if n == 0 && top.Given() || o.Eps != nil && o.Corr != nil {
			return cli.UsageError("give only one of --eps, --corr and --top")
		}
		cli.Ignored(perPair.Value, "with --per-pair", exclude.Flag, pairs.Flag)
		pairs.IgnoredIf(n > 0, "without --eps or --corr; only the closest pairs are listed")
		switch list, regions := seriesReports(j, &o); {
		case perPair.Value:
			return list.write(j, seqjoin.SeriesPerPair(c.Context, o, n, j.inputs()...))
		case n > 0:
			return list.write(j, seqjoin.SeriesTop(c.Context, o, n, j.inputs()...))
		case pairs.Value:
			return list.write(j, seqjoin.SeriesPairs(c.Context, o, j.inputs()...))
		default:
			return regions.write(j, seqjoin.Series(c.Context, o, j.inputs()...))
		}
	}
}
