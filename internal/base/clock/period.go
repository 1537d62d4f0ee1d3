package clock

import (
	"fmt"
	"regexp"
	"strconv"
	"time"
)

// firstMonday is the start of the first week of 1970.
const firstMonday = 4 * Day

var (
	periodSyntax = regexp.MustCompile(`^(\d{1,6}) ?([a-z]+)$`)
	periodUnits  = map[string]Period{
		"ms": {length: 1e3}, "s": {length: Second}, "m": {length: Minute}, "h": {length: Hour},
		"d": {length: Day, Local: true}, "w": {length: 7 * Day, origin: firstMonday, Local: true},
		"mo": {months: 1, Local: true}, "y": {months: 12, Local: true},
	}
)

// A Period cuts time into equal steps from 1970 on. The zero Period leaves each time alone.
type Period struct {
	// Local is set for days and longer units, which cut wall times. Shorter ones cut instants.
	Local          bool
	length, origin int64
	months         int64
}

// ParsePeriod reads a count with a unit, or nothing.
func ParsePeriod(text string) (Period, error) {
	if text == "" {
		return Period{}, nil
	}
	if parts := periodSyntax.FindStringSubmatch(text); parts != nil {
		count, _ := strconv.ParseInt(parts[1], 10, 64) // six digits fit
		if unit, known := periodUnits[parts[2]]; known && count > 0 {
			return Period{unit.Local, count * unit.length, unit.origin, count * unit.months}, nil
		}
	}
	return Period{}, fmt.Errorf("the period is %q; give one such as 5m, 1h, 1d, 1w or 1mo, in ms, s, m, h, d, w, mo or y", text)
}

// Start returns that of the period which holds a time.
func (p Period) Start(at int64) int64 {
	switch {
	case p.months > 0:
		year, month, _ := time.UnixMicro(at).UTC().Date()
		months := Floor(int64(year-1970)*12+int64(month-1), p.months)
		return time.Date(1970, time.Month(months+1), 1, 0, 0, 0, 0, time.UTC).UnixMicro()
	case p.length > 0:
		return p.origin + Floor(at-p.origin, p.length)
	}
	return at
}

// Next returns the start of the period after the one at start.
func (p Period) Next(start int64) int64 {
	if p.months > 0 {
		return time.UnixMicro(start).UTC().AddDate(0, int(p.months), 0).UnixMicro()
	}
	return start + p.length
}

// Count returns about how many periods a length of time holds.
func (p Period) Count(length int64) int64 { return length / max(p.length, p.months*30*Day, 1) }
