package series

import (
	"context"
	"fmt"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/metric"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// bars reports whether some windows without a gap may match nothing, apart from flat ones.
func (j *Joiner) bars() bool { return j.sides[engine.A].MaxStep > 0 }

// markBarred marks the windows of a page that hold a break.
func (j *Joiner) markBarred(p *page) (err error) {
	p.Barred = p.Barred[:0]
	if !j.bars() {
		return nil
	}
	p.Barred = store.Resize(p.Barred, p.windows)
	clear(p.Barred)
	p.scratch, err = j.sides[p.side].MarkBreaks(p.Barred, p.start, j.Window, p.scratch)
	return err
}

// A census counts the windows that match nothing, each under its first cause.
type census struct{ all, broken, missing int64 }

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
	if c.broken > 0 && c.broken == c.all {
		j.job.Warn(fmt.Sprintf("all %d windows hold a break and match nothing; raise --break, or lower --window", c.all))
	}
	return nil
}

func (j *Joiner) count(c *census, p *page) error {
	if err := j.readValues(p.side, p.start, p.windows+j.Window-1, &p.Windows); err != nil {
		return err
	}
	if err := j.markBarred(p); err != nil {
		return err
	}
	set, end := j.sides[p.side], p.start+int64(p.windows)
	for _, s := range set.Series[set.Find(p.start) : set.Find(end-1)+1] {
		from, to := int(max(s.Start, p.start)-p.start), int(min(s.Start+s.Len-int64(j.Window)+1, end)-p.start)
		broken := p.countBarred(from, to)
		c.all, c.broken, c.missing = c.all+int64(max(to-from, 0)), c.broken+broken, c.missing+int64(max(to-from, 0))-broken
	}
	for from, to := range metric.Unbroken(p.Values, j.Window) {
		c.missing -= int64(to-from) - p.countBarred(from, to)
	}
	return nil
}

func (p *page) countBarred(from, to int) (n int64) {
	for i := from; i < min(to, len(p.Barred)); i++ {
		if p.Barred[i] {
			n++
		}
	}
	return n
}
