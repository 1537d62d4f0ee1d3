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

func randomProbes(random *rand.Rand, window int) (probes []Probe) {
	for i, lo := range smallIntegers[float64](random, window) {
		probes = append(probes, Probe{Offset: window - 1 - i, Lo: lo, Hi: lo + float64(random.IntN(3))})
	}
	return probes
}

func TestGapsToAnEnvelope(t *testing.T) {
	equalsItsTwin(t, func(random *rand.Rand) (kept []uint64) {
		window := 1 + random.IntN(30)
		lanes := Lanes{Lo: smallIntegers[float64](random, window+WarpLanes), Centres: smallIntegers[float64](random, WarpLanes)}
		for _, lo := range lanes.Lo {
			lanes.Hi = append(lanes.Hi, lo+float64(random.IntN(3)))
			lanes.Scales = append(lanes.Scales, float64(1+random.IntN(2)))
		}
		probes := randomProbes(random, window)
		var sums [WarpLanes]float64
		within := addGaps(&sums, &lanes, 0, window, probes, float64(random.IntN(20*window)), random.IntN(2) == 0)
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
		n := first + len(within)*WarpLanes
		values := smallIntegers[float64](random, n+window-1)
		lanes := Lanes{values, values, smallIntegers[float64](random, n), smallIntegers[float64](random, n)}
		probes := randomProbes(random, window)
		GroupsWithin(within, &lanes, first, window, probes, float64(random.IntN(40*window)))
		for _, mask := range within {
			masks = append(masks, uint64(mask))
		}
		return masks
	})
}

func TestWarp(t *testing.T) {
	equalsItsTwin(t, func(random *rand.Rand) (masks []uint64) {
		n, band := 1+random.IntN(30), random.IntN(5)
		query, margin := smallIntegers[float32](random, n), slices.Repeat([]float32{float32(math.Inf(1))}, band)
		w := Warp{Query: slices.Concat(margin, query, margin)}
		rows := make([][WarpLanes]float32, n)
		for r := range rows {
			near := query[max(r-band, 0):min(r+band+1, n)]
			w.Lo, w.Hi = append(w.Lo, slices.Min(near)), append(w.Hi, slices.Max(near))
			rows[r] = [WarpLanes]float32(smallIntegers[float32](random, WarpLanes))
			for l, value := range rows[r] {
				gap := max(w.Lo[r]-value, value-w.Hi[r], 0)
				w.Rest[l] += gap * gap
			}
		}
		w.Start(band)
		limit, alive := float32(random.IntN(8*n)), uint32(random.IntN(1<<WarpLanes))
		for some := range slices.Chunk(rows, 1+random.IntN(n)) {
			alive = w.Add(some, limit, alive)
			masks = append(masks, uint64(alive))
		}
		return append(masks, uint64(w.Ends(limit, alive)))
	})
}
