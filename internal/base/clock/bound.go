package clock

import (
	"fmt"
	"regexp"
	"strings"
	"time"
)

// A Bound is one end of a span. It stands for all of the year, month or day that it names, or for one moment.
// The zero Bound leaves the span open.
type Bound struct {
	// first and last are instants if the bound is zoned, and else wall times.
	first, last int64
	set, zoned  bool
}

var boundSyntax = regexp.MustCompile(`^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)? ?(.*)$`)

// ParseBound reads a time in ISO 8601, from a year down to fractions of a second, or nothing.
func ParseBound(text string) (Bound, error) {
	if text == "" {
		return Bound{}, nil
	}
	for layout, length := range map[string][3]int{"2006": {1}, "2006-01": {0, 1}, time.DateOnly: {2: 1}, "20060102": {2: 1}} {
		if start, err := time.Parse(layout, text); err == nil {
			end := start.AddDate(length[0], length[1], length[2])
			return Bound{first: start.UnixMicro(), last: end.UnixMicro() - 1, set: true}, nil
		}
	}
	if parts := boundSyntax.FindStringSubmatch(text); parts != nil {
		if parts[3] == "" {
			parts[3] = ":00"
		}
		wall, err := time.Parse(time.DateTime, parts[1]+" "+parts[2]+parts[3])
		if zone, ok := ParseStated(strings.TrimSpace(parts[4])); err == nil && ok && !zone.Unclear {
			at, _, err := new(Resolver).Resolve(Written{wall.UnixMicro() - zone.Offset, zone})
			return Bound{first: at, last: at, set: true, zoned: zone != Stated{}}, err
		}
	}
	return Bound{}, fmt.Errorf("%q is no time; give one such as 2024, 2024-12-31, 2024-12-31T16:00 or 2024-12-31T16:00Z", text)
}

// Set reports whether the bound closes the span.
func (b Bound) Set() bool { return b.set }

// After reports whether all of the bound comes after a row with this instant and this wall time.
func (b Bound) After(instant, wall int64) bool { return b.set && b.clock(instant, wall) < b.first }

// Before reports whether all of the bound comes before such a row.
func (b Bound) Before(instant, wall int64) bool { return b.set && b.clock(instant, wall) > b.last }

// Precedes reports whether b ends before other begins, wherever they are read.
func (b Bound) Precedes(other Bound) bool {
	return b.set && other.set && b.zoned == other.zoned && b.last < other.first
}

func (b Bound) clock(instant, wall int64) int64 {
	if b.zoned {
		return instant
	}
	return wall
}
