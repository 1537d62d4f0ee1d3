package correlate

import (
	"cmp"
	"context"
	"math"

	"github.com/seqjoin/seqjoin/internal/series/samples"
)

const (
	// maxTracePoints is about the pixels across a picture. A longer trace keeps only evenly spaced windows.
	maxTracePoints = 2000
	// Without a window, a trace takes one of traceWindow values, three months of trading, or else of a quarter of the times.
	traceWindow = 60
)

// trace reports the pair of a rank, from 1, if the observer wants it.
func (j *Joiner) trace(ctx context.Context, p Pair, rank int) error {
	if rank > j.observer.Traces {
		return nil
	}
	own := &j.sides[0].Series[p.A]
	t := Trace{A: own.Name, B: j.sides[1].Series[p.B].Name, Lag: p.Lag, Mean: p.Mean, Timed: own.Timed}
	t.Window = cmp.Or(j.Window, int(min(max(j.times/4, 2), traceWindow)))
	times, step, open := samples.NewTimeCache(j.sides[0].Set, 0), own.Len/maxTracePoints+1, false
	err := j.eachWindow(ctx, p, t.Window, func(start int64, r float64) {
		open = open && !math.IsNaN(r)
		if math.IsNaN(r) || start%step != 0 {
			return
		}
		if !open {
			t.Lines, open = append(t.Lines, nil), true
		}
		end, line := start+int64(t.Window)-1, &t.Lines[len(t.Lines)-1]
		x := float64(end)
		if own.Timed {
			x = float64(times.At(own.Start+end).UnixMicro()) / 1e6
		}
		*line = append(*line, x, r)
	})
	j.observer.Trace(t)
	return cmp.Or(err, times.Err)
}

// eachWindow passes on the correlation of each of a pair's windows, or NaN, with its start in the series of A.
func (j *Joiner) eachWindow(ctx context.Context, p Pair, window int, visit func(start int64, r float64)) error {
	stretch := (maxTracePoints/window + 1) * window
	e, heads := j.sides[0].newExcerpt(stretch, window), make([]float64, window+1)
	both := [2][]terms{make([]terms, stretch), make([]terms, stretch)}
	for start := int64(0); start < j.sides[0].Series[p.A].Len; start += int64(stretch) {
		for i, series := range [2]int32{p.A, p.B} {
			unloaded, time := page{side: j.sides[i]}, j.sides[0].offsets[p.A]+start+int64(i)*p.Lag
			if err := cmp.Or(context.Cause(ctx), unloaded.read(e, int(series), time)); err != nil {
				return err
			}
			prepare(both[i], e, window)
		}
		for block := 0; block < stretch; block += window {
			a, b, tails := both[0][block:], both[1][block:], 0.0
			for i := window - 1; i >= 0; i-- {
				heads[i] = heads[i+1] + float64(a[i].Head*b[i].Head)
			}
			for i := range window {
				tails += float64(a[i].Tail * b[i].Tail)
				visit(start+int64(block+i), rounded((heads[i]+tails-float64(a[i].Mean*b[i].Mean))*b[i].Scale*a[i].Scale))
			}
		}
	}
	return nil
}
