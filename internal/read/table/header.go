package table

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/frame"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// A cellType is what a cell looks like, whatever the file's conventions.
type cellType uint8

const (
	gap cellType = iota
	number
	date
	timeOfDay
	garbled // starts like a number or a time, and is neither
	word
)

func classify(cell []byte) cellType {
	const maxValueLen = 2 << 10
	if len(cell) > maxValueLen {
		return word
	}
	if _, n := plainNumber(cell); n == len(cell) && n > 0 {
		return number
	}
	if _, ok := ISOTime(cell); ok {
		return date
	}
	if IsGap(cell) {
		return gap
	}
	if readNumber(cell).fits() {
		return number
	}
	if _, ok := parseClock(string(cell)); ok {
		return timeOfDay
	}
	if _, ok := parseStamp(cell); ok {
		return date
	}
	if rest := bytes.TrimLeft(cell, "+-.$("); len(rest) > 0 && isDigit(rest[0]) && !isListing(string(cell)) {
		return garbled
	}
	return word
}

// A Column counts what the sample holds in one column, apart from gaps, and has what the file declares of it.
type Column struct {
	Kind frame.Kind
	Role frame.Role

	Numbers, Dates, Clocks int
	Garbled                int // cells that only start like a number
	Words                  int
}

// Empty tells whether the sample holds nothing but gaps in the column.
func (c Column) Empty() bool { return c == Column{Kind: c.Kind, Role: c.Role} }

func (c Column) holdsValues() bool {
	return c.Numbers+c.Dates+c.Clocks > 0 && c.Numbers+c.Dates+c.Clocks >= c.Words
}

func profile(rows []Row, width int) []Column {
	columns := make([]Column, width)
	for _, row := range rows {
		for c, k := range row.types[:min(width, len(row.types))] {
			switch column := &columns[c]; k {
			case number:
				column.Numbers++
			case date:
				column.Dates++
			case timeOfDay:
				column.Clocks++
			case garbled:
				column.Garbled++
			case word:
				column.Words++
			}
		}
	}
	return columns
}

func (s *scanner) copyRow() Row {
	row := Row{
		Line: s.line, Cells: make([]string, len(s.cells)), types: make([]cellType, len(s.cells)),
		quoted: make([]bool, len(s.cells)),
	}
	for c := range s.cells {
		cell := s.cellStart(c, maxSampledCell)
		row.Cells[c], row.types[c], row.quoted[c] = string(cell), classify(cell), s.cells[c].quoted
	}
	return row
}

func (r Row) filled() (n int) {
	for _, cell := range r.Cells {
		if cell != "" {
			n++
		}
	}
	return n
}

func (r Row) hasValue() bool {
	return slices.ContainsFunc(r.types, func(k cellType) bool { return k == number || k == date || k == timeOfDay })
}

// sample copies the next rows. An error below the first comes again when Next gets there.
func (r *Reader) sample() ([]Row, error) {
	r.start, r.cells, r.begun = r.next, r.cells[:0], false
	rows := make([]Row, 0, sampleRows)
	var empty int64
	cells := 0
	err := r.lookAhead(func() bool {
		row := r.copyRow()
		row.apart, empty = r.emptyRows > empty, r.emptyRows
		rows, cells = append(rows, row), cells+len(row.Cells)
		return len(rows) < sampleRows && (len(rows) < 3 || r.next-r.keep < sampleSize && cells < sampleCells)
	})
	if len(rows) == 0 && !stream.IsEnd(err) {
		return nil, err
	}
	return rows, r.unread
}

