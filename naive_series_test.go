package seqjoin_test

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// A timeSeries has NaN for a gap, and nil times if it has none.
type timeSeries struct {
	values []float64
	times  []time.Time
}

// A seriesRule says what a pair is, apart from the threshold.
type seriesRule struct {
	window        int
	metric        string
	exclude       *int
	returns, drop bool
	lag           *int // seconds, or rows where there are no times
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
	when   int // what the lag is measured in
	values []float64
}

// compared returns a series after its rows are dropped and its returns are taken.
func (r seriesRule) compared(raw timeSeries) (s timeSeries) {
	for i, x := range raw.values {
		if r.drop && math.IsNaN(x) {
			continue
		}
		if s.values = append(s.values, x); raw.times != nil {
			s.times = append(s.times, raw.times[i])
		}
	}
	if !r.returns || len(s.values) == 0 {
		return s
	}
	for i, next := range s.values[1:] {
		if s.values[i] > 0 && next > 0 {
			s.values[i] = math.Log(next / s.values[i])
		} else {
			s.values[i] = math.NaN()
		}
	}
	s.values = s.values[:len(s.values)-1]
	return s
}

// windows returns those that can match.
func (r seriesRule) windows(side []timeSeries) (all []naiveWindow) {
	for number, raw := range side {
		s := r.compared(raw)
		for start := 0; start+r.window <= len(s.values); start++ {
			w := naiveWindow{place{number, start}, start, s.values[start : start+r.window]}
			if slices.ContainsFunc(w.values, math.IsNaN) || r.metric == "znorm" && slices.Min(w.values) == slices.Max(w.values) {
				continue
			}
			if r.metric == "znorm" {
				w.values = standardized(w.values)
			}
			if s.times != nil {
				w.when = int(s.times[start].Unix())
			}
			all = append(all, w)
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

func (r seriesRule) distance(a, b []float64) (d float64) {
	switch r.metric {
	case "l1":
		for i := range a {
			d += math.Abs(a[i] - b[i])
		}
	case "linf":
		for i := range a {
			d = max(d, math.Abs(a[i]-b[i]))
		}
	default:
		for i := range a {
			d += (a[i] - b[i]) * (a[i] - b[i])
		}
		d = math.Sqrt(d)
	}
	return d
}

// naivePairs compares all windows of the first side with all of the last.
func (r seriesRule) naivePairs(sides [][]timeSeries, eps float64) (pairs []windowPair) {
	exclude := *cmp.Or(r.exclude, new(int(math.Ceil(float64(r.window)/4))))
	self, others := len(sides) == 1, r.windows(sides[len(sides)-1])
	for i, a := range r.windows(sides[0]) {
		later := others
		if self {
			later = others[i+1:]
		}
		for _, b := range later {
			if self && a.series == b.series && b.start-a.start <= exclude || r.lag != nil && abs(a.when-b.when) > *r.lag {
				continue
			}
			if d := r.distance(a.values, b.values); d <= eps {
				pairs = append(pairs, windowPair{a.place, b.place, d})
			}
		}
	}
	return pairs
}

// naiveRegions floods from each pair to its eight neighbours.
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
			if region.pairs++; p.byDistance(region.best) < 0 {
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
		if len(taken) < n && !slices.ContainsFunc(taken, func(q windowPair) bool { return overlap(p.a, q.a) && overlap(p.b, q.b) }) {
			taken = append(taken, p)
		}
	}
	return taken
}
