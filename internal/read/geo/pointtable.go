package geo

import (
	"errors"
	"slices"

	"github.com/seqjoin/seqjoin/internal/read/geo/crs"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/table"
)

// openTable takes the first that a table has: longitude and latitude, a column of points, a column of vectors, or its numbers.
func (r *PointReader) openTable(in feature.Input) error {
	t, err := openFieldTable(in)
	if err != nil {
		return err
	}
	chosen := in.Columns != ""
	among, err := t.choose(in.Columns)
	if err != nil {
		if namesAxes(in.Columns) { // they may be those of the geometry
			if column := t.findGeometry(t.names.Without(t.idColumn)); column >= 0 {
				return r.takePoints(checked(t.shapesIn(column, in.CRS), in.Cap), in.Columns)
			}
		}
		return err
	}
	if !chosen || len(among) == 2 {
		r.rowSource, r.Axes, err = t.findPlaces(among)
		if r.rowSource != nil || err != nil {
			return err
		}
	}
	if !chosen || len(among) == 1 {
		if column := t.findGeometry(among); column >= 0 {
			if chosen || t.names.XY() == nil || t.holdsPoints(column) {
				return r.takePoints(checked(t.shapesIn(column, in.CRS), in.Cap), "")
			}
			among, chosen = t.names.XY(), true
		}
	}
	r.rowSource, r.Axes, err = t.findVectors(among, chosen)
	if err == nil && len(r.Columns) == 0 && len(t.Sample) > 0 {
		return errors.New("no column holds numbers; name the coordinates with --columns")
	}
	return err
}

// holdsPoints reports whether the sampled cells of a geometry column hold nothing but points.
func (t *fieldTable) holdsPoints(column int) bool {
	trial := geometryTable{crs: new(crs.Declaration)}
	return !slices.ContainsFunc(t.sampled(column), func(cell string) bool {
		var shape feature.Shape
		return trial.parse([]byte(cell), &shape) == nil && len(shape.XY) > 2
	})
}

// A pointTable takes coordinates from some columns of a table.
type pointTable struct {
	*fieldTable
	columns []int
	unseen  []int // left out only because the sample holds nothing in them
}

// findVectors takes the lists in one of the given columns, or else the columns themselves: all if the user chose them,
// or those of numbers.
func (t *fieldTable) findVectors(among []int, chosen bool) (rowSource, Axes, error) {
	if chosen && len(among) == 1 || !chosen && t.names.XY() == nil {
		if lists, axes, err := t.findLists(among); lists != nil || err != nil {
			return lists, axes, err
		}
	}
	points := &pointTable{fieldTable: t, columns: among}
	if !chosen {
		isLabel := t.Labels(func(c int) bool { return c == t.idColumn })
		points.columns = slices.DeleteFunc(among, func(c int) bool { return !points.isCoordinate(c, isLabel(c)) })
	}
	return points, Axes{Columns: t.names.Labels(points.columns)}, nil
}

func (t *pointTable) isCoordinate(c int, isLabel bool) bool {
	column := t.Columns[c]
	switch {
	case len(t.Sample) == 0:
		return false
	case isLabel:
		if column.Numbers > 0 && t.names[c] != "" {
			t.Warnf("column %q is %s, and no coordinate; give --columns if it is one", t.names[c], column.Declaration())
		}
		return false
	case column.Empty():
		t.unseen = append(t.unseen, c)
		return false
	case column.Numbers == 0:
		return false
	case column.Numbers+column.Garbled < column.Words+column.Dates+column.Clocks:
		t.Warnf("column %s holds more text than numbers, and is no coordinate; give --columns if it is one", t.names.Label(c))
		return false
	case c == 0 && len(t.Header) > 0 && len(t.names) > 1 && (t.names[0] == "" || t.names[0] == "Unnamed: 0"):
		t.Warnf("column 1 has no name, and was taken for row labels; give --columns if it is a coordinate")
		return false
	case slices.Contains([]string{"id", "fid", "objectid", "index"}, table.Fold(t.names[c])):
		t.Warnf("column %q counts as a coordinate; give --id %s if it is none", t.names[c], t.names[c])
	}
	return true
}

func (t *pointTable) next(coordinates []float64) (cells [][]byte, err error) {
	if err := t.nextRow(); err != nil {
		return nil, err
	}
	for i, c := range t.columns {
		coordinates[i], err = t.Number(c)
		if err != nil {
			return nil, err
		}
	}
	for i := len(t.unseen) - 1; i >= 0; i-- {
		c := t.unseen[i]
		if cell := t.Cell(c); !table.IsGap(cell) {
			if _, n := table.LeadingNumber(cell); n == len(cell) {
				return nil, t.Errorf("column %s holds a number, but is empty in the first rows; "+
					"name the coordinates with --columns", t.names.Label(c))
			}
			t.unseen = slices.Delete(t.unseen, i, i+1)
		}
	}
	return t.cells, nil
}
