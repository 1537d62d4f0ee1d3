package samples

import (
	"cmp"
	"context"
	"fmt"

	"github.com/seqjoin/seqjoin/internal/engine"
)

// makeCalendar returns the times that are kept.
func (p *plan) makeCalendar(ctx context.Context, job *engine.Job, sides []*Set, groups [][]group) (*calendar, error) {
	maker := newCalendarMaker(job)
	err := scanAll(ctx, sides, groups, func(side int, g *group) rowSink {
		maker.side = side
		return p.beforeCalendar(g, maker)
	})
	if err != nil {
		return nil, err
	}
	kept, union, err := maker.finish(ctx, job, p.Calendar == Common)
	if err == nil && p.Calendar == Shared {
		kept, err = p.withoutHoles(ctx, job, sides, groups, kept)
	}
	if err == nil && kept.len() == 0 && union > 0 {
		job.Warn("the inputs have no time in common; --every 1d compares days, whatever their hours, " +
			"and --a-zone and --b-zone name the zones whose days count")
	}
	return kept, err
}

func scanAll(ctx context.Context, sides []*Set, groups [][]group, sink func(side int, g *group) rowSink) error {
	var in scanner
	for side, set := range sides {
		for i := range groups[side] {
			if err := in.scan(ctx, set, groups[side][i], sink(side, &groups[side][i])); err != nil {
				return err
			}
		}
	}
	return nil
}

// withoutHoles returns those of all times at which no series has a hole.
func (p *plan) withoutHoles(
	ctx context.Context, job *engine.Job, sides []*Set, groups [][]group, all *calendar,
) (*calendar, error) {
	holes := make([]uint64, all.len()/64+1)
	err := scanAll(ctx, sides, groups, func(_ int, g *group) rowSink {
		marker := &holeMarker{holes: holes}
		marker.from = &onCalendar{next: marker, calendar: all}
		return p.beforeCalendar(g, marker.from)
	})
	kept := newCalendar(job.Dir)
	for i := range all.len() {
		if holes[i/64]>>(i%64)&1 == 0 {
			kept.times.add(all.at(i))
		}
	}
	kept.times.flush()
	return kept, cmp.Or(err, all.failed, kept.times.err)
}

// A holeMarker sets a bit for each time of a calendar at which its series has no value.
type holeMarker struct {
	from  *onCalendar
	holes []uint64
}

func (m *holeMarker) add(r row) {
	if !r.hasValue() {
		m.holes[m.from.index/64] |= 1 << (m.from.index % 64)
	}
}

func (*holeMarker) end() {}

// A holeCensus finds series that stretch a calendar for the others, as one that trades at weekends does among stocks.
type holeCensus struct{ full, holed []string }

// add takes a series as holed if it lacks a fifth of its times, since weekends are two sevenths. It is full if it lacks
// under a tenth, since the holidays of all markets together are less.
func (c *holeCensus) add(name string, lined *onCalendar) {
	switch {
	case lined.rows == 0:
	case 5*lined.holes >= lined.rows:
		c.holed = append(c.holed, name)
	case 10*lined.holes < lined.rows:
		c.full = append(c.full, name)
	}
}

func (c *holeCensus) warn(job *engine.Job) {
	if len(c.full) > 0 && len(c.holed) > 0 {
		job.Warn(fmt.Sprintf("many times of %s, such as weekends, are gaps in %s; "+
			"--calendar shared keeps only the times that every series has", SomeOf(c.full), SomeOf(c.holed)))
	}
}

// allTimes returns the times at which every side has a row if common is set, and else those at which any has.
// It also counts the latter.
func allTimes(ctx context.Context, job *engine.Job, sides []*Set, common bool) (c *calendar, union int64, err error) {
	maker := newCalendarMaker(job)
	maker.withGaps = true
	err = scanAll(ctx, sides, eachAlone(sides), func(side int, _ *group) rowSink {
		maker.side = side
		return maker
	})
	if err != nil {
		return nil, 0, err
	}
	return maker.finish(ctx, job, common)
}

// CalendarsDiffer reports whether two sides have rows at different times, or a series skips a time at which another has a row.
func CalendarsDiffer(ctx context.Context, job *engine.Job, sides ...*Set) (bool, error) {
	if len(sides) == 1 && len(sides[0].Series) == 1 {
		return false, nil
	}
	common, union, err := allTimes(ctx, job, sides, true)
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

// RankTimes numbers the times of all sides together, for [Set.Ranks]. Rows of different series can then be counted against
// each other, wherever each series begins.
func RankTimes(ctx context.Context, job *engine.Job, sides ...*Set) error {
	if sides[0].ranks != nil {
		return nil
	}
	all, _, err := allTimes(ctx, job, sides, false)
	if err != nil {
		return err
	}
	for _, set := range sides {
		set.ranks = &column[int64]{dir: job.Dir}
	}
	err = scanAll(ctx, sides, eachAlone(sides), func(side int, g *group) rowSink {
		return &ranker{calendar: all, ranks: sides[side].ranks, rank: all.before(g.First)}
	})
	for _, set := range sides {
		set.ranks.flush()
		err = cmp.Or(err, set.ranks.err)
	}
	return cmp.Or(err, all.failed)
}

// Ranks fills dst with the number of earlier times for each position from start on. It may be called concurrently.
func (s *Set) Ranks(dst []int64, start int64) error { return s.ranks.read(dst, start) }

type ranker struct {
	calendar *calendar
	ranks    *column[int64]
	rank     int64
}

func (k *ranker) add(r row) {
	for k.calendar.at(k.rank) < r.time {
		k.rank++
	}
	k.ranks.add(k.rank)
}

// end adds the rank of the spacer.
func (k *ranker) end() { k.ranks.add(0) }
