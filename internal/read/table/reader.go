// Package table streams delimited text as people save it. It works out the
// separator and the header from the first rows, and reads numbers and times in
// their common formats. What those leave open is settled by a later row, or
// else refused with the flag that settles it.
//
// Errors about the content start with "line N:" or "row N:", and hold no file name.
package table

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/seqjoin/seqjoin/internal/read/frame"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/read/xlsx"
)

// Options settles what a table leaves open.
type Options struct {
	Dates   string // "", "dmy" or "mdy"
	Decimal string // "", "." or ","
	// Encoding names the code page of text without a byte-order mark; "" to work it out.
	Encoding string
	Sheet    string // of a workbook, or the member of a JSON object; "" for the first with data
	Ragged   bool   // rows may differ in length
	Unroll   bool   // a file of one line of numbers, of any length, is one column
	Chosen   bool   // the user has chosen among the columns

	Numbered  bool           // a first row of a word and 1, 2, 3 and so on is the header
	Separator byte           // 0 to work it out; '\n' keeps each line whole
	IsData    func(Row) bool // if set, recognises rows that can be no title or header
	// Frame is what OpenFrame has returned for the data, if it has been called. It is the caller's to close.
	Frame frame.Source
}

// Check refuses values that Options does not know.
func (o Options) Check() error {
	if o.Dates != "" && o.Dates != "dmy" && o.Dates != "mdy" {
		return fmt.Errorf("--dates is %q; give dmy or mdy", o.Dates)
	}
	if o.Decimal != "" && o.Decimal != "." && o.Decimal != "," {
		return fmt.Errorf(`--decimal is %q; give "." or ","`, o.Decimal)
	}
	_, err := encodingNamed(o.Encoding)
	return err
}

// A Reader gives the rows below the header, without comments and empty rows.
type Reader struct {
	Header     [][]string // none, or the names and the header rows below them; each as long as Columns
	HeaderLine int64      // of the names
	Columns    []Column
	Sample     []Row // the first rows, which Next gives too

	scanner
	options    Options
	data       *stream.Data
	declared   *frame.Schema // nil unless the format declares its columns
	indexNames []string      // the columns that JSON declares to be its index
	minCells   int           // the cells that a row must have
	decimal    byte          // 0 until known
	order      dateOrder
	legacy     bool            // a name was not UTF-8
	misread    map[string]bool // names that are in no Western code page
	nameErr    error
	ahead      []Row // below the Sample
	// promised is the rows that the first line says there are, or 0; given, those so far.
	promised, given int64
	sums            []columnSum // nil unless labelColumn could name a row of totals
	labelColumn     int
	sheet           *xlsx.Sheet // nil for other formats
	warnings        []string
	closers         []io.Closer
}

// A Row is a copy of a row's cells.
type Row struct {
	Line   int64
	Cells  []string
	types  []cellType
	quoted []bool
	apart  bool // an empty row lies above
}

func (r Row) isQuoted(c int) bool { return c < len(r.quoted) && r.quoted[c] }

// Cell returns cell c, or "" past the end of the row.
func (r Row) Cell(c int) string {
	if c >= len(r.Cells) {
		return ""
	}
	return r.Cells[c]
}

// NewReader reads the header of the table in data.
func NewReader(data *stream.Data, o Options) (*Reader, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	r := &Reader{options: o, data: data, order: dateOrders[o.Dates], misread: map[string]bool{}}
	if o.Decimal != "" {
		r.decimal = o.Decimal[0]
	}
	r.scanner = scanner{cap: stream.CapOf(data), buffer: make([]byte, 0, bufferSize), keep: -1, place: place{nextLine: 1}}
	if err := r.open(); err != nil {
		_ = r.Close() // the first error is the cause
		return nil, err
	}
	return r, nil
}

func (r *Reader) open() (err error) {
	r.source, err = r.openSource()
	if err != nil {
		return err
	}
	if err := r.findSeparator(); err != nil {
		return r.blame(err)
	}
	if err := r.findHeader(); err != nil {
		return r.blame(err)
	}
	r.declare()
	r.watchTotals()
	r.findDecimal()
	return nil
}

// openSource returns the table as delimited text.
func (r *Reader) openSource() (io.Reader, error) {
	if r.options.Frame != nil {
		return r.takeFrame(r.options.Frame), nil
	}
	source, err := OpenFrame(r.data, r.options)
	switch {
	case err != nil:
		return nil, err
	case source == nil:
		return stream.Recognise(formats, r.data.Head).Open(r)
	}
	r.closers = append(r.closers, source)
	return r.takeFrame(source), nil
}

// Close releases any decoders and temporary files, and leaves the data open.
func (r *Reader) Close() (err error) {
	for _, closer := range r.closers {
		err = errors.Join(err, closer.Close())
	}
	r.closers = nil
	return err
}

