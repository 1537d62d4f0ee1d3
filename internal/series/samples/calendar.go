package samples

import (
	"cmp"
	"context"
	"math"
	"sort"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// recentTimes is how many times are remembered, so that series with the same dates add each date to the sort about once.
const recentTimes = 1 << 15

// A calendar is ascending times in a temporary file. It reads them through one block.
type calendar struct {
	times   column[int64]
	block   []int64
	blockAt int64
	failed  error
}

func (c *calendar) len() int64 { return c.times.len() }

// at returns the i-th time, and past the last one a time that never comes.
func (c *calendar) at(i int64) int64 {
	if i >= c.len() || c.failed != nil {
		return math.MaxInt64
	}
	if i < c.blockAt || i >= c.blockAt+int64(len(c.block)) {
		c.blockAt = i - i%batch
		c.block = c.block[:min(batch, c.len()-c.blockAt)]
		c.failed = c.times.read(c.block, c.blockAt)
	}
	return c.block[i-c.blockAt]
}

// before counts the earlier times.
func (c *calendar) before(time int64) int64 {
	return int64(sort.Search(int(c.len()), func(i int) bool { return c.at(int64(i)) >= time }))
}

// A sidedTime is a time at which a side has a row.
type sidedTime struct {
	time  int64
	sides int64 // a bit for each
}

// A calendarMaker is the rowSink of all series of all sides.
type calendarMaker struct {
	sorter *spill.Sorter[sidedTime]
	recent []sidedTime
	side   int
	// withGaps counts the rows that have no value too.
	withGaps bool
}

func newCalendarMaker(job *engine.Job) *calendarMaker {
	byTime := func(a, b sidedTime) int { return cmp.Compare(a.time, b.time) }
	return &calendarMaker{sorter: spill.NewSorter(job.Dir, 1, job.Budget(), byTime), recent: make([]sidedTime, recentTimes)}
}

func (m *calendarMaker) add(r row) {
	entry, slot := sidedTime{r.time, 1 << m.side}, &m.recent[uint64(r.time)*0x9e3779b97f4a7c15>>40%recentTimes]
	if *slot != entry && (m.withGaps || r.hasValue()) {
		*slot = entry
		m.sorter.Writer(0).Add(entry)
	}
}

func (*calendarMaker) end() {}

// finish returns the times of all sides up to the current one if common is set, and else those of any. It also counts the latter.
func (m *calendarMaker) finish(ctx context.Context, job *engine.Job, common bool) (c *calendar, union int64, err error) {
	c = &calendar{times: column[int64]{dir: job.Dir}, block: make([]int64, 0, batch)}
	var open sidedTime
	settle := func() {
		if open.sides == 0 {
			return
		}
		union++
		if !common || open.sides == 1<<(m.side+1)-1 {
			c.times.add(open.time)
		}
	}
	err = m.sorter.Drain(ctx, func(entry sidedTime) error {
		if entry.time != open.time {
			settle()
			open = entry
		}
		open.sides |= entry.sides
		return c.times.err
	})
	settle()
	c.times.flush()
	return c, union, cmp.Or(err, c.times.err)
}

// onCalendar gives a row for each time of a calendar from a series' first value to its last.
// The times that it takes must not repeat.
type onCalendar struct {
	next     rowSink
	calendar *calendar
	fill     bool
	// filler is what stands where the series has no value. It is empty before the first value.
	filler, out row
	index       int64 // of the next time to give
}

func (o *onCalendar) add(r row) {
	if !r.hasValue() {
		return
	}
	if len(o.filler.values) == 0 {
		o.index = o.calendar.before(r.time)
		for range r.values {
			o.filler.values = append(o.filler.values, math.NaN())
		}
	}
	for ; o.calendar.at(o.index) <= r.time; o.index++ {
		o.filler.time = o.calendar.at(o.index)
		o.out.set(o.filler)
		if o.out.time == r.time {
			o.out.update(r)
		}
		o.next.add(o.out)
	}
	if o.fill {
		o.filler.update(r)
	}
}

func (o *onCalendar) end() { o.next.end() }

// CalendarsDiffer reports whether two sides have rows at different times, or a series skips a time at which another has a row.
func CalendarsDiffer(ctx context.Context, job *engine.Job, sides ...*Set) (bool, error) {
	if len(sides) == 1 && len(sides[0].Series) == 1 {
		return false, nil
	}
	maker := newCalendarMaker(job)
	maker.withGaps = true
	if err := (Shape{}).scanAll(ctx, maker, sides, eachAlone(sides)); err != nil {
		return false, err
	}
	common, union, err := maker.finish(ctx, job, true)
	if err != nil || common.len() < union {
		return true, err
	}
	for _, set := range sides {
		for _, s := range set.Series {
			if s.Len > 0 && s.Len != common.before(s.Last+1)-common.before(s.First) {
				return true, common.failed
			}
		}
	}
	return false, common.failed
}
