package seqjoin_test

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// A dated series has a value at some days, counted from 0. Without times, these are its rows, and a gap is NaN.
type dated map[int]float64

// A correlateRule is the definition of correlate.
type correlateRule struct {
	window, lags int
	calendar     string // "" for series without times
	returns      bool
	sign         string
	// An overlap is a percentage if isShare is set.
	overlap int
	isShare bool
	maxStep int // in days; 0 for none
}

type correlated struct {
	a, b, lag, windows   int
	mean, min, max, last float64
}

func (s dated) spans(day int) bool {
	days := slices.Sorted(maps.Keys(s))
	return days[0] <= day && day <= days[len(days)-1]
}

func (r correlateRule) keptDays(sides [][]dated) (days []int) {
	all := slices.Concat(sides...)
	for day := range correlateDays {
		has := func(s dated) bool { _, found := s[day]; return found }
		kept := slices.ContainsFunc(all, has)
		switch r.calendar {
		case "common":
			kept = slices.ContainsFunc(sides[0], has) && slices.ContainsFunc(sides[len(sides)-1], has)
		case "shared":
			kept = kept && !slices.ContainsFunc(all, func(s dated) bool { return s.spans(day) && !has(s) })
		}
		if kept {
			days = append(days, day)
		}
	}
	return days
}

// onDays returns a value for each kept day, or for each but the last under returns.
func (r correlateRule) onDays(s dated, days []int) (values []float64) {
	for _, day := range days {
		value, found := s[day]
		for before := day; !found && r.calendar == "fill" && s.spans(day); before-- {
			value, found = s[before]
		}
		if !found {
			value = math.NaN()
		}
		values = append(values, value)
	}
	if !r.returns {
		return values
	}
	values = logReturns(values)
	for i := range values {
		if r.holdsBreak(days[i : i+2]) {
			values[i] = math.NaN()
		}
	}
	return values
}

func (r correlateRule) holdsBreak(days []int) bool {
	for i := 1; r.maxStep > 0 && i < len(days); i++ {
		if days[i]-days[i-1] > r.maxStep {
			return true
		}
	}
	return false
}

// pearson is NaN if a side is flat or has a gap.
func pearson(x, y []float64) (r float64) {
	if len(x) == 0 || slices.Min(x) == slices.Max(x) || slices.Min(y) == slices.Max(y) {
		return math.NaN()
	}
	x, y = standardized(x), standardized(y)
	for i := range x {
		r += x[i] * y[i] / float64(len(x))
	}
	return r
}

// atLag returns the correlations of a pair's valid windows, and what counts towards its overlap.
func (r correlateRule) atLag(x, y []float64, days []int, lag int) (all []float64, overlap int) {
	var both [2][]float64
	w := max(r.window, 1)
	for i := max(-lag, 0); max(i, i+lag)+w <= len(x); i++ {
		u, v := x[i:i+w], y[i+lag:i+lag+w]
		if r.window == 0 && !math.IsNaN(u[0]+v[0]) {
			both[0], both[1] = append(both[0], u[0]), append(both[1], v[0])
		}
		if c := pearson(u, v); !math.IsNaN(c) && !r.holdsBreak(days[i:i+w]) && !r.holdsBreak(days[i+lag:i+lag+w]) {
			all = append(all, c)
		}
	}
	if c := pearson(both[0], both[1]); !math.IsNaN(c) {
		return []float64{c}, len(both[0])
	}
	return all, len(all)
}

func (r correlateRule) value(c correlated) float64 {
	return map[string]float64{"positive": c.mean, "negative": -c.mean, "both": math.Abs(c.mean)}[r.sign]
}

// all returns every pair that counts, in the order of the series, at each lag that counts.
func (r correlateRule) all(sides [][]dated) (pairs [][]correlated) {
	days := r.keptDays(sides)
	var values [2][][]float64
	for i, side := range [2][]dated{sides[0], sides[len(sides)-1]} {
		for _, s := range side {
			values[i] = append(values[i], r.onDays(s, days))
		}
	}
	for a, x := range values[0] {
		for b, y := range values[1] {
			if len(sides) == 2 || a < b {
				pairs = append(pairs, r.byLag(correlated{a: a, b: b}, x, y, days))
			}
		}
	}
	return slices.DeleteFunc(pairs, func(lags []correlated) bool { return len(lags) == 0 })
}

// byLag lists the lags in the order in which they win a tie.
func (r correlateRule) byLag(c correlated, x, y []float64, days []int) (lags []correlated) {
	for c.lag = -r.lags; c.lag <= r.lags; c.lag++ {
		all, overlap := r.atLag(x, y, days, c.lag)
		enough := overlap >= r.overlap
		if r.isShare {
			enough = 100*overlap >= r.overlap*(len(x)-max(r.window-1, 0))
		}
		if len(all) == 0 || !enough {
			continue
		}
		c.windows, c.mean, c.min, c.max, c.last = len(all), 0, slices.Min(all), slices.Max(all), all[len(all)-1]
		for _, one := range all {
			c.mean += one / float64(len(all))
		}
		lags = append(lags, c)
	}
	slices.SortStableFunc(lags, func(p, q correlated) int { return cmp.Compare(p.lag*p.lag, q.lag*q.lag) })
	return lags
}

// admits reports whether got is one of a pair's lags, which no other beats by more than rounding and no earlier one equals.
func (r correlateRule) admits(got correlated, lags []correlated) bool {
	const rounding, equal = 1e-10, 1e-14
	at := slices.IndexFunc(lags, func(c correlated) bool {
		off := max(math.Abs(c.mean-got.mean), math.Abs(c.min-got.min), math.Abs(c.max-got.max), math.Abs(c.last-got.last))
		return c.a == got.a && c.b == got.b && c.lag == got.lag && c.windows == got.windows && off < rounding
	})
	return at >= 0 &&
		!slices.ContainsFunc(lags, func(c correlated) bool { return r.value(c) > r.value(lags[at])+rounding }) &&
		!slices.ContainsFunc(lags[:at], func(c correlated) bool { return r.value(c) > r.value(lags[at])-equal })
}
