package seqfile

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

const (
	maxNameSize = 64 << 10
	// A header that ends in so many letters seems to hold a sequence.
	sequenceLike = 40
)

// fastx parses FASTA, or FASTQ after Cock and others, "The Sanger FASTQ file format for sequences with quality scores".
type fastx struct {
	*Reader
	fastq bool
	// firstNumber is that of the record's first letter, once a line has been numbered.
	firstNumber int64
	numbered    bool
}

func openFastx(r *Reader, head []byte) (parser, error) {
	return &fastx{Reader: r, fastq: head[0] == '@'}, nil
}

func isNameByte(c byte) bool { return c > ' ' && c != 0x7f }
func isQuality(c byte) bool  { return '!' <= c && c <= '~' }

// isDescriptionByte admits control bytes, since NCBI joins titles with 0x01.
func isDescriptionByte(c byte) bool { return c != 0 && !isLineEnd(c) }

func (r *fastx) readHeader() error {
	s := &r.text
	marker, ok := s.skipSpace()
	if !ok {
		return s.err
	}
	if r.fastq && marker != '@' {
		return s.errorf("found %s where a FASTQ record should start with '@'; "+
			"check that record %q at line %d has one quality for each letter, and that no FASTA is mixed in",
			s.describeNext(), r.header.Name, r.header.Line)
	}
	s.pos++
	s.skipWhile(isBlank)
	name, err := r.readName()
	if err != nil {
		return err
	}
	r.begin(name, s.line)
	r.numbered = false
	return r.skipDescription()
}

func (r *Reader) readName() (string, error) {
	s := &r.text
	name := s.takeWord(isNameByte, maxNameSize)
	if len(name) > maxNameSize {
		return "", s.errorf("the name is longer than %d bytes; start the sequence on a line of its own", maxNameSize)
	}
	if rest := s.window(1); len(rest) > 0 && rest[0] > 1 && !isBlank(rest[0]) && !isLineEnd(rest[0]) {
		return "", s.errorf("the name holds %s; remove it", s.describeNext())
	}
	for strings.HasPrefix(name, noBreakSpace) {
		name = name[len(noBreakSpace):]
	}
	name, _, _ = strings.Cut(name, noBreakSpace)
	return name, nil
}

func (r *fastx) skipDescription() error {
	s := &r.text
	letters := 0 // at its end
	for more := true; more; {
		var part []byte
		part, more = s.takeWhile(isDescriptionByte)
		part = bytes.TrimRight(part, " \t")
		start := len(part)
		for start > 0 && (part[start-1]|0x20)-'a' < 26 {
			start--
		}
		if start > 0 {
			letters = 0
		}
		letters += len(part) - start
	}
	if letters >= sequenceLike && !r.fastq && r.Oddities.Header == 0 {
		r.Oddities.Header = s.line
	}
	s.midLine = true
	if rest := s.window(1); len(rest) > 0 && rest[0] == 0 {
		return s.errorf("a header holds a zero byte; the file is binary or damaged")
	}
	return nil
}

func (r *fastx) readLetters(p []byte) (n int, err error) {
	s := &r.text
	for n < len(p) && r.inRecord && err == nil {
		next, ok := s.skipSpace()
		switch {
		case ok && isLetter(next):
			copied := s.copyEvenLines(p[n:])
			if copied == 0 {
				copied = s.copyRun(p[n:])
				r.Oddities.note(p[n:n+copied], s.line)
			}
			n, r.length = n+copied, r.length+int64(copied)
		case ok && !r.fastq && !s.midLine && isComment(next):
			s.takeLine()
		case ok && !r.fastq && isDigit(next):
			err = r.skipNumber()
		default:
			err = r.endRecord(next, ok)
		}
	}
	return n, err
}

func isComment(c byte) bool { return c == ';' || c == '#' }

