package series

import (
	"math"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/metric"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/internal/vectors"
)

const (
	defaultPageWindows = 1 << 12
	maxPageWindows     = 1 << 24
)

func (j *Joiner) pageStep() int {
	if j.job.PageSize > 0 {
		return min(max(j.job.PageSize/8, 1), maxPageWindows)
	}
	step, maxLen := defaultPageWindows, max(j.sides[engine.A].Len, j.sides[engine.B].Len)
	// The first sum of each diagonal costs a whole window, so a page must be many windows long.
	for step < maxPageWindows && (step < 16*j.Window || maxLen > int64(step)*j.job.MaxPages()) {
		step *= 2
	}
	return step
}

// starts returns the number of positions of a side at which a window fits.
func (j *Joiner) starts(side engine.Side) int64 { return max(j.sides[side].Len-int64(j.Window), 0) }

func (j *Joiner) pages(side engine.Side) int {
	return int((j.starts(side) + int64(j.step) - 1) / int64(j.step))
}

// A page is a frame of the buffer. It owns consecutive windows, and holds their values.
type page struct {
	side    engine.Side
	index   int
	start   int64
	windows int
	metric.Windows
	// times holds each window's time or row, if there is a lag.
	times []int64
	// ranks holds each window's rank, if there is a least lead.
	ranks   []int64
	scratch []int64
	// sequels and later hold the times and the value that follow each window, in a search for analogs.
	sequels []sequelTime
	later   []float64

	stretches []metric.Stretch // for walking the diagonals
	// cut and slab are the memory of the stretches, unless those belong to a page that the Joiner keeps.
	cut        []metric.Stretch
	slab       []float64
	candidates []candidate     // for checking those alone, in place of a walk
	features   []*vectors.Page // for screening, in place of a walk
}

// valueBytes returns the memory of a page's values, times, means and scales.
func (j *Joiner) valueBytes() int64 { return j.positionBytes() * int64(j.step+j.Window) }

func (j *Joiner) positionBytes() int64 {
	bytes := 8 * int64(3*j.sides[engine.A].Width()+1)
	if j.bars() {
		bytes += 1 + 8 // a mark, and scratch
	}
	if j.sequels != nil {
		bytes += 4 * 8
	}
	if j.minLead > 0 {
		bytes += 8
	}
	return bytes
}

func (j *Joiner) readPage(side engine.Side, index int, p *page) error {
	start := int64(index) * int64(j.step)
	p.index = index
	return j.readWindows(side, start, int(min(int64(j.step), j.starts(side)-start)), p)
}

func (j *Joiner) readWindows(side engine.Side, start int64, windows int, p *page) error {
	p.side, p.start, p.windows = side, start, windows
	if err := j.prepare(p); err != nil {
		return err
	}
	if err := j.markBarred(p); err != nil {
		return err
	}
	if j.held[side] == nil { // held windows are barred already, and all threads read them
		p.Bar()
	}
	if !j.Lag.Set {
		return nil
	}
	set := j.sides[side]
	if j.minLead > 0 {
		p.ranks = store.Resize(p.ranks, p.windows)
		if err := set.Ranks(p.ranks, p.start); err != nil {
			return err
		}
	}
	p.times = store.Resize(p.times, p.windows)
	if j.Lag.ByTime {
		return set.Times(p.times, p.start)
	}
	if j.Lag.ByRank {
		return set.Ranks(p.times, p.start)
	}
	series := set.Series[set.Find(p.start):]
	for i := range p.times {
		if len(series) > 1 && series[1].Start == p.start+int64(i) {
			series = series[1:]
		}
		p.times[i] = p.start + int64(i) - series[0].Start
	}
	return nil
}

// prepare gives a page its values, and what the metric makes of them. Held windows have all that already.
func (j *Joiner) prepare(p *page) error {
	if whole := j.held[p.side]; whole != nil {
		p.View(&whole.Windows, int(p.start), p.windows, j.Window)
		return nil
	}
	if err := j.readValues(p.side, p.start, p.windows+j.Window-1, &p.Windows); err != nil {
		return err
	}
	p.Rough = j.rough[p.side] && p.windows > 1
	j.Metric.Prepare(&p.Windows)
	return nil
}

// readValues reads n values of each variable. A gap in any variable becomes a gap in the first too.
func (j *Joiner) readValues(side engine.Side, start int64, n int, w *metric.Windows) error {
	set := j.sides[side]
	if w.More == nil {
		w.More = make([]metric.Windows, set.Width()-1)
	}
	for v := range set.Width() {
		own := w.Variable(v)
		own.Values = store.Resize(own.Values, n)
		if err := set.Variable(v, own.Values, start); err != nil {
			return err
		}
		for t := 0; v > 0 && t < n; t++ {
			if math.IsNaN(own.Values[t]) {
				w.Values[t] = math.NaN()
			}
		}
	}
	return nil
}

// holdWindows reads both sides whole if the buffer has room for that, so that single pairs need no reads.
func (j *Joiner) holdWindows() error {
	var pages int
	for _, side := range j.distinctSides() {
		pages += j.pages(side)
	}
	if j.rough[engine.B] || pages > j.job.Frames(j.valueBytes()) || int64(j.windows())*j.positionBytes() > j.job.Budget()/2 {
		return nil
	}
	var held [2]*page
	for _, side := range j.distinctSides() {
		whole := new(page)
		if err := j.readWindows(side, 0, int(j.starts(side)), whole); err != nil {
			return err
		}
		held[side], held[engine.B] = whole, whole
	}
	j.held = held
	if 2*pages <= j.job.Frames(j.valueBytes()+j.stretchBytes()) {
		j.laid, j.spare = make([]laidPage, j.pages(engine.B)), make([]*kernel, j.job.Threads)
	}
	return nil
}
