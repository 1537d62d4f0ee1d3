package seqjoin_test

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"
)

// A timeSeries has NaN for a gap, and nil times if it has none.
type timeSeries struct {
	values []float64
	times  []time.Time
	more   [][]float64 // the further variables
}

// A seriesRule says what a pair is, apart from the threshold.
type seriesRule struct {
	window        int
	metric        string
	band          int
	exclude       *int
	returns, drop bool
	lag           *int // seconds, or rows where there are no times
	lagInRows     bool // though there are times
	maxStep       time.Duration
}

// A place is the start of a window: the number of its series on its side, and its position there.
type place struct{ series, start int }

func (p place) compare(q place) int { return cmp.Or(p.series-q.series, p.start-q.start) }

type windowPair struct {
	a, b     place
	distance float64
}

func (p windowPair) byPlace(q windowPair) int { return cmp.Or(p.a.compare(q.a), p.b.compare(q.b)) }

func (p windowPair) byDistance(q windowPair) int {
	return cmp.Or(cmp.Compare(p.distance, q.distance), p.byPlace(q))
}

type windowRegion struct {
	a, b       place
	aEnd, bEnd int
	best       windowPair
	pairs      int
}

// A naiveWindow holds the values that are compared.
type naiveWindow struct {
	place
	when   int         // what the lag is measured in
	values [][]float64 // by variable
}

func (s timeSeries) variables() [][]float64 { return append([][]float64{s.values}, s.more...) }

func (r seriesRule) normalises() bool { return r.metric == "znorm" || r.metric == "dtw" }

// compared returns a series after its rows are dropped and its returns are taken.
func (r seriesRule) compared(raw timeSeries) (s timeSeries) {
	columns := make([][]float64, 1+len(raw.more))
	for i := range raw.values {
		if r.drop && slices.ContainsFunc(raw.variables(), func(x []float64) bool { return math.IsNaN(x[i]) }) {
			continue
		}
		for v, x := range raw.variables() {
			columns[v] = append(columns[v], x[i])
		}
		if raw.times != nil {
			s.times = append(s.times, raw.times[i])
		}
	}
	for v := 0; r.returns && v < len(columns); v++ {
		columns[v] = logReturns(columns[v])
		for i := range columns[v] {
			if r.breaks(s, i, i+2) {
				columns[v][i] = math.NaN()
			}
		}
	}
	s.values, s.more = columns[0], columns[1:]
	return s
}

// breaks reports whether two of the rows from start to end are too far apart.
func (r seriesRule) breaks(s timeSeries, start, end int) bool {
	for i := start + 1; r.maxStep > 0 && i < end; i++ {
		if s.times[i].Sub(s.times[i-1]) > r.maxStep {
			return true
		}
	}
	return false
}

// ranks numbers the times of all rows that are compared, by their seconds.
func (r seriesRule) ranks(sides [][]timeSeries) map[int]int {
	ranks := map[int]int{}
	for _, raw := range slices.Concat(sides...) {
		s := r.compared(raw)
		for _, at := range s.times[:min(len(s.times), len(s.values))] {
			ranks[int(at.Unix())] = 0
		}
	}
	for rank, at := range slices.Sorted(maps.Keys(ranks)) {
		ranks[at] = rank
	}
	return ranks
}

func logReturns(x []float64) (returns []float64) {
	for i := 1; i < len(x); i++ {
		if x[i-1] > 0 && x[i] > 0 {
			returns = append(returns, math.Log(x[i]/x[i-1]))
		} else {
			returns = append(returns, math.NaN())
		}
	}
	return returns
}

// windows returns those that can match.
func (r seriesRule) windows(side []timeSeries) (all []naiveWindow) {
	for number, raw := range side {
		s := r.compared(raw)
		for start := 0; start+r.window <= len(s.values); start++ {
			w := naiveWindow{place: place{number, start}, when: start}
			for _, variable := range s.variables() {
				x := variable[start : start+r.window]
				if slices.ContainsFunc(x, math.IsNaN) || r.normalises() && slices.Min(x) == slices.Max(x) {
					break
				}
				if r.normalises() {
					x = standardized(x)
				}
				w.values = append(w.values, x)
			}
			if s.times != nil {
				w.when = int(s.times[start].Unix())
			}
			if len(w.values) > len(s.more) && !r.breaks(s, start, start+r.window) {
				all = append(all, w)
			}
		}
	}
	return all
}

func standardized(values []float64) []float64 {
	z, n := slices.Clone(values), float64(len(values))
	for range 2 { // the second pass removes what the first mean lost to rounding
		var sum float64
		for _, x := range z {
			sum += x
		}
		for i := range z {
			z[i] -= sum / n
		}
	}
	var squares float64
	for _, x := range z {
		squares += x * x
	}
	for i := range z {
		z[i] /= math.Sqrt(squares / n)
	}
	return z
}

func (r seriesRule) distance(a, b [][]float64) (d float64) {
	if r.metric == "dtw" || r.metric == "dtw-raw" {
		return r.warped(a, b)
	}
	for v, x := range a {
		for i, y := range b[v] {
			switch r.metric {
			case "l1":
				d += math.Abs(x[i] - y)
			case "linf":
				d = max(d, math.Abs(x[i]-y))
			default:
				d += (x[i] - y) * (x[i] - y)
			}
		}
	}
	if r.metric == "l1" || r.metric == "linf" {
		return d
	}
	return math.Sqrt(d)
}

