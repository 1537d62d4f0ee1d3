package metric

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin/internal/base/simd"
)

// walkToLeast gives each row the least distance of some of its pairs for a reach, so that any rounding that is not
// allowed for loses that pair.
func walkToLeast(t *testing.T, random *rand.Rand, m Metric, window int, rows, cols *Windows) {
	t.Helper()
	m.Prepare(rows)
	m.Prepare(cols)
	n := len(cols.Values) - window + 1
	s := newFixedSink(len(rows.Values)-window+1, n)
	var wanted [][2]int
	for i := range s.rows {
		least, partner := math.Inf(1), -1
		for range 10 {
			j := random.IntN(n)
			if d := m.Distance(rows, i, cols, j, math.Inf(1)); d < least {
				least, partner = d, j
			}
		}
		if partner >= 0 {
			s.rows[i], wanted = least, append(wanted, [2]int{i, partner})
		}
	}
	walkAll(t, m, &Walk{Sink: s, Uneven: true}, window, rows, cols)
	for _, pair := range wanted {
		if s.proposed[pair] != 1 {
			t.Fatalf("windows %v of %d values were proposed %d times", pair, window, s.proposed[pair])
		}
	}
}

func TestSegmentsLoseNoPair(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		shape := Shape{Window: 5 + random.IntN(150), Band: 1 + random.IntN(3), Variables: 1}
		series := hardSeries(random, 300, shape.Window)
		walkToLeast(t, random, &dtw{Shape: shape, normalised: seed%2 == 0}, shape.Window, series, &Windows{Values: series.Values})
	}
}

// Between two levels the bound is the distance itself, and at this height a mean is off by far more than a distance is.
func TestSegmentsAllowForTheRoundingOfMeans(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	rows, cols := &Windows{Values: fill(make([]float64, 200), 1e9)}, &Windows{Values: make([]float64, 300)}
	for t := range cols.Values {
		cols.Values[t] = 1e9 + 1 + random.Float64()/1e6
	}
	walkToLeast(t, random, newRawDTW(Shape{Window: 128, Band: 1, Variables: 1}), 128, rows, cols)
}

func TestRawWarpingRulesOutPairsOnBothSidesOfALeap(t *testing.T) {
	m, series := newRawDTW(Shape{Window: 32, Band: 2, Variables: 1}), randomWalks(1, 1000, 1)
	for t := range series.Values {
		series.Values[t] += 1e9 * float64(t/500)
	}
	s := newFixedSink(1000, 1000)
	fill(s.rows, 2)
	walkAll(t, m, &Walk{Sink: s}, 32, series, series)
	if len(s.proposed) > 50_000 {
		t.Errorf("%d pairs were proposed", len(s.proposed))
	}
}

func TestSegmentsRuleOutMostWindows(t *testing.T) {
	m := &dtw{Shape: Shape{Window: 128, Band: 6, Variables: 1}, normalised: true}
	rows, cols := randomWalks(1, 200, 1), randomWalks(2, 4000, 1)
	m.Prepare(rows)
	m.Prepare(cols)
	queries, others := stretchesOf(m, rows, m.Window)[0], stretchesOf(m, cols, m.Window)[0]
	w := new(warper)
	m.meet(w, others)
	left := 0
	for i := range queries.Len {
		m.setQuery(w, rows, i)
		for _, group := range m.screenSegments(w, 0, others.Len, 3) {
			left += bits.OnesCount16(group)
		}
	}
	if left > queries.Len*others.Len/25 {
		t.Errorf("%d of %d pairs are left", left, queries.Len*others.Len)
	}
}

func TestWarpingProbesTheEndsAndThenTheOutliers(t *testing.T) {
	w := segmentScreen{segments: openProbes(make([]int32, 40), 40)}
	query, offsets := make([]float32, 40), w.segments.Offsets
	query[17], query[30] = 9, -5
	w.setSegments(&simd.Probes{Lo: query, Hi: query}, len(query), 1)
	w.orderSegments(len(query), 1)
	if want := []int32{0, 39, 17, 30}; !slices.Equal(offsets[:4], want) {
		t.Errorf("the probes begin with %v, want %v", offsets[:4], want)
	}
	slices.Sort(offsets)
	if len(slices.Compact(offsets)) != len(query) {
		t.Errorf("some offset is not probed: %v", offsets)
	}
}
