package seqio

import (
	"bytes"
	"errors"
	"io"
	"time"

	"github.com/seqjoin/seqjoin/internal/base/clock"
	"github.com/seqjoin/seqjoin/internal/read/npy"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/read/table"
)

// SeriesOptions settles what a file of series leaves open.
type SeriesOptions struct {
	// Columns chooses the columns to read, or with Rows the rows: by name,
	// matched without case, or by a number from 1 where no name matches.
	Columns []string
	// Rows reads one series a row. A label or class in front is no value.
	Rows bool
	// Dates is "dmy" or "mdy", or "" to work the order out.
	Dates string
	// Decimal is the decimal mark, "." or ",", or "" to work it out.
	Decimal string
	// Ticker names the column that splits a table into series, or several with commas between them.
	// With "none" nothing splits it, and with "" the names and the times decide.
	Ticker string
	// Encoding names the code page of text that is not Unicode, such as "shift_jis", or is "" to work it out.
	Encoding string
	// Sheet names the sheet of a workbook, or the member of a JSON object; "" takes the first with data.
	Sheet string
	// Zone names the zone of the times that state none, such as "America/New_York" or "+05:30". With "" they are
	// taken for UTC. The order of the rows settles the hour that repeats when daylight saving ends.
	Zone string
	// Finite makes an infinite value in a table an error, which gives its line.
	Finite bool
}

// A Sample is one value of one series.
type Sample struct {
	Series int     // counts from 0 in this file
	Time   int64   // microseconds since 1970 UTC; 0 without times
	Value  float64 // NaN is a gap
	Offset int64   // what the row's local time is ahead of Time, in microseconds
}

// SeriesInfo describes a series.
type SeriesInfo struct {
	Name   string // "" where the series is to be named by its file
	Column string // the column taken; "" for bare numbers
	Timed  bool
	Zoned  bool // its times state a zone, or were read in one
	// DateOffset is not 0 if all rows stand at local midnight, and some outside UTC. A row's date
	// as written is then the midnight nearest to its time plus so many microseconds.
	DateOffset int64
}

// A SeriesReader streams the samples of one file.
type SeriesReader struct {
	data   *stream.Data
	head   string // and no slice, since a SeriesReader is comparable
	layout layout
	table  *table.Reader // nil for other formats
	zone   *time.Location
	err    error
}

// A layout turns one arrangement of values into samples. Its read fills p,
// unless it returns an error.
type layout interface {
	read(p []Sample) (int, error)
	found() []SeriesInfo
	list() *seriesList
}

var seriesFormats = []stream.Format[func(*SeriesReader, SeriesOptions) (layout, error)]{
	{Name: "NumPy array", Sniff: stream.Magic(npy.Magic), Open: openArray},
	{Name: "vectors", Sniff: npy.IsVecs, Open: openVecs},
	{Name: ".ts", Sniff: isCases, Open: openCases},
	{Name: "table", Open: openTable},
}

var errSeriesClosed = errors.New("the series reader is closed")

// NewSeriesReader reads the start of r to find its format and layout.
func NewSeriesReader(r io.Reader, o SeriesOptions) (*SeriesReader, error) {
	if err := o.forTable().Check(); err != nil {
		return nil, err
	}
	zone, err := clock.Load(o.Zone)
	if err != nil {
		return nil, err
	}
	data, err := stream.DecompressOrZip(r)
	if err != nil {
		return nil, err
	}
	s := &SeriesReader{data: data, zone: zone}
	head := data.Head
	if bytes.ContainsAny(head[:min(len(head), 4)], "#%\x00") { // comments or a row may fill the usual head
		head, err = data.Peek(npy.VecsHead)
	}
	if data.Parts != nil {
		head = nil // only tables come in parts, so no other format may take the first for the whole
	}
	if err == nil {
		s.head = string(head)
		s.layout, err = stream.Recognise(seriesFormats, head).Open(s, o)
	}
	if err != nil {
		s.layout = nil // it may be half made
		_ = s.Close()  // the first error is the cause
		return nil, err
	}
	return s, nil
}

func (o SeriesOptions) forTable() table.Options {
	return table.Options{
		Dates: o.Dates, Decimal: o.Decimal, Encoding: o.Encoding, Sheet: o.Sheet,
		Ragged: o.Rows, Unroll: !o.Rows, Chosen: len(o.Columns) > 0,
	}
}

func openTable(r *SeriesReader, o SeriesOptions) (_ layout, err error) {
	r.table, err = table.NewReader(r.data, o.forTable())
	if err != nil {
		return nil, err
	}
	if o.Rows {
		return newRowLayout(r.table, o, r.zone)
	}
	return newColumnLayout(r.table, o, r.zone)
}

func errInfinite(t *table.Reader, c int) error {
	return t.Errorf("%.40q is infinite, and cannot be compared; mend it, or write NA for a gap", t.Cell(c))
}

// Read fills p with the next samples, in the order of the file. At the end it
// returns 0 and [io.EOF].
func (r *SeriesReader) Read(p []Sample) (int, error) {
	if r.err != nil {
		return 0, r.err
	}
	var n int
	n, r.err = r.layout.read(p)
	if n > 0 {
		return n, nil
	}
	return 0, r.err
}

// Series describes the series met so far, which are all after [io.EOF]. A file
// that is empty or holds only a header has none.
func (r *SeriesReader) Series() []SeriesInfo { return r.layout.found() }

// Admit has r ask before it holds another series, which bounds its memory. Call it before Read. Once admit has said
// no, the samples and [SeriesReader.Series] mean nothing. Reading on then only counts: admit is called about once for
// each further series.
func (r *SeriesReader) Admit(admit func(name string) bool) { r.layout.list().admit = admit }

// Warnings returns the guesses so far that the user should hear of.
func (r *SeriesReader) Warnings() []string {
	if r.table == nil {
		return nil
	}
	return r.table.Warnings()
}

// Close releases the decoders, and leaves the underlying reader open.
func (r *SeriesReader) Close() error {
	if errors.Is(r.err, errSeriesClosed) {
		return nil
	}
	r.err = errSeriesClosed
	if r.layout != nil {
		r.layout = closedLayout{&seriesList{series: r.Series()}}
	}
	if r.table != nil {
		return errors.Join(r.table.Close(), r.data.Close())
	}
	return r.data.Close()
}
