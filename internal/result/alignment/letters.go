package alignment

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"
)

var errCigarTooLong = errors.New("an alignment runs past its span; please report this fault")

var complements = func() (table [256]byte) {
	const pairs = "ATTACGGC"
	for i := range table {
		table[i] = byte(i)
	}
	for i := 0; i < len(pairs); i += 2 {
		table[pairs[i]] = pairs[i+1]
	}
	return table
}()

// A cursor reads a span in the order of the alignment's columns.
type cursor struct {
	source               io.ReaderAt
	start, end           int64 // of what has not been fetched
	backward, complement bool
	buffer, ahead        []byte
}

// A walker has a cursor on each span of a record, and keeps their buffers for the next.
type walker struct{ target, query cursor }

func (w *walker) start(r *Record) {
	w.target = cursor{source: r.TargetLetters, end: r.Target.Len(), buffer: w.target.buffer}
	w.query = cursor{source: r.QueryLetters, end: r.Query.Len(), backward: r.Reverse, complement: r.Reverse,
		buffer: w.query.buffer}
}

// qualities returns a cursor on the query's qualities, in place of that on its letters.
func (w *walker) qualities(r *Record) *cursor {
	w.query = cursor{source: r.Qualities, end: r.Query.Len(), backward: r.Reverse, buffer: w.query.buffer}
	return &w.query
}

func (c *cursor) fetch() error {
	n := min(c.end-c.start, pieceBytes)
	if n <= 0 {
		return errCigarTooLong
	}
	c.buffer = slices.Grow(c.buffer[:0], int(n))[:n]
	at := c.start
	if c.backward {
		at = c.end - n
	}
	if read, err := c.source.ReadAt(c.buffer, at); read < len(c.buffer) {
		return err
	}
	c.ahead = c.buffer
	c.advance(n)
	if c.backward {
		slices.Reverse(c.ahead)
	}
	if c.complement {
		for i, letter := range c.ahead {
			c.ahead[i] = complements[letter]
		}
	}
	return nil
}

func (c *cursor) advance(n int64) {
	if c.backward {
		c.end -= n
	} else {
		c.start += n
	}
}

func (c *cursor) skip(n int64) {
	held := min(n, int64(len(c.ahead)))
	c.ahead = c.ahead[held:]
	c.advance(n - held)
}

// letters adds the next n of a cursor. If edit is set, it changes each piece in place and returns what is to stay of it.
func (l *line) letters(c *cursor, n int64, edit func([]byte) []byte) {
	for n > 0 && l.err == nil {
		if len(c.ahead) == 0 {
			l.err = cmp.Or(l.err, c.fetch())
			continue
		}
		piece := c.ahead[:min(n, int64(len(c.ahead)))]
		c.ahead, n = c.ahead[len(piece):], n-int64(len(piece))
		if edit != nil {
			piece = edit(piece)
		}
		l.text = append(l.text, piece...)
		l.flushIfFull()
	}
}

func (l *line) repeat(sign byte, n int64) {
	for ; n > 0; n -= pieceBytes {
		l.text = append(l.text, bytes.Repeat([]byte{sign}, int(min(n, pieceBytes)))...)
		l.flushIfFull()
	}
}

func toLower(letters []byte) []byte {
	for i := range letters {
		letters[i] |= 'a' - 'A'
	}
	return letters
}

// differences adds minimap2's short cs string.
func (l *line) differences(w *walker, r *Record) {
	w.start(r)
	for op, length := range Runs(r.Cigar) {
		switch op {
		case '=':
			l.add(":")
			l.number(length)
			w.target.skip(length)
			w.query.skip(length)
		case 'I':
			l.add("+")
			l.letters(&w.query, length, toLower)
		case 'D':
			l.add("-")
			l.letters(&w.target, length, toLower)
		default:
			for range length {
				l.add("*")
				l.letters(&w.target, 1, toLower)
				l.letters(&w.query, 1, toLower)
			}
		}
	}
}
