package seqfile

import (
	"bytes"
	"encoding/binary"
	"slices"
)

const (
	eachByte = 0x0101010101010101
	highBits = 0x80 * eachByte
)

func isLetter(c byte) bool {
	return (c|0x20)-'a' < 26 || c == '*' || c == '-' || c == '.'
}

// alphabetic sets the high bit of all eight bytes exactly if all are in A-Z or
// a-z. Only a byte outside ASCII carries into its neighbour, and such a byte
// fails with or without a carry of its own: the first sum overflows, or the
// second keeps its high bit.
func alphabetic(word uint64) uint64 {
	lower := word | 0x20*eachByte
	return (lower + (0x80-'a')*eachByte) &^ (lower + (0x7f-'z')*eachByte)
}

// allAlphabetic reports whether line, of 8 bytes or more, is all A-Z and a-z.
func allAlphabetic(line []byte) bool {
	le := binary.LittleEndian
	ok := uint64(highBits)
	if len(line) < 32 {
		for i := 0; i+8 < len(line); i += 8 {
			ok &= alphabetic(le.Uint64(line[i:]))
		}
		return ok&alphabetic(le.Uint64(line[len(line)-8:])) == highBits
	}
	// The last block overlaps the one before, which saves a loop over the rest.
	for i, last := 0, len(line)-32; ; i += 32 {
		block := (*[32]byte)(line[min(i, last):])
		ok &= alphabetic(le.Uint64(block[0:])) & alphabetic(le.Uint64(block[8:])) &
			alphabetic(le.Uint64(block[16:])) & alphabetic(le.Uint64(block[24:]))
		if i >= last {
			return ok == highBits
		}
	}
}

// leadingLetters counts the letters that text starts with.
func leadingLetters(text []byte) int {
	n := 0
	for n < len(text) {
		for n+8 <= len(text) && alphabetic(binary.LittleEndian.Uint64(text[n:]))&highBits == highBits {
			n += 8
		}
		for end := min(n+8, len(text)); n < end; n++ {
			if !isLetter(text[n]) {
				return n
			}
		}
	}
	return n
}

// maxProseLen is the most letters in a row that are searched for prose.
const maxProseLen = 100

// isForeign reports whether a letter is no code of a nucleotide, nor the X that masks one.
func isForeign(letter byte) bool {
	const foreign = 1<<('E'&31) | 1<<('F'&31) | 1<<('I'&31) | 1<<('J'&31) |
		1<<('L'&31) | 1<<('O'&31) | 1<<('P'&31) | 1<<('Q'&31) | 1<<('Z'&31)
	return letter >= 'A' && uint32(foreign)>>(letter&31)&1 != 0
}

// note records gap signs and prose in a run of letters. It is called only for runs that are not whole lines of the
// usual width, which includes every run with a gap sign and nearly all prose.
func (o *Oddities) note(run []byte, line int) {
	if o.Gap == 0 && (bytes.IndexByte(run, '-') >= 0 || bytes.IndexByte(run, '.') >= 0) {
		o.Gap = line
	}
	if o.Prose == 0 && len(run) <= maxProseLen && slices.ContainsFunc(run, isForeign) {
		o.Prose = line
	}
}

// copyRun copies the buffered letters up to the first other byte.
func (s *scanner) copyRun(p []byte) int {
	text := s.buffer[s.pos:min(s.end, s.pos+len(p))]
	n := copy(p, text[:leadingLetters(text)])
	if !s.midLine && n > 0 && n < len(text) {
		s.width = n
	}
	s.pos += n
	s.midLine = true
	return n
}

// copyEvenLines copies whole lines for as long as they have the width of the
// last. A line is taken only if it is all letters and a line end follows, so a
// wrong guess costs time and nothing else.
func (s *scanner) copyEvenLines(p []byte) int {
	width := s.width
	if width < 8 || s.midLine {
		return 0
	}
	text, n, lines := s.buffer[s.pos:s.end], 0, 0
	// Two bytes must follow the letters, to tell CR from CRLF.
	for len(text) >= width+2 && len(p)-n >= width {
		endSize := lineEndSize(text[width:])
		if endSize == 0 || !allAlphabetic(text[:width]) {
			break
		}
		n += copy(p[n:], text[:width])
		text = text[width+endSize:]
		lines++
	}
	s.pos = s.end - len(text)
	s.line += lines
	return n
}
