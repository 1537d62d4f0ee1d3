// Package table writes typed rows as TSV, CSV (RFC 4180) or JSON lines, and chooses between those and Parquet.
package table

import (
	"encoding/binary"
	"io"
	"math"
	"math/bits"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/parquet"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const batchRows = 2048

// A Format says how cells are set apart and escaped.
type Format struct {
	separator string
	missing   string
	// keyed formats make each row a JSON object. They have no header, and null for what is missing or not finite.
	keyed bool
	// mayOmitHeader lets a headless schema go without one.
	mayOmitHeader    bool
	text, name, word func(line []byte, cell string) []byte
}

// Formats holds the formats of text by name.
var Formats = result.Formats[*Format]{
	{Name: "tsv", Format: TSV},
	{Name: "csv", Format: &Format{separator: ",", text: appendCSV, name: appendCSV, word: appendPlain}},
	{Name: "jsonl", Format: &Format{
		separator: ",", missing: "null", keyed: true, text: appendJSON, name: appendJSON, word: appendJSON,
	}},
}

// TSV is the default format.
var TSV = &Format{separator: "\t", mayOmitHeader: true, text: appendTSV, name: appendPlain, word: appendPlain}

// Names lists every format of a table, from the default.
func Names() []string { return append(Formats.Names(), parquet.FormatName) }

// Open returns a sink that writes rows in the format of that name. What it must hold back goes to dir.
func Open[R any](out io.Writer, format string, dir *store.Dir, schema result.Schema[R]) result.Sink[R] {
	if format == parquet.FormatName {
		return parquet.NewWriter(out, dir, schema)
	}
	return NewWriter(out, Formats.Get(format), schema)
}

// NewWriter returns a sink that writes rows in format f.
func NewWriter[R any](out io.Writer, f *Format, schema result.Schema[R]) result.Sink[R] {
	var header []byte
	prefixes, end := make([]string, len(schema.Columns)), "\n"
	for i, column := range schema.Columns {
		if i > 0 {
			prefixes[i] = f.separator
		}
		header = f.text(append(header, prefixes[i]...), column.Name)
		if f.keyed {
			prefixes[i] += string(f.text(nil, column.Name)) + ":"
		}
	}
	header = append(header, '\n')
	if f.keyed {
		header, prefixes[0], end = nil, "{"+prefixes[0], "}\n"
	} else if f.mayOmitHeader && schema.Headless {
		header = nil
	}
	return result.NewWriter(out, header, batchRows, func(line []byte, row *R) []byte {
		for i, prefix := range prefixes {
			line = appendPlain(line, prefix)
			switch column := &schema.Columns[i]; { // the most common cells are spared a call or two
			case column.Type == result.IntType && column.Missing == nil:
				line = appendInt(line, column.Int(row))
			case f == TSV && (column.Type == result.NameType || column.Type == result.WordType):
				line = appendPlain(line, column.Text(row))
			case f == TSV && column.Type == result.TextType && column.Missing == nil:
				line = appendTSV(line, column.Text(row))
			default:
				line = AppendCell(line, f, column, row)
			}
		}
		return appendPlain(line, end)
	})
}

// AppendCell appends one cell of a row in format f.
func AppendCell[R any](line []byte, f *Format, column *result.Column[R], row *R) []byte {
	if column.Missing != nil && column.Missing(row) {
		return append(line, f.missing...)
	}
	switch column.Type {
	case result.IntType:
		return appendInt(line, column.Int(row))
	case result.FloatType:
		return f.appendFloat(line, column.Float(row))
	case result.SecondsType:
		return strconv.AppendFloat(line, column.Float(row), 'f', result.SecondsDecimals, 64)
	case result.BoolType:
		return strconv.AppendBool(line, column.Bool(row))
	case result.TimeType:
		return f.appendTime(line, column.Time(row))
	case result.NameType:
		return f.name(line, column.Text(row))
	case result.WordType:
		return f.word(line, column.Text(row))
	}
	return f.text(line, column.Text(row))
}

// appendInt is strconv.AppendInt in base 10, with up to eight digits worked out at once in the lanes of one word.
func appendInt(line []byte, n int64) []byte {
	if n <= 0 || n >= 1e8 {
		return strconv.AppendInt(line, n, 10)
	}
	fours := uint64(n/1e4) | uint64(n%1e4)<<32
	high := fours * 10486 >> 20 & 0x7f_0000007f // each lane over 100
	twos := high | (fours-100*high)<<16
	high = twos * 103 >> 10 & 0x0f_000f_000f_000f // each lane over 10
	digits := high | (twos-10*high)<<8
	zeros := bits.TrailingZeros64(digits) / 8 // the first digit is the lowest byte
	line = binary.LittleEndian.AppendUint64(line, (digits|0x30303030_30303030)>>(8*zeros))
	return line[:len(line)-zeros]
}

// appendFloat appends the fewest digits that read back as x, with an exponent only where zeros would pile up.
func (f *Format) appendFloat(line []byte, x float64) []byte {
	size, style := math.Abs(x), byte('f')
	if f.keyed && !(size <= math.MaxFloat64) {
		return append(line, "null"...)
	}
	if size != 0 && (size < 1e-4 || size >= 1e15) {
		style = 'e'
	}
	return strconv.AppendFloat(line, x, style, -1, 64)
}

func (f *Format) appendTime(line []byte, t result.Instant) []byte {
	switch {
	case !f.keyed:
		return t.Append(line)
	case !t.Valid:
		return append(line, "null"...)
	}
	return append(t.Append(append(line, '"')), '"')
}
