package metric

import (
	"math"

	"github.com/seqjoin/seqjoin/internal/base/simd"
)

// BarQuiet marks in Barred each window in which some variable has a population deviation below minDeviation.
func (w *Windows) BarQuiet(window int, minDeviation float64) {
	var means, squares [256]float64
	for v := range 1 + len(w.More) {
		for from := 0; from < len(w.Barred); from += len(means) {
			n := min(len(means), len(w.Barred)-from)
			simd.Moments(means[:n], squares[:n], w.Variable(v).Values[from:], window)
			for i, sum := range squares[:n] {
				w.Barred[from+i] = w.Barred[from+i] || math.Sqrt(sum/float64(window)) < minDeviation
			}
		}
	}
}

// BarEqual marks in Barred each window in which all values of some variable are equal.
func (w *Windows) BarEqual(window int) {
	for v := range 1 + len(w.More) {
		values, runStart := w.Variable(v).Values, 0
		for t, x := range values {
			if x != values[runStart] {
				runStart = t
			}
			if t-runStart+1 >= window {
				w.Barred[t-window+1] = true
			}
		}
	}
}