// Next moves to the next row, or returns io.EOF.
func (r *Reader) Next() error {
	if r.nameErr != nil {
		return r.nameErr
	}
	if err := r.scanRow(); err != nil {
		if stream.IsEnd(err) && r.promised > 0 && r.given != r.promised {
			r.Warnf("line 1 promises %d rows, but %d follow; the file may be cut short", r.promised, r.given)
			r.promised = 0
		}
		return r.blame(err)
	}
	r.given, r.ahead = r.given+1, nil
	if c := r.cells[0]; !r.named && c.start < c.end && (!isDigit(r.buffer[c.start]) || len(r.cells) < r.minCells) {
		if r.inFooter(false) && r.skipFooter() {
			return io.EOF
		}
	}
	if r.skipTotal() {
		return io.EOF
	}
	if n := len(r.cells); n != len(r.Columns) && !r.options.Ragged && (n < r.minCells || r.filledFrom(len(r.Columns))) {
		return r.Errorf("the table has %d columns, but this row has %d: %.60q; mend or remove it",
			len(r.Columns), n, r.buffer[r.start:min(int(r.cells[n-1].end), r.start+256)])
	}
	return nil
}

// Preview moves to each later row in turn, for at most size bytes or until visit returns false, and comes
// back. Visit may ask for cells, but not for numbers or times.
func (r *Reader) Preview(size int, visit func() bool) {
	if !r.begun {
		r.start, r.cells = r.next, r.cells[:0]
	}
	_ = r.lookAhead(func() bool { return r.next-r.keep <= size && visit() }) // Next meets any error again
}

// Ahead returns the Sample and the rows below it, up to about size bytes. It must come before Next.
func (r *Reader) Ahead(size int) []Row {
	const maxCells = 1 << 16
	if len(r.Sample) < sampleRows || r.ahead != nil {
		return slices.Concat(r.Sample, r.ahead)
	}
	seen := 0
	r.Preview(size, func() bool {
		seen++
		if seen > len(r.Sample) {
			row := Row{Line: r.line, Cells: make([]string, len(r.cells))}
			for c := range row.Cells {
				row.Cells[c] = string(r.Cell(c))
			}
			r.ahead = append(r.ahead, row)
		}
		return seen*len(r.Columns) < maxCells
	})
	return slices.Concat(r.Sample, r.ahead)
}

// Hold refuses what a caller would keep of the table, if that does not fit into the cap.
func (r *Reader) Hold(what string, bytes int64) error { return r.cap.Hold(what, bytes) }

// Line returns the line on which the current row starts.
func (r *Reader) Line() int64 { return r.line }

// Len returns the number of cells in the current row.
func (r *Reader) Len() int { return len(r.cells) }

// EmptyRows counts the empty rows that were skipped between rows of data.
func (r *Reader) EmptyRows() int64 { return r.emptyRows }

// Warnings returns the guesses made so far.
func (r *Reader) Warnings() []string {
	switch {
	case r.declared != nil:
		return slices.Concat(r.declared.Warnings, r.warnings)
	case r.sheet != nil:
		return slices.Concat(r.sheet.Warnings(), r.warnings)
	}
	return r.warnings
}

// Warnf adds a warning.
func (r *Reader) Warnf(format string, args ...any) {
	r.warnings = append(r.warnings, fmt.Sprintf(format, args...))
}

// Errorf returns an error about the current row.
func (r *Reader) Errorf(format string, args ...any) error { return r.ErrorAt(r.line, format, args...) }

// RowBytes returns the length of the current row's text.
func (r *Reader) RowBytes() int { return r.next - r.start }

// ErrorAt is Errorf for a row that has been passed.
func (r *Reader) ErrorAt(line int64, format string, args ...any) error {
	if r.sheet != nil && r.sheet.Choice != "" { // the wrong sheet may be the cause
		return fmt.Errorf("row %d: %s (%s)", line, fmt.Sprintf(format, args...), r.sheet.Choice)
	}
	if r.typed {
		return fmt.Errorf("row %d: %s", line, fmt.Sprintf(format, args...))
	}
	return r.blame(lineError(line, format, args...))
}

func lineError(line int64, format string, args ...any) error {
	return fmt.Errorf("line %d: %s", line, fmt.Sprintf(format, args...))
}

// blame reports damaged compression in place of err if there is any, since it decodes to text that cannot be parsed.
func (r *Reader) blame(err error) error {
	if errors.Is(err, r.sourceErr) {
		return err
	}
	if damage := r.data.Damage(); damage != nil {
		return damage
	}
	return err
}

// describe names cell c of the current row in a message.
func (r *Reader) describe(c int) string {
	text := fmt.Sprintf("%.60q", stream.Western(r.cellStart(c, 256)))
	switch {
	case len(r.Header) > 0 && c < len(r.Columns) && r.Header[0][c] != "":
		return fmt.Sprintf("%s in column %.60q", text, r.Header[0][c])
	case len(r.cells) > 1:
		return fmt.Sprintf("%s in column %d", text, c+1)
	}
	return text
}
