package metric

import (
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

func (s *fixedSink) Reach() float64         { return slices.Max(s.rows) }
func (s *fixedSink) RowReach(i int) float64 { return s.rows[i] }
func (s *fixedSink) ColReach(j int) float64 { return s.cols[j] }
func (s *fixedSink) Propose(i, j int)       { s.proposed[[2]int{i, j}]++ }

// screenAll never turns to the plain walk. It returns how many groups survived.
func screenAll(m cored, w *Walk, rows, cols *Windows) (survivors int) {
	others := stretchesOf(m, cols, m.Window)
	for _, w.Rows = range stretchesOf(m, rows, m.Window) {
		for _, w.Cols = range others {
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

func coredFor(window, stride int) cored {
	return newCored(correlated{inLockstep(Shape{Window: window, Variables: 1}, simd.L2, znorm{window}), float64(window)}, stride)
}

// Each reach is the very distance of some pair, so any rounding that is not allowed for loses that pair.
func TestCoresLoseNoPair(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		stride := 8 << random.IntN(3)
		m := coredFor(2*stride+random.IntN(100), stride)
		series := hardSeries(random, 600, m.Window)
		m.Prepare(series)
		n := len(series.Values) - m.Window + 1
		s := &fixedSink{fill(make([]float64, n), -1), fill(make([]float64, n), -1), map[[2]int]int{}}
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
	survivors := screenAll(m, &Walk{Sink: s}, rows, cols)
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
	screenAll(m, &Walk{Sink: s, Uneven: true}, rows, cols)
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

func TestOnlyCloseReachesDoubleTheStride(t *testing.T) {
	for _, c := range []struct {
		window      int
		correlation float64
		want        int
	}{{256, 0.99, 32}, {256, 0.5, 16}, {60, 0.99, 8}, {1000, 0.99, 32}} {
		m := coredFor(c.window, 8)
		if got := Tuned(m, m.DistanceAt(c.correlation)).(cored).stride; got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}
