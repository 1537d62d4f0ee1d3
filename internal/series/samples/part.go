package samples

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/seqjoin/seqjoin/internal/base/clock"
	"github.com/seqjoin/seqjoin/seqio"
)

const (
	// Sums of squares of values beyond these would leave float64.
	minMagnitude, maxMagnitude = 1e-130, 1e130
)

// A part is the series of one input file, with positions counted from its own start.
type part struct {
	extent
	series   []Series
	lo, hi   float64
	outlier  seqio.Sample // the first sample whose magnitude is out of range; Value is 0 without one
	repeats  int64        // rows with the time of the row before
	repeated seqio.Sample // the first of those
}

// A writer puts a part on a spool. Samples reach it series by series.
type writer struct{ part }

func newWriter(t *spool) *writer {
	at := extent{spool: t, valuesAt: t.values.len(), timesAt: t.times.len()}
	return &writer{part{extent: at, lo: math.Inf(1), hi: math.Inf(-1)}}
}

// follows reports whether sample comes in order after those added.
func (w *writer) follows(sample seqio.Sample) bool {
	open := len(w.series) - 1
	return sample.Series > open || sample.Series == open && sample.Time >= w.series[open].Last
}

func (w *writer) add(sample seqio.Sample) {
	if sample.Series >= len(w.series) {
		w.open(sample.Series)
	}
	s := &w.series[sample.Series]
	if s.Len == 0 {
		s.First = sample.Time
	} else if sample.Time == s.Last {
		w.repeats++
		if w.repeats == 1 {
			w.repeated = sample
		}
	}
	s.Len++
	s.Last = sample.Time
	s.Clock = s.Clock || sample.Time%clock.Day != 0
	if len(s.offsets) <= maxChanges {
		s.offsets.Add(sample.Time, sample.Offset)
	}

	w.widen(sample.Value)
	if outOfRange(sample.Value) && w.outlier.Value == 0 {
		w.outlier = sample
	}
	w.put(sample.Value, sample.Time)
}

// widen makes the range of p hold value, unless that is NaN.
func (p *part) widen(value float64) {
	if value < p.lo {
		p.lo = value
	}
	if value > p.hi {
		p.hi = value
	}
}

func outOfRange(value float64) bool {
	size := math.Abs(value)
	return size > maxMagnitude || size < minMagnitude && size > 0
}

// open ends the series before the given one, which may be empty.
func (w *writer) open(series int) {
	for len(w.series) <= series {
		if len(w.series) > 0 {
			w.put(math.NaN(), 0)
		}
		w.series = append(w.series, Series{Start: w.len})
	}
}

func (w *writer) put(value float64, time int64) {
	if time != 0 && !w.hasTimes {
		w.hasTimes = true
		for range w.len {
			w.spool.times.add(0)
		}
	}
	if w.hasTimes {
		w.spool.times.add(time)
	}
	w.spool.values.add(value)
	w.len++
}

// finish returns the part, with at least the given number of series.
func (w *writer) finish(series int) part {
	w.open(series - 1)
	if len(w.series) > 0 {
		w.put(math.NaN(), 0)
	}
	return w.part
}

// replay reads the samples of p back. Visit may write to the same spool.
func (p *part) replay(ctx context.Context, visit func(seqio.Sample)) error {
	if err := p.spool.flush(); err != nil {
		return err
	}
	values, times := make([]float64, min(batch, p.len)), make([]int64, min(batch, p.len))
	series := 0
	for start := int64(0); start < p.len; start += batch {
		n := min(batch, p.len-start)
		if err := cmp.Or(context.Cause(ctx), p.values(values[:n], start), p.times(times[:n], start)); err != nil {
			return err
		}
		for i := range n {
			if s := &p.series[series]; start+i == s.Start+s.Len {
				series++
			} else {
				visit(seqio.Sample{Series: series, Time: times[i], Value: values[i], Offset: s.offsets.At(times[i])})
			}
		}
	}
	return nil
}

func (p *part) checkRange() error {
	if p.outlier.Value == 0 {
		return nil
	}
	return fmt.Errorf("the value %v%s is too large or too small to compare; keep magnitudes between %v and %v",
		p.outlier.Value, p.inSeries(p.outlier.Series), minMagnitude, maxMagnitude)
}

// inSeries names a series for a message, if it has a name yet.
func (p *part) inSeries(i int) string {
	if p.series[i].Name == "" {
		return ""
	}
	return fmt.Sprintf(" in series %q", p.series[i].Name)
}
