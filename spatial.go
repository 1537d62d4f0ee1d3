package seqjoin

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/geo"
	"github.com/seqjoin/seqjoin/internal/read/table"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/spatial/geometry"
	"github.com/seqjoin/seqjoin/internal/spatial/methods"
)

// SpatialInfo describes what was read from an input of points or shapes.
type SpatialInfo struct {
	// Input is what messages call it.
	Input string
	// Rows includes those that can match nothing.
	Rows int64
	// Columns names the coordinates of points.
	Columns []string
}

func checkDistance(eps float64, unit string) error {
	if _, known := geometry.MetresIn[unit]; !known {
		return invalid("unknown unit %q; choose m, km, mi, ft or nmi", unit)
	}
	if !(eps >= 0 && eps <= math.MaxFloat64) {
		return invalid("eps is %v; it must be a finite distance, 0 or more", eps)
	}
	return nil
}

func checkNeighbours(k int, method string) error {
	switch {
	case k < 0:
		return invalid("knn is %d; it must be positive", k)
	case k > 0 && method != "" && method != "scheduled":
		return invalid("only the method scheduled finds nearest neighbours, not %q; leave the method out", method)
	}
	return nil
}

// withMethod runs a join by the named method, and blames the call if that cannot serve it.
// Without a name, the kind chooses.
func withMethod(name string, run func(methods.Method) error) error {
	method, err := methods.Find(name)
	if err != nil {
		return invalid("%v", err)
	}
	err = run(method)
	if errors.Is(err, methods.ErrCannotServe) {
		return invalid("%v", err)
	}
	return err
}

// describer adapts a caller's Describe, which may be nil, to the kinds.
func describer(describe func(SpatialInfo), inputs []Input) func(input int, rows int64, columns []string) {
	if describe == nil {
		return nil
	}
	return func(input int, rows int64, columns []string) {
		describe(SpatialInfo{Input: inputs[input].label(), Rows: rows, Columns: columns})
	}
}

// SpatialInput says how one input of points or shapes is read, and which of its columns go with its rows.
type SpatialInput struct {
	// Columns chooses the coordinates, as in [PointOptions], or the column of geometry. ID names the
	// column or property that identifies a row. Where they are set, they override those of the join.
	Columns, ID string
	// Layer chooses a table of a GeoPackage, a sheet of a workbook, or a file of a folder or an archive.
	Layer string
	// Carry names the columns or properties that results hold as [Cells]. In a self-join it is the only field of B that
	// is used.
	Carry []string
}

// Cells are the carried columns of a row, as text.
type Cells struct{ packed string }

// At returns the cell of the column that is i-th in Carry. It is "" for a missing partner.
func (c Cells) At(i int) string { return spatial.Cell(c.packed, i) }

// reading returns the common options with those of one input in their place.
func (in SpatialInput) reading(common IndexOptions) IndexOptions {
	common.Columns, common.ID, common.Layer = cmp.Or(in.Columns, common.Columns), cmp.Or(in.ID, common.ID), in.Layer
	return common
}

func reportingOf(left bool, sides ...SpatialInput) spatial.Reporting {
	reporting := spatial.Reporting{Left: left}
	for i, side := range sides {
		reporting.Carry[i] = side.Carry
	}
	return reporting
}

// spatialCall is a join whose inputs have options of their own.
func spatialCall(c call, sides ...SpatialInput) call {
	c.forInput = func(reading *IndexOptions, input, inputs int) {
		if input < len(sides) { // or else the join refuses the call
			*reading = sides[input].reading(*reading)
			reading.Carry = reportingOf(false, sides...).CarryOf(input, inputs)
		}
	}
	return c
}

func (o IndexOptions) spatial() geo.Options {
	return geo.Options{Columns: o.Columns, ID: o.ID, Layer: o.Layer, Decimal: o.Decimal, Encoding: o.Encoding, Carry: o.Carry}
}

func (o IndexOptions) checkSpatial() error {
	return cmp.Or(asInvalid(table.Options{Encoding: o.Encoding}.Check()), checkDecimal(o.Decimal), checkCarry(o.Carry))
}

func checkCarry(lists ...[]string) error {
	for _, names := range lists {
		for i, name := range names {
			switch {
			case strings.TrimSpace(name) == "" || strings.Contains(name, ","):
				return invalid(
					"the name of a carried column is %q; it must not be empty or hold a comma, so give its number from 1", name)
			case slices.Contains(names[:i], name):
				return invalid("the column %q is carried twice; name it once", name)
			}
		}
	}
	return nil
}
