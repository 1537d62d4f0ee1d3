package seqjoin

import (
	"fmt"
	"math/big"
	"regexp"
	"time"

	"github.com/seqjoin/seqjoin/internal/series"
)

const (
	day = 24 * time.Hour
	// longestLag is beyond any two dates or rows, and leaves room to add a time to it.
	longestLag = 1 << 61
)

var (
	lagSyntax = regexp.MustCompile(`^(?:(\d+)|(\d+\.?\d*|\.\d+) ?(us|ms|s|m|h|d|w))$`)
	lagUnits  = map[string]time.Duration{
		"us": time.Microsecond, "ms": time.Millisecond, "s": time.Second, "m": time.Minute, "h": time.Hour, "d": day, "w": 7 * day,
	}
)

// parseLag reads SeriesOptions.MaxLag. Its arithmetic is exact, since the limit is inclusive.
func parseLag(text string) (series.Lag, error) {
	if text == "" {
		return series.Lag{}, nil
	}
	parts := lagSyntax.FindStringSubmatch(text)
	if parts == nil {
		return series.Lag{}, invalid("the lag is %q; give a number of rows, or a time such as 5d, in us, ms, s, m, h, d or w", text)
	}
	lag := series.Lag{Set: true, ByTime: parts[3] != "", Most: longestLag}
	amount, ok := new(big.Rat).SetString(parts[1] + parts[2])
	if !ok {
		return lag, invalid("the lag %q is not a number", text)
	}
	if lag.ByTime {
		amount.Mul(amount, big.NewRat(lagUnits[parts[3]].Microseconds(), 1))
	}
	if amount.Cmp(big.NewRat(longestLag, 1)) < 0 {
		lag.Most = new(big.Int).Quo(amount.Num(), amount.Denom()).Int64()
	}
	return lag, nil
}

// fitLag checks a lag against the series that were read, and makes a bare 0 a time where they have times.
func fitLag(lag series.Lag, sides []*seriesSide) (series.Lag, error) {
	var timed, untimed *SeriesInfo
	for _, side := range sides {
		for i := range side.series {
			switch s := &side.series[i]; {
			case s.Timed && timed == nil:
				timed = s
			case !s.Timed && untimed == nil:
				untimed = s
			}
		}
	}
	switch {
	case !lag.Set:
	case timed != nil && untimed != nil:
		return lag, fmt.Errorf("%s has times and %s has none, so there is no lag between them; give both times, or leave out --max-lag",
			timed.File, untimed.File)
	case untimed != nil && lag.ByTime:
		return lag, invalid("%s has no times; give the lag as a number of rows, without a unit", untimed.File)
	case timed != nil && !lag.ByTime && lag.Most != 0:
		return lag, invalid("%s has times; give the lag a unit, such as %dd or %ds", timed.File, lag.Most, lag.Most)
	case timed != nil:
		lag.ByTime = true
	}
	return lag, nil
}
