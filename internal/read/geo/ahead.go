package geo

import (
	"sync"

	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
	"github.com/seqjoin/seqjoin/internal/read/geo/wkt"
)

const (
	// A batch ends after batchBytes of cells, each of which counts as cellBytes more. It takes far longer to parse than to
	// hand over.
	batchBytes, cellBytes = 64 << 10, 32
	// With batchesAhead, the reading thread finds one to parse whenever it would wait.
	batchesAhead = 4
)

// A rowBatch is a copy of consecutive rows of a geometryTable, whose WKT is parsed on another thread.
type rowBatch struct {
	// text holds each row's geometry and then its fields. Cell i lies between ends[i] and ends[i+1].
	text []byte
	ends []int
	rows []aheadRow
	// all holds the vertices and the parts of one shape after another.
	all, one feature.Shape
	parsing  sync.WaitGroup
}

type aheadRow struct {
	line int64
	// parsed is unset for any cell but good WKT. xy and parts are the row's ends in all.
	parsed    bool
	srid      uint32
	xy, parts int
}

func (b *rowBatch) cell(i int) []byte { return b.text[b.ends[i]:b.ends[i+1]] }

func (b *rowBatch) add(cell []byte) {
	b.text = append(b.text, cell...)
	b.ends = append(b.ends, len(b.text))
}

func (b *rowBatch) parse(cellsInRow int) {
	all, one := b.all, b.one // the reading thread writes near these fields
	all.Reset()
	for i := range b.rows {
		row := &b.rows[i]
		if cell := b.cell(i * cellsInRow); isLeftToWKT(cell) {
			one.Reset()
			srid, err := wkt.Parse(cell, &one)
			row.parsed, row.srid = err == nil, srid
			all.XY, all.Parts = append(all.XY, one.XY...), append(all.Parts, one.Parts...)
		}
		row.xy, row.parts = len(all.XY), len(all.Parts)
	}
	b.all, b.one = all, one
}

// aheadTable reads a geometryTable ahead, so that all threads share the parsing. Shapes and errors come in the table's order.
type aheadTable struct {
	*geometryTable
	ring [batchesAhead]rowBatch
	// The batches in [taken, filled) wait in the ring. The first of those has given so many rows.
	taken, filled, given int
	// Reading ahead stops at an error, or while the table stands on a row that is too long to copy.
	err    error
	parked bool
	line   int64 // of the current shape
	fields [][]byte
}

func (t *aheadTable) Errorf(format string, args ...any) error {
	return t.ErrorAt(t.line, format, args...)
}

func (t *aheadTable) Next(shape *feature.Shape) (cells [][]byte, err error) {
	for t.taken < t.filled && t.given == len(t.ring[t.taken%batchesAhead].rows) {
		t.taken, t.given = t.taken+1, 0
	}
	for t.filled-t.taken < batchesAhead && t.err == nil && !t.parked {
		t.fill(&t.ring[t.filled%batchesAhead])
	}
	switch {
	case t.taken < t.filled:
		cells, err = t.take(&t.ring[t.taken%batchesAhead], shape)
	case t.parked:
		t.parked, t.line = false, t.Line()
		cells, err = t.cells, t.parse(t.Cell(t.column), shape)
	default:
		return nil, t.err
	}
	if err != nil {
		return nil, t.Errorf("%v", err)
	}
	return cells, nil
}

// fill starts to parse the next rows, if there are any.
func (t *aheadTable) fill(b *rowBatch) {
	b.text, b.ends, b.rows = b.text[:0], append(b.ends[:0], 0), b.rows[:0]
	for len(b.text)+cellBytes*len(b.ends) < batchBytes {
		t.err = t.nextRow()
		t.parked = t.err == nil && t.RowBytes() > batchBytes
		if t.err != nil || t.parked {
			break
		}
		b.rows = append(b.rows, aheadRow{line: t.Line()})
		b.add(t.Cell(t.column))
		for _, cell := range t.cells {
			b.add(cell)
		}
	}
	if cellsInRow := 1 + len(t.cells); len(b.rows) > 0 {
		t.filled++
		b.parsing.Go(func() { b.parse(cellsInRow) })
	}
}

// take gives the next row of a batch.
func (t *aheadTable) take(b *rowBatch, shape *feature.Shape) ([][]byte, error) {
	var before aheadRow
	if t.given == 0 {
		b.parsing.Wait()
	} else {
		before = b.rows[t.given-1]
	}
	row, first := b.rows[t.given], t.given*(1+len(t.cells))
	t.given, t.line, t.fields = t.given+1, row.line, t.fields[:0]
	for i := range t.cells {
		t.fields = append(t.fields, b.cell(first+1+i))
	}
	if !row.parsed || row.xy-before.xy > 2*shape.Room {
		return t.fields, t.parse(b.cell(first), shape)
	}
	shape.XY = append(shape.XY, b.all.XY[before.xy:row.xy]...)
	shape.Parts = append(shape.Parts, b.all.Parts[before.parts:row.parts]...)
	return t.fields, t.crs.DeclareSRID(row.srid)
}
