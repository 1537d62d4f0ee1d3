package table

import (
	"io"

	"github.com/seqjoin/seqjoin/internal/read/jsontable"
	"github.com/seqjoin/seqjoin/internal/read/record"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/read/xlsx"
)

// formats holds those that are no frameFormats. An entry returns the table as
// delimited text in UTF-8, and settles what its format leaves no doubt about.
var formats = []stream.Format[func(*Reader) (io.Reader, error)]{
	{Name: "workbook", Sniff: stream.Magic("PK\x03\x04", "PK\x05\x06", "PK\x07\x08"), Open: (*Reader).openWorkbook},
	{Name: "JSON", Sniff: jsontable.Sniff, Open: (*Reader).openJSON},
	{Name: "delimited text", Open: (*Reader).openText},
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
	r.closers, r.sheet = append(r.closers, sheet), sheet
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
	r.warnings, r.indexNames = append(r.warnings, found.Warnings...), found.Index
	return r.takeRecords(found.Names != nil, withHeader(found.Names, found.Next)), nil
}
