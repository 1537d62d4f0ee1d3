package metric

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin/internal/base/simd"
)

// hardSeries has bursts, steps, flat runs and near copies, at any level and scale. It may have a spike and a gap.
func hardSeries(random *rand.Rand, n, window int) *Windows {
	values := make([]float64, 0, n)
	for level := 0.0; len(values) < n; {
		kind, size, from := random.IntN(6), math.Pow(10, float64(random.IntN(4))), random.IntN(len(values)+1)
		for t := range 1 + random.IntN(3*window) {
			switch {
			case kind == 0:
				level += random.NormFloat64()
			case kind == 1:
				level += size
			case kind == 2 && from+t < len(values):
				level = values[from+t] + random.NormFloat64()/size
			case kind == 3:
				level = size * math.Sin(float64(t)/7)
			case kind == 4:
				level = size * random.NormFloat64()
			}
			values = append(values, level)
		}
	}
	offset, scale := []float64{0, 1e9}[random.IntN(2)], []float64{1, 1e-100, 1e100}[random.IntN(3)]
	values[random.IntN(n)] += []float64{0, 1e12, math.NaN()}[random.IntN(3)]
	for t := range values {
		values[t] = (values[t] + offset) * scale
	}
	return &Windows{Values: values[:n]}
}

// A fixedSink gives each row and each column a reach that does not fall.
type fixedSink struct {
	rows, cols []float64
	proposed   map[[2]int]int
}

func newFixedSink(rows, cols int) *fixedSink {
	return &fixedSink{fill(make([]float64, rows), -1), fill(make([]float64, cols), -1), map[[2]int]int{}}
}

func (s *fixedSink) Reach() float64                     { return slices.Max(s.rows) }
func (s *fixedSink) RowReach(i int) float64             { return s.rows[i] }
func (s *fixedSink) ColReach(j int) float64             { return s.cols[j] }
func (s *fixedSink) RowBounds(dst []float64, first int) { copy(dst, s.rows[first:]) }
func (s *fixedSink) ColBounds(dst []float64, first int) { copy(dst, s.cols[first:]) }
func (s *fixedSink) Propose(i, j int)                   { s.proposed[[2]int{i, j}]++ }

// screenAll never turns to the plain walk. It returns how many groups survived.
func screenAll(m cored, w *Walk, rows, cols *Windows) (survivors int) {
	others := stretchesOf(m, cols, m.Window)
	for _, w.Rows = range stretchesOf(m, rows, m.Window) {
		for _, w.Cols = range others {
			if w.Rows.cores.couples == nil || w.Cols.cores.couples == nil { // under l2, equal values have none
				m.walkPlainly(context.Background(), w, 1-w.Rows.Len, w.Cols.Len-1)
				continue
			}
			w.coreWalk.start(m, w)
			for lo := 1 - w.Rows.Len; lo < w.Cols.Len; lo += simd.CoreLanes {
				w.coreWalk.screenDiagonals(lo, min(lo+simd.CoreLanes, w.Cols.Len)-1)
			}
			survivors += int(w.coreWalk.spent / refineCost / float64(m.stride))
			w.coreWalk.proposePending()
		}
	}
	return survivors
}

func coredFor(window, stride int) coredZnorm {
	c := correlator{float64(window)}
	return coredZnorm{cored{inLockstep(Shape{Window: window, Variables: 1}, simd.L2, znorm{window}), stride, c.DistanceAt(0)}, c}
}

