package table

import (
	"io"

	"github.com/seqjoin/seqjoin/internal/read/jsontable"
	"github.com/seqjoin/seqjoin/internal/read/parquet"
	"github.com/seqjoin/seqjoin/internal/read/record"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/read/xlsx"
)

// formats serves series, points and shapes alike. An entry returns the table as
// delimited text in UTF-8, and settles what its format leaves no doubt about.
var formats = []stream.Format[func(*Reader) (io.Reader, error)]{
	{Name: "Parquet", Sniff: isParquet, Open: (*Reader).openParquet},
	{Name: "workbook", Sniff: stream.Magic("PK\x03\x04", "PK\x05\x06", "PK\x07\x08"), Open: (*Reader).openWorkbook},
	{Name: "JSON", Sniff: jsontable.Sniff, Open: (*Reader).openJSON},
	{Name: "delimited text", Open: (*Reader).openText},
}

// isParquet tells the format from a header such as PAR1,PAR2 by the Thrift that follows.
func isParquet(head []byte) bool {
	return stream.Magic(parquet.Magic, parquet.EncryptedMagic)(head) && hasControls(head)
}

func hasControls(head []byte) bool {
	for _, c := range head {
		if c < '\t' {
			return true
		}
	}
	return false
}

// takeRecords prepares for the lines of package record. If named, the first is the header and all others are data.
func (r *Reader) takeRecords(named bool, next func(*record.Row) error) io.Reader {
	r.typed, r.named = true, named
	r.options.Separator, r.options.Unroll = ',', false
	if named {
		r.nextLine = 0
	}
	return record.Lines(next)
}

// withHeader puts the names before the rows.
func withHeader(names []string, next func(*record.Row) error) func(*record.Row) error {
	return func(row *record.Row) error {
		if names == nil {
			return next(row)
		}
		for _, name := range names {
			row.Text([]byte(name))
		}
		names = nil
		return nil
	}
}

func (r *Reader) openWorkbook() (io.Reader, error) {
	whole, err := r.data.Whole()
	if err != nil {
		return nil, err
	}
	sheet, err := xlsx.Open(whole, r.options.Sheet, r.cap, r.data.Temp())
	if err != nil {
		return nil, err
	}
	r.closers = append(r.closers, sheet)
	if sheet.Warning != "" {
		r.Warnf("%s", sheet.Warning)
	}
	return r.takeRecords(false, sheet.Next), nil
}

func (r *Reader) openJSON() (io.Reader, error) {
	var whole *io.SectionReader
	text, err := r.openText()
	if err == nil && text == r.data {
		whole, err = r.data.Whole()
	} else if err == nil {
		whole, err = r.data.Spool(text)
	}
	if err != nil {
		return nil, err
	}
	found, err := jsontable.Open(whole, r.options.Sheet, r.cap)
	if err != nil {
		return nil, err
	}
	r.warnings = append(r.warnings, found.Warnings...)
	return r.takeRecords(found.Names != nil, withHeader(found.Names, found.Next)), nil
}

func (r *Reader) openParquet() (io.Reader, error) {
	whole, err := r.data.Whole()
	if err != nil {
		return nil, err
	}
	file, err := parquet.Open(whole, whole.Size(), r.cap, r.data.Temp())
	if err != nil {
		return nil, err
	}
	r.closers, r.Parquet = append(r.closers, file), file
	var cell []byte
	var names []string
	for _, column := range file.Columns {
		names = append(names, column.Name)
	}
	return r.takeRecords(true, withHeader(names, func(row *record.Row) (err error) {
		if err := file.Next(); err != nil {
			return err
		}
		for c := range file.Columns {
			cell, err = file.AppendCell(cell[:0], c)
			if err != nil {
				return err
			}
			if err := r.checkRecord(row.Size() + int64(len(cell))); err != nil {
				return err
			}
			if file.IsNumeric(c) {
				row.Number(cell)
			} else {
				row.Text(cell)
			}
		}
		return nil
	})), nil
}