// findHeader samples the first rows, and moves past those that are no data.
func (r *Reader) findHeader() error {
	rows, err := r.sample()
	if err != nil || len(rows) == 0 {
		if err == nil && r.comment != nil && r.nextLine == 1 && r.atEnd() {
			r.Warnf("every line starts with # and was skipped as a comment; put a header above them if they are rows")
		}
		return err
	}
	if !r.named {
		rows = withoutNotes(rows)
	}
	width, top := usualWidth(rows), 1
	r.promised = promisedRows(rows, r.separator)
	if r.promised > 0 {
		width, rows = len(rows[1].Cells), rows[1:]
		if err := r.scanRow(); err != nil {
			return err
		}
		top = 0
	} else if !r.named {
		top = r.countTopRows(rows, width)
	}
	if r.options.IsData != nil && !r.named {
		if first := slices.IndexFunc(rows[:top], r.options.IsData); first >= 0 {
			top = first
		} else if !slices.ContainsFunc(rows[:top], func(row Row) bool { return row.filled() > 1 }) && r.namesData(rows[top:]) {
			top++
		}
	}
	for range top {
		if err := r.scanRow(); err != nil {
			return err
		}
	}
	r.emptyRows, r.begun = 0, false
	r.Sample = rows[top:]
	r.takeHeader(rows[:top], width)
	if len(r.Header) > 0 {
		width = len(r.Header[0])
	} else if len(r.Sample) > 0 && !r.options.Ragged {
		width = min(width, len(r.Sample[0].Cells))
	}
	r.Columns = profile(r.Sample, width)
	// Separators at the end of a row, with nothing between them, are optional.
	r.minCells = width
	for r.minCells > 1 && r.Columns[r.minCells-1].Empty() && (r.Header == nil || r.Header[0][r.minCells-1] == "") {
		r.minCells--
	}
	if r.typed {
		r.minCells = 1
	}
	r.admitHashRows()
	return nil
}

// namesData reports whether the first row starts with a gap and has no value, but a word above cells that IsData knows.
// That tells a header whose only column of numbers has no name, as pandas writes its index.
func (r *Reader) namesData(rows []Row) bool {
	if len(rows) == 0 || rows[0].Cells[0] != "" || rows[0].hasValue() || r.options.IsData(rows[0]) {
		return false
	}
	return slices.ContainsFunc(rows[1:], func(row Row) bool {
		var named Row
		for c, k := range rows[0].types {
			if k == word {
				named.Cells = append(named.Cells, row.Cell(c))
			}
		}
		return r.options.IsData(named)
	})
}

// usualWidth returns the commonest width in the lower half of rows.
func usualWidth(rows []Row) (width int) {
	counts := map[int]int{}
	for _, row := range rows[len(rows)/2:] {
		n := len(row.Cells)
		counts[n]++
		if counts[n] > counts[width] || counts[n] == counts[width] && n > width {
			width = n
		}
	}
	return width
}

// countTopRows counts the titles and header rows.
func (r *Reader) countTopRows(rows []Row, width int) (top int) {
	first := slices.IndexFunc(rows, Row.hasValue)
	if first < 0 {
		return countTextTop(rows)
	}
	if years := findYearRow(rows); years >= 0 {
		if rows[years].types[1] != word {
			r.Warnf("line %d holds numbers, but was taken for the header", rows[years].Line)
		}
		return years + 1
	}
	columns := profile(rows[max(first, len(rows)/2):], width)
	if !slices.ContainsFunc(columns, Column.holdsValues) {
		columns = profile(rows[first:], width)
	}
	for i, row := range rows {
		// In one column, a second word is a bad value unless a title precedes it.
		if width == 1 && top > 0 && !row.apart && !strings.Contains(rows[i-1].Cells[0], " ") {
			break
		}
		var words, values, misplaced int
		dated := false
		for c, k := range row.types[:min(width, len(row.types))] {
			switch column := columns[c]; {
			case !column.holdsValues() || k == gap:
			case k == word && column.Dates > 0 && (!row.hasValue() || IsTimeName(row.Cells[c]) || row.filled() < width),
				k == date && column.Dates == 0 && c > 0:
				misplaced++
			case k == word, k == garbled && top == 0 && width > 1 && !row.hasValue() && column.Garbled == 0:
				words++
			default:
				values++
				dated = dated || k == date
			}
		}
		short := len(row.Cells) < width && row.types[0] == word &&
			(len(row.Cells) == 1 || !r.options.Ragged && row.filled() <= 2 && strings.HasSuffix(row.Cells[0], ":"))
		switch {
		case short, values == 0 && words > 0, misplaced > 0 && (!dated || row.types[0] == word):
			top = i + 1
		case values == 0:
			// Gaps alone are data, unless a header follows.
		case top == 0 && i+1 < len(rows) && row.Cells[0] == "" && (columns[0].Dates > 0 && !dated || countsUp(row.Cells[1:], 0)):
			top = i + 1
		case top == 0 && i+1 < len(rows) && !dated && (words > values || words > 0 && row.types[0] == word && width > 2 ||
			isNumbering(row, rows[i+1:]) || isShareCodes(row, rows[i+1:]) || r.options.Numbered && isLabelledNumbering(row)):
			r.Warnf("line %d holds numbers, but was taken for the header", row.Line)
			top = i + 1
		default:
			return top
		}
	}
	return top
}

