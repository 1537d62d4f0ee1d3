package xlsx

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/read/record"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

const maxColumns, maxRows = 1 << 14, 1 << 24

// A Sheet gives rows as a program would save them as text: each in its line, and from the first column in use.
type Sheet struct {
	// Warning is about the choice of the sheet, or "".
	Warning string

	book *workbook
	tags *tagScanner
	io.Closer
	cap          stream.Cap
	first, width int   // the column that rows start with, and how many are given at least
	given, next  int64 // rows; next is that of a row whose tag has been read, or 0
	hasNumber    bool  // the last row does
	leftmost     int   // the first column with a value so far
	value        []byte
}

// A sheetSample is what the first rows of a sheet hold.
type sheetSample struct{ first, width, rowsWithNumbers int }

func (w *workbook) start(entry sheetEntry, limit stream.Cap) (*Sheet, error) {
	tags, closer, err := w.open(entry.part)
	return &Sheet{book: w, tags: tags, Closer: closer, cap: limit, leftmost: maxColumns}, damaged(err)
}

func (w *workbook) sample(entry sheetEntry, limit stream.Cap) (t sheetSample, err error) {
	const sampled = 64
	s, err := w.start(entry, limit)
	if err != nil {
		return t, err
	}
	for seen := 0; seen < sampled && err == nil; {
		var row record.Row
		err = s.Next(&row)
		t.width, seen = max(t.width, row.Cells()), seen+min(row.Cells(), 1)
		if s.hasNumber {
			t.rowsWithNumbers++
		}
	}
	t.first = min(s.leftmost, t.width)
	if stream.IsEnd(err) {
		err = nil
	}
	return t, cmp.Or(err, s.Close())
}

func (w *workbook) openSheet(entry sheetEntry, limit stream.Cap) (*Sheet, error) {
	t, err := w.sample(entry, limit)
	if err != nil {
		return nil, err
	}
	s, err := w.start(entry, limit)
	s.first, s.width = t.first, t.width-t.first
	return s, err
}

// Next adds the cells of the next row, or returns io.EOF.
func (s *Sheet) Next(row *record.Row) error {
	s.hasNumber = false
	for s.next == 0 && s.tags.next() {
		if string(s.tags.name) == "row" {
			s.startRow()
		}
	}
	if s.next == 0 || s.tags.err != nil {
		return cmp.Or(damaged(s.tags.err), io.EOF)
	}
	s.given++
	if s.given < s.next {
		return nil
	}
	s.next = 0
	column := -1
	for more := !s.tags.empty; more && s.tags.next() && string(s.tags.name) != "/row"; {
		if string(s.tags.name) != "c" {
			continue
		}
		var err error
		column, err = s.readCell(row, column+1)
		if err != nil {
			return fmt.Errorf("row %d: %w", s.given, err)
		}
	}
	for row.Cells() > 0 && row.Cells() < s.width {
		row.Number(nil)
	}
	return damaged(s.tags.err)
}

func (s *Sheet) startRow() {
	s.next = s.given + 1
	for name, value := s.tags.attribute(); name != nil; name, value = s.tags.attribute() {
		if string(name) == "r" {
			s.next, _ = strconv.ParseInt(string(value), 10, 64) // 0 is refused
			break
		}
	}
	if s.next <= s.given || s.next > maxRows {
		s.tags.err = errors.New("its rows are out of order")
	}
}

// readCell reads the cell whose tag is current. It lies in the given column, unless it names a later one.
func (s *Sheet) readCell(row *record.Row, minColumn int) (column int, err error) {
	tags, cellType, format := s.tags, byte('n'), style{}
	column = minColumn
	for name, value := tags.attribute(); name != nil; name, value = tags.attribute() {
		switch string(name) {
		case "r":
			column = columnOf(value)
		case "s":
			if at, err := strconv.Atoi(string(value)); err == nil && at >= 0 && at < len(s.book.styles) {
				format = s.book.styles[at]
			}
		case "t":
			cellType = 't'
			if len(value) == 1 {
				cellType = value[0]
			}
		}
	}
	if column < minColumn || column >= maxColumns {
		return 0, damaged(errors.New("its cells are out of order"))
	}
	formula := s.readValue()
	switch {
	case tags.err != nil:
		return 0, damaged(tags.err)
	case len(s.value) == 0 && formula && cellType == 'n':
		return 0, fmt.Errorf("the formula in column %d has no saved value; "+
			"open the workbook in a spreadsheet program, and save it again", column+1)
	case len(s.value) == 0:
		return column, nil
	case column < s.first:
		return 0, fmt.Errorf("column %d lies to the left of the table, but is not empty; clear it", column+1)
	}
	s.leftmost = min(s.leftmost, column)
	for row.Cells() < column-s.first {
		row.Number(nil)
	}
	return column, cmp.Or(s.addValue(row, cellType, format), s.cap.Hold("the row", 4*row.Size()))
}

// columnOf reads the letters of a reference such as AB12.
func columnOf(reference []byte) (column int) {
	for i := 0; i < min(len(reference), 4) && reference[i] >= 'A' && reference[i] <= 'Z'; i++ {
		column = 26*column + int(reference[i]-'A') + 1
	}
	return column - 1
}

// readValue reads to the end of the cell, and reports whether it has a formula.
func (s *Sheet) readValue() (formula bool) {
	s.value = s.value[:0]
	for more := !s.tags.empty; more && s.tags.next() && string(s.tags.name) != "/c"; {
		switch string(s.tags.name) {
		case "/v":
			s.value = s.tags.appendText(s.value[:0])
		case "is":
			s.value = s.tags.appendString(s.value[:0], "/is")
		case "f":
			formula = true
		}
	}
	return formula
}

func (s *Sheet) addValue(row *record.Row, cellType byte, format style) error {
	switch cellType {
	case 's':
		at, err := strconv.ParseInt(string(s.value), 10, 64)
		if err != nil || at < 0 || at >= s.book.count {
			return damaged(errors.New("a cell names a string that it lacks"))
		}
		text, err := s.book.strings.Get(at)
		row.Text(append(s.value[:0], text...))
		return err
	case 'b':
		row.Text([]byte(strconv.FormatBool(s.value[0] == '1' || s.value[0] == 't')))
	case 'n':
		s.hasNumber = true
		s.addNumber(row, format)
	default:
		row.Text(s.value)
	}
	return nil
}

func (s *Sheet) addNumber(row *record.Row, format style) {
	if format.date || format.clock {
		if serial, err := strconv.ParseFloat(string(s.value), 64); err == nil {
			if text, ok := s.book.epoch.appendTime(s.value[:0], serial, format); ok {
				row.Text(text)
				return
			}
		}
	}
	whole := true
	for _, c := range s.value {
		if c < '+' || c == ',' {
			row.Text(s.value)
			return
		}
		whole = whole && c-'0' <= 9
	}
	if zeros := int(format.digits) - len(s.value); zeros > 0 && whole {
		s.value = append(bytes.Repeat([]byte("0"), zeros), s.value...)
	}
	row.Number(s.value)
}
