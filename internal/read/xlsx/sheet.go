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
// A merged cell is repeated in all that it covers, and a row of totals is empty.
type Sheet struct {
	// Choice says which sheets were not read, or is "".
	Choice string

	book *workbook
	tags *tagScanner
	io.Closer
	cap            stream.Cap
	first, width   int   // the column that rows start with, and how many are given at least
	given, next    int64 // rows; next is that of a row whose tag has been read, or 0
	leftmost       int   // the first column with a value so far
	merges         merges
	tally          rowTally     // of the last row
	computed       map[int]bool // the columns in which some formula has a value other than 0
	value, formula []byte

	totals       []int64 // the first rows that were skipped as such
	hasEarlyDate bool
}

// A cell is a value as text.
type cell struct {
	text     []byte
	isNumber bool
}

func (c cell) addTo(row *record.Row) {
	if c.isNumber || len(c.text) == 0 {
		row.Number(c.text)
	} else {
		row.Text(c.text)
	}
}

// Warnings returns the guesses made so far.
func (s *Sheet) Warnings() (warnings []string) {
	if s.Choice != "" {
		warnings = append(warnings, s.Choice)
	}
	if s.totals != nil {
		warnings = append(warnings, fmt.Sprintf("rows whose formulas sum up those above them were skipped, such as %d", s.totals))
	}
	if s.hasEarlyDate {
		warnings = append(warnings, "programs count the days before 1900 differently, so such dates may be a day off; "+
			"save them as text to be sure")
	}
	return warnings
}

func (w *workbook) start(entry sheetEntry, merged []merge, limit stream.Cap) (*Sheet, error) {
	tags, closer, err := w.open(entry.part)
	return &Sheet{
		book: w, tags: tags, Closer: closer, cap: limit, leftmost: maxColumns,
		merges: merges{waiting: merged}, computed: map[int]bool{},
	}, damaged(err)
}

func (w *workbook) openSheet(entry sheetEntry, limit stream.Cap) (*Sheet, error) {
	merged, err := w.readMerges(entry.part, limit)
	if err != nil {
		return nil, err
	}
	t, err := w.sample(entry, merged, limit)
	if err != nil {
		return nil, err
	}
	s, err := w.start(entry, merged, limit)
	s.first, s.width, s.computed = t.first, t.width-t.first, t.computed
	return s, err
}

// Next adds the cells of the next row, or returns io.EOF.
func (s *Sheet) Next(row *record.Row) error {
	const maxListed = 5
	switch err := s.readRow(row); {
	case err != nil:
		return err
	case s.tally.isTotals():
		row.Clear()
		if len(s.totals) < maxListed {
			s.totals = append(s.totals, s.given)
		}
	case s.tally.uncomputed != nil:
		return fmt.Errorf("row %d: %w", s.given, s.tally.uncomputed)
	}
	return nil
}

func (s *Sheet) readRow(row *record.Row) error {
	s.tally = rowTally{}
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
	s.merges.moveTo(s.given)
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
	if s.tally.values == 0 {
		return damaged(s.tags.err)
	}
	// A title is often merged across the table, and must not pass for a row of names.
	if m := s.merges.at(s.first + row.Cells() - 1); s.tally.values == 1 && m != nil && m.left < m.right {
		m.value = cell{}
	}
	return cmp.Or(s.fill(row, max(s.first+s.width, s.merges.end())), damaged(s.tags.err))
}

// fill adds the cells up to a column, which are empty unless they are merged.
func (s *Sheet) fill(row *record.Row, end int) error {
	for column := s.first + row.Cells(); column < end; column++ {
		m := s.merges.at(column)
		if m == nil {
			row.Number(nil)
			continue
		}
		m.value.addTo(row)
		if err := s.cap.Hold("the row", 4*row.Size()); err != nil {
			return err
		}
	}
	return nil
}