// warped fills the table of time warping, which has a row and a column before the first values.
func (r seriesRule) warped(a, b [][]float64) float64 {
	above, row := slices.Repeat([]float64{math.Inf(1)}, r.window+1), make([]float64, r.window+1)
	above[0] = 0
	for i := range r.window {
		for j := range row {
			row[j] = math.Inf(1)
		}
		for j := max(i-r.band, 0); j < min(i+r.band+1, r.window); j++ {
			row[j+1] = min(above[j], above[j+1], row[j])
			for v := range a {
				row[j+1] += (a[v][i] - b[v][j]) * (a[v][i] - b[v][j])
			}
		}
		above, row = row, above
	}
	return math.Sqrt(above[r.window])
}

// naivePairs compares all windows of the first side with all of the last.
func (r seriesRule) naivePairs(sides [][]timeSeries, eps float64) (pairs []windowPair) {
	exclude := *cmp.Or(r.exclude, new(int(math.Ceil(float64(r.window)/4))))
	self, others := len(sides) == 1, r.windows(sides[len(sides)-1])
	ranks := r.ranks(sides)
	lagOf := func(a, b naiveWindow) int {
		if r.lagInRows {
			return abs(ranks[a.when] - ranks[b.when])
		}
		return abs(a.when - b.when)
	}
	for i, a := range r.windows(sides[0]) {
		later := others
		if self {
			later = others[i+1:]
		}
		for _, b := range later {
			if self && a.series == b.series && b.start-a.start <= exclude || r.lag != nil && lagOf(a, b) > *r.lag {
				continue
			}
			if d := r.distance(a.values, b.values); d <= eps {
				pairs = append(pairs, windowPair{a.place, b.place, d})
			}
		}
	}
	return pairs
}

// naiveRegions groups the pairs that are connected through their eight neighbours.
func (r seriesRule) naiveRegions(pairs []windowPair) (regions []windowRegion) {
	dry := map[[2]place]windowPair{}
	for _, p := range pairs {
		dry[[2]place{p.a, p.b}] = p
	}
	for _, seed := range pairs {
		region := windowRegion{a: seed.a, b: seed.b, best: seed}
		for stack := [][2]place{{seed.a, seed.b}}; len(stack) > 0; {
			at := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			p, found := dry[at]
			if !found {
				continue
			}
			delete(dry, at)
			region.a.start, region.aEnd = min(region.a.start, p.a.start), max(region.aEnd, p.a.start+r.window)
			region.b.start, region.bEnd = min(region.b.start, p.b.start), max(region.bEnd, p.b.start+r.window)
			region.pairs++
			if p.byDistance(region.best) < 0 {
				region.best = p
			}
			for step := range 9 {
				stack = append(stack, [2]place{{p.a.series, p.a.start + step/3 - 1}, {p.b.series, p.b.start + step%3 - 1}})
			}
		}
		if region.pairs > 0 {
			regions = append(regions, region)
		}
	}
	slices.SortFunc(regions, func(x, y windowRegion) int {
		return cmp.Or(x.a.compare(y.a), x.b.compare(y.b), x.best.byPlace(y.best))
	})
	return regions
}

func (r seriesRule) naiveTop(pairs []windowPair, n int) (taken []windowPair) {
	overlap := func(p, q place) bool { return p.series == q.series && abs(p.start-q.start) < r.window }
	for _, p := range slices.SortedFunc(slices.Values(pairs), windowPair.byDistance) {
		if len(taken) < n &&
			!slices.ContainsFunc(taken, func(q windowPair) bool { return overlap(p.a, q.a) && overlap(p.b, q.b) }) {
			taken = append(taken, p)
		}
	}
	return taken
}

// naivePerPair takes the first pair of each two different series, from the closest up.
func naivePerPair(pairs []windowPair, self bool) (taken []windowPair) {
	seen := map[[2]int]bool{}
	for _, p := range slices.SortedFunc(slices.Values(pairs), windowPair.byDistance) {
		if key := [2]int{p.a.series, p.b.series}; !seen[key] && (!self || key[0] != key[1]) {
			taken, seen[key] = append(taken, p), true
		}
	}
	return taken
}

// naiveProfile takes the k closest of all the pairs of each window.
func (r seriesRule) naiveProfile(
	sides [][]timeSeries, pairs []windowPair, k int, past bool, more neighbourRule,
) (taken []windowPair) {
	if len(sides) == 1 {
		for _, p := range pairs {
			pairs = append(pairs, windowPair{p.b, p.a, p.distance})
		}
	}
	partners, when := map[place][]windowPair{}, map[place]int{}
	allows := more.allows(r, sides)
	for _, p := range pairs {
		if allows(p) {
			partners[p.a] = append(partners[p.a], p)
		}
	}
	for _, b := range r.windows(sides[len(sides)-1]) {
		when[b.place] = b.when
	}
	for _, a := range r.windows(sides[0]) {
		own := slices.DeleteFunc(partners[a.place], func(p windowPair) bool { return past && when[p.b] >= a.when })
		slices.SortFunc(own, windowPair.byDistance)
		taken = append(taken, own[:min(k, len(own))]...)
	}
	return taken
}

func (r seriesRule) naiveDiscords(profile []windowPair, n int) (taken []windowPair) {
	furthestFirst := func(p, q windowPair) int { return cmp.Or(cmp.Compare(q.distance, p.distance), p.byPlace(q)) }
	for _, p := range slices.SortedFunc(slices.Values(profile), furthestFirst) {
		overlaps := func(q windowPair) bool { return p.a.series == q.a.series && abs(p.a.start-q.a.start) < r.window }
		if len(taken) < n && !slices.ContainsFunc(taken, overlaps) {
			taken = append(taken, p)
		}
	}
	return taken
}
