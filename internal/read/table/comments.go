package table

import (
	"bytes"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

var spreadsheetErrors = []string{"#N/A", "#n/a", "#NA", "#NV", "#DIV/0", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"}

// isComment tells whether the line that starts text may hold no row.
func isComment(text []byte) bool {
	const dosEnd = 0x1a
	if len(text) == 0 {
		return false
	}
	switch text[0] {
	case '#':
		return !slices.ContainsFunc(spreadsheetErrors, func(e string) bool { return bytes.HasPrefix(text, []byte(e)) })
	case '-', '+', '|', '=', ':':
		return len(text) > 1 && !isDigit(text[1]) && isRule(text)
	}
	return text[0] == dosEnd
}

// isRule recognises the lines that psql, MySQL and Markdown draw around a header.
func isRule(text []byte) bool {
	rest := bytes.TrimLeft(text, "-+|=: ")
	line := text[:len(text)-len(rest)]
	return (len(rest) == 0 || isLineEnd(rest[0])) && (len(line) >= 7 || bytes.ContainsAny(line, "+|")) &&
		(bytes.Contains(line, []byte("---")) || bytes.Contains(line, []byte("===")))
}

// isLoneQuote recognises a quote that is a word among blanks, as in a list of word vectors.
func isLoneQuote(text []byte) bool {
	next := bytes.IndexAny(text[1:], "\"\r\n")
	return next > 0 && text[1] == ' ' && text[1+next] != '"'
}

var idNames = strings.Fields("id no nr number rank name label")

// hashRows tells the rows that start with # from the comments.
type hashRows struct {
	reader  *Reader
	columns []Column
	named   bool // the first column names its rows, even if by numbers
	warned  bool
}

// isRow takes a line that has all the columns, and no words in those of values.
func (h *hashRows) isRow(line []byte) bool {
	r := h.reader
	s := scanText(line, r.separator)
	s.cap = r.cap
	if line[0] != '#' || s.split(false) != nil || len(s.cells) < 2 {
		return false
	}
	if n := len(s.cells); n != len(h.columns) && (n < r.minCells || s.filledFrom(len(h.columns))) {
		return false
	}
	values := 0
	for c := 1; c < min(len(s.cells), len(h.columns)); c++ {
		if k := classify(s.Cell(c)); k == word && h.columns[c].holdsValues() {
			return false
		} else if k != word {
			values++
		}
	}
	first := s.Cell(0)
	if !h.columns[0].holdsValues() || h.named {
		return values > 0 || len(first) > 1 && first[1] != ' '
	}
	// Read as a row, it could only be refused: it is a row that has been commented out.
	if k := classify(bytes.TrimLeft(first, "# ")); r.begun && !h.warned && (k == number || k == date) {
		h.warned = true
		r.Warnf("line %d (%.40q), and any like it, was skipped as a comment; remove the # if it is a row",
			r.line, stream.Western(bytes.TrimSpace(line)))
	}
	return false
}

// admitHashRows has the scanner give the rows that start with #, and samples again if it passed over any.
func (r *Reader) admitHashRows() {
	if len(r.Columns) < 2 || r.typed {
		return
	}
	named := r.hasName(0, func(name string) bool { return slices.Contains(idNames, Fold(name)) })
	h := &hashRows{reader: r, columns: r.Columns, named: named}
	r.isRow = h.isRow
	ahead := r.buffer[r.next:]
	if bytes.HasPrefix(ahead, []byte("#")) || bytes.Contains(ahead, []byte("\n#")) || bytes.Contains(ahead, []byte("\r#")) {
		rows, _ := r.sample() // Next meets any error again
		r.Sample = withoutNotes(rows)
		r.Columns = profile(r.Sample, len(r.Columns))
	}
}
