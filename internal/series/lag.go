package series

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"time"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/samples"
)

// maxLag is beyond any two dates or rows, and leaves room to add a time to it.
const maxLag = 1 << 61

var (
	lagSyntax = regexp.MustCompile(`^(?:(\d+)|(\d+\.?\d*|\.\d+) ?(us|ms|s|m|h|d|w))$`)
	lagUnits  = map[string]time.Duration{
		"us": time.Microsecond, "ms": time.Millisecond, "s": time.Second,
		"m": time.Minute, "h": time.Hour, "d": 24 * time.Hour, "w": 7 * 24 * time.Hour,
	}
)

// A Lag that is Set bounds how far apart a pair starts: in microseconds if ByTime, and else in rows.
type Lag struct {
	Set, ByTime bool
	Max         int64
	// Past admits only pairs whose second window starts earlier.
	Past bool
}

// ParseLag reads a number of rows, a time with a unit, or nothing. Its arithmetic is exact, since the limit is inclusive.
func ParseLag(text string) (Lag, error) {
	if text == "" {
		return Lag{}, nil
	}
	parts := lagSyntax.FindStringSubmatch(text)
	if parts == nil {
		return Lag{}, fmt.Errorf("the lag is %q; give a number of rows, or a time such as 5d, in us, ms, s, m, h, d or w", text)
	}
	lag := Lag{Set: true, ByTime: parts[3] != "", Max: maxLag}
	amount, ok := new(big.Rat).SetString(parts[1] + parts[2])
	if !ok {
		return lag, fmt.Errorf("the lag %q is not a number", text)
	}
	if lag.ByTime {
		amount.Mul(amount, big.NewRat(lagUnits[parts[3]].Microseconds(), 1))
	}
	if amount.Cmp(big.NewRat(maxLag, 1)) < 0 {
		lag.Max = new(big.Int).Quo(amount.Num(), amount.Denom()).Int64()
	}
	return lag, nil
}

// OnlyPast leaves out the pairs whose second window does not start earlier: by time, or by row where there are no times.
func (j *Joiner) OnlyPast() error {
	if !j.Lag.Set {
		j.Lag = Lag{Set: true, ByTime: j.sides[engine.A].Series[0].Timed, Max: maxLag}
	}
	j.Lag.Past = true
	return j.Lag.CheckTimes(j.sides[engine.A], j.sides[engine.B])
}

// ahead returns how much later the second window may start.
func (l Lag) ahead() int64 {
	if l.Past {
		return -1
	}
	return l.Max
}

// CheckTimes refuses a lag between series of which only some have times.
func (l Lag) CheckTimes(a, b *samples.Set) error {
	if !l.Set {
		return nil
	}
	files := map[bool]string{} // the first with times, and the first without
	for _, set := range []*samples.Set{b, a} {
		for _, series := range slices.Backward(set.Series) {
			files[series.Timed] = series.File
		}
	}
	if len(files) == 1 {
		return nil
	}
	flag := "--max-lag"
	if l.Past {
		flag = "--past"
	}
	return fmt.Errorf("%s has times and %s has none, so there is no lag between them; give both times, or leave out %s",
		files[true], files[false], flag)
}

// Fit checks the lag's unit against one series, which stands for all once CheckTimes has passed. A lag of 0 needs no
// unit, and counts as a time if the series has times.
func (l *Lag) Fit(s samples.Series) error {
	switch {
	case l.ByTime && !s.Timed:
		return fmt.Errorf("%s has no times; give the lag as a number of rows, without a unit", s.File)
	case !l.ByTime && s.Timed && l.Max != 0:
		return fmt.Errorf("%s has times; give the lag a unit, such as %dd or %ds", s.File, l.Max, l.Max)
	}
	l.ByTime = s.Timed
	return nil
}

func (l Lag) allows(a, b int64) bool { return a-b <= l.Max && b-a <= l.ahead() }

// diagonals returns the first and last diagonal on which two ascending lists of times are within the lag.
func (l Lag) diagonals(rows, cols []int64) (lo, hi int) {
	lo, hi = len(cols), -len(rows)
	from, to := 0, 0
	for i, t := range rows {
		for from < len(cols) && cols[from] < t-l.Max {
			from++
		}
		for to < len(cols) && cols[to] <= t+l.ahead() {
			to++
		}
		if from < to {
			lo, hi = min(lo, from-i), max(hi, to-1-i)
		}
	}
	return lo, hi
}
