package sqlite

import (
	"encoding/hex"
	"math"
	"strconv"
)

// Rows gives the rows of a table. All that it returns is valid until Next.
type Rows struct {
	cursor
	columns []column
	values  []value // those that the row stores, which may be the first few
}

// A value is a serial type and its bytes.
type value struct {
	serial int64
	data   []byte
}

// The serial types. From firstBlob on, the even ones are blobs and the odd ones text.
const null, floating, zero, one, firstBlob = 0, 7, 8, 9, 12

func (f *File) rowsAt(root int64, columns []column) *Rows {
	if root == 0 {
		root = -1 // no page either, but not taken for one that has been entered
	}
	return &Rows{cursor: cursor{File: f, root: root, unread: f.pages}, columns: columns}
}

// Names returns the names of the columns.
func (r *Rows) Names() (names []string) {
	for _, c := range r.columns {
		names = append(names, c.name)
	}
	return names
}

// Next moves to the next row, or returns io.EOF.
func (r *Rows) Next() error {
	if err := r.next(); err != nil {
		return err
	}
	size, header := varint(r.payload)
	taken := int64(len(r.payload) - len(header))
	if header == nil || size < taken || size > int64(len(r.payload)) {
		return damaged("a row's header runs past it")
	}
	header, body := header[:size-taken], r.payload[size:]
	r.values = r.values[:0]
	for len(header) > 0 {
		var serial int64
		serial, header = varint(header)
		size := sizeOf(serial)
		if header == nil || size < 0 || size > int64(len(body)) || len(r.values) == len(r.columns) {
			return damaged("a row's values do not fit it")
		}
		r.values, body = append(r.values, value{serial, body[:size]}), body[size:]
	}
	if len(body) > 0 {
		return damaged("a row goes on after its values")
	}
	return nil
}

// sizeOf is negative for what is no serial type.
func sizeOf(serial int64) int64 {
	switch {
	case serial < 0:
		return -1
	case serial < firstBlob:
		return [firstBlob]int64{0, 1, 2, 3, 4, 6, 8, 8, 0, 0, -1, -1}[serial]
	}
	return (serial - firstBlob) / 2
}

// Bytes returns the cell of column c as it is stored, which is empty for NULL.
func (r *Rows) Bytes(c int) []byte {
	if c >= len(r.values) {
		return nil
	}
	return r.values[c].data
}

// Text is AppendText as a string.
func (r *Rows) Text(c int) string { return string(r.AppendText(nil, c)) }

// AppendText appends the cell of column c: nothing for NULL, a number so that it reads back, and a blob in hexadecimal.
func (r *Rows) AppendText(text []byte, c int) []byte {
	switch {
	case r.columns[c].isRowID:
		return strconv.AppendInt(text, r.rowID, 10)
	case c >= len(r.values): // the column was added later
		return append(text, r.columns[c].fallback...)
	}
	switch v := r.values[c]; {
	case v.serial == null:
		return text
	case v.serial == floating:
		x, style := math.Float64frombits(uint64(v.integer())), byte('f')
		if size := math.Abs(x); size >= 1e21 || size < 1e-6 {
			style = 'g'
		}
		return strconv.AppendFloat(text, x, style, -1, 64)
	case v.serial < firstBlob:
		return strconv.AppendInt(text, v.integer(), 10)
	case v.serial%2 == 0:
		return hex.AppendEncode(text, v.data)
	default:
		return append(text, v.data...)
	}
}

func (v value) integer() (n int64) {
	if v.serial == zero || v.serial == one {
		return v.serial - zero
	}
	for i, b := range v.data {
		n = n<<8 | int64(b)
		if i == 0 {
			n = int64(int8(b))
		}
	}
	return n
}
