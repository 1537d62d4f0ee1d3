package geo

import (
	"slices"
	"unicode/utf8"

	"github.com/seqjoin/seqjoin/internal/read/geo/columns"
	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/geo/wkt"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/read/table"
)

// A fieldTable is a table that gives the cells of some fields with each row.
type fieldTable struct {
	*table.Reader
	names    columns.Header
	fields   []int
	idColumn int // or -1
	cells    [][]byte
}

func tableOptions(in feature.Input) table.Options {
	return table.Options{
		Frame:     in.Frame,
		Decimal:   in.Decimal,
		Encoding:  in.Encoding,
		Sheet:     in.Layer,
		Numbered:  true,
		Separator: wkt.Separator(stream.TextOf(in.Head)),
		IsData: func(row table.Row) bool {
			return slices.ContainsFunc(row.Cells, func(cell string) bool { return isGeometry(cell) || listLength(cell) > 0 })
		},
	}
}

func openFieldTable(in feature.Input) (*fieldTable, error) {
	reader, err := table.NewReader(in.Data, tableOptions(in))
	if err != nil {
		return nil, err
	}
	in.Keep(reader)
	t := &fieldTable{Reader: reader, names: columns.Of(reader), idColumn: -1, cells: make([][]byte, len(in.Fields))}
	if len(t.Header) > 0 && len(t.Sample) == 0 {
		t.Warnf("there are no rows below the header (%s)", columns.List(t.names))
	}
	if len(t.names) > 0 {
		t.fields, t.idColumn, err = t.names.Find(in.Fields)
	}
	return t, err
}

// nextRow moves on, and sets t.cells.
func (t *fieldTable) nextRow() error {
	if err := t.Next(); err != nil {
		return err
	}
	for i, c := range t.fields {
		t.cells[i] = append(t.cells[i][:0], t.Cell(c)...)
		if !utf8.Valid(t.cells[i]) {
			t.cells[i] = append(t.cells[i][:0], t.Name(t.cells[i])...)
		}
	}
	return nil
}

// choose returns the columns that --columns lists, or without it all but the identifier.
func (t *fieldTable) choose(list string) ([]int, error) {
	if list == "" || len(t.names) == 0 {
		return t.names.Without(t.idColumn), nil
	}
	return t.names.Choose(list, t.idColumn)
}

// sampled returns the cells of a column in the sample, without the gaps.
func (t *fieldTable) sampled(c int) (cells []string) {
	for _, row := range t.Sample {
		if cell := row.Cell(c); len(cell) > 8 || !table.IsGap([]byte(cell)) {
			cells = append(cells, cell)
		}
	}
	return cells
}

// holdsText reports whether the sample has cells in a column that are no numbers or times.
func (t *fieldTable) holdsText(c int) bool { return t.Columns[c].Words+t.Columns[c].Garbled > 0 }
