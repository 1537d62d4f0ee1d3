package clock

import (
	"fmt"
	"regexp"
	"sort"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // for machines that have no zones of their own
)

// A Stated is what a time says of its zone. The zero value says nothing.
type Stated struct {
	// Fixed is set for an offset from UTC, which is then Offset.
	Fixed bool
	// Unclear is set for an abbreviation that several zones share.
	Unclear bool
	Offset  int64
	// Location is set for the name of a zone, whose offset depends on the date.
	Location *time.Location
}

// abbreviations gives offsets in hours.
var abbreviations = map[string]float64{
	"Z": 0, "z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "MSK": 3,
	"EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10, "BRT": -3,
	"SAST": 2, "HKT": 8, "SGT": 8, "JST": 9, "KST": 9, "AWST": 8, "ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11,
	"NZST": 12, "NZDT": 13,
}

// ParseStated reads what follows a time of day: nothing, an offset, an abbreviation, or a zone's name. A name may stand in
// brackets, also after an offset, as in RFC 9557.
func ParseStated(text string) (Stated, bool) {
	if text == "" {
		return Stated{}, true
	}
	if offset, ok := parseOffset(text); ok {
		return Stated{Fixed: true, Offset: offset}, true
	}
	if hours, ok := abbreviations[text]; ok {
		return Stated{Fixed: true, Offset: int64(hours * float64(Hour))}, true
	}
	if text == "CST" || text == "IST" || text == "AST" {
		return Stated{Unclear: true}, true
	}
	if before, name, found := strings.Cut(text, "["); found && strings.HasSuffix(name, "]") {
		before = strings.TrimSpace(before)
		if before != "" {
			return ParseStated(before)
		}
		text = name[:len(name)-1]
	}
	location := locationNamed(text)
	return Stated{Location: location}, location != nil
}

// parseOffset reads +9, +09:00 or -0530, perhaps after UTC or GMT.
func parseOffset(text string) (offset int64, ok bool) {
	text = strings.TrimSuffix(strings.TrimPrefix(strings.TrimPrefix(text, "UTC"), "GMT"), " UTC")
	if text == "" || text[0] != '+' && text[0] != '-' {
		return 0, false
	}
	hours, rest, hourDigits := upToTwoDigits(text[1:])
	minutes, rest, minuteDigits := upToTwoDigits(strings.TrimPrefix(rest, ":"))
	offset = hours*Hour + minutes*Minute
	if text[0] == '-' {
		offset = -offset
	}
	return offset, hourDigits > 0 && minuteDigits != 1 && hours < 24 && minutes < 60 && rest == ""
}

func upToTwoDigits(text string) (value int64, rest string, digits int) {
	for ; digits < min(2, len(text)) && text[digits]-'0' <= 9; digits++ {
		value = 10*value + int64(text[digits]-'0')
	}
	return value, text[digits:], digits
}

var (
	zoneSyntax = regexp.MustCompile(`^[A-Z][\w+-]{1,20}(/[A-Z][\w+-]{1,20}){0,2}$`)
	// locations keeps the zones that were found, by name, since a file may name one in every row.
	locations sync.Map
)

// locationNamed returns nil for an unknown name. Local is one, since a result must not depend on the machine.
func locationNamed(name string) *time.Location {
	if known, ok := locations.Load(name); ok {
		return known.(*time.Location)
	}
	if !zoneSyntax.MatchString(name) || name == "Local" {
		return nil
	}
	location, err := time.LoadLocation(name)
	if err != nil {
		return nil
	}
	locations.Store(strings.Clone(name), location)
	return location
}

// Load returns the zone with a name of the IANA database, or with a fixed offset. It returns nil for "".
func Load(name string) (*time.Location, error) {
	if name == "" {
		return nil, nil //nolint:nilnil // no zone is no error
	}
	if offset, ok := parseOffset(name); ok {
		return time.FixedZone(name, int(offset/Second)), nil
	}
	if location := locationNamed(name); location != nil {
		return location, nil
	}
	return nil, fmt.Errorf("unknown zone %q; give one such as America/New_York, Asia/Tokyo, UTC or +05:30", name)
}

// A Zone looks up the offsets of a location. It remembers the last one, so it serves one thread.
type Zone struct {
	Location *time.Location
	// The instants from from to end have this offset.
	from, end, offset int64
}

// OffsetAt returns the offset at an instant.
func (z *Zone) OffsetAt(at int64) int64 {
	if at < z.from || at >= z.end {
		local := time.UnixMicro(at).In(z.Location)
		_, seconds := local.Zone()
		z.from, z.end, z.offset = -Forever, Forever, int64(seconds)*Second
		from, end := local.ZoneBounds()
		if !from.IsZero() {
			z.from = from.UnixMicro()
		}
		if !end.IsZero() {
			z.end = end.UnixMicro()
		}
	}
	return z.offset
}

// Instants returns when a wall time is first and last shown. They differ in the hour that repeats when daylight saving
// ends. A time that is skipped when it begins does not exist, and is read on the clock that has not been set forward yet.
func (z *Zone) Instants(wall int64) (first, last int64, exists bool) {
	first, last = wall-z.OffsetAt(wall-Day), wall-z.OffsetAt(wall+Day)
	if first == last {
		return first, last, true
	}
	firstFits, lastFits := first+z.OffsetAt(first) == wall, last+z.OffsetAt(last) == wall
	switch {
	case !lastFits:
		last = first
	case !firstFits:
		first = last
	}
	return first, last, firstFits || lastFits
}

// A Change is an offset from UTC, and the first instant that has it.
type Change struct{ From, Offset int64 }

// Offsets are those that the rows of a series state, in order of time. Before the first change, the offset is 0.
type Offsets []Change

// Add takes the next row.
func (o *Offsets) Add(at, offset int64) {
	if n := len(*o); n == 0 && offset != 0 || n > 0 && (*o)[n-1].Offset != offset {
		*o = append(*o, Change{at, offset})
	}
}

// At returns the offset of the last row that is not after an instant.
func (o Offsets) At(at int64) int64 {
	if i := sort.Search(len(o), func(i int) bool { return o[i].From > at }); i > 0 {
		return o[i-1].Offset
	}
	return 0
}
