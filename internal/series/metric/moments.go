package metric

import (
	"math"
	"sync"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// roughError bounds the error of a rough mean or deviation, as a share of the deviation.
const roughError = 1.0 / (1 << 26)

// normalise sets the means and the scales.
func (w *Windows) normalise(window int) {
	n := len(w.Values) - window + 1
	w.means, w.scales, w.exact = store.Resize(w.means, n), store.Resize(w.scales, n), nil
	if !w.Rough {
		exactMoments(w.means, w.scales, w.Values, window)
		return
	}
	w.exact = &momentCache{window: window, first: -1}
	fill(w.scales, math.NaN())
	for from, end := range Unbroken(w.Values, window) {
		for from < end {
			from += roughMoments(w.means[from:end], w.scales[from:end], w.Values[from:], window)
		}
	}
}

func exactMoments(means, scales, values []float64, window int) {
	simd.Moments(means, scales, values, window)
	for i, squares := range scales {
		scales[i] = 1 / math.Sqrt(squares/float64(window))
		if squares == 0 {
			scales[i] = math.NaN()
		}
	}
}

// roughMoments follows running sums for as long as their rounding stays within roughError, and returns how many windows it did.
func roughMoments(means, scales, x []float64, window int) (done int) {
	equal := 1
	for equal < len(means)+window-1 && x[equal] == x[0] {
		equal++
	}
	if equal >= window { // these are flat, and keep their NaN
		clear(means[:equal-window+1])
		return equal - window + 1
	}
	exactMoments(means[:1], scales[:1], x, window)
	origin, share := x[0]+means[0], 1/float64(window)
	var sum, squares float64
	for _, value := range x[:window] {
		sum += value - origin
		squares += (value - origin) * (value - origin)
	}
	// Each addition errs by a rounding of the greatest sum of squares so far.
	peak := squares
	for i := 1; i < len(means); i++ {
		in, out := x[i+window-1]-origin, x[i-1]-origin
		sum += in - out
		squares += in*in - out*out
		if squares > peak {
			peak = squares
		}
		mean := sum * share
		centred := squares - sum*mean
		if centred*roughError <= Ulp*float64(window+2*i)*peak {
			return i
		}
		means[i], scales[i] = mean-(x[i]-origin), 1/math.Sqrt(centred*share)
	}
	return len(means)
}

// moments returns the exact mean and scale of a window.
func (w *Windows) moments(i int) (mean, scale float64) {
	if w.exact == nil {
		return w.means[i], w.scales[i]
	}
	return w.exact.at(w.Values, i)
}

// cachedMoments is how many consecutive windows get their exact moments together. They take little longer than one, and
// are often wanted next.
const cachedMoments = 32

// A momentCache holds the exact moments of a few consecutive windows.
type momentCache struct {
	sync.Mutex
	window, first int
	means, scales [cachedMoments]float64
}

func (c *momentCache) at(values []float64, i int) (mean, scale float64) {
	c.Lock()
	defer c.Unlock()
	if first := i - i%cachedMoments; first != c.first {
		n := min(cachedMoments, len(values)-c.window+1-first)
		exactMoments(c.means[:n], c.scales[:n], values[first:], c.window)
		c.first = first
	}
	return c.means[i-c.first], c.scales[i-c.first]
}
