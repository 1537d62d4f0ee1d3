package seqfile

import (
	"bytes"
	"strconv"
	"strings"
)

// GenBank and EMBL are flat files: annotations, then numbered lines of letters, then a line "//".

// A flat parses either. Its letters are in upper case, as in the FASTA of the same record: their case means nothing.
type flat struct {
	*Reader
	format string
	// opening starts a record's first line.
	opening string
	// describe takes each line before the letters, and reports whether they follow it.
	describe func(e *entry, line []byte) (last bool)
	entry    entry
}

// An entry is what a record's annotations say of it.
type entry struct {
	name   string
	length int64 // or -1
}

func (r *flat) readHeader() error {
	s := &r.text
	if _, ok := s.skipSpace(); !ok {
		return s.err
	}
	line := s.takeLine()
	if isReleaseTitle(line) {
		for ok := true; ok && !startsWith(line, r.opening); {
			line, ok = s.nextLine()
		}
	}
	if !startsWith(line, r.opening) {
		return s.errorf("found %.40q where a %s record should start with %q; keep one format to a file",
			line, r.format, strings.TrimSpace(r.opening))
	}
	first := s.line
	r.entry = entry{length: -1}
	for !r.describe(&r.entry, line) {
		var ok bool
		line, ok = s.nextLine()
		switch {
		case !ok:
			r.header = Header{r.entry.name, first}
			return r.cutShort(r.format, "before its letters")
		case startsWith(line, "//"), startsWith(line, r.opening):
			return s.errorf("the %s record %q (line %d) has no letters; download it with its sequence, or as FASTA",
				r.format, r.entry.name, first)
		}
	}
	if strings.ContainsFunc(r.entry.name, func(c rune) bool { return c < ' ' || c == 0x7f }) {
		return s.errorf("the name %q holds a control character; the file is damaged", r.entry.name)
	}
	if len(r.entry.name) > maxNameSize {
		return s.errorf("the name of the %s record on line %d is longer than the limit of %d bytes; shorten it",
			r.format, first, maxNameSize)
	}
	r.begin(r.entry.name, first)
	return nil
}

// flatLetters holds each letter's upper case, 1 for what only lays letters out, and 0 for all else.
var flatLetters = func() (table [256]byte) {
	for i := range table {
		switch c := byte(i); {
		case 'a' <= c && c <= 'z':
			table[i] = c - 'a' + 'A'
		case isLetter(c):
			table[i] = c
		case isBlank(c) || isDigit(c):
			table[i] = 1
		}
	}
	return table
}()

func (r *flat) readLetters(p []byte) (n int, err error) {
	s := &r.text
	for n < len(p) {
		next, ok := s.skipSpace()
		if !ok {
			return n, r.cutShort(r.format, `before its line "//"`)
		}
		if flatLetters[next] == 0 {
			return n, r.endRecord()
		}
		text, start, used := s.buffer[s.pos:s.end], n, 0
		for ; used < len(text) && n < len(p) && flatLetters[text[used]] != 0; used++ {
			p[n] = flatLetters[text[used]]
			if p[n] != 1 {
				n++
			}
		}
		s.pos, s.midLine, r.length = s.pos+used, true, r.length+int64(n-start)
	}
	return n, nil
}

func (r *flat) endRecord() error {
	s := &r.text
	r.inRecord = false
	switch rest := s.window(2); {
	case string(rest) == "/":
		return r.cutShort(r.format, `within its line "//"`)
	case s.midLine || !startsWith(rest, "//"):
		return s.errorf(`found %s in the sequence of %q; only letters and their positions may stand before the line "//"`,
			s.describeNext(), r.header.Name)
	case r.entry.length >= 0 && r.length != r.entry.length:
		return s.errorf("the %s record %q (line %d) has %d letters, but is said to have %d; "+
			"download or copy the file again, or correct that number",
			r.format, r.header.Name, r.header.Line, r.length, r.entry.length)
	}
	s.pos += len("//")
	return nil
}

// wordsAfter returns the words of a line that starts with keyword, without it, or nil.
func wordsAfter(line []byte, keyword string) []string {
	if !startsWith(line, keyword) {
		return nil
	}
	return strings.Fields(string(line[len(keyword):]))
}

// lengthIn returns the number before the word "bp" or "aa", or -1.
func lengthIn(words []string) int64 {
	for i := 1; i < len(words); i++ {
		if unit := strings.ToLower(strings.TrimRight(words[i], ";.")); unit == "bp" || unit == "aa" {
			if length, err := strconv.ParseUint(words[i-1], 10, 63); err == nil {
				return int64(length)
			}
		}
	}
	return -1
}

// isReleaseTitle knows the first line of a file of a GenBank release.
func isReleaseTitle(line []byte) bool {
	return bytes.HasSuffix(bytes.TrimSpace(line), []byte("Genetic Sequence Data Bank")) && line[0] != '>' && line[0] != '@'
}