func (s *Sheet) startRow() {
	s.next = s.given + 1
	for name, value := s.tags.attribute(); name != nil; name, value = s.tags.attribute() {
		if string(name) == "r" {
			s.next, _ = strconv.ParseInt(string(value), 10, 64) // 0 is refused
			break
		}
	}
	switch {
	case s.next > maxRows:
		s.tags.err = limitError(fmt.Sprintf("the sheet has more rows than the limit of %d", maxRows))
	case s.next <= s.given:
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
	if column >= maxColumns {
		return 0, limitError(fmt.Sprintf("the sheet has more columns than the limit of %d", maxColumns))
	}
	if column < minColumn {
		return 0, damaged(errors.New("its cells are out of order"))
	}
	switch hasFormula := s.readValue(); {
	case cellType == 'n' && hasFormula:
		s.tallyFormula(column)
	case cellType == 'n' && len(s.value) > 0:
		s.tally.others++
	}
	switch {
	case tags.err != nil:
		return 0, damaged(tags.err)
	case len(s.value) == 0:
		return column, nil
	case column < s.first:
		return 0, fmt.Errorf("column %d lies to the left of the table, but is not empty; clear it", column+1)
	}
	s.leftmost = min(s.leftmost, column)
	s.tally.values++
	value, err := s.decode(cellType, format)
	if err := cmp.Or(err, s.fill(row, column)); err != nil {
		return 0, err
	}
	value.addTo(row)
	if m := s.merges.at(column); m != nil && m.top == s.given && m.left == column {
		m.value = cell{bytes.Clone(value.text), value.isNumber}
	}
	return column, s.cap.Hold("the row", 4*row.Size())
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
	s.value, s.formula = s.value[:0], s.formula[:0]
	for more := !s.tags.empty; more && s.tags.next() && string(s.tags.name) != "/c"; {
		switch string(s.tags.name) {
		case "/v":
			s.value = s.tags.appendText(s.value[:0])
		case "is":
			s.value = s.tags.appendString(s.value[:0], "/is")
		case "f":
			formula = true
		case "/f":
			s.formula = s.tags.appendText(s.formula[:0])
		}
	}
	return formula
}

func (s *Sheet) decode(cellType byte, format style) (cell, error) {
	switch cellType {
	case 's':
		at, err := strconv.ParseInt(string(s.value), 10, 64)
		if err != nil || at < 0 || at >= s.book.count {
			return cell{}, damaged(errors.New("a cell names a string that it lacks"))
		}
		text, err := s.book.strings.Get(at)
		return cell{text: append(s.value[:0], text...)}, err
	case 'b':
		return cell{text: strconv.AppendBool(s.value[:0], s.value[0] == '1' || s.value[0] == 't')}, nil
	case 'n':
		s.tally.numbers++
		return s.decodeNumber(format), nil
	}
	return cell{text: s.value}, nil
}

func (s *Sheet) decodeNumber(format style) cell {
	if format.date || format.clock {
		if serial, err := strconv.ParseFloat(string(s.value), 64); err == nil {
			if serial < 1 && s.book.epoch == epoch1900 && format.date {
				// XlsxWriter counts back from the last day of 1899, and the others from the day before.
				// It also writes 0 for the first day of 1900.
				s.hasEarlyDate = s.hasEarlyDate || !s.book.byXlsxWriter() || serial >= 0
				if s.book.byXlsxWriter() {
					serial++
				}
			}
			if text, ok := s.book.epoch.appendTime(s.value[:0], serial, format); ok {
				return cell{text: text}
			}
		}
	}
	whole := true
	for _, c := range s.value {
		if c < '+' || c == ',' {
			return cell{text: s.value}
		}
		whole = whole && c-'0' <= 9
	}
	if zeros := int(format.digits) - len(s.value); zeros > 0 && whole {
		s.value = append(bytes.Repeat([]byte("0"), zeros), s.value...)
	}
	return cell{text: s.value, isNumber: true}
}
