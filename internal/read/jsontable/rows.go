package jsontable

import (
	"errors"
	"io"

	"github.com/seqjoin/seqjoin/internal/read/jsonscan"
	"github.com/seqjoin/seqjoin/internal/read/record"
)

// rows reads the elements of a list, the members of an object, or the values of a file, each as a row.
type rows struct {
	*Table
	opener byte // as for next
	start  int64
	keys   *column // an index beside a list

	s     *jsonscan.Scanner
	at    int64
	shape byte // of the rows: '{' for records, '[' for lists, or 0 for scalars

	places map[string]int // of each column among the cells
	order  []string       // their names
	guess  int            // records nearly always list their members alike
	path   []byte
	cells  []cell
	size   int64 // of their text
}

var errMixed = errors.New("the rows of the JSON are not all of one kind; save them as a list of records")

func (t *Table) takeRows(opener byte, start int64, keys *column) error {
	r := &rows{Table: t, opener: opener, start: start, keys: keys, places: map[string]int{}}
	r.s = t.scanner(start, rowBuffer)
	for ; next(r.s, opener, r.at); r.at++ {
		if r.at == 0 {
			r.shape = openerOf(r.s.Peek())
		}
		if r.shape != '{' || !r.checkShape() {
			break
		}
		r.readRecord(false)
	}
	if r.s.Err != nil {
		return t.explain(r.s, start)
	}
	if r.shape == '{' && (opener == '{' || keys != nil) {
		t.Names = []string{""}
	}
	t.Names = append(t.Names, r.order...)
	r.s, r.at, r.cells, t.Next = t.scanner(start, rowBuffer), 0, make([]cell, max(len(r.order), 1)), r.next
	return nil
}

// takeRecord reads an object as the only row.
func (t *Table) takeRecord(n *node) error {
	t.file = io.NewSectionReader(t.file, n.start, n.end-n.start)
	return t.takeRows(0, 0, nil)
}

func (r *rows) checkShape() bool {
	if c := r.s.Peek(); openerOf(c) != r.shape && c != 0 {
		r.s.Fail(errMixed)
	}
	return r.s.Err == nil
}

func (r *rows) next(row *record.Row) error {
	s := r.s
	if !next(s, r.opener, r.at) || !r.checkShape() {
		if s.Err == nil {
			return io.EOF
		}
		return r.explain(s, r.start)
	}
	value := &r.cells[0]
	if r.opener == '{' {
		row.Text(s.Name)
	} else if r.keys != nil && next(r.keys.Scanner, '[', r.at) {
		value.read(r.keys.Scanner)
		value.addTo(row)
	}
	r.at++
	switch r.shape {
	case '{':
		for i := range r.cells {
			r.cells[i] = cell{text: r.cells[i].text[:0]}
		}
		r.size = 0
		r.readRecord(true)
		for i := range r.order {
			r.cells[i].addTo(row)
		}
	case '[':
		for i := 0; s.Item(i); i++ {
			value.read(s)
			value.addTo(row)
			r.checkSize(row.Size())
		}
	default:
		value.read(s)
		value.addTo(row)
	}
	return r.explain(s, r.start)
}

func (r *rows) checkSize(size int64) {
	if err := r.cap.Hold("a row", 4*size); err != nil {
		r.s.Fail(err)
	}
}

// readRecord notes the columns of an object, and if told keeps their cells. An object within gives columns such as "a.b".
func (r *rows) readRecord(keep bool) {
	s, outer := r.s, len(r.path)
	for i := 0; s.Member(i); i++ {
		r.path = append(r.path[:outer], s.Name...)
		if s.Peek() == '{' {
			r.path = append(r.path, '.')
			r.checkSize(int64(len(r.path)))
			r.readRecord(keep)
			continue
		}
		place := r.place()
		switch {
		case !keep:
			s.Skip()
		case place >= len(r.cells):
			s.Fail(errors.New("the file changed while it was read"))
		case len(r.cells[place].text) > 0:
			s.Fail(errors.New("a record has the member " + string(r.path[:min(len(r.path), 60)]) + " twice; keep one"))
		default:
			r.cells[place].read(s)
			r.size += int64(len(r.cells[place].text))
			r.checkSize(r.size)
		}
	}
	r.path = r.path[:outer]
}

// place returns the column of the current path, which may be new.
func (r *rows) place() int {
	if r.guess >= len(r.order) {
		r.guess = 0
	}
	place := r.guess
	if len(r.order) == 0 || r.order[place] != string(r.path) {
		var known bool
		place, known = r.places[string(r.path)]
		if !known {
			place = len(r.order)
			r.order = append(r.order, string(r.path))
			r.places[r.order[place]] = place
			r.hold(r.s, nodeBytes+len(r.path))
		}
	}
	r.guess = place + 1
	return place
}
