package samples

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/clock"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// heldValues is how many values are read, or wait to be written, at a time.
const heldValues = 1 << 15

// A row is the values of all variables at one time.
type row struct {
	time   int64
	values []float64
}

func (r *row) set(other row) { r.time, r.values = other.time, append(r.values[:0], other.values...) }

func (r *row) setMissing(time int64, width int) {
	r.time, r.values = time, r.values[:0]
	for range width {
		r.values = append(r.values, math.NaN())
	}
}

// update takes the values that other has.
func (r *row) update(other row) {
	for v, value := range other.values {
		if !math.IsNaN(value) {
			r.values[v] = value
		}
	}
}

func (r row) hasValue() bool {
	return slices.ContainsFunc(r.values, func(value float64) bool { return !math.IsNaN(value) })
}

// A rowSink takes the rows of one series in time order. It may change their values, and must not keep them.
type rowSink interface {
	add(row)
	end()
}

// withoutGaps passes on the rows that have all their values.
type withoutGaps struct{ rowSink }

func (w withoutGaps) add(r row) {
	if !slices.ContainsFunc(r.values, math.IsNaN) {
		w.rowSink.add(r)
	}
}

// A scanner reads the rows of group after group.
type scanner struct {
	values            []float64
	times, otherTimes []int64
}

func (s *scanner) scan(ctx context.Context, set *Set, g group, to rowSink) error {
	first, r := g.members[0], row{values: make([]float64, len(g.members))}
	step := int64(heldValues/len(g.members) + 1)
	for at := int64(0); at < first.Len; at += step {
		n := int(min(step, first.Len-at))
		s.values = store.Resize(s.values, n*len(g.members))
		s.times, s.otherTimes = store.Resize(s.times, n), store.Resize(s.otherTimes, n)
		for v, member := range g.members {
			err := cmp.Or(context.Cause(ctx), set.Values(s.values[v*n:][:n], member.Start+at),
				set.Times(s.otherTimes, member.Start+at))
			if err != nil {
				return err
			}
			if v == 0 {
				copy(s.times, s.otherTimes)
			} else if !slices.Equal(s.times, s.otherTimes) {
				return fmt.Errorf("%s: %q and %q have different times, so they cannot be taken together",
					first.File, first.Name, member.Name)
			}
		}
		for i, time := range s.times {
			r.time = time
			for v := range r.values {
				r.values[v] = s.values[v*n+i]
			}
			to.add(r)
		}
	}
	to.end()
	return nil
}

// A setWriter makes a Set out of rows, an extent at a time.
type setWriter struct {
	set    Set
	spool  *spool
	open   Series
	values [][]float64 // by variable
	times  []int64
}

func newSetWriter(dir *store.Dir, like *Set, variables []string) *setWriter {
	w := &setWriter{spool: newSpool(dir), set: Set{
		Variables: variables, input: like.input, fileName: like.fileName, lo: math.Inf(1), hi: math.Inf(-1),
	}}
	w.values = make([][]float64, w.set.Width())
	return w
}

func (w *setWriter) begin(s Series) {
	w.open = Series{Name: s.Name, File: s.File, Column: s.Column, Timed: s.Timed, Start: w.set.Len}
}

func (w *setWriter) add(r row) {
	s := &w.open
	if s.Len == 0 {
		s.First = r.time
	}
	s.Len++
	s.Last, s.Clock = r.time, s.Clock || r.time%clock.Day != 0
	for v, value := range r.values {
		if !math.IsNaN(value) {
			w.set.lo, w.set.hi = min(w.set.lo, value), max(w.set.hi, value)
		}
		w.values[v] = append(w.values[v], value)
	}
	w.advance(r.time)
}

func (w *setWriter) end() {
	w.set.Series, w.set.MaxLen = append(w.set.Series, w.open), max(w.set.MaxLen, w.open.Len)
	for v := range w.values {
		w.values[v] = append(w.values[v], math.NaN())
	}
	w.advance(0)
}

func (w *setWriter) advance(time int64) {
	w.times = append(w.times, time)
	w.set.Len++
	if len(w.times)*len(w.values) >= heldValues {
		w.flush()
	}
}

func (w *setWriter) flush() {
	n := int64(len(w.times))
	p := extent{start: w.set.Len - n, len: n, spool: w.spool, valuesAt: w.spool.values.len(), timesAt: w.spool.times.len()}
	p.hasTimes = slices.ContainsFunc(w.times, func(time int64) bool { return time != 0 })
	for v, values := range w.values {
		w.spool.values.addAll(values)
		w.values[v] = values[:0]
	}
	if p.hasTimes {
		w.spool.times.addAll(w.times)
	}
	w.set.extents, w.times = append(w.set.extents, p), w.times[:0]
}

func (w *setWriter) finish() (Set, error) {
	if len(w.times) > 0 {
		w.flush()
	}
	return w.set, w.spool.flush()
}
