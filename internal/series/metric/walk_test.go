package metric

import (
	"cmp"
	"math"
	"slices"
	"testing"
)

// A testSink knows all distances. With nearest set, a proposal lowers the reach of its row, as in a profile.
type testSink struct {
	distances [][]float64
	reaches   []float64 // by row
	nearest   bool
	proposed  map[[2]int]bool
}

func (s *testSink) Reach() float64         { return slices.Max(s.reaches) }
func (s *testSink) RowReach(i int) float64 { return s.reaches[i] }
func (s *testSink) ColReach(int) float64   { return -1 }

func (s *testSink) RowBounds(dst []float64, first int) { copy(dst, s.reaches[first:]) }
func (s *testSink) ColBounds(dst []float64, _ int)     { fill(dst, -1) }

func (s *testSink) Propose(i, j int) {
	s.proposed[[2]int{i, j}] = true
	if s.nearest {
		s.reaches[i] = min(s.reaches[i], s.distances[i][j])
	}
}

func stretchesOf(m Metric, w *Windows, window int) (all []*Stretch) {
	for from, end := range Unbroken(w.Values, window) {
		for from < end {
			s := &Stretch{Windows: w, From: from, Len: end - from}
			if m.Cut(s) {
				s.Floats = make([]float64, m.StretchFloats(s.Len))
				m.Lay(s)
				all = append(all, s)
			}
			from += s.Len
		}
	}
	return all
}

// walkAll walks every diagonal of each two stretches.
func walkAll(t *testing.T, m Metric, w *Walk, window int, rows, cols *Windows) {
	for _, w.Rows = range stretchesOf(m, rows, window) {
		for _, w.Cols = range stretchesOf(m, cols, window) {
			m.Walk(t.Context(), w, 1-w.Rows.Len, w.Cols.Len-1)
		}
	}
}

// newSink prepares two walks of which the second has a spike, and measures all their pairs.
func newSink(m Metric, shape Shape) (s *testSink, rows, cols *Windows) {
	rows, cols = randomWalks(7, 150, shape.Variables), randomWalks(8, 600, shape.Variables)
	cols.Values[300] = 1e9
	m.Prepare(rows)
	m.Prepare(cols)
	s = &testSink{proposed: map[[2]int]bool{}}
	for i := range rows.Matching(shape.Window) {
		var distances []float64
		for j := range cols.Matching(shape.Window) {
			distances = append(distances, m.Distance(rows, i, cols, j, math.Inf(1)))
		}
		s.distances = append(s.distances, distances)
	}
	return s, rows, cols
}

// walk fails unless every pair within its row's last reach is proposed. It returns the number of those pairs.
func (s *testSink) walk(t *testing.T, m Metric, window int, rows, cols *Windows) (wanted int) {
	t.Helper()
	walkAll(t, m, &Walk{Sink: s, Uneven: s.nearest}, window, rows, cols)
	for i, distances := range s.distances {
		for j, distance := range distances {
			if distance > s.reaches[i] {
				continue
			}
			wanted++
			if !s.proposed[[2]int{i, j}] {
				t.Fatalf("windows %d and %d are within reach, and were not proposed", i, j)
			}
		}
	}
	return wanted
}

func TestWalkProposesTheClosePairsAndFewOthers(t *testing.T) {
	forEachMetric(t, func(t *testing.T, d Definition, shape Shape) {
		m := d.New(shape)
		s, rows, cols := newSink(m, shape)
		eps := slices.Sorted(slices.Values(slices.Concat(s.distances...)))[100]
		s.reaches = fill(make([]float64, len(s.distances)), eps)
		limit := s.walk(t, m, shape.Window, rows, cols) * 12 / 10
		if d.Warps && shape.Variables > 1 { // only LB_Keogh filters these
			limit = map[string]int{"dtw": 2900, "dtw-raw": 640}[d.Name]
		}
		if len(s.proposed) > limit {
			t.Errorf("%d pairs were proposed, want at most %d", len(s.proposed), limit)
		}
	})
}

func TestWalkFindsNearestNeighboursWithFewProposals(t *testing.T) {
	forEachMetric(t, func(t *testing.T, d Definition, shape Shape) {
		m := d.New(shape)
		s, rows, cols := newSink(m, shape)
		s.nearest = true
		for _, distances := range s.distances {
			s.reaches = append(s.reaches, distances[0])
		}
		s.reaches[5] = 1e12 // one loose bound must not blunt the others
		s.walk(t, m, shape.Window, rows, cols)
		// The scores of linf and the bounds on warping only tell which side of the reach a pair is on, not which is best.
		limit := cmp.Or(map[string]int{"linf": 300, "dtw": 135, "dtw-raw": 190}[d.Name], 7)
		if perRow := len(s.proposed) / len(s.distances); perRow > limit {
			t.Errorf("%d pairs were proposed for each row, want at most %d", perRow, limit)
		}
	})
}
