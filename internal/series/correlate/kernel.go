package correlate

import (
	"context"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	lanes = simd.SeriesLanes
	// Two lags tie unless they differ by more than tieMargin, since equal values may be rounded to neighbouring decimals.
	tieMargin = 1.5e-12
)

// A measure keeps the sums of some cells, each a series of A with a group of series of B. It takes values a stretch at a time.
type measure interface {
	// reset empties so many cells, for so many series of A.
	reset(rows, cells int)
	setA(row int, e *excerpt)
	setB(lane int, e *excerpt)
	// add meets a series of A with the first few lanes.
	add(cell, row, lanes int)
	// result returns a pair's values, and the windows or times that count towards its overlap.
	result(cell, lane int) (p Pair, overlap int64)
}

// A cell is a series of A, from the start of its page, and the group of B that starts at a series.
type cell struct{ row, group int }

// A worker joins pages on one thread.
type worker struct {
	*Joiner
	measure
	thread  int
	excerpt *excerpt
	cells   []cell // by group
	best    []Pair // by cell and lane; none has 0 windows
}

func (j *Joiner) newWorker(thread int) engine.Worker[*page] {
	w := &worker{Joiner: j, thread: thread, excerpt: j.sides[0].newExcerpt(j.stretch, j.Window)}
	if j.Window > 0 {
		w.measure = newRolling(j.Window, j.stretch)
	} else {
		w.measure = &whole{b: make([]simd.Row, j.stretch)}
	}
	return w
}

func (w *worker) Load(side engine.Side, number int, frame *page) error {
	s := w.sides[side]
	return frame.load(s, number*w.pageSeries, min((number+1)*w.pageSeries, len(s.Series)), w.frameBytes)
}

func (w *worker) Join(ctx context.Context, a, b *page) error {
	if w.isSelfJoin() && a.first > b.first {
		a, b = b, a
	}
	w.cells = w.cells[:0]
	for group := b.first; group < b.end; group += lanes {
		for series := a.first; series < a.end; series++ {
			if w.ownsAny(series, series+1, group, min(group+lanes, b.end)) {
				w.cells = append(w.cells, cell{series - a.first, group})
			}
		}
	}
	w.best = store.Resize(w.best, len(w.cells)*lanes)
	clear(w.best)
	for step := range 2*w.maxLag + 1 {
		lag := (step + 1) / 2 * (1 - step%2*2) // 0, -1, 1, -2, 2: the order in which ties are settled
		if err := w.sumUp(ctx, a, b, lag); err != nil {
			return err
		}
		w.keepBest(a, b, lag)
	}
	return w.collector.add(w.thread, w.best)
}

// sumUp measures all cells at one lag.
func (w *worker) sumUp(ctx context.Context, a, b *page, lag int64) error {
	w.reset(a.end-a.first, len(w.cells))
	fromA, toA := a.span(a.first, a.end)
	fromB, toB := b.span(b.first, b.end)
	from, to := max(fromA, fromB-lag), min(toA, toB-lag)-int64(w.overhang())
	for time := from - from%int64(w.stretch); time < to; time += int64(w.stretch) {
		if err := context.Cause(ctx); err != nil {
			return err
		}
		for series := a.first; series < a.end; series++ {
			if err := a.read(w.excerpt, series, time); err != nil {
				return err
			}
			w.setA(series-a.first, w.excerpt)
		}
		if err := w.addStretch(b, time+lag); err != nil {
			return err
		}
	}
	return nil
}

// addStretch prepares each group of B, and keeps it in the cache while it meets the series of A.
func (w *worker) addStretch(b *page, time int64) error {
	for i, c := range w.cells {
		used := min(lanes, b.end-c.group)
		if i == 0 || c.group != w.cells[i-1].group {
			for lane := range used {
				if err := b.read(w.excerpt, c.group+lane, time); err != nil {
					return err
				}
				w.setB(lane, w.excerpt)
			}
		}
		w.add(i, c.row, used)
	}
	return nil
}

func (w *worker) keepBest(a, b *page, lag int64) {
	for i, c := range w.cells {
		for lane := range min(lanes, b.end-c.group) {
			p, overlap := w.result(i, lane)
			best, x, y := &w.best[i*lanes+lane], a.first+c.row, c.group+lane
			isBetter := best.Windows == 0 || w.value(p.Mean) > w.value(best.Mean)+tieMargin
			if isBetter && overlap >= w.minOverlap && w.owns(x, y) {
				*best = p
				best.A, best.B, best.Lag = int32(x), int32(y), lag
			}
		}
	}
}
