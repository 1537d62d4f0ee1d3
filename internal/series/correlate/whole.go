package correlate

import (
	"math"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// whole is the measure of one window: all the times at which both series have a value.
type whole struct {
	a    []float64 // a stretch for each series
	b    []simd.Row
	sums []simd.CoMoments
}

func (w *whole) reset(rows, cells int) {
	w.a, w.sums = store.Resize(w.a, rows*len(w.b)), store.Resize(w.sums, cells)
	clear(w.sums)
}

func (w *whole) setA(row int, e *excerpt) { copy(w.a[row*len(w.b):], e.values) }

func (w *whole) setB(lane int, e *excerpt) {
	for i, value := range e.values {
		w.b[i][lane] = value
	}
}

func (w *whole) add(cell, row, lanes int) {
	m, a := &w.sums[cell], w.a[row*len(w.b):][:len(w.b)]
	for l := range lanes {
		for i := 0; m.Count[l] == 0 && i < len(a); i++ {
			if !math.IsNaN(a[i]) && !math.IsNaN(w.b[i][l]) {
				m.OriginX[l], m.OriginY[l] = a[i], w.b[i][l]
				break
			}
		}
	}
	simd.AddCoMoments(m, a, w.b)
}

func (w *whole) result(cell, l int) (p Pair, overlap int64) {
	m := &w.sums[cell]
	root := 1 / math.Sqrt(float64(m.Count[l]))
	x, y := float64(m.X[l]*root), float64(m.Y[l]*root)
	r := rounded((m.XY[l] - float64(x*y)) * inverseRoot(m.XX[l]-float64(x*x)) * inverseRoot(m.YY[l]-float64(y*y)))
	if math.IsNaN(r) {
		return Pair{}, 0
	}
	return Pair{Windows: 1, Mean: r, Min: r, Max: r, Last: r}, m.Count[l]
}
