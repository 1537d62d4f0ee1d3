package series

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/base/clock"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/samples"
)

// A Lag that is Set bounds how far apart a pair starts: in microseconds if ByTime, and else in rows.
type Lag struct {
	Set, ByTime bool
	// ByRank counts rows on the times of all series together, and not from the start of each series.
	ByRank bool
	Max    int64
	// Past admits only pairs whose second window starts earlier.
	Past bool
}

var rowsSyntax = regexp.MustCompile(`^(\d+)( ?rows?)?$`)

// ParseLag reads a number of rows, a time with a unit, or nothing.
func ParseLag(text string) (Lag, error) {
	if text == "" {
		return Lag{}, nil
	}
	if length, ok := clock.ParseDuration(text); ok {
		return Lag{Set: true, ByTime: true, Max: length}, nil
	}
	parts := rowsSyntax.FindStringSubmatch(text)
	if parts == nil {
		return Lag{}, fmt.Errorf("the lag is %q; give a number of rows such as 2rows, or a time such as 5d, in us, ms, s, m, h, "+
			"d or w",
			text)
	}
	rows, _ := strconv.ParseInt(parts[1], 10, 64) // too many digits give the greatest number
	return Lag{Set: true, ByRank: parts[2] != "", Max: min(rows, clock.Forever)}, nil
}

// OnlyPast leaves out the pairs whose second window does not start earlier: by time, or by row where there are no times.
func (j *Joiner) OnlyPast() error {
	if !j.Lag.Set {
		j.Lag = Lag{Set: true, ByTime: j.sides[engine.A].Series[0].Timed, Max: clock.Forever}
	}
	j.Lag.Past = true
	return j.Lag.CheckTimes(j.sides[engine.A], j.sides[engine.B])
}

// OnlyEarlierBy also leaves out, after OnlyPast, the pairs whose second window does not start more than so many rows earlier.
// The sides must have times. Rows are counted on those of both together.
func (j *Joiner) OnlyEarlierBy(ctx context.Context, rows int) error {
	j.minLead = min(int64(rows), clock.Forever) + 1
	return samples.RankTimes(ctx, j.job, j.sides[:len(j.distinctSides())]...)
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
	case !l.ByTime && !l.ByRank && s.Timed && l.Max != 0:
		return fmt.Errorf("%s has times; give the lag a unit, such as %dd or %[2]ds, or %[2]drows", s.File, l.Max)
	}
	l.ByRank = l.ByRank && s.Timed
	l.ByTime = s.Timed && !l.ByRank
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
