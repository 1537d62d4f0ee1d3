package series

import (
	"context"
	"fmt"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/metric"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// bars reports whether some windows may match nothing for another cause than a gap or equal values.
func (j *Joiner) bars() bool {
	return j.sides[engine.A].MaxStep > 0 || j.MinDeviation > 0 || len(j.listed) > 0 || j.sequels != nil
}

// markBarred marks those windows of a page.
func (j *Joiner) markBarred(p *page) error {
	p.Barred = p.Barred[:0]
	if !j.bars() {
		return nil
	}
	if err := j.markBreaks(p); err != nil {
		return err
	}
	if j.MinDeviation > 0 {
		p.BarQuiet(j.Window, j.MinDeviation)
	}
	if j.self || p.side == engine.B {
		j.markListed(p)
	}
	if j.sequels != nil && p.side == engine.B {
		return j.readSequels(p)
	}
	return nil
}

// markBreaks starts the marks of a page, with the windows that hold a break.
func (j *Joiner) markBreaks(p *page) (err error) {
	p.Barred = store.Resize(p.Barred, p.windows)
	clear(p.Barred)
	if set := j.sides[p.side]; set.MaxStep > 0 {
		p.scratch, err = set.MarkBreaks(p.Barred, p.start, j.Window, p.scratch)
	}
	return err
}

// markListed marks the windows that overlap a listed one.
func (j *Joiner) markListed(p *page) {
	reach, end := int64(j.Window)-1, p.start+int64(p.windows)
	at, _ := slices.BinarySearch(j.listed, p.start-reach)
	for ; at < len(j.listed) && j.listed[at]-reach < end; at++ {
		for start := max(j.listed[at]-reach, p.start); start < min(j.listed[at]+reach+1, end); start++ {
			p.Barred[start-p.start] = true
		}
	}
}

// A census counts the windows that match nothing, each under its first cause.
type census struct{ all, broken, missing, flat int64 }

func (j *Joiner) warnOfGaps(ctx context.Context) error {
	var c census
	var block page
	step := int64(1<<14 + j.Window)
	for _, side := range j.distinctSides() {
		for start := int64(0); start < j.starts(side) && ctx.Err() == nil; start += step {
			block.side, block.start, block.windows = side, start, int(min(step, j.starts(side)-start))
			if err := j.count(&c, &block); err != nil {
				return err
			}
		}
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if c.missing > 0 {
		j.job.Warn(fmt.Sprintf("%d of %d windows hold a missing value and match nothing; --missing drop removes such rows first",
			c.missing, c.all))
	}
	if c.flat > 0 {
		j.job.Warn(fmt.Sprintf("%d of %d windows are flat and match nothing", c.flat, c.all))
	}
	if c.broken > 0 && c.broken == c.all {
		j.job.Warn(fmt.Sprintf("all %d windows hold a break and match nothing; raise --break, or lower --window", c.all))
	}
	return nil
}

func (j *Joiner) count(c *census, p *page) error {
	if err := j.readValues(p.side, p.start, p.windows+j.Window-1, &p.Windows); err != nil {
		return err
	}
	if err := j.markBreaks(p); err != nil {
		return err
	}
	set, end := j.sides[p.side], p.start+int64(p.windows)
	var inSeries, broken int64
	for _, s := range set.Series[set.Find(p.start) : set.Find(end-1)+1] {
		if from, to := max(s.Start, p.start), min(s.Start+s.Len-int64(j.Window)+1, end); from < to {
			inSeries, broken = inSeries+to-from, broken+to-from-countClear(p.Barred[from-p.start:to-p.start])
		}
	}
	whole := j.countMatching(p)
	c.all, c.broken, c.missing = c.all+inSeries, c.broken+broken, c.missing+inSeries-broken-whole
	switch {
	case j.MinDeviation > 0:
		p.BarQuiet(j.Window, j.MinDeviation)
	case j.CountFlat:
		p.BarEqual(j.Window)
	default:
		return nil
	}
	c.flat += whole - j.countMatching(p)
	return nil
}

// countMatching counts the windows that have no gap and no mark.
func (j *Joiner) countMatching(p *page) (n int64) {
	for from, to := range metric.Unbroken(p.Values, j.Window) {
		n += countClear(p.Barred[from:to])
	}
	return n
}

func countClear(marks []bool) (n int64) {
	for _, marked := range marks {
		if !marked {
			n++
		}
	}
	return n
}
