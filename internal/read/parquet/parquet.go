// Package parquet reads the rows of an Apache Parquet file as text, after the
// specification in apache/parquet-format: both versions of data pages, every
// encoding of values, and every codec but LZO.
//
// It decodes a value at a time, and checks each size that the file claims before
// it allocates, so that neither a large row group nor a damaged one passes the cap.
package parquet

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// Magic starts and ends a file. One whose footer is encrypted has EncryptedMagic.
const (
	Magic          = "PAR1"
	EncryptedMagic = "PARE"
)

// Input past these limits is refused.
const (
	MaxPageSize = 1 << 30
	MaxColumns  = 1 << 18
	MaxDepth    = 64 // of groups and lists
	maxName     = 64 << 10
	maxMetadata = 16 << 20 // a longer value is passed over
)

// columnBytes is about what a column takes beside its pages.
const columnBytes = 1 << 10

func damaged(format string, args ...any) error {
	return fmt.Errorf("the Parquet file is damaged (%s); copy or save it again", fmt.Sprintf(format, args...))
}

// A Column is a leaf of the schema.
type Column struct {
	// Name joins the names of the groups around the leaf, and its own, with dots.
	Name string
	// CRS is set for the logical types GEOMETRY and GEOGRAPHY.
	CRS string
}

// A File gives the rows of a Parquet file.
type File struct {
	Columns []Column
	// Metadata holds the values of the keys "geo" and "pandas".
	Metadata map[string]string

	source      io.ReaderAt
	dataEnd     int64
	cap         stream.Cap
	temp        *store.Dir
	leaves      []leaf
	order       []int // the leaf of each column
	schemaBytes int

	groups     thriftReader // at the next row group
	groupsLeft int
	rowsLeft   int64 // in the file, after this row group
	group      rowGroup
	pages      pageReader
}

// Open reads the footer. Row groups too large for limit go through temp.
func Open(source io.ReaderAt, size int64, limit stream.Cap, temp *store.Dir) (*File, error) {
	f := &File{source: source, cap: limit, temp: temp, Metadata: map[string]string{}}
	f.pages = pageReader{source: source, cap: limit}
	var tail [8]byte
	if size >= int64(len(Magic)+len(tail)) {
		if _, err := source.ReadAt(tail[:], size-int64(len(tail))); err != nil && !stream.IsEnd(err) {
			return nil, err
		}
	}
	switch string(tail[4:]) {
	case Magic:
	case EncryptedMagic:
		return nil, errEncrypted
	default:
		return nil, errors.New("the Parquet file is cut short, for it has no footer; copy or save it again")
	}
	footerEnd := size - int64(len(tail))
	f.dataEnd = footerEnd - int64(binary.LittleEndian.Uint32(tail[:]))
	if f.dataEnd < int64(len(Magic)) {
		return nil, damaged("its footer is longer than the file")
	}
	if err := f.readFooter(footerEnd); err != nil {
		return nil, err
	}
	f.arrange()
	return f, nil
}

var errEncrypted = errors.New("the Parquet file is encrypted; save it without encryption")

// readFooter passes over the row groups, and leaves f.groups at the first.
func (f *File) readFooter(end int64) error {
	var t thriftReader
	t.seek(f.source, f.dataEnd, end)
	for id := range t.fields() {
		switch id {
		case 2:
			f.leaves = f.schema(&t)
		case 3:
			f.rowsLeft = t.int()
		case 4:
			f.groups.seek(f.source, t.at, end)
			f.groups.valueType = t.valueType
			f.groupsLeft, _ = f.groups.list()
		case 5:
			for range t.elements() {
				f.readKeyValue(&t)
			}
		case 8:
			t.fail(errEncrypted)
		}
	}
	if t.err == nil && len(f.leaves) == 0 {
		return errors.New("the Parquet file has no columns")
	}
	return t.err
}

func (f *File) readKeyValue(t *thriftReader) {
	var key string
	for id := range t.fields() {
		switch {
		case id == 1:
			key, _ = t.text(maxName)
		case id == 2 && (key == "geo" || key == "pandas"):
			before := t.at
			value, whole := t.text(min(maxMetadata, f.cap.Room()/4))
			if size := t.at - before; !whole && size > maxMetadata {
				t.fail(fmt.Errorf("the metadata %q is longer than the limit of %d MiB", key, maxMetadata>>20))
			} else if !whole {
				t.fail(f.cap.Hold("the Parquet metadata", 4*size))
			}
			f.Metadata[key] = value
		}
	}
}

func (f *File) checkColumns(n int) error {
	if n > MaxColumns {
		return fmt.Errorf("the Parquet file has more columns than the limit of %d", MaxColumns)
	}
	return f.cap.Hold("the list of Parquet columns", int64(f.schemaBytes))
}

// Next moves to the next row, or returns io.EOF. Each of the row's cells must then be read, once.
func (f *File) Next() error {
	for f.group.rowsLeft == 0 {
		if err := f.group.finish(); err != nil {
			return err
		}
		if f.groupsLeft == 0 {
			if f.rowsLeft != 0 {
				return damaged("its row groups do not add up to its rows")
			}
			return io.EOF
		}
		f.groupsLeft--
		if err := f.openGroup(); err != nil {
			return err
		}
	}
	f.group.rowsLeft--
	return nil
}

// AppendCell appends the text of the current row's cell in column c, which is none for a null.
// Times are ISO 8601, lists are in brackets, and bytes that are no text are hexadecimal.
func (f *File) AppendCell(dst []byte, c int) ([]byte, error) {
	return f.group.cells[f.order[c]].appendCell(dst)
}

// IsNumeric tells whether the cells of column c are numbers.
func (f *File) IsNumeric(c int) bool {
	l := &f.leaves[f.order[c]]
	return len(l.lists) == 0 && l.isNumeric()
}

// Close releases the decoders and any temporary file, and leaves the source open.
func (f *File) Close() error {
	f.pages.close()
	f.group.closeSpool()
	return nil
}
