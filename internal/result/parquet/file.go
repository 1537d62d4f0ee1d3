// Package parquet writes flat tables as Apache Parquet, after the specification in apache/parquet-format:
// data pages of version 1, in the plain encoding, compressed by Zstandard.
//
//	PAR1 | row group: the pages of column 1, of column 2, ... | row group ... | footer | its length | PAR1
//
// It never seeks, so a file may go into a pipe. It holds one row group, and the footer spills.
// The bytes depend on the values alone.
package parquet

import (
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"math"

	"github.com/klauspost/compress/zstd"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	magic = "PAR1"
	// footerBytes of the footer stay in memory, which describes about a hundred row groups.
	footerBytes = 64 << 10
)

// A File takes the columns of one row group after another. Its first failure stays, and ends all writing.
type File struct {
	out     io.Writer
	written int64
	err     error
	fields  []Field

	// groups has the footer's entry for each row group, and entry the part of the current one that is not yet there.
	groups     *store.File
	entry      thriftWriter
	groupCount int
	rows       int64
	// The current row group has so many columns so far, of so many bytes before compression.
	columns    int
	groupBytes int64

	compressor       *zstd.Encoder
	page, compressed []byte
}

// NewFile starts a file with these columns. A long footer waits in dir.
func NewFile(out io.Writer, dir *store.Dir, fields []Field) *File {
	f := &File{out: out, fields: fields, groups: dir.CreateInMemory(footerBytes)}
	// Snappy is the more usual codec, but its library compresses to other bytes on other processors.
	f.compressor, f.err = zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1),
		zstd.WithWindowSize(2*pageBytes), zstd.WithLowerEncoderMem(true), zstd.WithEncoderCRC(true))
	f.write([]byte(magic))
	return f
}

// NewColumn returns an empty column of the file.
func (f *File) NewColumn(field Field) *Column { return &Column{Field: field, file: f} }

func (f *File) fail(err error) { f.err = cmp.Or(f.err, err) }

func (f *File) write(data []byte) {
	if f.err == nil {
		_, f.err = f.out.Write(data)
	}
	f.written += int64(len(data))
}

// WriteColumn writes the next column of a row group, and empties it. The last field's column ends the group.
// All columns of a group must have as many rows.
func (f *File) WriteColumn(c *Column) error {
	c.endPage()
	t := &f.entry
	if f.columns == 0 { // RowGroup
		t.lastID = 0
		t.list(1, thriftStruct, len(f.fields)) // columns
	}
	t.object(func() { c.describe(t, f.written) })
	f.write(c.pages)
	f.columns, f.groupBytes = f.columns+1, f.groupBytes+c.uncompressed
	if f.columns == len(f.fields) {
		t.i64(2, f.groupBytes) // total_byte_size
		t.i64(3, c.rows)       // num_rows
		t.data = append(t.data, 0)
		f.groupCount, f.rows, f.columns, f.groupBytes = f.groupCount+1, f.rows+c.rows, 0, 0
	}
	_, err := f.groups.Write(t.data)
	f.fail(err)
	// The pages are let go, or else each column would keep the room of its largest group.
	t.data, c.pages, c.rows, c.uncompressed = t.data[:0], nil, 0, 0
	return f.err
}

// Close writes the footer, which is a FileMetaData.
func (f *File) Close() error {
	start := f.written
	var t thriftWriter
	t.i32(1, 1)                              // version
	t.list(2, thriftStruct, 1+len(f.fields)) // schema
	t.object(func() {
		t.text(4, "schema")     // name
		t.i32(5, len(f.fields)) // num_children
	})
	for _, field := range f.fields {
		t.object(func() { field.describe(&t) })
	}
	t.i64(3, f.rows)                      // num_rows
	t.list(4, thriftStruct, f.groupCount) // row_groups
	f.write(t.data)
	if f.err == nil {
		copied, err := io.Copy(f.out, f.groups.Reader())
		f.written, f.err = f.written+copied, cmp.Or(err, f.groups.Close())
	}
	t.data = t.data[:0]
	t.text(6, "seqjoin") // created_by
	f.write(append(t.data, 0))
	if f.written-start > math.MaxInt32 {
		f.fail(errors.New("the table needs a longer footer than the 2 GiB that Parquet allows; choose another format"))
	}
	f.write(append(binary.LittleEndian.AppendUint32(nil, uint32(f.written-start)), magic...))
	return f.err
}
