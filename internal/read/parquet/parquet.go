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

	"github.com/seqjoin/seqjoin/internal/read/frame"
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
	maxName     = 64 << 10
	maxMetadata = 64 << 20
)

// metadataShare is how many times a value of the metadata must fit into a reader's room, as it is copied and decoded.
const metadataShare = 4

func damaged(format string, args ...any) error {
	return fmt.Errorf("the Parquet file is damaged (%s); copy or save it again", fmt.Sprintf(format, args...))
}

// A File is the frame.Source of a Parquet file.
type File struct {
	frame.Schema

	source      io.ReaderAt
	dataEnd     int64
	cap         stream.Cap
	temp        *store.Dir
	leaves      []leaf
	schemaBytes int64 // the memory that the columns need; those past the cap are counted, and not kept
	columnCount int

	groups     thriftReader // at the next row group
	groupsLeft int
	rowsLeft   int64 // in the file, after this row group
	rowsRead   int64
	group      rowGroup
	pages      pageReader
}

// Open reads the footer. Row groups too large for limit go through temp.
func Open(source io.ReaderAt, size int64, limit stream.Cap, temp *store.Dir) (*File, error) {
	f := &File{source: source, cap: limit, temp: temp}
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
	return f, nil
}

var errEncrypted = errors.New("the Parquet file is encrypted; save it without encryption")

// readFooter passes over the row groups, and leaves f.groups at the first.
func (f *File) readFooter(end int64) error {
	var t thriftReader
	t.seek(f.source, f.dataEnd, end)
	metadata, longest := map[string]string{}, int64(0)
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
				longest = max(longest, f.readKeyValue(&t, metadata))
			}
		case 8:
			t.fail(errEncrypted)
		}
	}
	if t.err != nil {
		return t.err
	}
	if f.columnCount == 0 {
		return errors.New("the Parquet file has no columns")
	}
	// All of the footer has been measured by now, so the cap that a refusal names is enough for it.
	what := fmt.Sprintf("the description of the Parquet file's %d columns", f.columnCount)
	if err := f.cap.Hold(what, max(f.schemaBytes, metadataShare*longest)); err != nil {
		return err
	}
	f.declare(metadata)
	return nil
}

// readKeyValue returns the bytes of a value that is wanted, and keeps it if that fits into the cap.
func (f *File) readKeyValue(t *thriftReader, metadata map[string]string) (size int64) {
	var key string
	for id := range t.fields() {
		switch {
		case id == 1:
			key, _ = t.text(maxName)
		case id == 2 && (key == geoKey || key == pandasKey || key == arrowKey):
			before := t.at
			metadata[key], _ = t.text(min(maxMetadata, f.cap.Room()/metadataShare))
			size = t.at - before
			if size > maxMetadata {
				t.fail(fmt.Errorf("the metadata %q is longer than the limit of %d MiB", key, maxMetadata>>20))
			}
		}
	}
	return size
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
			f.leaves, f.group = nil, rowGroup{} // the file stays open during a join, which needs the memory
			return io.EOF
		}
		f.groupsLeft--
		if err := f.openGroup(); err != nil {
			return err
		}
	}
	f.group.rowsLeft--
	f.rowsRead++
	return nil
}

// AppendCell appends the text of the current row's cell in column c.
func (f *File) AppendCell(dst []byte, c int) ([]byte, error) {
	column := &f.Columns[c]
	if column.Range != nil {
		return column.Range.Append(dst, f.rowsRead-1), nil
	}
	return f.group.cells[column.Stored].appendCell(dst)
}

// Close releases the decoders and any temporary file, and leaves the source open.
func (f *File) Close() error {
	f.pages.close()
	f.group.closeSpool()
	return nil
}
