package table

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/read/frame"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// A dataset gives the rows of its parts in turn, as one table. It has the columns of all parts, matched by name,
// and then the keys. A column that a part lacks is empty in its rows.
type dataset struct {
	frame.Schema
	options Options
	parts   []stream.Part // those to come
	places  map[columnID]int

	current *openPart
	from    []int    // for each column, the current part's, or -1
	keys    []string // for each column, the value that the current part's folders give it
}

// A columnID tells apart the columns of one name, such as the nameless levels of an index.
type columnID struct {
	name   string
	repeat int
}

func columnIDs(columns []frame.Column) []columnID {
	ids, seen := make([]columnID, len(columns)), map[string]int{}
	for c := range columns {
		name := columns[c].Name
		ids[c] = columnID{name, seen[name]}
		seen[name]++
	}
	return ids
}

// openDataset reads the start of each part, so as to know all columns.
func openDataset(data *stream.Data, o Options) (*dataset, error) {
	d := &dataset{options: o, parts: data.Parts, places: map[columnID]int{}}
	held := int64(0)
	for _, part := range d.parts {
		p, err := newOpenPart(part, o)
		if err != nil {
			return nil, err
		}
		declared := p.Declared()
		d.Geo = cmp.Or(d.Geo, declared.Geo)
		for c, id := range columnIDs(declared.Columns) {
			if d.addColumn(id, declared.Columns[c]) {
				held += frame.ColumnBytes + int64(len(id.name))
			}
		}
		if err := cmp.Or(p.Close(), stream.CapOf(data).Hold("the list of the parts' columns", held)); err != nil {
			return nil, err
		}
	}
	for _, part := range d.parts {
		for _, key := range part.Keys {
			id := columnID{name: key.Name}
			d.addColumn(id, frame.Column{Name: key.Name})
			d.Columns[d.places[id]].Role = frame.Partition
		}
	}
	if len(d.Columns) == 0 {
		return nil, errors.New("all parts of the dataset are empty")
	}
	return d, nil
}

// addColumn reports whether the column is new. One whose type differs between the parts is left to the usual guess.
func (d *dataset) addColumn(id columnID, column frame.Column) bool {
	place, known := d.places[id]
	switch {
	case column.Range != nil: // each part describes the range of the whole, or starts it anew
		return false
	case !known:
		d.places[id], d.Columns = len(d.Columns), append(d.Columns, column)
	case d.Columns[place].Kind != column.Kind || d.Columns[place].List != column.List:
		d.Columns[place].Kind = frame.Undeclared
	}
	return !known
}

func (d *dataset) Next() error {
	for {
		if d.current != nil {
			if err := d.current.Next(); !stream.IsEnd(err) {
				return d.current.explain(err)
			}
			d.keepWarnings()
			if err := d.Close(); err != nil {
				return err
			}
		}
		if len(d.parts) == 0 {
			return io.EOF
		}
		if err := d.nextPart(); err != nil {
			return err
		}
	}
}

func (d *dataset) keepWarnings() {
	const maxWarnings = 10
	for _, warning := range d.current.Declared().Warnings {
		if len(d.Warnings) < maxWarnings {
			d.Warnings = append(d.Warnings, d.current.name+": "+warning)
		}
	}
}

func (d *dataset) nextPart() (err error) {
	part := d.parts[0]
	d.parts = d.parts[1:]
	d.current, err = newOpenPart(part, d.options)
	if err != nil {
		return err
	}
	d.from, d.keys = slices.Repeat([]int{-1}, len(d.Columns)), make([]string, len(d.Columns))
	columns := d.current.Declared().Columns
	for c, id := range columnIDs(columns) {
		if place, known := d.places[id]; known && columns[c].Range == nil {
			d.from[place] = c
		}
	}
	for _, key := range part.Keys {
		d.keys[d.places[columnID{name: key.Name}]] = key.Value
	}
	return nil
}

func (d *dataset) AppendCell(dst []byte, c int) ([]byte, error) {
	if d.from[c] < 0 {
		return append(dst, d.keys[c]...), nil
	}
	dst, err := d.current.AppendCell(dst, d.from[c])
	return dst, d.current.explain(err)
}

// Close releases the current part.
func (d *dataset) Close() (err error) {
	if d.current != nil {
		err, d.current = d.current.Close(), nil
	}
	return err
}

// An openPart is a part in any format of tables, with all that was opened for it.
type openPart struct {
	frame.Source
	name    string
	closers []io.Closer
}

func newOpenPart(part stream.Part, o Options) (*openPart, error) {
	p := &openPart{name: part.Name}
	if err := p.open(part, o); err != nil {
		_ = p.Close() // the first error is the cause
		return nil, p.explain(err)
	}
	return p, nil
}

func (p *openPart) open(part stream.Part, o Options) error {
	raw, err := part.Open()
	if err != nil {
		return err
	}
	p.closers = append(p.closers, raw)
	data, err := stream.DecompressOrZip(raw)
	if err != nil {
		return err
	}
	p.closers = append(p.closers, data)
	p.Source, err = OpenFrame(data, o)
	if err == nil && p.Source == nil {
		p.Source, err = newGuessedFrame(data, o)
	}
	if err == nil {
		p.closers = append(p.closers, p.Source)
	}
	return err
}

func (p *openPart) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", p.name, err)
}

func (p *openPart) Close() (err error) {
	for _, closer := range slices.Backward(p.closers) {
		err = errors.Join(err, closer.Close())
	}
	return err
}

// A guessedFrame is a part whose format declares nothing, such as CSV.
type guessedFrame struct {
	*Reader
	schema frame.Schema
}

func newGuessedFrame(data *stream.Data, o Options) (*guessedFrame, error) {
	o.Unroll = false // a part may well have one row
	r, err := NewReader(data, o)
	if err != nil {
		return nil, err
	}
	g := &guessedFrame{Reader: r}
	for c := range r.Columns {
		name := "column" + strconv.Itoa(c+1)
		if len(r.Header) > 0 {
			name = r.Header[0][c]
		}
		g.schema.Columns = append(g.schema.Columns, frame.Column{Name: name})
	}
	if len(r.Header) > 1 {
		return nil, errors.Join(errUneven, r.Close())
	}
	return g, nil
}

var errUneven = errors.New("a part of a dataset must have one row of names, and rows of one length; save the table as one file")

func (g *guessedFrame) Declared() *frame.Schema {
	g.schema.Warnings = g.Warnings()
	return &g.schema
}

func (g *guessedFrame) Next() error {
	err := g.Reader.Next()
	if err == nil && g.filledFrom(len(g.Columns)) {
		return errUneven
	}
	return err
}

func (g *guessedFrame) AppendCell(dst []byte, c int) ([]byte, error) {
	return append(dst, g.Cell(c)...), nil
}