// Each reach is the very distance of some pair, so any rounding that is not allowed for loses that pair.
func TestCoresLoseNoPair(t *testing.T) {
	for seed := range uint64(80) {
		random := rand.New(rand.NewPCG(seed, 0))
		stride := 8 << random.IntN(3)
		m := coredFor(2*stride+random.IntN(100), stride).cored
		if seed%2 == 1 {
			m = cored{lockstep: inLockstep(m.Shape, simd.L2, &l2{raw{m.Window, simd.L2, cosineWeight}}), stride: stride}
		}
		series := hardSeries(random, 600, m.Window)
		m.Prepare(series)
		n := len(series.Values) - m.Window + 1
		s := newFixedSink(n, n)
		distance := func(i, j int) float64 { return m.Distance(series, i, series, j, math.Inf(1)) }
		for i := range n {
			least := math.Inf(1)
			for range 100 {
				if d := distance(i, random.IntN(n)); d < least {
					least = d
				}
			}
			if side := [][]float64{s.rows, s.cols, nil}[random.IntN(3)]; side != nil && !math.IsInf(least, 1) {
				side[i] = least
			}
		}
		screenAll(m, &Walk{Sink: s, Uneven: true, Mutual: true}, series, series)
		for i := range n {
			for j := range n {
				if times := s.proposed[[2]int{i, j}]; times > 1 || times == 0 && distance(i, j) <= max(s.rows[i], s.cols[j]) {
					t.Fatalf("seed %d: windows %d and %d of %d values were proposed %d times", seed, i, j, m.Window, times)
				}
			}
		}
	}
}

func TestCoresRuleOutMostGroups(t *testing.T) {
	const window, n = 256, 3000
	rows, cols := randomWalks(1, n, 1), randomWalks(2, n, 1)
	for t := range n { // noise, with a burst that would leave the rest too few levels
		for _, w := range []*Windows{rows, cols} {
			w.Values[t] = (w.Values[t] - w.Values[min(t+1, n-1)]) * map[bool]float64{true: 900, false: 1}[t < 300]
		}
	}
	m := coredFor(window, strideFor(window))
	m.Prepare(rows)
	m.Prepare(cols)
	s := &fixedSink{rows: fill(make([]float64, n), m.DistanceAt(0.3)), proposed: map[[2]int]int{}}
	survivors := screenAll(m.cored, &Walk{Sink: s}, rows, cols)
	if groups := n * n / m.stride; survivors > groups/80 || len(s.proposed) > 200 {
		t.Errorf("%d of %d groups survived, and %d pairs were proposed", survivors, groups, len(s.proposed))
	}
}

func TestCoresProposeTheBestHitsFirst(t *testing.T) {
	m := coredFor(64, 8)
	s, rows, cols := newSink(m, m.Shape)
	s.nearest = true
	for _, distances := range s.distances {
		s.reaches = append(s.reaches, distances[0])
	}
	screenAll(m.cored, &Walk{Sink: s, Uneven: true}, rows, cols)
	if perRow := len(s.proposed) / len(s.distances); perRow > 7 {
		t.Errorf("%d pairs were proposed for each row", perRow)
	}
}

// A great step leaves the windows on each side of it less than a level. Those across it are barred, so nothing cuts the stretch.
func TestCoresGiveWayToThePlainWalk(t *testing.T) {
	m, series := coredFor(64, 8), randomWalks(1, 2000, 1)
	for t := range series.Values {
		series.Values[t] += 1e6 * float64(t/1000)
	}
	series.Barred = make([]bool, 2000-63)
	for i := 1000 - 63; i < 1000; i++ {
		series.Barred[i] = true
	}
	m.Prepare(series)
	series.Bar()
	s := &fixedSink{rows: fill(make([]float64, 2000), m.DistanceAt(0.99)), proposed: map[[2]int]int{}}
	stretch := stretchesOf(m, series, 64)[0]
	m.Walk(t.Context(), &Walk{Sink: s, Rows: stretch, Cols: stretch}, 17, stretch.Len-1)
	if len(s.proposed) > stretch.Len*stretch.Len/20 {
		t.Errorf("%d pairs of %d windows were proposed", len(s.proposed), stretch.Len)
	}
}

func TestCellsCountsThePairsOfDiagonals(t *testing.T) {
	w := Walk{Rows: &Stretch{Len: 3}, Cols: &Stretch{Len: 5}}
	for _, c := range [][3]int{{-2, 4, 15}, {-2, -1, 3}, {0, 2, 9}, {4, 9, 1}} {
		if got := w.cells(c[0], c[1]); got != c[2] {
			t.Errorf("diagonals %d to %d: got %d, want %d", c[0], c[1], got, c[2])
		}
	}
}

