package engine

import (
	"fmt"
	"math"
	"time"
)

const (
	// longWait is the least wall time that is worth a warning.
	longWait = time.Minute
	// HugeOutput is the least number of pairs that is worth a warning.
	HugeOutput = 1e8
	// entryCost is about what planning and handing out a pair of pages takes, whatever they hold.
	entryCost = 2 * time.Microsecond
)

// WarnIfSlow warns, once in a job, if work of so many nanoseconds on one core is a long wait.
// The advice gives the cause and the cure.
func (j *Job) WarnIfSlow(nanoseconds float64, advice string) {
	seconds := nanoseconds / 1e9 / float64(max(j.Threads, 1))
	if seconds >= longWait.Seconds() && j.Warn != nil && !j.warnedOfTime {
		j.warnedOfTime = true
		j.Warn(fmt.Sprintf("this may take %s: %s", roughTime(seconds), advice))
	}
}

// WarnIfHuge warns if the whole join is expected to find too many pairs to be of use.
func (j *Job) WarnIfHuge(pairs float64, advice string) {
	if pairs >= HugeOutput && j.Warn != nil {
		j.Warn(fmt.Sprintf("expect about %s pairs: %s", RoughCount(pairs), advice))
	}
}

// WarnOfPaging warns if a chosen page size or buffer is slow, even under the best plan: a page that is read meets at
// most the rest of the buffer.
func (j *Job) WarnOfPaging(entries float64, buffer int, frameBytes int64) {
	if j.PageSize == 0 && j.Schedule.Buffer == 0 {
		return
	}
	reads := entries / float64(max(buffer-1, 1))
	j.WarnIfSlow(entries*float64(entryCost)+reads*(float64(readCost)+float64(frameBytes)/4), fmt.Sprintf(
		"%s pairs of pages go through a buffer of %d; raise --page-size and --buffer, or leave them out",
		RoughCount(entries), buffer))
}

func roughTime(seconds float64) string {
	const minute, hour, day, year = 60, 3600, 86400, 365 * 86400
	switch {
	case seconds < 2*minute:
		return "a minute or two"
	case seconds < 2*hour:
		return fmt.Sprintf("about %.0f minutes", twoDigits(seconds/minute))
	case seconds < 2*day:
		return fmt.Sprintf("about %.0f hours", seconds/hour)
	case seconds < 2*year:
		return fmt.Sprintf("about %.0f days", twoDigits(seconds/day))
	}
	return "years"
}

// RoughCount formats an estimate with two digits, as in "1.2 billion".
func RoughCount(n float64) string {
	n, unit := twoDigits(n), ""
	if n >= 1e6 {
		n, unit = n/1e6, " million"
		for _, larger := range []string{" billion", " trillion"} {
			if n >= 1000 {
				n, unit = n/1000, larger
			}
		}
	}
	return fmt.Sprintf("%.6g%s", n, unit)
}

func twoDigits(n float64) float64 {
	step := math.Pow(10, max(math.Floor(math.Log10(n))-1, 0))
	return math.Round(n/step) * step
}
