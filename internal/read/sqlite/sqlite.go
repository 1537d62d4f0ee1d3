// Package sqlite reads whole tables of an SQLite 3 file in the order of their row ids, after
// "Database File Format" at sqlite.org. It runs no SQL, and holds one row and a path of pages at a time.
package sqlite

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// Magic is how every file begins.
const Magic = "SQLite format 3\x00"

const headerSize = 100

func damaged(cause string) error {
	return fmt.Errorf("the SQLite file is damaged (%s); copy or save it again", cause)
}

// A File is an open database.
type File struct {
	source           io.ReaderAt
	cap              stream.Cap
	pageSize, usable int // bytes, with and without those that extensions reserve
	pages            int64
}

// Open reads the header.
func Open(source io.ReaderAt, size int64, limit stream.Cap) (*File, error) {
	errShort := errors.New("the SQLite file is cut short; copy or save it again")
	var head [headerSize]byte
	if size < headerSize {
		return nil, errShort
	}
	if _, err := source.ReadAt(head[:], 0); err != nil && !stream.IsEnd(err) {
		return nil, err
	}
	word := func(at int) int64 { return int64(binary.BigEndian.Uint32(head[at:])) }
	f := &File{source: source, cap: limit, pageSize: int(head[16])<<8 | int(head[17])<<16} // 1 stands for 65,536
	f.usable = f.pageSize - int(head[20])
	if f.usable < 480 || f.pageSize > 1<<16 || f.pageSize&(f.pageSize-1) != 0 {
		return nil, damaged("its page size is invalid")
	}
	f.pages = size / int64(f.pageSize)
	const changeCounter, pageCount, textEncoding, countValidFor = 24, 28, 56, 92
	switch {
	case size%int64(f.pageSize) != 0 || word(changeCounter) == word(countValidFor) && word(pageCount) > f.pages:
		return nil, errShort
	case word(textEncoding) > 1:
		return nil, errors.New(
			"the text of this SQLite file is UTF-16, which is not read; convert it, as with ogr2ogr out.gpkg FILE")
	}
	return f, nil
}

// ErrNoTable is in the chain of the error for a name that is not that of a table.
var ErrNoTable = errors.New("no such table")

// Rows opens the table of that name, in any letter case.
func (f *File) Rows(table string) (*Rows, error) {
	const typeAt, nameAt, rootAt, definitionAt = 0, 1, 3, 4
	schema := f.rowsAt(1, make([]column, 5))
	for {
		err := schema.Next()
		switch {
		case stream.IsEnd(err):
			return nil, fmt.Errorf("%w: %.80q", ErrNoTable, table)
		case err != nil:
			return nil, err
		case !strings.EqualFold(schema.Text(nameAt), table):
		case schema.Text(typeAt) == "view" || schema.Text(typeAt) == "table" && schema.Text(rootAt) == "0":
			return nil, fmt.Errorf(
				"%.80q is a view or a virtual table, which is not read; store its rows, as with ogr2ogr out.gpkg FILE", table)
		case schema.Text(typeAt) == "table":
			return f.rowsAt(schema.values[rootAt].integer(), parseColumns(schema.Text(definitionAt))), nil
		}
	}
}
