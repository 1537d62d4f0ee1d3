// Package geoparquet streams the shapes of a GeoParquet file, versions 1.0 and 1.1, or of a
// Parquet file with a column of the logical type GEOMETRY or GEOGRAPHY. Arrow and datasets may carry the same metadata.
package geoparquet

import (
	"fmt"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/frame"
	"github.com/seqjoin/seqjoin/internal/read/geo/columns"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/geo/wkb"
)

// A layer gives the shapes of one column.
type layer struct {
	file frame.Source
	// geometry is the column of WKB, or of x in a native encoding, which has one of y too.
	geometry, y int
	native      *nativeEncoding
	fields      []int
	row, cells  [][]byte
	binary      []byte
	count       int64
	warnings    []string
}

// Open returns the shapes in the column that in.Columns names, or in the primary one.
// It returns nil if that holds no declared geometry.
func Open(file frame.Source, in feature.Input) (feature.Source, error) {
	declared, err := metadataOf(file.Declared())
	if err != nil {
		return nil, err
	}
	name := declared.Primary
	if in.Columns != "" {
		name = in.Columns
	}
	column, found := declared.Columns[name]
	if !found {
		return nil, nil
	}
	var names columns.Header
	for _, c := range file.Declared().Columns {
		names = append(names, c.Name)
	}
	l := &layer{
		file: file, geometry: slices.Index(names, name), row: make([][]byte, len(names)), cells: make([][]byte, len(in.Fields)),
	}
	if !strings.EqualFold(column.Encoding, "WKB") {
		l.native = nativeEncodings[column.Encoding]
		l.geometry, l.y = slices.Index(names, name+".x"), slices.Index(names, name+".y")
		if l.native == nil || l.y < 0 {
			l.geometry = -1
		}
	}
	if l.geometry < 0 {
		return nil, fmt.Errorf("the column %.80q is missing, or its encoding %.40q is not read; save the geometry as WKB",
			name, column.Encoding)
	}
	if len(declared.Columns) > 1 && in.Columns == "" {
		l.warnings = append(l.warnings,
			fmt.Sprintf("%d columns hold geometry, and it was taken from column %s; choose another with --columns",
				len(declared.Columns), name))
	}
	if column.Edges != "" && column.Edges != "planar" {
		l.warnings = append(l.warnings,
			"its edges are declared to follow the sphere, but are taken to be straight in longitude and latitude; "+
				"add vertices to long ones")
	}
	l.fields, _, err = names.Find(in.Fields)
	if err != nil {
		return nil, err
	}
	return l, in.CRS.Declare(column.system())
}

func (l *layer) Next(shape *feature.Shape) (_ [][]byte, err error) {
	if err := l.file.Next(); err != nil {
		return nil, err
	}
	l.count++
	for c := range l.row {
		l.row[c], err = l.file.AppendCell(l.row[c][:0], c)
		if err != nil {
			return nil, l.Errorf("%v", err)
		}
	}
	if err := l.parse(l.row[l.geometry], shape); err != nil {
		return nil, l.Errorf("%v", err)
	}
	for i, c := range l.fields {
		l.cells[i] = l.row[c]
	}
	return l.cells, nil
}

func (l *layer) parse(cell []byte, shape *feature.Shape) (err error) {
	switch {
	case len(cell) == 0:
		return nil
	case l.native != nil:
		return l.native.parse(cell, l.row[l.y], shape)
	}
	l.binary, err = wkb.DecodeHex(l.binary[:0], cell)
	if err != nil {
		return err
	}
	_, err = wkb.Parse(l.binary, shape)
	return err
}

func (l *layer) Errorf(format string, args ...any) error {
	return fmt.Errorf("row %d: %s", l.count, fmt.Sprintf(format, args...))
}

func (l *layer) Warnings() []string { return slices.Concat(l.warnings, l.file.Declared().Warnings) }
