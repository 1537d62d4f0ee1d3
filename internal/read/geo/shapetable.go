package geo

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/geo/crs"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/geo/geojson"
	"github.com/seqjoin/seqjoin/internal/read/geo/wkb"
	"github.com/seqjoin/seqjoin/internal/read/geo/wkt"
	"github.com/seqjoin/seqjoin/internal/read/table"
)

var geometryNames = []string{
	"wkt", "wkb", "geometry", "geom", "thegeom", "wktgeom", "geomwkt", "geometrywkt", "wkbgeometry", "geojson",
}

// openShapeTable prefers a column of geometry to columns of coordinates.
func openShapeTable(in feature.Input) (feature.Source, error) {
	t, err := openFieldTable(in)
	if err != nil {
		return nil, err
	}
	among, err := t.choose(in.Columns)
	if err != nil {
		return nil, err
	}
	if column := t.findGeometry(among); column >= 0 {
		return t.shapesIn(column, in.CRS), nil
	}
	points, err := t.pointsAsShapes(among, in.Columns != "")
	if named := t.names.Called(geometryNames...); err != nil && len(named) > 0 && in.Columns == "" {
		return t.shapesIn(named[0], in.CRS), nil // the sample has only gaps there, or what is to be refused
	}
	return points, err
}

// isGeometry reports whether a cell begins as WKT, hexadecimal WKB or GeoJSON does.
func isGeometry(cell string) bool {
	return isHexWKB(cell) || geojson.StartsCell(cell) || wkt.Starts(cell)
}

func isHexWKB(cell string) bool {
	const minLen, enough = 18, 64 // digits
	if len(cell) < minLen || cell[0] != '0' && cell[0] != '\\' {
		return false
	}
	data, err := wkb.DecodeHex(nil, []byte(cell[:min(len(cell), enough)]))
	if err != nil || !wkb.Starts(data) {
		return false
	}
	if len(cell) >= enough {
		return true
	}
	_, err = wkb.Parse(data, new(feature.Shape)) // a short one may be a number with leading zeros
	return err == nil
}

// findGeometry returns one of the given columns that holds geometry, or -1.
func (t *fieldTable) findGeometry(among []int) int {
	var found []int
	for _, c := range among {
		if slices.ContainsFunc(t.Sample, func(row table.Row) bool { return isGeometry(row.Cell(c)) }) {
			found = append(found, c)
		}
	}
	if len(found) == 0 {
		return -1
	}
	named := t.names.Called(geometryNames...)
	column := found[max(0, slices.IndexFunc(found, func(c int) bool { return slices.Contains(named, c) }))]
	if len(found) > 1 {
		t.Warnf("%d columns hold geometry, and it was taken from column %s; choose another with --columns",
			len(found), t.names.Label(column))
	}
	return column
}

// A geometryTable takes shapes from one column of a table.
type geometryTable struct {
	*fieldTable
	column int
	crs    *crs.Declaration
	binary []byte
}

func (t *fieldTable) shapesIn(column int, system *crs.Declaration) feature.Source {
	if len(t.names) == 1 && strings.ContainsAny(t.names[0], "()") {
		t.Warnf("line %d (%.40q) is no WKT, and was taken for the header", t.HeaderLine, t.names[0])
	}
	return &aheadTable{geometryTable: &geometryTable{fieldTable: t, column: column, crs: system}}
}

func startsHexWKB(cell []byte) bool { return cell[0] == '0' || bytes.HasPrefix(cell, []byte(`\x`)) }

// isLeftToWKT reports whether a cell is none of the other things that parse knows.
func isLeftToWKT(cell []byte) bool {
	return !table.IsGap(cell) && cell[0] != '{' && !startsHexWKB(cell)
}

func (t *geometryTable) parse(cell []byte, shape *feature.Shape) (err error) {
	var srid uint32
	switch {
	case table.IsGap(cell):
	case cell[0] == '{':
		return geojson.ParseCell(cell, shape, t.crs)
	case startsHexWKB(cell):
		t.binary, err = wkb.DecodeHex(t.binary[:0], cell)
		if err == nil {
			srid, err = wkb.Parse(t.binary, shape)
		}
	default:
		srid, err = wkt.Parse(cell, shape)
	}
	if err != nil {
		return err
	}
	return t.crs.DeclareSRID(srid)
}

// pointsAsShapes finds the two coordinates of a table without a column of geometry.
func (t *fieldTable) pointsAsShapes(among []int, chosen bool) (feature.Source, error) {
	source, axes, err := t.findPlaces(among)
	if source == nil && err == nil {
		if xy := t.names.XY(); xy != nil && (!chosen || slices.Contains(among, xy[0]) && slices.Contains(among, xy[1])) {
			among, chosen = xy, true
		}
		source, axes, err = t.findVectors(among, chosen)
	}
	if err != nil {
		return nil, err
	}
	if len(axes.Columns) != 2 && len(t.Sample) > 0 {
		return nil, fmt.Errorf("found no shapes among the %d columns; "+
			"give a column of WKT, WKB or GeoJSON, or choose x and y with --columns", len(t.names))
	}
	return &pointShapes{rowSource: source, lonLat: axes.LonLat}, nil
}

// pointShapes makes a shape of each point, which is empty if it lacks a coordinate.
type pointShapes struct {
	rowSource
	lonLat bool
	xy     [2]float64
}

func (p *pointShapes) Next(shape *feature.Shape) ([][]byte, error) {
	cells, err := p.next(p.xy[:])
	if err == nil && !math.IsNaN(p.xy[0]) && !math.IsNaN(p.xy[1]) {
		shape.Add(p.xy[0], p.xy[1])
		shape.EndPart(feature.Points)
	}
	return cells, err
}
