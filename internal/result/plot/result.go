// Package plot keeps as many rows of a result as a picture can show, and lays them out as a scene.
package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/table"
)

const (
	// maxRows is beyond what a picture can tell apart, and what a page shows smoothly.
	maxRows = 200_000
	// cellBytes is the memory of a cell and its share of the marks, apart from the text.
	cellBytes = 32
)

// A Result keeps as many rows as its budget allows. They come from [NewSink] or [Result.Parse].
type Result struct {
	budget, held int64 // bytes
	layout       *layout
	columns      []string
	rows         []row
	total        int64
	// cutoff is the least rank that was dropped.
	cutoff float64
	// variants are the longest of the variantCount that were added.
	variants     []Variant
	variantCount int64
	isProfile    bool
	presence     presence
}

type row struct {
	number int64
	rank   float64
	// cells are shown as in TSV. values has the numbers among them, with times in seconds since 1970.
	cells  []string
	values []float64
	bytes  int64
	trace  *Trace // of an alignment, if it is known
}

// NewResult returns an empty Result that holds about budget bytes at most.
func NewResult(budget int64) *Result { return &Result{budget: budget, cutoff: math.Inf(1)} }

// Kind returns "sequence", "series", "points", "shapes", "graph" or "plans", or "" for a saved result without a line.
func (r *Result) Kind() string {
	if r.layout == nil {
		return ""
	}
	return r.layout.kind
}

// TakeFor settles the kind of a result whose columns several kinds have, and reports whether that kind has them.
func (r *Result) TakeFor(kind string) bool {
	i := slices.IndexFunc(layouts, func(l layout) bool { return l.kind == kind && l.names(r.columns) })
	if i >= 0 {
		r.layout = &layouts[i]
	}
	return i >= 0
}

type sink[R any] struct {
	to      *Result
	columns []result.Column[R]
	values  []float64
	text    []byte
	trace   func(*R) Trace
	done    func() error
}

// NewSink returns a sink that fills r, and calls done when r is complete. Trace, unless it is nil, gives an alignment's course.
func NewSink[R any](r *Result, schema result.Schema[R], trace func(*R) Trace, done func() error) result.Sink[R] {
	for _, c := range schema.Columns {
		r.columns = append(r.columns, c.Name)
	}
	if i := slices.IndexFunc(layouts, func(l layout) bool { return l.names(r.columns) }); i >= 0 {
		r.layout = &layouts[i]
	}
	return &sink[R]{to: r, trace: trace, done: done, columns: schema.Columns, values: make([]float64, len(schema.Columns))}
}

func (s *sink[R]) Add(row *R) error {
	if s.to.layout == nil {
		return fmt.Errorf("no picture shows the columns %v", s.to.columns)
	}
	for i := range s.columns {
		switch c := &s.columns[i]; {
		case c.Missing != nil && c.Missing(row) && s.to.layout.carries:
			return nil // a row without a partner is no match
		case c.Int != nil:
			s.values[i] = float64(c.Int(row))
		case c.Float != nil:
			s.values[i] = c.Float(row)
		case c.Time != nil:
			s.values[i] = seconds(c.Time(row).Time)
		}
	}
	kept := s.to.add(s.values, func(i int) string {
		s.text = table.AppendCell(s.text[:0], table.TSV, &s.columns[i], row)
		return string(s.text)
	})
	if kept && s.trace != nil {
		s.to.attach(s.trace(row))
	}
	return nil
}

func (s *sink[R]) Close() error {
	s.to.finish()
	return s.done()
}

// add counts a row, and asks for its cells only if it is kept, as the last of rows.
func (r *Result) add(values []float64, cell func(column int) string) (kept bool) {
	if r.held > r.budget+r.budget/2 || len(r.rows) > maxRows+maxRows/2 {
		r.thin()
	}
	r.total++
	if r.layout.kind == "search" {
		r.presence.add(r.layout.noun, values, cell)
	}
	rank := r.thinning().rank(r.total, values)
	if !(rank < r.cutoff) {
		return false
	}
	cells, size := make([]string, len(values)), 2*cellBytes-1
	for i := range cells {
		cells[i] = cell(i)
		size += len(cells[i]) + 1 + cellBytes
	}
	r.rows = append(r.rows, row{number: r.total, rank: rank, cells: cells, values: slices.Clone(values), bytes: int64(size)})
	r.held += int64(size)
	return true
}

func (r *Result) thinning() thinning {
	if r.isProfile {
		return evenSample
	}
	if r.HoldsAnalogs() {
		return first
	}
	return r.layout.keep
}

func (r *Result) finish() {
	r.thin()
	slices.SortFunc(r.rows, func(a, b row) int { return cmp.Compare(a.number, b.number) })
}

func byRank(a, b row) int {
	return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.number, b.number))
}

// thin keeps the rows of lowest rank that fit both limits.
func (r *Result) thin() {
	slices.SortFunc(r.rows, byRank)
	for n := len(r.rows) - 1; n > 0 && (r.held > r.budget || n >= maxRows); n-- {
		r.cutoff = r.rows[n].rank
		r.held -= r.rows[n].bytes
		r.rows = slices.Delete(r.rows, n, n+1)
	}
}