// countTextTop serves a sample without values: a header ends with the first
// row that has several names, or with the rows that yfinance puts below it.
func countTextTop(rows []Row) int {
	if !slices.Contains(rows[0].types, word) {
		return 0
	}
	top := 1 + max(0, slices.IndexFunc(rows, func(r Row) bool { return r.filled() > 1 }))
	if last := len(rows) - 1; last < 3 && IsTimeName(rows[last].Cells[0]) {
		return last + 1
	}
	return top
}

// takeHeader tells the titles from the header among the rows above the data.
func (r *Reader) takeHeader(top []Row, width int) {
	if len(top) == 0 {
		if s := scanText(bytes.TrimLeft(r.comment, "#"), r.separator); width > 1 && s.scanRow() == nil && len(s.cells) == width {
			if row := s.copyRow(); !row.hasValue() {
				r.addHeader(row, 0, width)
			}
		}
		return
	}
	maxFilled := 0
	for _, row := range top {
		maxFilled = max(maxFilled, min(row.filled(), width))
	}
	first := -1
	for i, row := range top {
		// The column of row names often has no name itself.
		full := row.filled() >= maxFilled || row.filled() == maxFilled-1 && row.Cells[0] == ""
		if full && (len(row.Cells) > 1 || width == 1 || row.isQuoted(0) && width == 2) && (first < 0 || row.apart || width == 1) {
			first = i
		}
	}
	// A spreadsheet pads a title with separators.
	if first < 0 || maxFilled == 1 && width > 1 && top[first].Cells[0] != "" && len(r.Sample) > 0 && r.Sample[0].apart {
		first = len(top)
	}
	if first > 0 {
		r.Warnf("line %d (%.40q) was skipped as a title%s",
			top[0].Line, stream.Western([]byte(top[0].Cells[0])), andMore(first-1))
	}
	if first == len(top) {
		return
	}
	shift, named := 0, len(top[first].Cells)
	if named == width-1 && len(r.Sample) > 0 && r.Sample[0].isQuoted(0) && top[first].isQuoted(0) &&
		r.Sample[0].Cell(named) != "" {
		shift = 1 // R writes no name above its row names
	}
	for _, row := range top[first:] {
		r.addHeader(row, shift, named+shift)
	}
	r.HeaderLine = top[first].Line
}

func andMore(n int) string {
	if n == 0 {
		return ""
	}
	return ", with " + strconv.Itoa(n) + " more below it"
}

func (r *Reader) addHeader(row Row, shift, width int) {
	names := make([]string, width)
	for c := shift; c < width; c++ {
		names[c] = r.guessName([]byte(row.Cell(c - shift)))
	}
	r.Header = append(r.Header, names)
}
