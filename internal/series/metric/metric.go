package metric

import (
	"iter"
	"math"
)

// Ulp is eight times the relative error of one float64 operation.
const Ulp = 1.0 / (1 << 50)

// A Metric is a distance between windows of one length. It may also be a [Correlator].
type Metric interface {
	// Prepare adds to windows that were just read what the other methods need.
	Prepare(*Windows)
	// Distance measures window i of a and window j of b, with the same bits on every machine and in either
	// order. It may stop early with any number above limit. A window that matches nothing gives NaN.
	Distance(a *Windows, i int, b *Windows, j int, limit float64) float64
	// Features returns up to dims features, for pairs within eps and values from lo to hi.
	Features(dims int, eps, lo, hi float64) *Features
	Costs() Costs
	Walker
}

// Costs are rough nanoseconds for one pair, on one core.
type Costs struct {
	// Walked is for the plain walk. It decides how shards divide a join, so it is the same on every machine and in every release.
	Walked float64
	// Screened is for the walk that Walk takes here, and Measured for Distance.
	Screened, Measured float64
	// Promises is whether the walk can save measurements by handing pairs to a [Promiser].
	Promises bool
}

// A Correlator has a distance that stands for a correlation.
type Correlator interface {
	DistanceAt(correlation float64) float64
	// CorrelationAt rounds so that the distance at its result is no less than the given one.
	CorrelationAt(distance float64) float64
}

// A Shape is what a metric needs to know of the windows.
type Shape struct {
	Window, Variables int
	// Band is how many steps a warping path may stray from the diagonal.
	Band int
}

// A Definition is an entry of the table of metrics.
type Definition struct {
	Name string
	New  func(Shape) Metric
	// Normalises says that it compares z-scores, and Warps that it takes a band.
	Normalises, Warps bool
}

// Definitions lists the metrics, the default first.
var Definitions = []Definition{
	{Name: "znorm", New: newZnorm, Normalises: true},
	{Name: "l2", New: newL2},
	{Name: "l1", New: newL1},
	{Name: "linf", New: newLInf},
	{Name: "dtw", New: newDTW, Normalises: true, Warps: true},
	{Name: "dtw-raw", New: newRawDTW, Warps: true},
}

// Find returns the named metric, or the default for "". Its New is nil if there is none.
func Find(name string) Definition {
	for _, definition := range Definitions {
		if definition.Name == name || name == "" {
			return definition
		}
	}
	return Definition{}
}

// Names returns the names of the metrics.
func Names() (names []string) {
	for _, definition := range Definitions {
		names = append(names, definition.Name)
	}
	return names
}

// Windows are consecutive windows. Window i begins at Values[i], where NaN is a gap.
type Windows struct {
	Values []float64
	// More holds the variables after the first, whose gaps the first must have too.
	More []Windows
	// Rough says that few of the windows will be measured, so that Prepare should take constant time for each.
	Rough bool
	// Barred, unless it is empty, marks the windows that match nothing whatever their values are.
	Barred []bool

	// A normalising metric sets these, which turn a window's values less its first into z-scores.
	// The scale is NaN if the window is flat or has a gap.
	means, scales []float64
	exact         *momentCache // if those are rough
}

// Variable returns the windows of one variable, from 0.
func (w *Windows) Variable(v int) *Windows {
	if v == 0 {
		return w
	}
	return &w.More[v-1]
}

// Matching yields the windows that can match, once they are prepared.
func (w *Windows) Matching(window int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for from, end := range Unbroken(w.Values, window) {
			for i := from; i < end; i++ {
				if !w.flat(i) && !yield(i) {
					return
				}
			}
		}
	}
}

// View makes w so many windows of other from first on, in the same memory. Those must have been prepared, and not roughly.
func (w *Windows) View(other *Windows, first, windows, window int) {
	if w.More == nil {
		w.More = make([]Windows, len(other.More))
	}
	w.Rough = false
	for v := range 1 + len(other.More) {
		to, from := w.Variable(v), other.Variable(v)
		to.Values, to.exact = from.Values[first:][:windows+window-1], nil
		if from.scales != nil {
			to.means, to.scales = from.means[first:][:windows], from.scales[first:][:windows]
		}
	}
}

// IsBarred reports whether window i is marked in Barred.
func (w *Windows) IsBarred(i int) bool { return len(w.Barred) > 0 && w.Barred[i] }

// Bar makes normalised windows that are marked in Barred flat, once they are prepared, so that a walk passes them over.
func (w *Windows) Bar() {
	for i := 0; w.scales != nil && i < len(w.Barred); i++ {
		if w.Barred[i] {
			w.Hide(i)
		}
	}
}

// Hide makes a normalised window match nothing.
func (w *Windows) Hide(i int) { w.scales[i] = math.NaN() }

func (w *Windows) flat(i int) bool {
	if w.IsBarred(i) {
		return true
	}
	for v := 0; w.scales != nil && v <= len(w.More); v++ {
		if math.IsNaN(w.Variable(v).scales[i]) {
			return true
		}
	}
	return false
}

// Unbroken yields the start and end of each longest stretch of windows without a gap. Each lies in one series.
func Unbroken(values []float64, window int) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		start := 0
		for i := 0; i <= len(values); i++ {
			if i < len(values) && !math.IsNaN(values[i]) {
				continue
			}
			if i-start >= window && !yield(start, i-window+1) {
				return
			}
			start = i + 1
		}
	}
}

func fill[T float32 | float64](dst []T, value T) []T {
	for i := range dst {
		dst[i] = value
	}
	return dst
}

// maxOf returns the greatest value, or 0 if none is positive. It skips NaN.
func maxOf(values []float64) (result float64) {
	for _, x := range values {
		if x > result {
			result = x
		}
	}
	return result
}
