// Package record turns the rows of a typed format into comma-separated text, so
// that one reader of tables serves all formats. Numbers are bare and have a
// decimal point; all else is quoted.
package record

import (
	"bytes"
	"io"
	"slices"
)

// A Row collects cells.
type Row struct {
	text  []byte
	cells int
}

// Number adds a number, or an empty cell. It must hold no comma, quote or line end.
func (r *Row) Number(number []byte) {
	r.separate()
	r.text = append(r.text, number...)
}

// Text adds any other cell.
func (r *Row) Text(text []byte) {
	r.separate()
	r.text = append(slices.Grow(r.text, len(text)+3), '"')
	for {
		quote := bytes.IndexByte(text, '"')
		if quote < 0 {
			break
		}
		r.text, text = append(append(r.text, text[:quote+1]...), '"'), text[quote+1:]
	}
	r.text = append(append(r.text, text...), '"')
}

func (r *Row) separate() {
	if r.cells > 0 {
		r.text = append(r.text, ',')
	}
	r.cells++
}

// Clear drops the cells so far.
func (r *Row) Clear() { *r = Row{text: r.text[:0]} }

// Cells counts the cells so far.
func (r *Row) Cells() int { return r.cells }

// Size counts the bytes so far.
func (r *Row) Size() int64 { return int64(len(r.text)) }

// Lines returns a line for each time that next fills a row, until it fails or returns io.EOF.
func Lines(next func(*Row) error) io.Reader { return &lines{next: next} }

type lines struct {
	next func(*Row) error
	row  Row
	rest []byte
	err  error
}

func (l *lines) Read(p []byte) (int, error) {
	for len(l.rest) == 0 {
		if l.err != nil {
			return 0, l.err
		}
		l.row.Clear()
		l.err = l.next(&l.row)
		if l.err == nil {
			l.row.text = append(l.row.text, '\n')
			l.rest = l.row.text
		}
	}
	n := copy(p, l.rest)
	l.rest = l.rest[n:]
	return n, nil
}
