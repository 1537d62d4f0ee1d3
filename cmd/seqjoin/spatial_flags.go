package main

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/spatial/methods"
)

// declareSpatialKind declares the flags that say how so many inputs of points or shapes are read. It returns too the options
// for each side of a result, by the number of inputs. A self-join's two sides differ only in what they carry.
func declareSpatialKind(c *cli.Call, name string, tables *tableFlags, inputs int) (func(int) [3]seqjoin.SpatialInput, kind) {
	first, unit := len(c.Flags), "row"
	usage, usual := "the coordinates from `LIST`: names, or numbers from 1 with ranges (1-36)",
		"longitude and latitude, else all numeric ones"
	if name == "shapes" {
		unit, usage, usual = "shape", "a table's shapes from `LIST`: a column of geometry, or those of x and y",
			"by their content and names"
	}
	columns := c.Word(cli.Reading, "columns", "take "+usage).Otherwise(usual).PerInput(c, inputs, 1)
	layer := c.Word(cli.Reading, "layer", "read the table `NAME` of a GeoPackage, or that file of a folder or an archive").
		Otherwise("the only one").PerInput(c, inputs, 1)
	id := c.Word(cli.Writing, "id", "name rows by their `COLUMN` or property").Otherwise("numbers from 0").PerInput(c, inputs, 1)
	carry := c.Word(cli.Writing, "carry", "append the columns or properties in `LIST`, as a_NAME and b_NAME").
		PerInput(c, inputs, 2)
	sidesOf := func(given int) (sides [3]seqjoin.SpatialInput) {
		usesSheet := false
		for side := range min(max(given, 2), len(sides)) {
			i := min(side, max(given-1, 0))
			sides[side] = seqjoin.SpatialInput{
				Columns: columns(i), ID: id(i), Layer: cmp.Or(layer(i), tables.sheet(i)), Carry: splitList(carry(side)),
			}
			usesSheet = usesSheet || layer(i) == "" && tables.sheet(i) != ""
		}
		cli.Ignored(!usesSheet, "with --layer", tables.sheets...)
		return sides
	}
	reading := func(input, given int) seqjoin.IndexOptions {
		sides, input := sidesOf(given), min(input, 2) // the join refuses a fourth input
		carried := spatial.Reporting{Carry: [3][]string{sides[0].Carry, sides[1].Carry, sides[2].Carry}}
		return seqjoin.IndexOptions{
			Columns: sides[input].Columns, ID: sides[input].ID, Layer: sides[input].Layer, Carry: carried.CarryOf(input, given),
			Decimal: tables.decimal, Encoding: tables.encoding,
		}
	}
	return sidesOf, kind{name: name, unit: unit, flags: slices.Concat(tables.all, c.Flags[first:]), reading: reading}
}

func splitList(list string) (names []string) {
	if list != "" {
		for name := range strings.SplitSeq(list, ",") {
			names = append(names, strings.TrimSpace(name))
		}
	}
	return names
}

// A spatialJoin has the values of the flags that points and shapes share.
type spatialJoin struct {
	*join
	*tableFlags
	sides           [3]seqjoin.SpatialInput
	method          string
	ignoreCRS, left bool
}

func declareSpatialJoin(c *cli.Call, o *seqjoin.Options, inputs int) *spatialJoin {
	tables := declareTables(c, inputs)
	sidesOf, k := declareSpatialKind(c, c.Command.Name, tables, inputs)
	j := &spatialJoin{join: declareJoin(c, o, k, tableFormats), tableFlags: tables}
	c.Text(cli.Resources, "method", "join by `NAME`: "+strings.Join(methods.Names(), ", ")).Offer(methods.Names()...).
		Otherwise("scheduled").TakesMemory().Into(&j.method)
	ignoreCRS := c.Switch(cli.Reading, "ignore-crs", "join inputs that declare different coordinate systems").Into(&j.ignoreCRS)
	c.Switch(cli.Writing, "left", "add a line with an empty b for each row of A that has no partner").Into(&j.left)
	c.Check(func() error {
		ignoreCRS.IgnoredIf(j.isSelfJoin(), "with one input")
		j.sides = sidesOf(len(c.Args))
		return nil
	})
	return j
}

// declareEps declares a distance, whose unit goes to a field.
func declareEps(c *cli.Call, purpose string, unit *string) *cli.Typed[float64] {
	usage := purpose + " within `D`; a unit (m, km, mi, ft, nmi) means great-circle distance"
	return cli.Declare(c, cli.Matching, "eps", usage, func(text string) (float64, error) {
		text = strings.TrimSpace(text)
		digits := strings.TrimRightFunc(text, unicode.IsLetter)
		*unit = text[len(digits):]
		if number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64); err == nil {
			return number, nil
		}
		return 0, errors.New("give a distance such as 0.5, 500m, 25km or 3mi")
	})
}
