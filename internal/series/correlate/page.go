package correlate

import (
	"cmp"
	"math"

	"github.com/seqjoin/seqjoin/internal/series/samples"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A side is an input on the calendar. Times are counted along that, from 0.
type side struct {
	*samples.Set
	// offsets has the time of each series' first value.
	offsets []int64
}

// span returns the times that some series cover together.
func (s *side) span(first, end int) (from, to int64) {
	from = math.MaxInt64
	for i := first; i < end; i++ {
		from, to = min(from, s.offsets[i]), max(to, s.offsets[i]+s.Series[i].Len)
	}
	return min(from, to), to
}

// A page is the series from first up to end.
type page struct {
	*side
	first, end int
	// values holds them as the set does. It is empty if they are too long for a frame, and are read as they are needed.
	values []float64
}

func (p *page) load(s *side, first, end int, frameBytes int64) error {
	start, last := s.Series[first].Start, &s.Series[end-1]
	*p = page{side: s, first: first, end: end, values: p.values[:0]}
	size := last.Start + last.Len - start
	if 8*size > frameBytes {
		return nil
	}
	p.values = store.Resize(p.values, int(size))
	return s.Values(p.values, start)
}

// An excerpt is a stretch of one series.
type excerpt struct {
	values []float64 // NaN where it has none
	// broken marks the windows that hold a break. It is empty if there are no breaks, or no windows.
	broken []bool
	times  []int64 // scratch
}

func (s *side) newExcerpt(stretch, window int) *excerpt {
	e := &excerpt{values: make([]float64, stretch+max(window-1, 0))}
	if s.MaxStep > 0 && window > 0 {
		e.broken = make([]bool, stretch)
	}
	return e
}

// read fills e with a series from a time on.
func (p *page) read(e *excerpt, series int, time int64) (err error) {
	s, row := &p.Series[series], time-p.offsets[series]
	clear(e.broken)
	if from, to := max(-row, 0), min(s.Len-row, int64(len(e.broken))); from < to {
		e.times, err = p.MarkBreaks(e.broken[from:to], s.Start+row+from, len(e.values)-len(e.broken)+1, e.times)
	}
	return cmp.Or(err, p.readValues(e.values, s, row))
}

func (p *page) readValues(dst []float64, s *samples.Series, row int64) error {
	from := min(max(-row, 0), int64(len(dst)))
	to := min(max(s.Len-row, from), int64(len(dst)))
	setMissing(dst[:from])
	setMissing(dst[to:])
	position := s.Start + row + from
	switch {
	case from == to:
	case len(p.values) == 0:
		return p.Values(dst[from:to], position)
	default:
		copy(dst[from:to], p.values[position-p.Series[p.first].Start:])
	}
	return nil
}

func setMissing(values []float64) {
	for i := range values {
		values[i] = math.NaN()
	}
}
