// Package jsonscan reads JSON (RFC 8259) token by token, in constant memory.
package jsonscan

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// A Scanner reads JSON through a small buffer. Its first error sticks, and
// ends every loop over members or elements.
type Scanner struct {
	Buffer []byte // a caller may take what it recognises at At, and move that on
	At     int
	Name   []byte // of the current member
	Legacy bool   // some text was not UTF-8
	Err    error

	format    string
	source    io.Reader
	sourceErr error
	lines     int64 // line ends before the buffer
	dropped   int64 // bytes before it
	depth     int
	cap       stream.Cap
}

// New returns a scanner of source. Format is what messages call the text.
func New(format string, source io.Reader, bufferSize int, limit stream.Cap) Scanner {
	return Scanner{format: format, source: source, Buffer: make([]byte, 0, bufferSize), cap: limit}
}

// OfText returns a scanner of text in memory.
func OfText(format string, text []byte) Scanner {
	return Scanner{format: format, Buffer: text, sourceErr: io.EOF}
}

// MaxNesting bounds the arrays and objects within each other.
const MaxNesting = 200

var errNesting = fmt.Errorf("the nesting is deeper than the limit of %d", MaxNesting)

// Offset returns the bytes that lie behind.
func (s *Scanner) Offset() int64 { return s.dropped + int64(s.At) }

// AtEnd tells whether nothing but blanks is left.
func (s *Scanner) AtEnd() bool {
	return s.Peek() == 0 && s.At == len(s.Buffer) && stream.IsEnd(s.sourceErr)
}

// maxTokenSize bounds the bytes of a name, number or identifier.
const maxTokenSize = 16 << 20

var errTokenSize = fmt.Errorf("a name or value is longer than the limit of %d MiB; look for a quote that is never closed",
	maxTokenSize>>20)

// Fail keeps err, unless there has been an error.
func (s *Scanner) Fail(err error) {
	if s.Err == nil {
		s.Err = err
	}
}

// Line returns the current line, from 1.
func (s *Scanner) Line() int64 {
	return 1 + s.lines + int64(bytes.Count(s.Buffer[:s.At], []byte("\n")))
}

// fill drops what lies before s.At, and tells whether it could read more.
func (s *Scanner) fill() bool {
	if s.sourceErr != nil {
		return false
	}
	s.lines, s.dropped = s.Line()-1, s.Offset()
	s.Buffer, s.At = s.Buffer[:copy(s.Buffer, s.Buffer[s.At:])], 0
	kept := len(s.Buffer)
	if kept > maxTokenSize {
		s.Fail(errTokenSize)
		return false
	}
	if err := s.cap.Hold("a name or value", 2*int64(kept)); err != nil {
		s.Fail(err)
		return false
	}
	s.Buffer = slices.Grow(s.Buffer, kept+1)
	for len(s.Buffer) < cap(s.Buffer) && s.sourceErr == nil {
		var n int
		n, s.sourceErr = s.source.Read(s.Buffer[len(s.Buffer):cap(s.Buffer)])
		s.Buffer = s.Buffer[:len(s.Buffer)+n]
	}
	return len(s.Buffer) > kept
}

// Peek moves to the next byte that is no blank and returns it, or 0 at the end.
func (s *Scanner) Peek() byte {
	for {
		for i, text := s.At, s.Buffer; i < len(text); i++ {
			if c := text[i]; c > ' ' || c != ' ' && c != '\n' && c != '\r' && c != '\t' {
				s.At = i
				return c
			}
		}
		s.At = len(s.Buffer)
		if !s.fill() {
			return 0
		}
	}
}

// Unexpected fails on what comes next.
func (s *Scanner) Unexpected(wanted string) {
	switch {
	case s.At < len(s.Buffer):
		s.Fail(fmt.Errorf("expected %s, but found %.24q; this is not valid %s", wanted, s.Buffer[s.At:], s.format))
	case stream.IsEnd(s.sourceErr):
		s.Fail(errors.New("the JSON ends too early; the file may be cut short"))
	default:
		s.Fail(s.sourceErr)
	}
}

// Expect moves past c, or fails.
func (s *Scanner) Expect(c byte) bool {
	if s.Peek() != c {
		s.Unexpected(fmt.Sprintf("%q", c))
		return false
	}
	s.At++
	return true
}

// element moves to element i of an array or object, which for i = 0 it opens.
// At the end it moves past the closing bracket and returns false.
func (s *Scanner) element(i int, opening, closing byte) bool {
	if s.Err != nil {
		return false
	}
	if i == 0 && s.Expect(opening) {
		s.depth++
		if s.depth > MaxNesting {
			s.Fail(errNesting)
		}
	}
	if s.Err == nil && s.Peek() == closing {
		s.At++
		s.depth--
		return false
	}
	return s.Err == nil && (i == 0 || s.Expect(','))
}

