package samples

import (
	"cmp"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// Excerpts returns a Set with a series for each start: the n rows of s from there on, which must lie in one series.
func (s *Set) Excerpts(dir *store.Dir, starts []int64, n int) (*Set, error) {
	out := newSetWriter(dir, s, s.Variables)
	out.set.MaxStep, out.set.Returns = s.MaxStep, s.Returns
	values, times, r := make([]float64, n*s.Width()), make([]int64, n), row{values: make([]float64, s.Width())}
	for _, start := range starts {
		err := s.Times(times, start)
		for v := range s.Width() {
			err = cmp.Or(err, s.Variable(v, values[v*n:][:n], start))
		}
		if err != nil {
			return nil, err
		}
		out.begin(s.Series[s.Find(start)])
		for i, time := range times {
			r.time = time
			for v := range r.values {
				r.values[v] = values[v*n+i]
			}
			out.add(r)
		}
		out.end()
	}
	set, err := out.finish()
	return &set, err
}

// AsRead returns the Set that holds the values before returns were taken, and the position in it of the last one that a
// window at start draws on. Under Returns, the Set must have its Levels.
func (s *Set) AsRead(start int64, window int) (levels *Set, last int64) {
	if !s.Returns {
		return s, start + int64(window) - 1
	}
	number := s.Find(start)
	return s.Levels, s.Levels.Series[number].Start + start - s.Series[number].Start + int64(window)
}
