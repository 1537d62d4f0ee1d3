package seqjoin_test

import (
	"math"
	"slices"
)

func (r seriesRule) overlap(p, q place) bool {
	return p.series == q.series && abs(p.start-q.start) < r.window
}

type naiveAnalog struct {
	windowPair
	rank        int
	last, after float64
}

// naiveAnalogs chooses among all pairs of the first side with the last, as two inputs.
func (r seriesRule) naiveAnalogs(sides [][]timeSeries, pairs []windowPair, k, horizon int) (taken []naiveAnalog) {
	asRead, reach := r, r.window-1
	asRead.returns = false
	if r.returns {
		reach++
	}
	for number, raw := range sides[0] {
		query := asRead.compared(raw)
		start, from := len(query.values)-1-reach, len(taken)
		for _, p := range slices.SortedFunc(slices.Values(pairs), windowPair.byDistance) {
			if p.a != (place{number, start}) || len(taken)-from == k {
				continue
			}
			b, later := asRead.compared(sides[len(sides)-1][p.b.series]), p.b.start+reach+horizon
			switch {
			case later >= len(b.values) || math.IsNaN(b.values[later]):
			case query.times != nil && b.times != nil &&
				(!b.times[p.b.start+r.window-1].Before(query.times[start]) || b.times[later].After(query.times[start+reach])):
			case len(sides) == 1 && p.b.series == number && p.b.start+r.window > start:
			case slices.ContainsFunc(taken[from:], func(other naiveAnalog) bool { return r.overlap(other.b, p.b) }):
			default:
				taken = append(taken, naiveAnalog{p, len(taken) - from + 1, b.values[p.b.start+reach], b.values[later]})
			}
		}
	}
	return taken
}

type naiveOccurrence struct {
	windowPair
	motif int
}

// naiveMotifs chooses among all pairs of a self-join that do not overlap.
func (r seriesRule) naiveMotifs(pairs []windowPair, n int, radius float64) (listed []naiveOccurrence) {
	free := func(p place) bool {
		return !slices.ContainsFunc(listed, func(o naiveOccurrence) bool { return r.overlap(o.b, p) })
	}
	pairs = slices.SortedFunc(slices.Values(pairs), windowPair.byDistance)
	for motif := range n {
		at := slices.IndexFunc(pairs, func(p windowPair) bool { return free(p.a) && free(p.b) })
		if at < 0 {
			break
		}
		centre := pairs[at].a
		var near []windowPair
		for _, p := range pairs {
			if p.b == centre {
				p.a, p.b = p.b, p.a
			}
			if p.a == centre && p.distance <= radius*pairs[at].distance {
				near = append(near, p)
			}
		}
		slices.SortFunc(near, windowPair.byDistance)
		for _, p := range append([]windowPair{{a: centre, b: centre}}, near...) {
			if free(p.b) {
				listed = append(listed, naiveOccurrence{p, motif})
			}
		}
	}
	return listed
}

// A neighbourRule is what a profile may ask beyond the past.
type neighbourRule struct {
	within       string
	warmUp       int
	minDeviation float64
	lead         *int // the rows by which a neighbour must start earlier, less one
}

// allows takes a window and its neighbour. The series of the two sides have their numbers for names.
func (n neighbourRule) allows(r seriesRule, sides [][]timeSeries) func(windowPair) bool {
	ranks, ends := r.ranks(sides), [2][]timeSeries{}
	for i, side := range [][]timeSeries{sides[0], sides[len(sides)-1]} {
		for _, s := range side {
			ends[i] = append(ends[i], r.compared(s))
		}
	}
	varies := func(s timeSeries, start int) bool {
		quiet := func(x []float64) bool { return deviation(x[start:][:r.window]) < n.minDeviation }
		return !slices.ContainsFunc(s.variables(), quiet)
	}
	return func(p windowPair) bool {
		a, b := ends[0][p.a.series], ends[1][p.b.series]
		return (n.within == "" || n.within == "same" == (p.a.series == p.b.series)) && p.a.start >= n.warmUp &&
			(n.minDeviation == 0 || varies(a, p.a.start) && varies(b, p.b.start)) &&
			(n.lead == nil || ranks[int(a.times[p.a.start].Unix())]-ranks[int(b.times[p.b.start].Unix())] > *n.lead)
	}
}

func deviation(x []float64) float64 {
	var squares float64
	for i := range x {
		for _, y := range x[:i] {
			squares += (x[i] - y) * (x[i] - y)
		}
	}
	return math.Sqrt(squares) / float64(len(x))
}
