package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// equalsItsTwin runs a trial on the same draws at each level and in the portable code.
func equalsItsTwin(t *testing.T, trial func(*rand.Rand) []uint64) {
	t.Helper()
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		seed, level := random.Uint64(), active
		got := trial(rand.New(rand.NewPCG(seed, 0)))
		active = portable
		want := trial(rand.New(rand.NewPCG(seed, 0)))
		active = level
		if !slices.Equal(got, want) {
			t.Fatalf("got %x, and %x from the portable twin", got, want)
		}
	})
}

func TestALimitForEachMember(t *testing.T) {
	equalsItsTwin(t, func(random *rand.Rand) []uint64 {
		norm, dims := Norm(random.IntN(3)), 1+random.IntN(20)
		a, b := smallIntegers[float32](random, dims*Block), smallIntegers[float32](random, dims*Block)
		var limits [Block]float32
		for i := range limits {
			limits[i] = float32(random.IntN([]int{L2: 8 * dims, L1: 3 * dims, LInf: 7}[norm]))
		}
		var partners [Block]uint64
		found := NearPointsEach(norm, &partners, a, b, random.Uint64(), dims, &limits)
		return append(partners[:], found, NearBoxesEach(norm, a, a, b, b, dims, &limits))
	})
}

func TestWalkToCutoffs(t *testing.T) {
	equalsItsTwin(t, func(random *rand.Rand) (hits []uint64) {
		n := 1 + random.IntN(60)
		draw := func() (Steps, []float64) {
			s := Steps{smallIntegers[float64](random, n+Diagonals), smallIntegers[float64](random, n+Diagonals), nil}
			var cutoffs []float64
			for range s.F {
				s.Weight = append(s.Weight, []float64{1, 2, math.NaN()}[random.IntN(3)])
				cutoffs = append(cutoffs, -float64(random.IntN(2000)))
			}
			return s, cutoffs
		}
		rows, rowCutoffs := draw()
		cols, colCutoffs := draw()
		var sums, scores [Diagonals]float64
		for row := 0; row < n; row++ {
			passed, lanes := WalkToCutoffs(&sums, &scores, rows.From(row),
				cols.From(row), Cutoffs{rowCutoffs[row:], colCutoffs[row:]}, n-row)
			row += passed
			hits = append(hits, uint64(row), uint64(lanes))
		}
		for _, sum := range sums {
			hits = append(hits, uint64(int64(sum)))
		}
		return hits
	})
}

func randomProbes(random *rand.Rand, window int) *Probes {
	probes := &Probes{Lo: smallIntegers[float32](random, window)}
	for _, lo := range probes.Lo {
		probes.Hi = append(probes.Hi, lo+float32(random.IntN(3)))
	}
	for range ProbeGroup * (1 + random.IntN(4)) {
		probes.Offsets = append(probes.Offsets, random.Int32N(int32(window)))
	}
	return probes
}

func randomLanes(random *rand.Rand, n, window int) *Lanes {
	lanes := &Lanes{Lo: smallIntegers[float32](random, n+window-1), Shifts: smallIntegers[float32](random, n)}
	for _, lo := range lanes.Lo {
		lanes.Hi = append(lanes.Hi, lo+float32(random.IntN(3)))
		lanes.Scales = append(lanes.Scales, float32(1+random.IntN(2)))
	}
	return lanes
}

func TestGapsToAnEnvelope(t *testing.T) {
	equalsItsTwin(t, func(random *rand.Rand) (kept []uint64) {
		window := 1 + random.IntN(30)
		lanes, probes := randomLanes(random, WarpLanes, window), randomProbes(random, window)
		var sums [WarpLanes]float32
		within := addGaps(&sums, lanes, 0, probes, float32(random.IntN(20*len(probes.Offsets))), random.IntN(2) == 0)
		for l, sum := range sums {
			if within>>l&1 == 1 { // the others may stop anywhere
				kept = append(kept, uint64(l), uint64(sum))
			}
		}
		return kept
	})
}

func TestGroupsWithin(t *testing.T) {
	equalsItsTwin(t, func(random *rand.Rand) (masks []uint64) {
		window, first, within := 1+random.IntN(30), random.IntN(9), make([]uint16, random.IntN(5))
		lanes, probes := randomLanes(random, first+len(within)*WarpLanes, window), randomProbes(random, window)
		GroupsWithin(within, lanes, first, probes, float32(random.IntN(40*len(probes.Offsets))))
		for _, mask := range within {
			masks = append(masks, uint64(mask))
		}
		return masks
	})
}

func TestEnvelopeHoldsTheExtremesOfEachBand(t *testing.T) {
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		n := 1 + random.IntN(100)
		band, values, lo, hi := random.IntN(2+n>>random.IntN(4)), make([]float32, n), make([]float32, n), make([]float32, n)
		for i := range values {
			values[i] = float32(random.NormFloat64())
		}
		Envelope(lo, hi, values, band)
		for i := range values {
			near := values[max(i-band, 0):min(i+band+1, n)]
			if lo[i] != slices.Min(near) || hi[i] != slices.Max(near) {
				t.Fatalf("value %d of %d, band %d: got %v to %v for %v", i, n, band, lo[i], hi[i], near)
			}
		}
	})
}

func TestWarp(t *testing.T) {
	equalsItsTwin(t, func(random *rand.Rand) (masks []uint64) {
		n, band := 1+random.IntN(30), random.IntN(5)
		query, margin := smallIntegers[float32](random, n), slices.Repeat([]float32{float32(math.Inf(1))}, band)
		lanes, envelope := randomLanes(random, WarpLanes, n), &Probes{Lo: make([]float32, n), Hi: make([]float32, n)}
		Envelope(envelope.Lo, envelope.Hi, query, band)
		var w Warp
		for i := range n * WarpLanes {
			r, l := i/WarpLanes, i%WarpLanes
			value := lanes.Lo[l+r]*lanes.Scales[l] + lanes.Shifts[l]
			gap := max(envelope.Lo[r]-value, value-envelope.Hi[r], 0)
			w.Rest[l] += gap * gap
		}
		limit, alive := float32(random.IntN(30*n)), uint32(random.IntN(1<<WarpLanes))
		return []uint64{uint64(w.Within(lanes, 0, slices.Concat(margin, query, margin), envelope, band, limit, alive))}
	})
}
