package samples

import (
	"fmt"
	"math"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/base/clock"
)

// inSpan passes on the rows of a span of time: under their dates, or their wall times, where those count.
type inSpan struct {
	next  rowSink
	plan  *plan
	clock *localClock
	watch *dayWatch // or nil
	// toWall replaces instants by wall times.
	toWall bool
	// room is how many more rows may pass, and last the time of the latest.
	room, last int64
	// A span has no hole where a clock is set back, so it begins and ends once.
	begun, ended bool
}

func (p *plan) newInSpan(g *group, next rowSink) *inSpan {
	toDates := g.clock.dated && (p.linesUp() || g.hasZone)
	return &inSpan{next: next, plan: p, clock: &g.clock, toWall: toDates || p.every.Local, room: g.maxRows, last: math.MinInt64}
}

func (s *inSpan) add(r row) {
	wall := s.clock.wall(r.time)
	s.begun = s.begun || !s.plan.from.After(r.time, wall)
	s.ended = s.ended || s.room == 0 || s.plan.isPast(r.time, wall)
	if s.ended || !s.begun {
		return
	}
	if s.watch != nil {
		s.watch.add(r.time)
	}
	if s.clock.dated {
		wall = clock.Floor(wall, clock.Day)
	}
	if s.toWall {
		r.time = max(wall, s.last) // a clock that is set back may show the day before again
	}
	s.room, s.last = s.room-1, r.time
	s.next.add(r)
}

func (s *inSpan) end() { s.next.end() }

// isPast reports whether a row comes after the span.
func (p *plan) isPast(instant, wall int64) bool {
	return p.to.Before(instant, wall) || p.asOf.Before(instant, wall)
}

// newWatch returns nil unless the days of a series are about to be cut in UTC for want of a zone.
func (p *plan) newWatch(g *group) *dayWatch {
	if !p.every.Local || g.hasZone || g.clock.dated || len(g.offsets) > 0 {
		return nil
	}
	return new(dayWatch)
}

func (p *plan) parseSpan() (err error) {
	for _, bound := range []struct {
		into       *clock.Bound
		flag, text string
	}{{&p.from, "from", p.From}, {&p.to, "to", p.To}} {
		*bound.into, err = clock.ParseBound(bound.text)
		if err != nil {
			return fmt.Errorf("--%s: %w", bound.flag, err)
		}
	}
	p.asOf, err = clock.ParseBound(p.AsOf)
	if _, isRow := p.asOfRow(); err != nil && !isRow {
		return fmt.Errorf("--as-of: %w", err)
	}
	if p.to.Precedes(p.from) || p.asOf.Precedes(p.from) {
		return fmt.Errorf("--from %s is after the end of the span, so no row is left", p.From)
	}
	return nil
}

// asOfRow reads AsOf as the number of a row.
func (p *plan) asOfRow() (row int64, ok bool) {
	row, err := strconv.ParseInt(p.AsOf, 10, 64)
	return row, err == nil && row >= 0 && row < clock.Forever
}
