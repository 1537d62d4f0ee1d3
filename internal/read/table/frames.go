package table

import (
	"io"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/arrow"
	"github.com/seqjoin/seqjoin/internal/read/frame"
	"github.com/seqjoin/seqjoin/internal/read/parquet"
	"github.com/seqjoin/seqjoin/internal/read/record"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// frameFormats declare the types of their columns.
var frameFormats = []stream.Format[func(*stream.Data) (frame.Source, error)]{
	{Name: "Parquet", Sniff: isParquet, Open: openParquet},
	{Name: "Arrow", Sniff: arrow.Sniff, Open: func(data *stream.Data) (frame.Source, error) { return arrow.Open(data) }},
	{Name: "none", Open: func(*stream.Data) (frame.Source, error) { return nil, nil }},
}

// isParquet tells the format from a header such as PAR1,PAR2 by the Thrift that follows.
func isParquet(head []byte) bool {
	return stream.Magic(parquet.Magic, parquet.EncryptedMagic)(head) &&
		slices.ContainsFunc(head, func(c byte) bool { return c < '\t' })
}

func openParquet(data *stream.Data) (frame.Source, error) {
	whole, err := data.Whole()
	if err != nil {
		return nil, err
	}
	return parquet.Open(whole, whole.Size(), stream.CapOf(data), data.Temp())
}

// OpenFrame returns the rows of a dataset, or of a file that declares its columns. For other data it reads nothing,
// and returns nil.
func OpenFrame(data *stream.Data, o Options) (source frame.Source, err error) {
	if data.Parts != nil {
		source, err = openDataset(data, o)
	} else {
		source, err = stream.Recognise(frameFormats, data.Head).Open(data)
	}
	if err != nil {
		return nil, err
	}
	return source, nil
}

// takeFrame gives the names and the rows as records.
func (r *Reader) takeFrame(source frame.Source) io.Reader {
	r.declared = source.Declared()
	columns := r.declared.Columns
	names := make([]string, len(columns))
	for c := range columns {
		names[c] = columns[c].Name
	}
	var cell []byte
	return r.takeRecords(true, withHeader(names, func(row *record.Row) (err error) {
		if err := source.Next(); err != nil {
			return err
		}
		for c := range columns {
			cell, err = source.AppendCell(cell[:0], c)
			if err != nil {
				return err
			}
			if err := r.checkRecord(row.Size() + int64(len(cell))); err != nil {
				return err
			}
			if kind := columns[c].Kind; !columns[c].List && (kind == frame.Number || kind == frame.Duration) {
				row.Number(cell)
			} else {
				row.Text(cell)
			}
		}
		return nil
	}))
}

// declare gives the columns what their file says of them. Workbooks and JSON give a type to each cell, and people often
// type numbers as text there, so only a column of nothing but digits as text is taken for Text.
func (r *Reader) declare() {
	for c := range r.Columns {
		column := &r.Columns[c]
		if r.declared != nil {
			if declared := r.declared.Columns[c]; !declared.List {
				column.Kind, column.Role = declared.Kind, declared.Role
			}
			continue
		}
		if len(r.Header) > 0 && slices.Contains(r.indexNames, r.Header[0][c]) {
			column.Role = frame.Index
		}
		if !r.typed || column.Numbers == 0 {
			continue
		}
		if !slices.ContainsFunc(r.Sample, func(row Row) bool { return row.isQuoted(c) && !IsGap([]byte(row.Cell(c))) }) {
			column.Kind = frame.Number
		} else if !slices.ContainsFunc(r.Sample, func(row Row) bool {
			return row.Cell(c) != "" && (!row.isQuoted(c) || strings.Trim(row.Cell(c), "0123456789") != "")
		}) {
			column.Kind = frame.Text
		}
	}
}

// Labels returns a test for the columns that their file declares to be no data: an index, a partition's key, or text.
// Text is left to the usual guess if no other column holds numbers, as in a table whose writer made strings of everything.
// Taken tells the columns that already have another part, such as the time.
func (r *Reader) Labels(taken func(c int) bool) func(c int) bool {
	hasNumbers := false
	for c, column := range r.Columns {
		hasNumbers = hasNumbers || column.Kind == frame.Number && column.Role == frame.Data && !taken(c)
	}
	return func(c int) bool {
		column := r.Columns[c]
		return column.Role != frame.Data || hasNumbers && (column.Kind == frame.Text || column.Kind == frame.Duration)
	}
}

// Declaration says in a message why a column is a label.
func (c Column) Declaration() string {
	switch {
	case c.Role == frame.Index:
		return "the index"
	case c.Role == frame.Partition:
		return "a key of the partitions"
	case c.Kind == frame.Duration:
		return "typed as durations"
	}
	return "typed as text"
}
