// Package geopackage streams one table of features from an OGC GeoPackage.
package geopackage

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/geo/columns"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/geo/wkb"
	"github.com/seqjoin/seqjoin/internal/read/sqlite"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// A layer gives the features of a table, in the order of their ids.
type layer struct {
	rows     *sqlite.Rows
	geometry int
	fields   []int
	cells    [][]byte
	count    int64
}

// Open finds the table that in.Layer names, or the only one.
func Open(in feature.Input) (feature.Source, error) {
	if err := checkLog(in); err != nil {
		return nil, err
	}
	whole, err := in.Seekable()
	if err != nil {
		return nil, err
	}
	file, err := sqlite.Open(whole, whole.Size(), in.Cap)
	if err != nil {
		return nil, err
	}
	table, column, system, err := chooseLayer(file, in.Layer)
	if err != nil {
		return nil, err
	}
	if err := declare(file, system, in); err != nil {
		return nil, err
	}
	l := &layer{cells: make([][]byte, len(in.Fields))}
	l.rows, err = file.Rows(table)
	if err != nil {
		return nil, err
	}
	l.geometry, err = columnOf(l.rows, column)
	if err != nil {
		return nil, err
	}
	l.fields, _, err = columns.Header(l.rows.Names()).Find(in.Fields)
	return l, err
}

// checkLog refuses a file whose latest changes lie in its write-ahead log.
func checkLog(in feature.Input) error {
	log, err := in.Beside(".gpkg-wal")
	if err != nil || log == nil {
		return err
	}
	if n, _ := io.ReadFull(log, make([]byte, 1)); n > 0 {
		return errors.New(
			"a part of the GeoPackage lies in its -wal file; close the program that has it open, or open and close it once")
	}
	return nil
}

func columnOf(rows *sqlite.Rows, name string) (int, error) {
	c := slices.IndexFunc(rows.Names(), func(other string) bool { return strings.EqualFold(name, other) })
	if c < 0 {
		return 0, fmt.Errorf("the GeoPackage is damaged: a table lacks its column %.80q; copy or save it again", name)
	}
	return c, nil
}

// eachRow visits the named cells of each row of a table.
func eachRow(file *sqlite.File, table string, names []string, visit func(cells []string)) error {
	rows, err := file.Rows(table)
	if err != nil {
		return err
	}
	chosen := make([]int, len(names))
	for i, name := range names {
		chosen[i], err = columnOf(rows, name)
		if err != nil {
			return err
		}
	}
	for err = rows.Next(); err == nil; err = rows.Next() {
		var cells []string
		for _, c := range chosen {
			cells = append(cells, rows.Text(c))
		}
		visit(cells)
	}
	if stream.IsEnd(err) {
		return nil
	}
	return err
}

func chooseLayer(file *sqlite.File, wanted string) (table, column, system string, err error) {
	var names []string
	chosen := 0
	err = eachRow(file, "gpkg_geometry_columns", []string{"table_name", "column_name", "srs_id"}, func(cells []string) {
		names = append(names, cells[0])
		if wanted == "" || strings.EqualFold(wanted, cells[0]) {
			table, column, system = cells[0], cells[1], cells[2]
			chosen++
		}
	})
	switch {
	case errors.Is(err, sqlite.ErrNoTable), err == nil && names == nil:
		err = errors.New(
			"this SQLite file is no GeoPackage of features; if it holds some, convert it with GDAL: ogr2ogr out.gpkg FILE")
	case err == nil && chosen != 1:
		err = fmt.Errorf("the GeoPackage holds the layers %s; choose one of them with --layer", columns.List(names))
	}
	return table, column, system, err
}

// declare passes on a system by its EPSG code, or else by its definition. The ids 0 and -1 stand for none.
func declare(file *sqlite.File, system string, in feature.Input) error {
	declared := ""
	err := eachRow(file, "gpkg_spatial_ref_sys", []string{"srs_id", "organization", "organization_coordsys_id", "definition"},
		func(cells []string) {
			switch id, organization, code, definition := cells[0], cells[1], cells[2], cells[3]; {
			case id != system || id == "0" || id == "-1":
			case strings.EqualFold(organization, "EPSG"):
				declared = "EPSG:" + code
			case definition != "undefined" && !strings.HasPrefix(definition, `LOCAL_CS["Undefined`):
				declared = definition
			}
		})
	if err != nil {
		return err
	}
	return in.CRS.Declare(declared)
}

func (l *layer) Next(shape *feature.Shape) ([][]byte, error) {
	if err := l.rows.Next(); err != nil {
		return nil, err
	}
	l.count++
	if err := parseBlob(l.rows.Bytes(l.geometry), shape); err != nil {
		return nil, l.Errorf("%v", err)
	}
	for i, c := range l.fields {
		l.cells[i] = l.rows.AppendText(l.cells[i][:0], c)
	}
	return l.cells, nil
}

// parseBlob reads a geometry:
//
//	"GP", version, flags, the system's id (4 bytes), an envelope whose size the flags give, WKB
func parseBlob(blob []byte, shape *feature.Shape) error {
	const headerSize, extendedFlag = 8, 1 << 5
	if len(blob) == 0 {
		return nil
	}
	errBlob := errors.New("its geometry is not in the form of a GeoPackage; the file is damaged")
	if len(blob) < headerSize || string(blob[:2]) != "GP" {
		return errBlob
	}
	flags := blob[3]
	start := headerSize + [8]int{0, 32, 48, 48, 64, len(blob), len(blob), len(blob)}[flags>>1&7]
	switch {
	case flags&extendedFlag != 0:
		return errors.New("its geometry is of a vendor's own type; convert it, as with ogr2ogr -nlt CONVERT_TO_LINEAR")
	case start > len(blob):
		return errBlob
	}
	_, err := wkb.Parse(blob[start:], shape)
	return err
}

func (l *layer) Errorf(format string, args ...any) error {
	return fmt.Errorf("feature %d: %s", l.count, fmt.Sprintf(format, args...))
}

func (l *layer) Warnings() []string { return nil }