// skipNumber passes the position that starts a line of letters, as in GenBank, or ends it, as in EMBL.
// The numbers must agree with the letters between them, so no other digit passes, and no line can be lost.
func (r *fastx) skipNumber() error {
	const maxDigits = 18
	s := &r.text
	line, leads := s.line, !s.midLine
	digits := s.takeWord(isDigit, maxDigits)
	number, _ := strconv.ParseInt(digits, 10, 64) // too long a one is refused below
	s.midLine = true
	next, more := s.skipSpace()
	endsLine := !more || s.line > line
	if len(digits) > maxDigits || leads == endsLine || leads && !isLetter(next) {
		s.line = line
		return s.errorf("found %q in the sequence of %q; "+
			"a number may only start or end a line of letters, so check that this is not a file of qualities or colours",
			digits[0], r.header.Name)
	}
	first := number - r.length
	if !leads {
		first++
	}
	// Letters that are cut from a longer sequence may start anywhere, but a lone digit in a line is no position.
	if r.numbered && first != r.firstNumber ||
		!r.numbered && (first < 0 || r.length > 0 && first != 1 && line > r.header.Line+1) {
		s.line = line
		return s.errorf("the number %d in the sequence of %q does not fit the %d letters before it; "+
			"check for a lost line, or remove the numbers",
			number, r.header.Name, r.length)
	}
	r.firstNumber, r.numbered = first, true
	return nil
}

// endRecord judges what follows the letters: next, or nothing if more is false.
func (r *fastx) endRecord(next byte, more bool) error {
	s := &r.text
	r.inRecord = false
	switch {
	case !more && !stream.IsEnd(s.err):
		return s.err
	case !more && r.fastq:
		return r.cutShort("FASTQ", "before its '+' line")
	case r.fastq && next == '+' && !s.midLine:
		return r.skipQualities()
	case more && (r.fastq || next != '>' || s.midLine):
		return s.errorf("found %s in the sequence of %q; %s", s.describeNext(), r.header.Name, r.advice(next))
	}
	if r.length == 0 && !r.fastq && len(r.header.Name) >= sequenceLike && r.Oddities.Header == 0 &&
		leadingLetters([]byte(r.header.Name[len(r.header.Name)-sequenceLike:])) == sequenceLike {
		r.Oddities.Header = r.header.Line
	}
	return nil
}

// skipQualities goes by count, because a line of qualities can start with '@'.
func (r *fastx) skipQualities() error {
	s := &r.text
	if err := r.skipDescription(); err != nil {
		return err
	}
	var count int64
	for count < r.length {
		next, ok := s.skipSpace()
		if !ok {
			return r.cutShort("FASTQ", fmt.Sprintf("after %d of its %d qualities", count, r.length))
		}
		if !isQuality(next) {
			return s.errorf("found %s in the qualities of %q; only '!' to '~' may stand there", s.describeNext(), r.header.Name)
		}
		for more := true; more; {
			var run []byte
			run, more = s.takeWhile(isQuality)
			count += int64(len(run))
			if r.qualities == nil || count > r.length {
				continue
			}
			if _, err := r.qualities.Write(run); err != nil {
				return err
			}
		}
		s.midLine = true
	}
	if _, more := s.skipSpace(); count > r.length || more && s.midLine {
		return s.errorf("the qualities of %q (line %d) do not match its %d letters in number; repair or remove the record",
			r.header.Name, r.header.Line, r.length)
	}
	return nil
}

// advice says what to do about a byte that is no letter.
func (r *fastx) advice(c byte) string {
	switch {
	case r.fastq && (c == '@' || c == '>'):
		return "a FASTQ record needs a '+' line and qualities before the next one starts"
	case c == '>':
		return "a header must start its own line, so check for a missing line end where files were joined"
	case !r.fastq && (c == '@' || c == '+'):
		return "this looks like FASTQ in a FASTA file, so keep one format to a file"
	case isComment(c):
		return "a comment must have a line of its own, and only FASTA may have one"
	case isDigit(c):
		return "check that this is not a file of colours"
	case c == 0:
		return "the file is binary or damaged"
	}
	return "only letters, '*', '-' and '.' may stand there"
}

// describeNext names the next character for a message.
func (s *scanner) describeNext() string {
	text := s.window(utf8.UTFMax)
	if c, _ := utf8.DecodeRune(text); c != utf8.RuneError {
		return fmt.Sprintf("%q", c)
	}
	return fmt.Sprintf("the byte 0x%02X", text[0])
}
