// Package jsontable finds a table in JSON: records in a list or on lines of their own, lists of lists, or an
// object of columns or of rows, as pandas and web services write them. The table may lie within other objects.
//
// The file is read more than once, so that a member which only a late record has is a column too.
package jsontable

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/seqjoin/seqjoin/internal/read/jsonscan"
	"github.com/seqjoin/seqjoin/internal/read/record"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

const rowBuffer, columnBuffer = 64 << 10, 2 << 10

// Sniff tells JSON from a table whose first cell is in brackets, such as [0.5, 2],7 or {GUID} or [mm].
func Sniff(head []byte) bool {
	text := bytes.TrimSpace(stream.TextOf(head))
	if len(text) == 0 || openerOf(text[0]) == 0 {
		return false
	}
	s := jsonscan.OfText("JSON", text)
	s.Skip()
	if s.Err != nil { // cut by the end of head, or damaged some way in
		rest := bytes.TrimLeft(text[1:], " \t\r\n")
		return s.At+len("-Infinity") >= len(text) && !bytes.Contains(text, []byte("]")) ||
			len(rest) > 0 && (openerOf(rest[0]) != 0 || rest[0] == '"')
	}
	return s.AtEnd() || openerOf(s.Peek()) != 0
}

// A Table gives rows.
type Table struct {
	// Names is nil if the rows are lists, of which the first may be a header.
	Names []string
	// Index names the columns that the schema of a Frictionless table, as pandas writes it, declares to be its key.
	Index    []string
	Warnings []string
	// Next adds the cells of the next row, or returns io.EOF.
	Next func(*record.Row) error

	file *io.SectionReader
	cap  stream.Cap
	held int64
}

// Open finds the table in UTF-8 text. Path names the members that lead to it, with dots between them, or is "".
func Open(file *io.SectionReader, path string, limit stream.Cap) (*Table, error) {
	t := &Table{file: file, cap: limit}
	s := t.scanner(0, rowBuffer)
	root := t.survey(s, 0)
	if s.Err != nil {
		return nil, t.explain(s, 0)
	}
	if !s.AtEnd() {
		return t, t.takeRows(0, 0, nil)
	}
	return t, t.choose(&root, path)
}

func (t *Table) scanner(start int64, bufferSize int) *jsonscan.Scanner {
	return new(jsonscan.New("JSON", io.NewSectionReader(t.file, start, t.file.Size()-start), bufferSize, t.cap))
}

// hold counts what is kept for the whole file against the cap.
func (t *Table) hold(s *jsonscan.Scanner, size int) {
	t.held += int64(size)
	if err := t.cap.Hold("the list of names in the JSON", t.held); err != nil {
		s.Fail(err)
	}
}

// explain adds the place to the error of a scanner that began at start.
func (t *Table) explain(s *jsonscan.Scanner, start int64) error {
	switch {
	case s.Err == nil:
		return nil
	case start == 0:
		return fmt.Errorf("line %d: %w", s.Line(), s.Err)
	}
	return fmt.Errorf("byte %d: %w", start+s.Offset(), s.Err)
}

// A cell is a value as text. A list or an object is compact JSON.
type cell struct {
	text   []byte
	number bool
}

func (c *cell) read(s *jsonscan.Scanner) {
	first := s.Peek()
	if openerOf(first) != 0 {
		c.text = s.AppendCompact(c.text[:0])
	} else {
		c.text = append(c.text[:0], s.Scalar()...)
	}
	c.number = len(c.text) > 0 && (first == '-' || first-'0' <= 9)
}

func (c *cell) addTo(row *record.Row) {
	if c.number {
		row.Number(c.text)
	} else {
		row.Text(c.text)
	}
}

// A column is a list, or an object whose names are the index.
type column struct {
	*node
	*jsonscan.Scanner
}

var errIndexes = errors.New("the columns of the JSON do not have the same index in the same order; save it as records")

// takeColumns reads the members side by side. A list that ends early has gaps from there on.
func (t *Table) takeColumns(members []*node) error {
	if err := t.cap.Hold("the list of the JSON's columns", int64(len(members))*2*columnBuffer); err != nil {
		return err
	}
	indexed, rows := members[0].opener == '{', int64(0)
	if indexed {
		t.Names = []string{""}
	}
	var columns []column
	for _, m := range members {
		if indexed && m.count != members[0].count {
			return errIndexes
		}
		t.Names = append(t.Names, m.name)
		columns, rows = append(columns, column{m, t.scanner(m.start, columnBuffer)}), max(rows, m.count)
	}
	var value cell
	at := int64(-1)
	t.Next = func(row *record.Row) error {
		at++
		if at >= rows {
			return io.EOF
		}
		for i, c := range columns {
			if at >= c.count || !next(c.Scanner, c.opener, at) {
				row.Text(nil)
				continue
			}
			if indexed && i == 0 {
				row.Text(c.Name)
			} else if indexed && !bytes.Equal(c.Name, columns[0].Name) {
				return errIndexes
			}
			value.read(c.Scanner)
			value.addTo(row)
			if err := cmp.Or(t.explain(c.Scanner, c.start), t.cap.Hold("a row", 4*row.Size())); err != nil {
				return err
			}
		}
		return nil
	}
	return nil
}

// takeSplit reads the names, the index and the rows from lists of their own.
func (t *Table) takeSplit(columns, index, data *node) error {
	var names []string
	var keys *column
	if index != nil && index.opener == '[' && index.count == data.count {
		names, keys = []string{""}, &column{index, t.scanner(index.start, columnBuffer)}
	}
	s := t.scanner(columns.start, columnBuffer)
	for i := 0; s.Item(i); i++ {
		names = append(names, string(s.Scalar()))
		t.hold(s, nodeBytes+len(names[len(names)-1]))
	}
	err := cmp.Or(t.explain(s, columns.start), t.takeRows('[', data.start, keys))
	if t.Names == nil {
		t.Names = names
	}
	return err
}

// readIndex reads the list of names in a schema's primaryKey.
func (t *Table) readIndex(schema *node) {
	if key := schema.member("primaryKey"); key != nil && key.opener == '[' && key.nested == 0 {
		s := t.scanner(key.start, columnBuffer)
		for i := 0; s.Item(i); i++ {
			t.Index = append(t.Index, string(s.Scalar()))
			t.hold(s, nodeBytes+len(t.Index[i]))
		}
	}
}
