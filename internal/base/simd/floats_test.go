package simd

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
)

// smallIntegers make every sum exact, so that any order of operations must agree.
func smallIntegers[T float32 | float64](random *rand.Rand, n int) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = T(random.IntN(7) - 3)
	}
	return values
}

func naiveNorm(norm Norm, gaps []float64) (sum float64) {
	for _, gap := range gaps {
		sum = []float64{L2: sum + gap*gap, L1: sum + math.Abs(gap), LInf: max(sum, math.Abs(gap))}[norm]
	}
	return sum
}

func TestBlockRoutines(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		norm, dims := Norm(random.IntN(3)), 1+random.IntN(20)
		limit := float32(random.IntN([]int{L2: 8 * dims, L1: 3 * dims, LInf: 7}[norm]))
		a, b := smallIntegers[float32](random, dims*Block), smallIntegers[float32](random, dims*Block)
		aHi, bHi := make([]float32, len(a)), make([]float32, len(b))
		for i := range a {
			aHi[i], bHi[i] = a[i]+float32(random.IntN(2)), b[i]+float32(random.IntN(2))
		}
		var partners [Block]uint64
		chosen := random.Uint64()
		found := NearPoints(norm, &partners, a, b, chosen, dims, limit)
		for i := range Block {
			var points, boxes uint64
			for j := range Block {
				var pointGaps, boxGaps []float64
				for at := 0; at < len(a); at += Block {
					pointGaps = append(pointGaps, float64(a[at+i]-b[at+j]))
					boxGaps = append(boxGaps, float64(max(a[at+i]-bHi[at+j], b[at+j]-aHi[at+i], 0)))
				}
				if naiveNorm(norm, pointGaps) <= float64(limit) {
					points |= chosen >> i & 1 << j
				}
				if naiveNorm(norm, boxGaps) <= float64(limit) {
					boxes |= 1 << j
				}
			}
			if partners[i] != points || (found>>i&1 == 1) != (points != 0) {
				t.Fatalf("point %d has partners %b, want %b", i, partners[i], points)
			}
			if got := NearBoxes(norm, a[i:], aHi[i:], b, bHi, dims, limit); got != boxes {
				t.Fatalf("box %d is near %b, want %b", i, got, boxes)
			}
		}
	})
}

func TestDistancesHaveTheSameBitsEverywhere(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		n, w := 2+random.IntN(90), 2+random.IntN(70)
		values := make([]float64, n+w-1)
		for i := range values {
			values[i] = 1e6 + random.NormFloat64()
		}
		measure := func() (all []float64) {
			means, squares := make([]float64, n), make([]float64, n)
			Moments(means, squares, values, w)
			distance := NormalDistance(values[:w], values[n-1:], means[0], 0.7, means[n-1], 1.3)
			return append(append(means, squares...), distance)
		}
		got, level := measure(), active
		active = portable
		want := measure()
		active = level
		for i := range want {
			if got[i] != want[i] {
				t.Fatalf("number %d is %v, and %v in the portable twin", i, got[i], want[i])
			}
		}
	})
}

func TestProject(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		n, w, features := random.IntN(90), 1+random.IntN(20), 1+7*random.IntN(2)
		values := smallIntegers[float64](random, n+w)
		origins, basis := smallIntegers[float64](random, n), smallIntegers[float64](random, w*features)
		dst := make([]float64, n*features)
		Project(dst, values, origins, basis, features)
		for at, got := range dst {
			var want float64
			for step := range w {
				want += basis[step*features+at/n] * (values[at%n+step] - origins[at%n])
			}
			if got != want {
				t.Fatalf("feature %d of window %d is %v, want %v", at/n, at%n, got, want)
			}
		}
	})
}

// checkWalk compares a walk with hit, which makes one step of a lane.
func checkWalk(t *rapid.T, rows int, walk func(row int) (int, uint32), hit func(row, lane int) bool) {
	hits := make([]uint32, rows+1)
	for row := 0; row < rows; row++ {
		passed, lanes := walk(row)
		row += passed
		hits[row] = lanes
	}
	for row := range rows {
		for lane := range Diagonals {
			if want := hit(row, lane); want != (hits[row]>>lane&1 == 1) {
				t.Fatalf("row %d, lane %d: want a hit: %v", row, lane, want)
			}
		}
	}
}

func TestWalkCovariance(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		n, minScore := 1+random.IntN(60), float64(random.IntN(80))
		steps := func() *Steps {
			s := &Steps{
				smallIntegers[float64](random, n+Diagonals),
				smallIntegers[float64](random, n+Diagonals), make([]float64, n+Diagonals),
			}
			for i := range s.Weight {
				s.Weight[i] = []float64{1, 2, math.NaN()}[random.IntN(3)]
			}
			return s
		}
		rows, cols := steps(), steps()
		var sums, want [Diagonals]float64
		checkWalk(t, n, func(row int) (int, uint32) { return WalkCovariance(&sums, rows, cols, row, n, row, minScore) },
			func(row, lane int) bool {
				want[lane] += rows.F[row]*cols.G[row+lane] + rows.G[row]*cols.F[row+lane]
				return want[lane]*cols.Weight[row+lane] >= minScore*rows.Weight[row]
			})
	})
}

func TestWalkTerms(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		n, w, norm, maxSum := 1+random.IntN(60), 1+random.IntN(9), Norm(random.IntN(3)), -float64(random.IntN(8))
		rows, cols := smallIntegers[float64](random, n+w), smallIntegers[float64](random, n+w+Diagonals)
		cols[random.IntN(len(cols))] = math.NaN()
		term := func(row, lane int) float64 {
			gap := math.Abs(rows[row]-cols[row+lane]) / 2
			if math.IsNaN(gap) {
				return TermCeiling
			}
			return min([]float64{L2: gap * gap, L1: gap, LInf: math.Floor(gap)}[norm], TermCeiling)
		}
		var sums, want [Diagonals]float64
		checkWalk(t, n, func(row int) (int, uint32) {
			return WalkTerms(norm, &sums, rows[row:], cols[row:], n-row, w, 0.5, maxSum)
		},
			func(row, lane int) bool {
				want[lane] += term(row+w, lane) - term(row, lane)
				return want[lane] <= maxSum
			})
	})
}
