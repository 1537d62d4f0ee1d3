package table

import (
	"bytes"
	"io"
	"slices"
)

const (
	sampleRows  = 48
	sampleSize  = 1 << 20
	sampleCells = 1 << 17 // an empty cell is one byte of text, but many more of memory
	judgedCells = 64
	judgedRows  = 8 // how many rows at the end of the sample choose the separator
)

// findSeparator reads the first lines and chooses how to cut them.
func (r *Reader) findSeparator() error {
	if r.typed {
		r.setSeparator(',')
		return nil
	}
	head, err := r.readHead()
	if err != nil {
		return err
	}
	if line, _, _ := bytes.Cut(head[:min(len(head), 16)], []byte("\n")); r.takeDeclaration(line) {
		return r.scanRow()
	}
	if r.options.Separator != 0 {
		r.setSeparator(r.options.Separator)
		return nil
	}
	lines := firstLines(head)
	if len(lines) == 0 {
		r.setSeparator(',')
		return nil
	}
	var best trial
	for _, separator := range []byte{'\t', ';', '|', ',', blanks} {
		if separator != blanks && !slices.ContainsFunc(lines, func(l []byte) bool { return bytes.IndexByte(l, separator) >= 0 }) {
			continue
		}
		if t := trySeparator(head, lines, separator); t.beats(best) {
			best = t
		}
	}
	if (best.separator == ',' || best.separator == blanks) && r.isOneColumn(lines, best.separator) {
		best.separator = noSeparator
	}
	if best.separator == ',' && r.options.Decimal == "" && r.options.Unroll {
		if err := r.checkPairs(head, lines); err != nil {
			return err
		}
	}
	r.setSeparator(best.separator)
	if r.options.Unroll && len(lines) == 1 && best.numbers && best.separator != noSeparator {
		probe := scanText(head, noSeparator)
		r.unrolled, r.soleLine = probe.scanRow() == nil, probe.line
	}
	return nil
}

// readHead returns the first lines whole, or the start of a very long one.
func (r *Reader) readHead() ([]byte, error) {
	for {
		r.fill()
		if err := refuseBinary(r.buffer); err != nil {
			return nil, err
		}
		if r.sourceErr != nil && !r.atEnd() {
			return nil, r.sourceErr
		}
		end := bytes.LastIndexAny(r.buffer, "\r\n") + 1
		switch large := len(r.buffer) >= sampleSize; {
		case r.atEnd():
			return r.buffer, nil
		case len(firstLines(r.buffer[:end])) >= sampleRows:
			return r.buffer[:end], nil
		case large && len(firstLines(r.buffer[:end])) >= 2:
			return r.buffer[:end], nil
		case large:
			return r.buffer[:max(bytes.LastIndexAny(r.buffer, "\t;|, "), len(r.buffer)-64)], nil
		}
	}
}

// takeDeclaration obeys the "sep=;" that Excel reads on a first line.
func (r *Reader) takeDeclaration(line []byte) bool {
	line, _, _ = bytes.Cut(line, []byte("\r"))
	line = bytes.TrimPrefix(line, []byte(`"`))
	if len(line) < 5 || !bytes.EqualFold(line[:4], []byte("sep=")) || line[4] == '"' {
		return false
	}
	r.setSeparator(line[4])
	return true
}

func scanText(text []byte, separator byte) *scanner {
	s := &scanner{buffer: text, sourceErr: io.EOF, keep: -1, place: place{nextLine: 1}}
	s.setSeparator(separator)
	return s
}

// firstLines returns the first lines that are neither empty nor comments.
func firstLines(text []byte) [][]byte {
	lines := make([][]byte, 0, sampleRows)
	for len(text) > 0 && len(lines) < sampleRows {
		end := bytes.IndexByte(text, '\n')
		if end < 0 {
			end = len(text)
		}
		if cr := bytes.IndexByte(text[:end], '\r'); cr >= 0 {
			end = cr
		}
		if line := bytes.TrimSpace(text[:end]); len(line) > 0 && !isComment(text) {
			lines = append(lines, line)
		}
		text = text[min(end+1, len(text)):]
	}
	return lines
}

// A trial tells how well a separator cuts the sample.
type trial struct {
	separator byte    // noSeparator if most rows stay whole
	values    float64 // the share of filled cells that are numbers, times or gaps
	even      int     // the rows as wide as the last
	numbers   bool    // no cell is a word or a time
}