func TestCloseReachesDoubleTheStrideAndLooseOnesShortenIt(t *testing.T) {
	for _, c := range []struct {
		window      int
		correlation float64
		want        int
	}{{256, 0.99, 32}, {256, 0.7, 16}, {256, 0.5, 8}, {60, 0.99, 8}, {1000, 0.99, 32}, {1000, 0.5, 16}} {
		m := coredFor(c.window, 8)
		if got, changed := Tuned(m, m.DistanceAt(c.correlation)); got.(coredZnorm).stride != c.want || changed != (c.want != 8) {
			t.Errorf("%+v: got %d", c, got.(coredZnorm).stride)
		}
	}
}

// Shards on different machines, and those of different releases, must divide a join alike.
func TestCoresLeaveTheCostThatDividesShards(t *testing.T) {
	if costs := coredFor(256, 16).Costs(); costs.Walked != 0.12 || costs.Screened >= costs.Walked {
		t.Errorf("got %+v", costs)
	}
}

// A promisedSink keeps the least upper bound of each window, as a profile does.
type promisedSink struct {
	*fixedSink
	t        *testing.T
	distance func(i, j int) float64
}

func (s promisedSink) Promise(i, j int, least, most float64) {
	if d := s.distance(i, j); !(least <= d && d <= most) {
		s.t.Fatalf("windows %d and %d are %v apart, and were promised from %v to %v", i, j, d, least, most)
	}
	s.proposed[[2]int{i, j}]++
	s.rows[i], s.cols[j] = min(s.rows[i], most), min(s.cols[j], most)
}

func TestPromisesHoldAndIncludeEachNearestNeighbour(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		stride := 8 << random.IntN(3)
		m := coredFor(2*stride+random.IntN(100), stride)
		rows, cols := hardSeries(random, 400, m.Window), hardSeries(random, 400, m.Window)
		m.Prepare(rows)
		m.Prepare(cols)
		n := len(rows.Values) - m.Window + 1
		s := promisedSink{newFixedSink(n, n), t, func(i, j int) float64 { return m.Distance(rows, i, cols, j, math.Inf(1)) }}
		fill(s.rows, math.Inf(1))
		fill(s.cols, math.Inf(1))
		screenAll(m.cored, &Walk{Sink: s, Promiser: s, Uneven: true, Mutual: true}, rows, cols)
		for i := range 2 * n {
			pair, least := [2]int{}, math.Inf(1)
			for other := range n {
				own := [][2]int{{i / 2, other}, {other, i / 2}}[i%2]
				if d := s.distance(own[0], own[1]); d < least {
					pair, least = own, d
				}
			}
			if s.proposed[pair] == 0 && !math.IsInf(least, 1) {
				t.Fatalf("seed %d: the nearest pair %v is missing", seed, pair)
			}
		}
	}
}

func TestOnlyReachesWellWithinAWindowsNormSuitCoresUnderL2(t *testing.T) {
	m, series := newL2(Shape{Window: 64, Variables: 1}), randomWalks(1, 2000, 1)
	if _, hasCores := m.(cored); !hasCores {
		t.Skip("this processor has no walk over cores")
	}
	stretch := stretchesOf(m, series, 64)[0]
	for reach, want := range map[float64]bool{2: true, 40: false} {
		s := newFixedSink(2000, 2000)
		fill(s.rows, reach)
		w := &Walk{Sink: s, Rows: stretch, Cols: stretch}
		m.Walk(t.Context(), w, 17, stretch.Len-1)
		if usedCores := w.coreWalk.walk != nil; usedCores != want || len(w.tracks) == 0 != want {
			t.Errorf("reach %v: the cores were used: %v, and %d plain walks", reach, usedCores, len(w.tracks))
		}
	}
}
