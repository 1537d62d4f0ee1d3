package table

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// Separators that are no single byte.
const (
	noSeparator = 0
	blanks      = ' '
)

// A scanner cuts text into rows and cells, and never changes the text, so that
// it can go back.
type scanner struct {
	place
	source    io.Reader
	sourceErr error
	cap       stream.Cap
	buffer    []byte
	keep      int // where lookAhead will return to, or -1
	separator byte
	stops     [256]bool // the bytes that end an unquoted cell
	unrolled  bool      // each cell is a row
	typed     bool      // the text is that of package record
	named     bool      // the first row is the header, and every other is data
	soleLine  int64     // the line that is unrolled
	cells     []span
	comment   []byte // the last one above the first row
	// isRow, if set, is asked about each line that starts with #.
	isRow func(line []byte) bool
	// unread is why the last lookAhead ended early, if that was for want of memory.
	unread  error
	refusal error // of a row that was too large; the buffer is then spoilt
}

type place struct {
	start, next    int // in the buffer: of this row and the next
	line, nextLine int64
	emptyRows      int64
	begun          bool
}

// A span lies within the quotes, if there are any.
type span struct {
	start, end int32
	quoted     bool
}

var (
	errShort = errors.New("the row goes on past the buffer")
	errWide  = errors.New("the row has too many cells")
)

func (s *scanner) setSeparator(c byte) {
	s.separator = c
	s.stops = [256]bool{'\n': true, '\r': true}
	s.stops[c] = c != noSeparator
	s.stops['\t'] = c == '\t' || c == blanks
}

// fill reads until the buffer is full, after making room.
func (s *scanner) fill() {
	drop := s.next
	if s.keep >= 0 {
		drop, s.keep = s.keep, 0
	}
	s.buffer = s.buffer[:copy(s.buffer, s.buffer[drop:])]
	s.next -= drop
	if n, maxSize := len(s.buffer), s.maxBuffer(); n > cap(s.buffer)/2 && cap(s.buffer) < maxSize {
		size := 2 * cap(s.buffer)
		// The last step is a long one, so that the old buffers are small beside the new, and longer under a small cap.
		// That is for a long line. The sample, or a look ahead over many rows, mostly ends within two megabytes.
		isLong := bytes.LastIndexAny(s.buffer, "\r\n") < n-n/4 || size > 2*sampleSize
		if size > maxSize/2 || isLong && size > maxSize/16 && maxSize < 16<<20 {
			size = maxSize
		}
		s.buffer = append(make([]byte, 0, size), s.buffer...)
	}
	for len(s.buffer) < cap(s.buffer) && s.sourceErr == nil {
		var n int
		n, s.sourceErr = s.source.Read(s.buffer[len(s.buffer):cap(s.buffer)])
		s.buffer = s.buffer[:len(s.buffer)+n]
	}
}

func (s *scanner) atEnd() bool {
	return s.sourceErr == io.EOF //nolint:errorlint // a wrapped EOF is a failure
}

// scanRow moves to the next row that is neither empty nor a comment.
func (s *scanner) scanRow() error {
	if s.refusal != nil {
		return s.refusal
	}
	var empty int64
	for {
		if s.next == len(s.buffer) && s.sourceErr != nil {
			return s.sourceErr
		}
		comment := !s.unrolled && !s.typed && isComment(s.buffer[s.next:])
		err := s.split(comment)
		if err == nil && comment && s.isRow != nil && s.isRow(s.buffer[s.start:s.next]) {
			comment, s.next, s.nextLine = false, s.start, s.line
			err = s.split(false)
		}
		if err != nil {
			if err := s.extend(err); err != nil {
				return err
			}
			continue
		}
		switch {
		case comment:
			if !s.begun && s.buffer[s.start] == '#' && s.next-s.start < sampleSize {
				s.comment = bytes.Clone(s.buffer[s.start:s.next])
			}
		case s.named, s.filledFrom(0), len(s.cells) == 1 && s.cells[0].quoted,
			s.unrolled && s.line == s.nextLine && s.separator != blanks:
			// A lone "" is how a table of one column writes a gap.
			if s.begun {
				s.emptyRows += empty
			}
			if s.unrolled && s.begun && s.line != s.soleLine {
				return lineError(s.line, "more follows a very long line of numbers; give --rows if each line is a series")
			}
			s.begun = true
			return nil
		default:
			empty++
		}
	}
}

// extend reads more if that is what split failed for.
func (s *scanner) extend(err error) error {
	switch {
	case errors.Is(err, errWide):
		return s.refuse()
	case !errors.Is(err, errShort):
		return err
	case s.sourceErr != nil:
		return s.sourceErr
	case len(s.buffer)-s.next >= s.maxRow():
		return s.refuse()
	case s.keep >= 0 && len(s.buffer)-s.keep >= s.maxBuffer():
		s.unread = s.cap.Hold("the text that is read ahead to tell how the table is written", 2*int64(s.maxBuffer()))
		return cmp.Or(s.unread, errRowSize)
	}
	s.fill()
	return nil
}

