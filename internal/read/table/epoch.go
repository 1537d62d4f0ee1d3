package table

import (
	"math"
	"slices"
	"strconv"
)

// An epoch time counts seconds, milliseconds, microseconds or nanoseconds since 1970, and does not say which.
const (
	// maxEpochSeconds is in 2286. A count that would lie further from 1970 has a finer unit.
	maxEpochSeconds = 1e10
	// modernEpochSeconds is in 2001. From then on the number of digits tells the unit.
	modernEpochSeconds = 1e9
)

// ticksBySize returns the ticks in a second of the coarsest unit that keeps a count near the present.
func ticksBySize(count float64) float64 {
	ticks := 1.0
	for ticks < 1e9 && math.Abs(count) >= maxEpochSeconds*ticks {
		ticks *= 1000
	}
	return ticks
}

// epochTicks returns the ticks in a second of sampled counts. Within a few years of 1970 the size of a count misleads, but
// its zeros do not: whole minutes in milliseconds, if read as seconds, would all be multiples of 16 hours and 40 minutes.
func epochTicks(counts []float64) float64 {
	ticks := ticksBySize(max(slices.Max(counts), -slices.Min(counts)))
	for ticks < 1e9 && areMultiples(counts, 60*1000*ticks) {
		ticks *= 1000
	}
	return ticks
}

// areMultiples asks for three different counts, so that chance is ruled out.
func areMultiples(counts []float64, step float64) bool {
	return !slices.ContainsFunc(counts, func(count float64) bool { return math.Mod(count, step) != 0 }) &&
		len(slices.Compact(slices.Sorted(slices.Values(counts)))) >= 3
}

// areEpochTimes judges sampled counts. In a column that is named like times, their size is enough. Elsewhere they must
// lie between 2001 and 2039, or else be round: whole days in seconds, or whole minutes in a finer unit.
func areEpochTimes(counts []float64, namedTime, namedDate bool) bool {
	const large, pastSerials, daySeconds, hourMillis = 1e8, 1e5, 86400, 3600e3
	lo, hi := slices.Min(counts), slices.Max(counts)
	size, ticks := max(hi, -lo), ticksBySize(hi)
	switch {
	case size >= 1e19:
		return false
	case size >= large && (namedTime || areMultiples(counts, 60e3)):
		return true
	case areMultiples(counts, daySeconds), areMultiples(counts, hourMillis):
		return true
	case namedDate && size >= pastSerials && areMultiples(counts, 60):
		return true
	}
	return lo >= modernEpochSeconds && hi >= modernEpochSeconds*ticks && hi < 2.2*modernEpochSeconds*ticks
}

// fromEpoch reads a count in the unit of the sample. Some exchanges have changed their unit within a file, so a count
// takes its own if the sample's puts it far in the future, or at an odd moment of 1970 that would else be modern.
func fromEpoch(cell []byte, count, ticks float64) (int64, bool) {
	if own := ticksBySize(count); own > ticks && math.Abs(count) >= 10*maxEpochSeconds*ticks ||
		own < ticks && count >= max(modernEpochSeconds*own, 1e11) && math.Mod(count, ticks) != 0 {
		ticks = own
	}
	if ticks < 1e9 {
		return int64(math.Round(count * (1e6 / ticks))), true
	}
	if exact, err := strconv.ParseInt(string(cell), 10, 64); err == nil {
		return exact / 1000, true
	}
	return int64(count / 1000), math.Abs(count) < 1e19
}
