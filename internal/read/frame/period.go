package frame

import (
	"slices"
	"strings"
	"time"
)

// A Period is a frequency of pandas. A column of periods holds their ordinals, and each stands for its period's start.
type Period struct {
	start func(ordinal int64) time.Time
}

var (
	monthNames = strings.Fields("JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC")
	dayNames   = strings.Fields("SUN MON TUE WED THU FRI SAT")
	// Each unit has the name of pandas 2.2 and the older one.
	secondsIn   = map[string]int64{"D": secondsPerDay, "h": 3600, "H": 3600, "min": 60, "T": 60, "s": 1, "S": 1}
	fractionsOf = map[string]int64{"ms": 1e3, "L": 1e3, "us": 1e6, "U": 1e6, "ns": 1e9, "N": 1e9}
	monthsIn    = map[string]int64{"M": 1, "Q": 3, "Y": 12, "A": 12}
)

// SetPeriod takes a frequency such as D, 5min or Q-MAR, and leaves the column as it is for an unknown one.
// Ordinals count the unit, whatever multiple of it stands in front.
func (c *Column) SetPeriod(frequency string) {
	unit, end, _ := strings.Cut(strings.TrimLeft(frequency, "0123456789"), "-")
	day := func(n int64) time.Time { return time.Unix(n*secondsPerDay, 0) }
	var start func(int64) time.Time
	switch {
	case secondsIn[unit] > 0:
		start = func(n int64) time.Time { return time.Unix(n*secondsIn[unit], 0) }
	case fractionsOf[unit] > 0:
		start = func(n int64) time.Time { return instant(n, fractionsOf[unit]) }
	case monthsIn[unit] > 0:
		early := int64(0) // the months by which the fiscal year starts before the calendar's
		if last := slices.Index(monthNames, end); last >= 0 {
			early = int64(11 - last)
		}
		start = func(n int64) time.Time {
			return time.Date(1970, time.Month(1+n*monthsIn[unit]-early), 1, 0, 0, 0, 0, time.UTC)
		}
	case unit == "W": // week 1 of those that end on a Sunday starts three days before 1970
		last := int64(max(slices.Index(dayNames, end), 0))
		start = func(n int64) time.Time { return day(7*n + last - 10) }
	case unit == "B": // business day 0 is a Thursday
		start = func(n int64) time.Time {
			weekday := ((n+3)%5 + 5) % 5
			return day((n+3-weekday)/5*7 + weekday - 3)
		}
	default:
		return
	}
	c.Kind, c.Period = Time, &Period{start}
}
