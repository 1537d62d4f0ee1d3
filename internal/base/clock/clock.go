// Package clock holds the rules of time: zones and their daylight saving, periods, spans and durations.
//
// Times count microseconds since 1970. An instant counts them in UTC. A wall time is what a local clock shows, counted
// as if that were UTC, so it is the instant plus the zone's offset. A date is the wall time of its midnight.
package clock

import (
	"math/big"
	"regexp"
	"time"
)

// The units, in microseconds.
const (
	Second = int64(1e6)
	Minute = 60 * Second
	Hour   = 60 * Minute
	Day    = 24 * Hour
)

// Forever is longer than the time between any two dates, and leaves room to add a time to it.
const Forever = 1 << 61

// Floor rounds x down to a multiple of step, also before 1970.
func Floor(x, step int64) int64 { return x - (x%step+step)%step }

// Format writes a time for a message: as a date if it is a midnight, and else in ISO 8601.
func Format(at int64) string {
	if at%Day == 0 {
		return time.UnixMicro(at).UTC().Format(time.DateOnly)
	}
	return time.UnixMicro(at).UTC().Format(time.RFC3339Nano)
}

var (
	durationSyntax = regexp.MustCompile(`^(\d+\.?\d*|\.\d+) ?(us|ms|s|m|h|d|w)$`)
	durationUnits  = map[string]int64{"us": 1, "ms": 1e3, "s": Second, "m": Minute, "h": Hour, "d": Day, "w": 7 * Day}
)

// ParseDuration reads a number with a unit from us to w, up to Forever. Its arithmetic is exact, since limits are inclusive.
func ParseDuration(text string) (length int64, ok bool) {
	parts := durationSyntax.FindStringSubmatch(text)
	if parts == nil {
		return 0, false
	}
	amount, ok := new(big.Rat).SetString(parts[1])
	if !ok {
		return 0, false
	}
	amount.Mul(amount, big.NewRat(durationUnits[parts[2]], 1))
	if amount.Cmp(big.NewRat(Forever, 1)) >= 0 {
		return Forever, true
	}
	return new(big.Int).Quo(amount.Num(), amount.Denom()).Int64(), true
}

// FormatDuration writes a length as ParseDuration reads it, rounded down to the largest unit of which it holds two.
func FormatDuration(length int64) string {
	unit := "us"
	for _, larger := range []string{"ms", "s", "m", "h", "d"} {
		if length >= 2*durationUnits[larger] || length == durationUnits[larger] {
			unit = larger
		}
	}
	return big.NewInt(length/durationUnits[unit]).String() + unit
}
