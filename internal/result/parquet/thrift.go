package parquet

import "encoding/binary"

// The types of Thrift's compact protocol. A field that is true or false has its value in its type.
const (
	thriftTrue   = 1
	thriftI32    = 5
	thriftI64    = 6
	thriftBinary = 8
	thriftList   = 9
	thriftStruct = 12
)

// A thriftWriter appends structs in Thrift's compact protocol. The ids of a struct's fields must rise by 1 to 15.
type thriftWriter struct {
	data   []byte
	lastID int
}

func (t *thriftWriter) field(id int, kind byte) {
	t.data = append(t.data, byte(id-t.lastID)<<4|kind)
	t.lastID = id
}

func (t *thriftWriter) i32(id, n int) {
	t.field(id, thriftI32)
	t.number(int64(n))
}

func (t *thriftWriter) i64(id int, n int64) {
	t.field(id, thriftI64)
	t.number(n)
}

func (t *thriftWriter) text(id int, text string) {
	t.field(id, thriftBinary)
	t.bytes(text)
}

// nested writes a field that is a struct.
func (t *thriftWriter) nested(id int, fields func()) {
	t.field(id, thriftStruct)
	t.object(fields)
}

// list starts a field of n elements, which follow by number, bytes or object.
func (t *thriftWriter) list(id int, kind byte, n int) {
	const longList = 15
	t.field(id, thriftList)
	t.data = append(t.data, byte(min(n, longList))<<4|kind)
	if n >= longList {
		t.data = binary.AppendUvarint(t.data, uint64(n))
	}
}

func (t *thriftWriter) number(n int64) { t.data = binary.AppendVarint(t.data, n) }

func (t *thriftWriter) bytes(text string) {
	t.data = append(binary.AppendUvarint(t.data, uint64(len(text))), text...)
}

func (t *thriftWriter) object(fields func()) {
	outer := t.lastID
	t.lastID = 0
	fields()
	t.data, t.lastID = append(t.data, 0), outer
}

func noFields() {}
