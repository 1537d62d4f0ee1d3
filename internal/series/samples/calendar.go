package samples

import (
	"cmp"
	"context"
	"math"
	"sort"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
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

func newCalendar(dir *store.Dir) *calendar {
	return &calendar{times: column[int64]{dir: dir}, block: make([]int64, 0, batch)}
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
	c = newCalendar(job.Dir)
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
	// rows counts those given, and holes those of them at which the series has no value.
	rows, holes int64
}

func (o *onCalendar) add(r row) {
	if !r.hasValue() {
		return
	}
	if len(o.filler.values) == 0 {
		o.index = o.calendar.before(r.time)
		o.filler.setMissing(0, len(r.values))
	}
	for ; o.calendar.at(o.index) <= r.time; o.index++ {
		o.filler.time = o.calendar.at(o.index)
		o.out.set(o.filler)
		if o.out.time == r.time {
			o.out.update(r)
		} else {
			o.holes++
		}
		o.rows++
		o.next.add(o.out)
	}
	if o.fill {
		o.filler.update(r)
	}
}

func (o *onCalendar) end() { o.next.end() }
