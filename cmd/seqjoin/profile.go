package main

import (
	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/result"
)

var profileCommand = &cli.Command{
	Name:  "profile",
	Usage: "find the nearest neighbour of every window of a time series, or its anomalies",
	Description: "Writes the matrix profile: a line for each window of A, with its nearest neighbour in B, or else in A.\n" +
		"It reads what 'seqjoin series' reads. Low distances are repeated patterns, and high ones are anomalies.\n\n" +
		"   seqjoin profile sensor.csv -w 48 -o profile.tsv --plot profile.png\n" +
		"   seqjoin profile sensor.csv -w 48 --discords 5\n" +
		"   seqjoin profile sensor.csv -w 24:96:8 --discords 1 --break 2h\n" +
		"   seqjoin profile today.csv normal.csv -w 48 --metric dtw --discords 5",
	ArgsUsage: "A [B]",
	Declare:   declareProfile,
}

func declareProfile(c *cli.Call) func() error {
	var o seqjoin.ProfileOptions
	j, exclude := declareSeriesJoin(c, &o.SeriesOptions, &o.Lengths, cli.Formats{Names: tableFormats.Names, BySuffix: true})
	c.Positive(cli.Matching, "knn", "give the `K` nearest neighbours of each window").Otherwise("1").Into(&o.KNN)
	c.Switch(cli.Matching, "past", "allow only neighbours that start earlier").Into(&o.Past)
	c.Positive(cli.Matching, "discords", "give just the `N` windows whose nearest neighbours are furthest").
		Otherwise("all windows").Into(&o.Discords)
	c.Choice(cli.Matching, "within", "allow only neighbours in `WHICH` series: the same, or other ones", "same", "other").
		Otherwise("any").Into(&o.Within)
	c.Count(cli.Matching, "warm-up", "give no line for the first `N` windows of a series").Otherwise("0").Into(&o.WarmUp)
	c.Number(cli.Matching, "min-deviation", "treat windows whose deviation is below `S` as flat: they match nothing").
		Otherwise("0").Into(&o.MinDeviation)
	return func() error {
		exclude.IgnoredIf(!j.isSelfJoin() && !o.Past, "with two inputs, unless they have times and --past is given")
		j.drawing.profile, j.drawing.inputs.Discords = true, o.Discords > 0
		list, _ := seriesReports(j, &o.SeriesOptions)
		list.schema.Noun = "neighbour"
		if o.Discords > 0 {
			list.schema.Noun = "discord"
		}
		if o.Lengths.Max > 0 {
			list.last = []result.Column[seriesPair]{result.Int("window",
				func(p *seriesPair) int64 { return p.A.End - p.A.Start })}
		}
		return list.write(j, seqjoin.Profile(c.Context, o, j.inputs()...))
	}
}
