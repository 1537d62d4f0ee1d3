package seqjoin_test

import (
	"cmp"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin"
)

func naiveNorm(metric string, p, q []float64) float64 {
	var squares, sum, maxGap float64
	for i := range p {
		gap := math.Abs(p[i] - q[i])
		squares, sum, maxGap = squares+gap*gap, sum+gap, max(maxGap, gap)
	}
	switch metric {
	case "l1":
		return sum
	case "linf":
		return maxGap
	}
	return math.Sqrt(squares)
}

// naiveMetres is Vincenty's formula for a sphere, between two pairs of longitude and latitude.
func naiveMetres(p, q []float64) float64 {
	sinP, cosP := math.Sincos(p[1] * math.Pi / 180)
	sinQ, cosQ := math.Sincos(q[1] * math.Pi / 180)
	sin, cos := math.Sincos((q[0] - p[0]) * math.Pi / 180)
	return 6371008.8 * math.Atan2(math.Hypot(cosQ*sin, cosP*sinQ-sinP*cosQ*cos), sinP*sinQ+cosP*cosQ*cos)
}

// naiveAllPairs measures each row of a against each of b, but for those with a missing coordinate.
func naiveAllPairs(a, b [][]float64, distance func(p, q []float64) float64) (pairs []seqjoin.PointPair) {
	for i, p := range a {
		for j, q := range b {
			if d := distance(p, q); !math.IsNaN(d) {
				pairs = append(pairs, seqjoin.PointPair{A: int64(i), B: int64(j), Distance: d})
			}
		}
	}
	return pairs
}

func naiveWithin(all []seqjoin.PointPair, eps float64, self bool) []seqjoin.PointPair {
	return slices.DeleteFunc(slices.Clone(all), func(p seqjoin.PointPair) bool { return p.Distance > eps || self && p.A >= p.B })
}

func naiveNearest(all []seqjoin.PointPair, k int, self bool) (nearest []seqjoin.PointPair) {
	taken := map[int64]int{}
	for _, p := range slices.SortedFunc(slices.Values(all), func(p, q seqjoin.PointPair) int {
		return cmp.Or(cmp.Compare(p.A, q.A), cmp.Compare(p.Distance, q.Distance), cmp.Compare(p.B, q.B))
	}) {
		if taken[p.A] < k && (!self || p.A != p.B) {
			taken[p.A]++
			nearest = append(nearest, p)
		}
	}
	return nearest
}