// Item moves to element i of an array.
func (s *Scanner) Item(i int) bool { return s.element(i, '[', ']') }

// Member moves to the value of an object's member i, and sets s.Name.
func (s *Scanner) Member(i int) bool {
	if !s.element(i, '{', '}') {
		return false
	}
	s.Name = append(s.Name[:0], s.Text()...)
	return s.Err == nil && s.Expect(':')
}

// quoted moves past a string. If keep is set it returns the string with its
// quotes, and whether that is ASCII without escapes.
func (s *Scanner) quoted(keep bool) (raw []byte, plain bool) {
	if s.Peek() != '"' {
		s.Unexpected("a string")
		return nil, false
	}
	var seen byte
	for i := s.At + 1; ; {
		for text := s.Buffer; i < len(text); i++ {
			c := text[i]
			if c == '"' {
				raw, s.At = text[s.At:i+1], i+1
				return raw, seen < utf8.RuneSelf
			}
			seen |= c
			if c == '\\' {
				seen = utf8.RuneSelf
				i++
			}
		}
		if !keep {
			s.At = len(s.Buffer)
		}
		i -= s.At
		if !s.fill() {
			s.At = len(s.Buffer)
			s.Unexpected("a quote")
			return nil, false
		}
	}
}

// Text returns the next string, which is valid until the next call.
func (s *Scanner) Text() []byte {
	raw, plain := s.quoted(true)
	if raw == nil {
		return nil
	}
	if plain {
		return raw[1 : len(raw)-1]
	}
	if inner := raw[1 : len(raw)-1]; utf8.Valid(inner) && bytes.IndexByte(inner, '\\') < 0 {
		return inner
	}
	if !utf8.Valid(raw) {
		raw, s.Legacy = []byte(stream.Western(raw)), true
	}
	var decoded string
	if err := json.Unmarshal(raw, &decoded); err != nil {
		s.Fail(fmt.Errorf("the string %.40q is not valid JSON: %w", raw, err))
	}
	return []byte(decoded)
}

var endsWord = [256]bool{
	',': true, ']': true, '}': true, ' ': true, '\t': true, '\r': true, '\n': true, '"': true, '[': true, '{': true, ':': true,
}

// PeekWord returns the number or literal that comes next.
func (s *Scanner) PeekWord() []byte {
	s.Peek()
	for n := 0; ; n++ {
		if s.At+n == len(s.Buffer) && !s.fill() || endsWord[s.Buffer[s.At+n]] {
			return s.Buffer[s.At : s.At+n]
		}
	}
}

// Scalar returns a string's text or any other value as it came. Python writes
// NaN and Infinity among properties, so those pass.
func (s *Scanner) Scalar() []byte {
	if s.Peek() == '"' {
		return s.Text()
	}
	word := s.PeekWord()
	switch string(word) {
	case "null":
		s.At += len(word)
		return nil
	case "true", "false", "NaN", "Infinity", "-Infinity":
	default:
		if len(word) == 0 || word[0] != '-' && word[0]-'0' > 9 {
			s.Unexpected("a number or a string")
			return nil
		}
	}
	s.At += len(word)
	return word
}

// Null moves past a null, if one comes next.
func (s *Scanner) Null() bool {
	return s.Peek() == 'n' && s.Scalar() == nil
}

// Skip moves past a value of any kind.
func (s *Scanner) Skip() {
	switch s.Peek() {
	case '"':
		s.quoted(false)
	case '[':
		for i := 0; s.Item(i); i++ {
			s.Skip()
		}
	case '{':
		for i := 0; s.element(i, '{', '}'); i++ {
			s.quoted(false)
			if s.Expect(':') {
				s.Skip()
			}
		}
	default:
		s.Scalar()
	}
}

// AppendCompact appends the next value as JSON without blanks.
func (s *Scanner) AppendCompact(text []byte) []byte {
	if len(text) > maxTokenSize {
		s.Fail(errTokenSize)
	}
	if err := s.cap.Hold("a value", 2*int64(len(text))); err != nil {
		s.Fail(err)
	}
	opening := s.Peek()
	switch {
	case opening == '"':
		raw, _ := s.quoted(true)
		return append(text, raw...)
	case s.Null():
		return append(text, "null"...)
	case opening != '[' && opening != '{':
		return append(text, s.Scalar()...)
	}
	closing := opening + ']' - '['
	text = append(text, opening)
	for i := 0; s.element(i, opening, closing); i++ {
		if i > 0 {
			text = append(text, ',')
		}
		if opening == '{' {
			text = append(s.AppendCompact(text), ':')
			s.Expect(':')
		}
		text = s.AppendCompact(text)
	}
	return append(text, closing)
}