// split cuts the row at s.next into cells and moves past it, unless it fails.
func (s *scanner) split(comment bool) error {
	text, i, cells, lines := s.buffer, s.next, s.cells[:0], int64(0)
	for maxCells := s.maxCells(); !comment; {
		for i < len(text) && (text[i] == ' ' || text[i] == '\t' && s.separator != '\t') {
			i++
		}
		cell := span{start: int32(i)}
		if i < len(text) && text[i] == '"' && (s.separator != blanks || !isLoneQuote(text[i:])) {
			end, after, err := s.closeQuote(i)
			if err != nil {
				return err
			}
			if after > 0 {
				cell = span{int32(i + 1), int32(end), true}
				lines += countLineEnds(text[i:end])
				i = after
			}
		}
		if !cell.quoted {
			for stops := &s.stops; i < len(text) && !stops[text[i]]; {
				i++
			}
			cell.end = int32(i)
		}
		last := i == len(text) || isLineEnd(text[i])
		if !last || s.separator != blanks || cell.quoted || cell.start < cell.end || len(cells) == 0 {
			cells = append(cells, cell)
		}
		if last {
			break
		}
		i++
		if s.unrolled {
			s.cells, s.start, s.next, s.line = cells, s.next, i, s.nextLine
			return nil
		}
		if len(cells) >= maxCells {
			return errWide
		}
	}
	for i < len(text) && !isLineEnd(text[i]) {
		i++
	}
	s.cells = cells
	// A CR at the end of the buffer may be half of a line end.
	if i+1 >= len(text) && !s.atEnd() && (i == len(text) || text[i] == '\r') {
		return errShort
	}
	if i+1 < len(text) && text[i] == '\r' && text[i+1] == '\n' {
		i++
	}
	s.start, s.next = s.next, min(i+1, len(text))
	if s.typed {
		lines = 0
	}
	s.line, s.nextLine = s.nextLine, s.nextLine+lines+1
	return nil
}

// closeQuote finds the quote that closes the one at open, and the end of the
// cell. after is 0 if text follows the quote, which then is ordinary text.
func (s *scanner) closeQuote(open int) (end, after int, err error) {
	text := s.buffer
	for end = open + 1; ; end += 2 {
		n := bytes.IndexByte(text[end:], '"')
		if n < 0 && s.atEnd() {
			return 0, 0, lineError(s.nextLine, "a quote is never closed; the file may be cut short")
		}
		if n < 0 {
			return 0, 0, errShort
		}
		end += n
		if end+1 == len(text) || text[end+1] != '"' {
			break
		}
	}
	for after = end + 1; after < len(text) && !s.stops[text[after]]; after++ {
		if text[after] != ' ' && text[after] != '\t' {
			return 0, 0, nil
		}
	}
	return end, after, nil
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

func countLineEnds(text []byte) int64 {
	n := bytes.Count(text, []byte("\n"))
	if returns := bytes.Count(text, []byte("\r")); returns > 0 {
		n += returns - bytes.Count(text, []byte("\r\n"))
	}
	return int64(n)
}

// Cell returns cell c of the current row without its quotes and outer blanks,
// or nothing past the end of the row. It is valid until the reader is next
// asked for a row, a number or a time.
func (s *scanner) Cell(c int) []byte { return s.cellStart(c, math.MaxInt32) }

// cellStart is Cell for the first bytes of a cell.
func (s *scanner) cellStart(c int, size int32) []byte {
	if c >= len(s.cells) {
		return nil
	}
	cell := s.cells[c]
	text := s.buffer[cell.start:][:min(cell.end-cell.start, size)]
	if cell.quoted && bytes.IndexByte(text, '"') >= 0 {
		text = bytes.ReplaceAll(text, []byte(`""`), []byte(`"`))
	}
	if n := len(text); n > 0 && (text[0]-'!' > '~'-'!' || text[n-1]-'!' > '~'-'!') {
		return bytes.TrimSpace(text)
	}
	return text
}

// filledFrom tells whether any cell from c on holds something.
func (s *scanner) filledFrom(c int) bool {
	for ; c < len(s.cells); c++ {
		if cell := s.cells[c]; cell.end-cell.start > maxSampledCell || len(s.Cell(c)) > 0 {
			return true
		}
	}
	return false
}

// lookAhead calls visit on each later row, until it returns false or the reach
// is spent, and then comes back. It returns io.EOF if it saw every row.
func (s *scanner) lookAhead(visit func() bool) (err error) {
	saved, cells := s.place, slices.Clone(s.cells)
	s.keep, s.unread = s.start, nil
	for s.next-s.keep < reach {
		err = s.scanRow()
		if err != nil || !visit() {
			break
		}
	}
	moved := saved.start - s.keep
	for i := range cells {
		cells[i].start -= int32(moved)
		cells[i].end -= int32(moved)
	}
	saved.start, saved.next = s.keep, saved.next-moved
	s.place, s.cells, s.keep = saved, cells, -1
	return err
}
