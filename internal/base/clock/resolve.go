package clock

import (
	"errors"
	"time"
)

// A Written is a time as a file gives it. At is an instant if the zone is Fixed, and else a wall time.
type Written struct {
	At int64
	Stated
}

// ErrUnclear refuses a time whose zone cannot be told.
var ErrUnclear = errors.New("has an abbreviation that several zones share; name the zone with --zone")

// A Resolver turns the times of one series, in the order of its file, into instants.
type Resolver struct {
	// Default is the zone of the times that state none. If it is nil, they are taken for UTC.
	Default *time.Location

	zone Zone
	// last is the instant of the row before, and step the latest difference of two rows that was not 0.
	last, step   int64
	begun        bool
	zoned, naive bool
}

// Resolve returns the instant of the next row, and its offset from UTC.
func (r *Resolver) Resolve(t Written) (at, offset int64, err error) {
	location := t.Location
	if location == nil {
		location = r.Default
	}
	switch {
	case t.Fixed:
		at, offset, r.zoned = t.At, t.Offset, true
	case location != nil:
		at, r.zoned = r.inZone(location, t.At), true
		offset = t.At - at
	case t.Unclear:
		return 0, 0, ErrUnclear
	default:
		at, r.naive = t.At, r.naive || t.At%Day != 0
	}
	if r.begun && at != r.last {
		r.step = at - r.last
	}
	r.last, r.begun = at, true
	return at, offset, nil
}

// inZone settles the hour that repeats by the order of the rows: a row belongs to its second pass if the first would be
// a step back. A row with the time of the one before starts the second pass only if rows are an hour or more apart.
func (r *Resolver) inZone(location *time.Location, wall int64) int64 {
	if r.zone.Location != location {
		r.zone = Zone{Location: location}
	}
	first, last, _ := r.zone.Instants(wall)
	if first == last || !r.begun {
		return first
	}
	near, far := first, last
	if r.step < 0 || r.step == 0 && r.last > last { // the newest row comes first
		near, far = last, first
	}
	isTick := r.last == near && r.step != 0 && max(r.step, -r.step) < last-first
	if first <= r.last && r.last <= last && !isTick {
		return far
	}
	return near
}

// Zoned reports whether some row had a zone, its own or the default.
func (r *Resolver) Zoned() bool { return r.zoned }

// Mixed reports whether some rows had a zone, and others a time of day without one.
func (r *Resolver) Mixed() bool { return r.zoned && r.naive }
