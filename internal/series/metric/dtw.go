package metric

import (
	"math"
	"sync"

	"github.com/seqjoin/seqjoin/internal/base/simd"
)

// dtw is dynamic time warping within a band (Sakoe and Chiba), with one path for all variables. Its walk is the cascade
// of Rakthanmanon and others, "Searching and Mining Trillions of Time Series Subsequences under Dynamic Time Warping",
// on 16 windows at once.
type dtw struct {
	Shape
	normalised bool
	scratch    sync.Pool // of *[]float64
}

func newDTW(s Shape) Metric {
	if s.Band == 0 { // the only path is the diagonal
		return inLockstep(s, simd.L2, znorm{s.Window})
	}
	return &dtw{Shape: s, normalised: true}
}

func newRawDTW(s Shape) Metric {
	if s.Band == 0 {
		return newL2(s)
	}
	return &dtw{Shape: s}
}

func (m *dtw) Prepare(w *Windows) {
	for v := 0; m.normalised && v < m.Variables; v++ {
		w.Variable(v).normalise(m.Window)
	}
}

func (m *dtw) Costs() Costs {
	walked := 3 * float64(m.Variables)
	return Costs{Walked: walked, Screened: walked, Measured: float64(m.Window * m.Variables * (m.Band + 4))}
}

// compared puts the values of a window into dst as they are compared, a variable after another, and reports whether it can match.
func (m *dtw) compared(dst []float64, w *Windows, i int) bool {
	for v := range m.Variables {
		own, x := dst[v*m.Window:][:m.Window], w.Variable(v).Values[i:][:m.Window]
		origin, mean, scale := 0.0, 0.0, 1.0
		if m.normalised {
			origin = x[0]
			mean, scale = w.Variable(v).moments(i)
		}
		for t, value := range x {
			own[t] = (value - origin - mean) * scale
			if math.IsNaN(own[t]) {
				return false
			}
		}
	}
	return true
}

func (m *dtw) Distance(a *Windows, i int, b *Windows, j int, limit float64) float64 {
	held, _ := m.scratch.Get().(*[]float64)
	w, n := m.Window, m.Window*m.Variables
	if held == nil {
		held = new(make([]float64, 2*n+2*w+1))
	}
	defer m.scratch.Put(held)
	x, y, costs, cells := (*held)[:n], (*held)[n:2*n], (*held)[2*n:2*n+w], (*held)[2*n+w:]
	if !m.compared(x, a, i) || !m.compared(y, b, j) {
		return math.NaN()
	}
	// cells[c+1] is the least sum of a path to column c of the row.
	fill(cells, math.Inf(1))[0] = 0
	for row := range w {
		from, end := max(row-m.Band, 0), min(row+m.Band+1, w)
		clear(costs[from:end])
		for at := 0; at < n; at += w {
			own, sums := x[at+row], costs[from:end]
			for c, other := range y[at+from:][:len(sums)] {
				sums[c] += float64((own - other) * (own - other)) // the conversion forbids fusing
			}
		}
		if rowMin := warpRow(cells[from:end+1], costs[from:end]); rowMin > limit*limit && math.Sqrt(rowMin) > limit {
			return math.Sqrt(rowMin)
		}
	}
	return math.Sqrt(cells[w])
}

// warpRow replaces a row of the band, after the cell to its left, by the next, and returns its least cell.
// No sum is negative, so their bits compare.
func warpRow(cells, costs []float64) float64 {
	diagonal, left := math.Float64bits(cells[0]), math.Float64bits(math.Inf(1))
	rowMin := left
	cells[0] = math.Inf(1)
	cells = cells[1:][:len(costs)]
	for c, cost := range costs {
		above := math.Float64bits(cells[c])
		cells[c] = cost + math.Float64frombits(min(left, min(above, diagonal)))
		diagonal, left = above, math.Float64bits(cells[c])
		rowMin = min(rowMin, left)
	}
	return math.Float64frombits(rowMin)
}

// Features are the first and the last value, which every path compares.
func (m *dtw) Features(dims int, eps, lo, hi float64) *Features {
	f := Features{Norm: simd.L2, Normalised: m.normalised, each: 2, window: m.Window, centre: (lo + hi) / 2, level: hi - lo}
	var mean float64
	if m.normalised {
		f.level, mean = 2*math.Sqrt(float64(m.Window)), 1/float64(m.Window)
	}
	f.weight = func(f *Features, feature, offset int) float64 {
		if offset == feature*(f.window-1) {
			return 1 - mean
		}
		return -mean
	}
	return f.spread(dims, m.Variables, eps)
}
