package seqio

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/seqjoin/seqjoin/internal/read/frame"
	"github.com/seqjoin/seqjoin/internal/read/table"
)

// A rowLayout reads a table with one series a row.
type rowLayout struct {
	table   *table.Reader
	label   int      // the column that names the rows, or -1
	from    int      // the first column of values
	to      int      // the end of those columns
	times   []Sample // of those columns, if the header holds dates
	clock   seriesClock
	wanted  []string
	matched []bool
	finite  bool

	seriesList
	rows      int
	next, end int // columns of the current row
}

var classNames = strings.Fields("class label target id index unnamed0")

func newRowLayout(t *table.Reader, o SeriesOptions, zone *time.Location) (l *rowLayout, err error) {
	l = &rowLayout{
		table: t, label: -1, to: math.MaxInt, finite: o.Finite, wanted: o.Columns,
		matched: make([]bool, len(o.Columns)),
	}
	if len(t.Sample) == 0 {
		return l, nil
	}
	named := func(c int, names []string) bool {
		return t.Header != nil && slices.Contains(names, table.Fold(t.Header[0][c]))
	}
	isLabel := t.Labels(func(int) bool { return false })
	for ; l.from < len(t.Columns)-1; l.from++ {
		c, column := l.from, t.Columns[l.from]
		text := column.Words+column.Dates+column.Clocks > 0 && (column.Numbers == 0 || c == 0 && column.Words > column.Numbers)
		if text || named(c, tickerNames) || isLabel(c) && !named(c, []string{""}) && !named(c, classNames) {
			if l.label < 0 {
				l.label = c
			}
		} else if !named(c, classNames) && (c > 0 || !named(c, []string{""})) {
			break
		}
	}
	if o.Ticker != "" && t.Header != nil {
		columns, err := matchColumns("--ticker", []string{o.Ticker}, t.Header[0], make([]string, len(t.Columns)))
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", t.HeaderLine, err)
		}
		if columns[0] > l.from {
			return nil, fmt.Errorf("line %d: with --rows, the column of --ticker must stand before the values", t.HeaderLine)
		}
		l.label, l.from = columns[0], max(l.from, columns[0]+1)
	}
	if l.from > 1 {
		t.Warnf("the first %d columns were taken for labels, not values", l.from)
	}
	if l.from == 0 && t.Header == nil && startsWithClass(t) {
		l.from = 1
		t.Warnf("the whole number that starts each row was taken for a class label, not a value")
	}
	if t.Header == nil {
		return l, nil
	}
	l.to = len(t.Columns)
	for l.to > l.from+1 &&
		(isLabel(l.to-1) || named(l.to-1, classNames) || named(l.to-1, []string{""}) && t.Columns[l.to-1].Empty()) {
		l.to--
		if l.label < 0 && isLabel(l.to) && !named(l.to, classNames) && t.Columns[l.to].Role != frame.Partition {
			l.label = l.to
		}
	}
	return l, l.readTimes(zone)
}

func (l *rowLayout) readTimes(zone *time.Location) error {
	times, err := l.table.HeaderTimes(l.table.Header[0][l.from:l.to])
	l.clock = newSeriesClock(zone)
	for _, written := range times {
		at, offset, err := l.clock.add(written)
		if err != nil {
			return fmt.Errorf("line %d: a time %w", l.table.HeaderLine, err)
		}
		l.times = append(l.times, Sample{Time: at, Offset: offset})
	}
	return err
}

// startsWithClass recognises the layout of the UCR archive: small whole numbers
// in front of values that are mostly fractions.
func startsWithClass(t *table.Reader) bool {
	const maxClass = 1000
	var fractions, values int
	for _, row := range t.Sample {
		if class := t.Peek(row.Cell(0)); class != math.Trunc(class) || math.Abs(class) > maxClass {
			return false
		}
		for _, cell := range row.Cells[1:min(len(row.Cells), 32)] {
			if value := t.Peek(cell); !math.IsNaN(value) {
				values++
				if value != math.Trunc(value) {
					fractions++
				}
			}
		}
	}
	return len(t.Sample) > 1 && 4*fractions > 3*values
}

func (l *rowLayout) read(p []Sample) (n int, err error) {
	for n < len(p) {
		if l.next >= l.end {
			if err := l.nextRow(); err != nil {
				return n, err
			}
			continue
		}
		sample := Sample{Series: len(l.series) - 1}
		sample.Value, err = l.table.Number(l.next)
		if err != nil {
			return n, err
		}
		if math.IsInf(sample.Value, 0) && l.finite {
			return n, errInfinite(l.table, l.next)
		}
		if l.times != nil {
			sample.Time, sample.Offset = l.times[l.next-l.from].Time, l.times[l.next-l.from].Offset
		}
		p[n] = sample
		l.next++
		n++
	}
	return n, nil
}

func (l *rowLayout) nextRow() error {
	t := l.table
	if err := t.Next(); err != nil {
		return l.finish(err)
	}
	l.rows++
	// Empty cells at the end only pad a short row.
	l.end = t.Len()
	for l.end > 0 && len(t.Cell(l.end-1)) == 0 {
		l.end--
	}
	if t.Header != nil && l.end > len(t.Columns) {
		return t.Errorf("the header has %d columns, but this row has %d; mend it", len(t.Columns), l.end)
	}
	l.next, l.end = l.from, min(l.end, l.to)
	name := rowName(l.rows - 1)
	if l.label >= 0 && len(t.Cell(l.label)) > 0 {
		name = t.Name(t.Cell(l.label))
	}
	if !l.wants(name) {
		l.next = l.end
	}
	if l.next < l.end {
		l.add(SeriesInfo{Name: l.names.claim(name, l.rows), Timed: l.times != nil})
		l.clock.describe(&l.series[len(l.series)-1])
	}
	return nil
}

func rowName(index int) string { return "row" + strconv.Itoa(index+1) }

func (l *rowLayout) wants(name string) bool {
	wants := len(l.wanted) == 0
	for i, want := range l.wanted {
		if strings.EqualFold(want, name) || isNumbered(want, "row", l.rows-1) {
			wants, l.matched[i] = true, true
		}
	}
	return wants
}

func (l *rowLayout) finish(err error) error {
	if i := slices.Index(l.matched, false); i >= 0 && l.rows > 0 && errors.Is(err, io.EOF) {
		return fmt.Errorf(
			"line %d: the file ends without a row %q; with --rows, --column takes a row's label or a number from 1 to %d",
			l.table.Line(), l.wanted[i], l.rows)
	}
	return err
}