func (t trial) beats(other trial) bool {
	switch {
	case t.separator == noSeparator || other.separator == noSeparator:
		return t.separator != noSeparator
	case t.separator == blanks && t.values < 1: // blanks also occur within cells
		return false
	case t.values != other.values:
		return t.values > other.values
	}
	return t.even > other.even && t.separator != blanks
}

func trySeparator(head []byte, lines [][]byte, separator byte) trial {
	if separator == blanks && !slices.ContainsFunc(lines, func(l []byte) bool { return bytes.IndexByte(l, ' ') >= 0 }) {
		return trial{}
	}
	t := trial{separator: separator, numbers: true}
	var widths []int
	var rows, cut, cells, values int
	// Titles and headers lie at the top, so the lower half speaks for the data.
	var judged []place
	s := scanText(head, separator)
	for at := s.place; len(widths) < sampleRows && s.scanRow() == nil; at = s.place {
		widths, judged = append(widths, len(s.cells)), append(judged, at)
	}
	if notes := s.countNotes(judged); separator != blanks {
		widths, judged = widths[:len(widths)-notes], judged[:len(judged)-notes]
	}
	for _, s.place = range judged[max(len(judged)/2, len(judged)-judgedRows):] {
		if s.scanRow() != nil {
			break
		}
		rows++
		if len(s.cells) > 1 {
			cut++
		}
		for c := range min(len(s.cells), judgedCells) {
			if len(s.Cell(c)) == 0 {
				continue
			}
			k := classify(s.Cell(c))
			cells++
			if k != word && k != garbled {
				values++
			}
			t.numbers = t.numbers && (k == number || k == gap)
		}
	}
	if cut == 0 || 2*cut < rows {
		return trial{}
	}
	for _, width := range widths {
		if width == widths[len(widths)-1] {
			t.even++
		}
	}
	t.values = float64(values) / float64(max(cells, 1))
	return t
}

// countNotes counts the notes at the end of rows. The usual table has none, and costs one row.
func (s *scanner) countNotes(rows []place) int {
	var tail []Row
	for valued := 0; valued < 2 && len(tail) < len(rows); {
		s.place = rows[len(rows)-1-len(tail)]
		if s.scanRow() != nil {
			return 0
		}
		s.cells = s.cells[:min(len(s.cells), judgedCells)]
		tail = append(tail, s.copyRow())
		if len(s.cells) > 1 && tail[len(tail)-1].hasValue() {
			valued++
		}
		if valued == len(tail) {
			return 0
		}
	}
	slices.Reverse(tail)
	return len(tail) - len(withoutNotes(tail))
}

// isOneColumn tells whether the commas or blanks lie within numbers, as in 1,5
// and 1 234,5.
func (r *Reader) isOneColumn(lines [][]byte, separator byte) bool {
	named := classify(lines[0]) == word &&
		(separator == blanks && len(bytes.Fields(lines[0])) != len(bytes.Fields(lines[len(lines)-1])) ||
			bytes.IndexByte(lines[0], separator) < 0)
	if named {
		lines = lines[1:]
	}
	if len(lines) == 0 {
		return false
	}
	whole, padded, signed := false, false, false
	for _, line := range lines {
		if k := classify(line); k != number && k != gap || bytes.Contains(line, []byte(", ")) {
			return false
		}
		before, after, found := bytes.Cut(line, []byte{separator})
		whole = whole || !found
		padded = padded || len(after) > 1 && after[0] == '0' && isDigit(after[1])
		signed = signed || found && (classify(before) != number || classify(after) != number)
	}
	return separator == ',' && r.options.Decimal == "," || named || signed ||
		(whole || padded) && !r.options.Ragged && r.options.Decimal != "."
}

// checkPairs refuses a series of lines like 1,5, each of which may be one number or two.
// They are two if the caller chose among columns, or if the first counts the rows.
func (r *Reader) checkPairs(head []byte, lines [][]byte) error {
	var firsts []string
	for _, line := range lines {
		if bytes.Count(line, []byte(",")) != 1 || bytes.ContainsAny(line, ". ") || classify(line) != number {
			return nil
		}
		first, _, _ := bytes.Cut(line, []byte(","))
		firsts = append(firsts, string(first))
	}
	if r.options.Chosen || len(lines) > 2 && (countsUp(firsts, 0) || countsUp(firsts, 1)) {
		r.Warnf(`%q was read as two numbers; give --decimal "," if it is one`, lines[0])
		return nil
	}
	before, _, _ := bytes.Cut(head, lines[0])
	line := 1 + countLineEnds(before)
	return lineError(line,
		`%.60q may be one number or two, and no other row tells which; give --decimal "," for one, or --decimal "." for two`,
		lines[0])
}
