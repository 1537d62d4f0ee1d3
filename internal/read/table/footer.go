package table

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

const maxFooterRows = 32

// isSentence recognises a note that stands alone on its line, and is too wordy for a row cut short.
func isSentence(cell []byte) bool {
	words := 0
	for field := range bytes.FieldsSeq(cell) {
		if c, _ := utf8.DecodeRune(field); unicode.IsLetter(c) {
			words++
		}
	}
	return words >= 4 || words > 0 && (cell[0] == '*' || bytes.Contains(cell, []byte(": ")) || footnoteOrCount().Match(cell)) ||
		string(cell) == "```"
}

var footnoteOrCount = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^([(\[]?\d{1,2}[)\]] |\(\d+ \pL+( \pL+)?\)$|\d+ rows? in set)`)
})

// withoutNotes drops the notes that end a short table from its sample, so that they do not pass for its shape.
func withoutNotes(rows []Row) []Row {
	isValued := func(r Row) bool { return len(r.Cells) > 1 && r.hasValue() }
	end := len(rows)
	for end > 0 && !isValued(rows[end-1]) {
		end--
	}
	if end < 2 || !isValued(rows[end-2]) {
		return rows
	}
	last := rows[end-1]
	for _, row := range rows[end:] {
		if row.types[0] != word && row.types[0] != garbled ||
			last.types[0] == word && row.filled() > 1 && len(row.Cells) >= len(last.Cells) {
			return rows
		}
	}
	return rows[:end]
}

// inFooter tells whether the current row is a total or a note that cannot be data. A note below another may be any text.
func (r *Reader) inFooter(below bool) bool {
	first := r.cellStart(0, maxSampledCell)
	if len(first) == 0 || len(r.Columns) < 2 || r.options.Ragged || r.unrolled {
		return false
	}
	lone := len(r.cells) == 1 && r.minCells > 1 || r.typed && !r.filledFrom(1)
	if lone && (isSentence(first) && !bytes.ContainsRune(first[1:], '(') || below && classify(first) == word) {
		return true
	}
	column := r.Columns[0]
	if !column.holdsValues() {
		return lone && bytes.Contains(first, []byte(": "))
	}
	if classify(first) != word || first[0] == '-' {
		return false
	}
	if !r.filledFrom(1) || isTotal(first) {
		return true
	}
	for c := range r.cells { // a sentence that holds the separator
		if k := classify(r.Cell(c)); k != word && k != gap {
			return false
		}
	}
	return column.Dates > 0
}

// skipFooter leaves the table if it ends with the current row and more of a footer.
// With data below them, the same rows are left to be refused.
func (r *Reader) skipFooter() bool {
	more := 0
	if err := r.lookAhead(func() bool { more++; return more < maxFooterRows && r.inFooter(true) }); !errors.Is(err, io.EOF) {
		return false
	}
	r.Warnf("line %d (%.40q) was skipped as a footer%s", r.line, stream.Western(r.Cell(0)), andMore(more))
	r.next = len(r.buffer)
	return true
}
