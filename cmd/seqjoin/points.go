package main

import (
	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
)

var pointsCommand = &cli.Command{
	Name:  "points",
	Usage: "find every close pair in two sets of points or vectors, or in one",
	Description: "Reads tables, arrays, and whatever shapes reads, and writes TSV.\n" +
		"A row with a missing coordinate matches nothing.\n" +
		"Without a unit, --eps is in the coordinates' own: on longitude and latitude, that is degrees.\n" +
		"Without those two, every numeric column is a coordinate: --columns keeps out an id or a class.\n\n" +
		"   seqjoin points cities.csv airports.csv --eps 3mi\n" +
		"   seqjoin points cities.csv airports.csv --knn 1 --id name\n" +
		"   seqjoin points features.txt --columns 1-36 --eps 25",
	ArgsUsage: "A [B]",
	Declare:   declarePoints,
}

func declarePoints(c *cli.Call) func() error {
	var o seqjoin.PointOptions
	j := declareSpatialJoin(c, &o.Options, 2)
	declareEps(c, "find all pairs", &o.Unit).IntoOptional(&o.Eps)
	c.Positive(cli.Matching, "knn", "find the `K` nearest rows of B for each row of A").Otherwise("none").Into(&o.KNN)
	c.Text(cli.Matching, "metric", "measure by `NAME`: l2, l1, linf, or cosine for 1 less the cosine").
		Offer("l2", "l1", "linf", "cosine").Otherwise("l2").Into(&o.Metric)
	j.hint = func(h *hint) {
		if o.KNN > 0 {
			h.cause = "no two rows have all their coordinates"
		}
		h.try(true, "--knn 1 in place of --eps, to see how far the nearest rows are")
		h.try(o.Unit == "", "a unit such as --eps 5km on longitude and latitude")
	}
	return func() error {
		if (o.Eps == nil) == (o.KNN == 0) {
			return cli.UsageError("give exactly one of --eps and --knn, such as --eps 25km or --knn 3")
		}
		o.A, o.B, o.Decimal, o.Encoding = j.sides[0], j.sides[1], j.decimal, j.encoding
		o.Method, o.IgnoreCRS, o.Left, o.Describe = j.method, j.ignoreCRS, j.left, j.describeRows("point")
		pairs := spatialReport(j, 2, func(p *seqjoin.PointPair, side int) spatialRow {
			return [...]spatialRow{{p.A, p.AID, p.ACells}, {p.B, p.BID, p.BCells}}[side]
		}, func(p *seqjoin.PointPair) float64 { return p.Distance })
		return pairs.write(j.join, seqjoin.Points(c.Context, o, j.inputs()...))
	}
}
