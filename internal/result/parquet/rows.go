package parquet

import (
	"fmt"
	"io"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// FormatName is the name of the format, and the suffix of its files.
const FormatName = "parquet"

// groupBytes, mostly of compressed pages, end a row group. That is some 50,000 rows, and fits under the least cap on memory.
// It cannot follow the cap, which changes no byte of a result.
const groupBytes = 768 << 10

const secondsPerDay = 24 * 60 * 60

type writer[R any] struct {
	file    *File
	getters []result.Column[R]
	columns []*Column
}

// NewWriter returns a sink that writes rows as Parquet. A long footer waits in dir.
func NewWriter[R any](out io.Writer, dir *store.Dir, schema result.Schema[R]) result.Sink[R] {
	var fields []Field
	for _, c := range schema.Columns {
		nullable := c.Missing != nil || c.Type == result.TimeType
		fields = append(fields, Field{Name: c.Name, Type: typeOf(c.Type, schema.Clock), Nullable: nullable})
	}
	w := &writer[R]{file: NewFile(out, dir, fields), getters: schema.Columns}
	for _, field := range fields {
		w.columns = append(w.columns, w.file.NewColumn(field))
	}
	return w
}

func typeOf(t result.Type, clock bool) Type {
	switch {
	case t == result.BoolType:
		return Boolean
	case t == result.IntType:
		return Int64
	case t == result.FloatType, t == result.SecondsType:
		return Double
	case t == result.TimeType && clock:
		return Timestamp
	case t == result.TimeType:
		return Date
	}
	return String
}

func (w *writer[R]) Add(row *R) error {
	held := 0
	for i, column := range w.columns {
		switch get := &w.getters[i]; {
		case get.Missing != nil && get.Missing(row):
			column.AddNull()
		case get.Type == result.IntType:
			column.AddInt(get.Int(row))
		case get.Type == result.FloatType:
			column.AddFloat(get.Float(row))
		case get.Type == result.SecondsType:
			rounded, _ := strconv.ParseFloat(strconv.FormatFloat(get.Float(row), 'f', result.SecondsDecimals, 64), 64)
			column.AddFloat(rounded)
		case get.Type == result.BoolType:
			column.AddBool(get.Bool(row))
		case get.Type == result.TimeType:
			column.addInstant(get.Time(row))
		default:
			column.AddString(get.Text(row))
		}
		held += column.heldBytes()
	}
	if held >= groupBytes {
		w.endGroup()
	}
	return w.file.err
}

func (c *Column) addInstant(t result.Instant) {
	switch {
	case !t.Valid:
		c.AddNull()
	case c.Type == Timestamp:
		c.AddInt(t.Time.UnixMicro())
	case t.Time.Unix()%secondsPerDay != 0:
		c.file.fail(fmt.Errorf("the column %s holds dates, and cannot take the time %s", c.Name, t.Time))
	default:
		c.AddInt(t.Time.Unix() / secondsPerDay)
	}
}

func (w *writer[R]) endGroup() {
	for _, column := range w.columns {
		_ = w.file.WriteColumn(column) // the file keeps its failure
	}
}

func (w *writer[R]) Close() error {
	if w.columns[0].heldBytes() > 0 {
		w.endGroup()
	}
	return w.file.Close()
}
