package samples

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/clock"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

// A zoning says whether the times of a series have a zone. The first two values are part of the stored format.
type zoning uint8

const (
	zoneless zoning = iota
	zoned
	// unrecorded stands for either, in an index from before zones were kept.
	unrecorded
)

// maxChanges limits the changes of offset that a series keeps in memory. It is 500 years of daylight saving, so only
// rows from several zones have more.
const maxChanges = 1000

// A localClock tells the wall time of each row of one series.
type localClock struct {
	*Series
	// zone, if it has a location, takes the place of the offsets that the rows state.
	zone clock.Zone
	// dated is set if the rows are daily ones that count by their dates.
	dated bool
}

func (c *localClock) wall(at int64) int64 {
	switch {
	case c.dateOffset != 0:
		return clock.Floor(at+c.dateOffset+clock.Day/2, clock.Day)
	case c.zone.Location != nil:
		return at + c.zone.OffsetAt(at)
	}
	return at + c.offsets.At(at)
}

// minDatedRows is how many midnights must come before a last row at another time, for that to be the day's live value.
// One midnight and one other time may as well be the start of an hourly series.
const minDatedRows = 2

// localClockOf decides whether a series is dated: whether its rows all stand at midnight, by their own offsets or else
// in the zone of the set. It looks at no row after the span, so that later data cannot change the answer.
func (p *plan) localClockOf(ctx context.Context, set *Set, s *Series) (localClock, error) {
	own, inZone := localClock{Series: s}, localClock{Series: s, zone: clock.Zone{Location: set.zone}}
	if s.dateOffset != 0 || !s.Clock && len(s.offsets) == 0 {
		own.dated = true
		return own, nil
	}
	for _, c := range []localClock{own, inZone} {
		var err error
		c.dated, err = p.standsAtMidnight(ctx, set, &c)
		if c.dated || err != nil {
			return c, err
		}
	}
	return inZone, nil
}

func (p *plan) standsAtMidnight(ctx context.Context, set *Set, c *localClock) (bool, error) {
	times, midnights, live := make([]int64, min(timesPerBlock, c.Len)), 0, false
	for start := int64(0); start < c.Len; start += int64(len(times)) {
		some := times[:min(int64(len(times)), c.Len-start)]
		if err := cmp.Or(context.Cause(ctx), set.Times(some, c.Start+start)); err != nil {
			return false, err
		}
		for _, at := range some {
			switch wall := c.wall(at); {
			case p.isPast(at, wall):
				return midnights > 0, nil
			case live:
				return false, nil
			case wall%clock.Day == 0:
				midnights++
			case midnights < minDatedRows || !p.linesUp():
				return false, nil
			default:
				live = true
			}
		}
	}
	return true, nil
}

// warnOfZones warns if some series have a zone, and others have times of day without one.
func warnOfZones(job *engine.Job, sides []*Set) {
	var files [unrecorded + 1]string
	for _, set := range slices.Backward(sides) {
		for _, s := range slices.Backward(set.Series) {
			if s.Clock && (s.zoning == zoned || set.zone == nil) {
				files[s.zoning] = archive.Source{Name: s.File}.Label()
			}
		}
	}
	if files[zoneless] != "" && files[zoned] != "" {
		job.Warn(fmt.Sprintf("the times of %s have a zone, but those of %s state none and were taken for UTC; "+
			"name it with --zone",
			files[zoned], files[zoneless]))
	}
}

// A dayWatch looks for signs that the days of UTC are not those of a market.
type dayWatch struct {
	rows, last int64
	// lateRows stand where a market's midnight falls on the day before in UTC. shortSteps are less than a day.
	lateRows, shortSteps int64
	// busyMidnights lie between two close rows, and pauses lie within one day.
	busyMidnights, pauses int64
}

const (
	// Midnight in the easternmost zone is 10:00 UTC.
	earliestMidnight = 10 * clock.Hour
	// The day on which daylight saving begins has 23 hours.
	minDay = 23 * clock.Hour
	// A market that trades around the clock may pause for an hour or two, and its lunch is shorter than that too.
	minNight = 4 * clock.Hour
)

func (w *dayWatch) add(at int64) {
	date, step := clock.Floor(at, clock.Day), at-w.last
	if at-date >= earliestMidnight && at%(15*clock.Minute) == 0 {
		w.lateRows++
	}
	switch sameDay := w.last >= date; {
	case w.rows == 0 || step >= minDay:
	case step < minNight && !sameDay:
		w.busyMidnights++
		w.shortSteps++
	case step >= minNight && sameDay:
		w.pauses++
		w.shortSteps++
	default:
		w.shortSteps++
	}
	w.rows, w.last = w.rows+1, at
}

// warning allows for one odd row, such as a live price.
func (w *dayWatch) warning(z zoning) string {
	advice := "give the market's zone, such as --zone Asia/Tokyo"
	if z == zoneless {
		advice = "if the times are UTC, write Z after them and " + advice
	}
	switch {
	case w.rows > minDatedRows && w.shortSteps <= 1 && w.lateRows >= w.rows-1:
		return "the daily rows stand at a time that is the next day's midnight further east, " +
			"so they may count for the day before; " +
			advice
	case z != zoneless && w.busyMidnights > 1 && 2*w.pauses >= w.busyMidnights && w.shortSteps > 2*(w.pauses+w.busyMidnights):
		return "days were cut at midnight UTC, which falls inside the sessions; " + advice
	}
	return ""
}

// inZone returns the series of an index that was made without a zone, as if it had been made with the named one.
func (s *Set) inZone(ctx context.Context, job *engine.Job, name string) (_ *Set, err error) {
	s.zone, err = clock.Load(name)
	if err != nil {
		return nil, err
	}
	needsZone := func(series Series) bool { return series.Clock && series.zoning != zoned }
	if !slices.ContainsFunc(s.Series, needsZone) {
		return s, nil
	}
	out := newSetWriter(job.Dir, s, nil)
	var in scanner
	for _, g := range eachAlone([]*Set{s})[0] {
		out.begin(g.Series)
		out.open.zoning, out.open.offsets, out.open.dateOffset = g.zoning, g.offsets, g.dateOffset
		var next rowSink = out
		move := &toInstants{setWriter: out, zone: clock.Zone{Location: s.zone}}
		if needsZone(g.Series) {
			next, out.open.zoning = move, zoned
		}
		if err := in.scan(ctx, s, g, next); err != nil {
			return nil, err
		}
		if move.doubtful || g.zoning == unrecorded {
			return nil, fmt.Errorf("the index does not hold enough to read %q in the zone %s; give --zone to seqjoin index",
				g.Name, s.zone)
		}
	}
	set, err := out.finish()
	set.zone = s.zone
	return &set, err
}

// toInstants takes times for wall times. Those of an hour that repeats or is skipped are doubtful without the file's order.
type toInstants struct {
	*setWriter
	zone     clock.Zone
	doubtful bool
}

func (t *toInstants) add(r row) {
	first, last, exists := t.zone.Instants(r.time)
	t.doubtful = t.doubtful || first != last || !exists
	t.open.offsets.Add(first, r.time-first)
	r.time = first
	t.setWriter.add(r)
}
