package parquet

import (
	"encoding/binary"
	"fmt"
	"math"
	"unicode/utf8"
)

// pageBytes of values are compressed at once. They stay in cache, and the compressor needs no longer window.
const pageBytes = 64 << 10

// A Column gathers the values of one field for the current row group. Each Add must suit the field's type.
type Column struct {
	Field
	file *File

	// The open page has its values in the plain encoding, and a bit for each row that says whether it has one.
	values, present   []byte
	pageRows, nonNull int

	// The finished pages, with their headers.
	pages        []byte
	rows         int64
	uncompressed int64
}

// AddNull adds a row without a value.
func (c *Column) AddNull() { c.endRow(false) }

// AddBool adds a Boolean.
func (c *Column) AddBool(value bool) {
	c.values = appendBit(c.values, c.nonNull, value)
	c.endRow(true)
}

// AddInt adds an Int64, a Date or a Timestamp.
func (c *Column) AddInt(value int64) {
	if c.Type == Date {
		c.values = binary.LittleEndian.AppendUint32(c.values, uint32(value))
	} else {
		c.values = binary.LittleEndian.AppendUint64(c.values, uint64(value))
	}
	c.endRow(true)
}

// AddFloat adds a Double.
func (c *Column) AddFloat(value float64) {
	c.values = binary.LittleEndian.AppendUint64(c.values, math.Float64bits(value))
	c.endRow(true)
}

// AddString adds a String.
func (c *Column) AddString(value string) {
	value = asUTF8(value)
	c.values = append(binary.LittleEndian.AppendUint32(c.values, uint32(len(value))), value...)
	c.endRow(true)
}

// asUTF8 spells each byte that is no UTF-8 as \xNN, since readers refuse a whole file for one such byte.
func asUTF8(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	var spelt []byte
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if r == utf8.RuneError && size == 1 {
			spelt = fmt.Appendf(spelt, `\x%02x`, text[0])
		} else {
			spelt = append(spelt, text[:size]...)
		}
		text = text[size:]
	}
	return string(spelt)
}

func appendBit(bits []byte, count int, set bool) []byte {
	if count%8 == 0 {
		bits = append(bits, 0)
	}
	if set {
		bits[count/8] |= 1 << (count % 8)
	}
	return bits
}

func (c *Column) endRow(hasValue bool) {
	if c.Nullable {
		c.present = appendBit(c.present, c.pageRows, hasValue)
	}
	if hasValue {
		c.nonNull++
	}
	c.pageRows++
	if len(c.values)+len(c.present) >= pageBytes {
		c.endPage()
	}
}

// heldBytes counts what the column holds of the row group.
func (c *Column) heldBytes() int { return len(c.pages) + len(c.values) + len(c.present) }

// endPage compresses the open page. The definition levels come first, as one bit-packed run after its length.
func (c *Column) endPage() {
	if c.pageRows == 0 {
		return
	}
	f, page := c.file, c.values
	if c.Nullable {
		const lengthBytes = 4
		page = binary.AppendUvarint(append(f.page[:0], 0, 0, 0, 0), uint64(len(c.present))<<1|1)
		page = append(page, c.present...)
		binary.LittleEndian.PutUint32(page, uint32(len(page)-lengthBytes))
		page = append(page, c.values...)
		f.page = page
	}
	f.compressed = f.compressor.EncodeAll(page, f.compressed[:0])
	if max(len(page), len(f.compressed)) > math.MaxInt32 {
		f.fail(fmt.Errorf("a cell of the column %s takes more than the 2 GiB that Parquet allows; choose another format", c.Name))
	}
	t := thriftWriter{data: c.pages}
	t.object(func() { // PageHeader
		t.i32(1, dataPage)          // type
		t.i32(2, len(page))         // uncompressed_page_size
		t.i32(3, len(f.compressed)) // compressed_page_size
		t.nested(5, func() {        // data_page_header
			t.i32(1, c.pageRows)    // num_values
			t.i32(2, encodingPlain) // encoding
			t.i32(3, encodingRLE)   // definition_level_encoding
			t.i32(4, encodingRLE)   // repetition_level_encoding
		})
	})
	c.uncompressed += int64(len(t.data) - len(c.pages) + len(page))
	t.data = append(t.data, f.compressed...)
	c.pages, c.rows = t.data, c.rows+int64(c.pageRows)
	c.values, c.present, c.pageRows, c.nonNull = c.values[:0], c.present[:0], 0, 0
}

// describe writes the fields of a ColumnChunk whose pages start at offset.
func (c *Column) describe(t *thriftWriter, offset int64) {
	t.i64(2, 0)          // file_offset, which is deprecated
	t.nested(3, func() { // meta_data
		t.i32(1, c.Type.physical()) // type
		t.list(2, thriftI32, 2)     // encodings
		t.number(encodingPlain)
		t.number(encodingRLE)
		t.list(3, thriftBinary, 1) // path_in_schema
		t.bytes(asUTF8(c.Name))
		t.i32(4, codecZstd)           // codec
		t.i64(5, c.rows)              // num_values
		t.i64(6, c.uncompressed)      // total_uncompressed_size
		t.i64(7, int64(len(c.pages))) // total_compressed_size
		t.i64(9, offset)              // data_page_offset
	})
}
