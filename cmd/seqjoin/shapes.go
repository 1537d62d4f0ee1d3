package main

import (
	"cmp"
	"slices"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/spatial/geometry"
)

var shapesCommand = &cli.Command{
	Name:  "shapes",
	Usage: "find the shapes that meet, within one set or between two or three",
	Description: "Reads GeoJSON, Shapefiles, GeoPackage, GeoParquet, WKB, or tables with geometry or points, and writes TSV.\n" +
		"Borders count. Null and empty shapes match nothing. Three inputs give a, b and c where a meets b and b meets c.\n" +
		"Coordinates are planar, unless --eps has a unit or --unit is given. They are never reprojected.\n\n" +
		"   seqjoin shapes counties.geojson railways.shp\n   seqjoin shapes schools.csv rivers.zip --eps 500m --id name\n" +
		"   seqjoin shapes shops.csv districts.gpkg --predicate within --b-carry name,code --left\n" +
		"   seqjoin shapes houses.csv roads.parquet --knn 1 --unit km",
	ArgsUsage: "A [B [C]]",
	Declare:   declareShapes,
}

func declareShapes(c *cli.Call) func() error {
	var o seqjoin.ShapeOptions
	j := declareSpatialJoin(c, &o.Options, 3)
	containments := []string{"within", "contains", "covers", "covered-by"}
	predicates := slices.Concat([]string{"intersects"}, containments, []string{"touches"})
	eps := declareEps(c, "let shapes meet", &o.Unit).Otherwise("0").Into(&o.Eps)
	c.Word(cli.Matching, "predicate", "keep a and b where a `RELATES` to b: "+cli.Alternatives(predicates)).
		Offer(predicates...).Otherwise("intersects").Into(&o.Predicate)
	c.Positive(cli.Matching, "knn", "find the `K` nearest shapes of B for each shape of A, within any --eps").Otherwise("none").
		Into(&o.KNN)
	unit := c.Choice(cli.Matching, "unit", "measure along great circles, and give distances in `UNIT`: m, km, mi, ft or nmi",
		"m", "km", "mi", "ft", "nmi").Otherwise("that of --eps, else the coordinates' own")
	distance := c.Switch(cli.Writing, "distance", "add the distance of each pair, in --unit or that of --eps").Into(&o.Distance)
	j.hint = func(h *hint) {
		h.try(slices.Contains(containments, o.Predicate), "the inputs in the other order, since it is a that must lie so to b")
		h.try(eps.Given(), "an --eps above %s", eps)
		h.try(o.Predicate == "" && o.KNN == 0, "--eps to let shapes meet at a distance")
		h.try(!h.isSelfJoin, "the same coordinate system for all inputs, which are never reprojected")
	}
	return func() error {
		distance.IgnoredIf(o.KNN > 0, "with --knn, which always gives the distance")
		isPlanar := slices.Contains(predicates[1:], o.Predicate)
		unit.IgnoredIf(isPlanar, "with --predicate "+o.Predicate+", which knows no distance")
		if unit.Given() && !isPlanar {
			o.Eps, o.Unit = inUnit(o.Eps, o.Unit, unit.Value)
		}
		o.A, o.B, o.C, o.Decimal, o.Encoding = j.sides[0], j.sides[1], j.sides[2], j.decimal, j.encoding
		o.Method, o.IgnoreCRS, o.Left, o.Describe = j.method, j.ignoreCRS, j.left, j.describeRows("shape")
		if eps.Given() { // even 0 is then a limit for --knn
			o.Predicate = cmp.Or(o.Predicate, "intersects")
		}
		var distanceOf func(*seqjoin.ShapeMatch) float64
		if o.KNN > 0 || o.Distance {
			distanceOf = func(m *seqjoin.ShapeMatch) float64 { return m.Distance }
		}
		matches := spatialReport(j, min(max(len(c.Args), 2), 3), func(m *seqjoin.ShapeMatch, side int) spatialRow {
			return [...]spatialRow{{m.A, m.AID, m.ACells}, {m.B, m.BID, m.BCells}, {m.C, m.CID, m.CCells}}[side]
		}, distanceOf)
		return matches.write(j.join, seqjoin.Shapes(c.Context, o, j.inputs()...))
	}
}

// inUnit converts a distance. One without a unit is in the wanted one already, and an unknown unit is left to be refused.
func inUnit(distance float64, unit, wanted string) (float64, string) {
	switch metres, known := geometry.MetresIn[unit]; {
	case !known:
		return distance, unit
	case unit == "" || unit == wanted:
		return distance, wanted
	default:
		return distance * metres / geometry.MetresIn[wanted], wanted
	}
}
