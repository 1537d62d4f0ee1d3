package seqfile

import (
	"fmt"
	"io"
	"sync"
	"unicode/utf8"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

const (
	byteOrderMark = "\xef\xbb\xbf"
	noBreakSpace  = "\u00a0"
	controlZ      = 0x1a // ends a file of DOS
	// keptOfLine is how much of a line takeLine returns: enough to show that a name in it is too long.
	keptOfLine = maxNameSize + 1<<10
)

// wideBlanks come with text from a web page: no-break, narrow and empty spaces, and the first in Latin-1.
var wideBlanks = []string{noBreakSpace, "\u202f", "\u2009", "\u200b", "\xa0"}

// A scanner is a window on the text that knows its line number.
type scanner struct {
	source   io.Reader
	buffer   []byte
	pos, end int   // buffer[pos:end] is unread
	err      error // why source gave no more

	line    int
	midLine bool   // something other than blanks has been read on this line
	width   int    // the letters on the last line, a guess at those on the next
	kept    []byte // for takeLine
}

// spareBuffers save most of the time that a small file would take.
var spareBuffers = sync.Pool{New: func() any { return new([bufferSize]byte) }}

// newScanner returns one whose buffer holds size bytes, at most bufferSize.
func newScanner(source io.Reader, size int) scanner {
	return scanner{source: source, buffer: spareBuffers.Get().(*[bufferSize]byte)[:size], line: 1}
}

// close leaves the buffer to another scanner.
func (s *scanner) close() {
	if s.buffer != nil {
		spareBuffers.Put((*[bufferSize]byte)(s.buffer[:bufferSize]))
		s.buffer, s.pos, s.end = nil, 0, 0
	}
}

// window returns the unread bytes: at least n, unless the source gives no more.
// n must fit the buffer.
func (s *scanner) window(n int) []byte {
	if s.end-s.pos < n {
		s.refill(n)
	}
	return s.buffer[s.pos:s.end]
}

func (s *scanner) refill(n int) {
	s.pos, s.end = 0, copy(s.buffer, s.buffer[s.pos:s.end])
	for s.end < n && s.err == nil {
		var read int
		read, s.err = s.source.Read(s.buffer[s.end:])
		s.end += read
	}
}

// skipSpace passes blanks and line ends, and returns the next byte without
// consuming it. If there is none, s.err says why.
func (s *scanner) skipSpace() (next byte, ok bool) {
	for {
		text := s.window(len(byteOrderMark))
		switch {
		case len(text) == 0:
			return 0, false
		case isBlank(text[0]):
			s.pos++
		case isLineEnd(text[0]):
			s.pos += lineEndSize(text)
			s.line++
			s.midLine = false
		case text[0] > ' ' && text[0] < utf8.RuneSelf:
			return text[0], true
		default:
			size := s.markSize(text)
			if size == 0 {
				return text[0], true
			}
			s.pos += size
		}
	}
}

// markSize returns the size of the unusual blank that text starts with, or 0. Files joined by cat keep their marks.
func (s *scanner) markSize(text []byte) int {
	switch {
	case !s.midLine && startsWith(text, byteOrderMark):
		return len(byteOrderMark)
	case text[0] == controlZ && (len(text) == 1 || text[1] == controlZ || isLineEnd(text[1]) || !s.midLine && text[1] == '>'):
		return 1
	}
	for _, blank := range wideBlanks {
		if startsWith(text, blank) {
			return len(blank)
		}
	}
	return 0
}

// takeLine consumes the rest of a line, and returns its first bytes, which are valid until the next call.
// The line end is left for nextLine, so that an error can name the line.
func (s *scanner) takeLine() []byte {
	s.kept = s.kept[:0]
	for more := true; more; {
		text := s.window(1)
		n := 0
		for n < len(text) && !isLineEnd(text[n]) {
			n++
		}
		s.kept = append(s.kept, text[:min(n, keptOfLine-len(s.kept))]...)
		s.pos, more = s.pos+n, n > 0 && n == len(text)
	}
	s.midLine = true
	return s.kept
}

// nextLine is takeLine for the line after the one that has been taken. It keeps leading blanks, and is false at the end.
func (s *scanner) nextLine() (line []byte, ok bool) {
	if text := s.window(2); len(text) > 0 {
		s.pos += lineEndSize(text)
	}
	if len(s.window(1)) == 0 {
		return nil, false
	}
	s.line++
	return s.takeLine(), true
}

// takeWord returns the bytes that accept takes, or more than limit of them.
func (s *scanner) takeWord(accept func(byte) bool, limit int) (word string) {
	for more := true; more && len(word) <= limit; {
		var part []byte
		part, more = s.takeWhile(accept)
		word += string(part)
	}
	return word
}

// takeWhile consumes the buffered bytes that accept takes, and reports whether
// the run may go on. The result is valid until the scanner is next used.
func (s *scanner) takeWhile(accept func(byte) bool) (run []byte, more bool) {
	text := s.window(1)
	n := 0
	for n < len(text) && accept(text[n]) {
		n++
	}
	s.pos += n
	return text[:n], n > 0 && n == len(text)
}

func (s *scanner) skipWhile(accept func(byte) bool) {
	for more := true; more; {
		_, more = s.takeWhile(accept)
	}
}

// errorf reports a fault on the current line. A failure of the source that is
// already known comes first, since damaged data decompresses to nonsense.
func (s *scanner) errorf(format string, args ...any) error {
	if s.err != nil && !stream.IsEnd(s.err) {
		return s.err
	}
	return fmt.Errorf("line %d: %s", s.line, fmt.Sprintf(format, args...))
}

// cutShort is the error for data that ends within a record.
func (r *Reader) cutShort(format, where string) error {
	return r.text.errorf("the %s data is cut short: record %q (line %d) ends %s; download or copy the file again",
		format, r.header.Name, r.header.Line, where)
}

func isBlank(c byte) bool   { return c == ' ' || c == '\t' }
func isDigit(c byte) bool   { return '0' <= c && c <= '9' }
func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

// lineEndSize returns the size of the line end that text starts with, or 0.
func lineEndSize(text []byte) int {
	switch {
	case text[0] == '\n':
		return 1
	case text[0] != '\r':
		return 0
	case len(text) > 1 && text[1] == '\n':
		return 2
	}
	return 1
}

func startsWith(text []byte, prefix string) bool {
	return len(text) >= len(prefix) && string(text[:len(prefix)]) == prefix
}
