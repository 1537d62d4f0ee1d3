package simd

import "math"

// SeriesLanes is the number of series that one series is correlated with at once.
const SeriesLanes = 8

// A Row holds one number for each of those series.
type Row = [SeriesLanes]float64

// Terms describes a window, with T a float64 for one series or a Row for several. Windows come in blocks of as many as each has
// values. The covariance of two windows is the sum of the products of their Heads from them to their block's end, and of their
// Tails from the block's start to them, less the product of their Means. Times both Scales, it is their correlation.
type Terms[T float64 | Row] struct{ Head, Tail, Mean, Scale T }

// Correlations sums up, for each lane, the correlations that are not NaN.
type Correlations struct {
	Sum, Min, Max, Last Row
	Count               [SeriesLanes]int64
}

// Reset forgets all correlations.
func (c *Correlations) Reset() {
	*c = Correlations{}
	for l := range SeriesLanes {
		c.Min[l], c.Max[l] = math.Inf(1), math.Inf(-1)
	}
}

// AddCorrelations adds to c the correlation of each window of a with the same one of each lane of b. They are whole blocks, and
// scratch has two Rows for each window. Sums run in one order and nothing is fused, so every machine gets the same bits.
func AddCorrelations(c *Correlations, a []Terms[float64], b []Terms[Row], scratch [][2]Row, window int) {
	b, scratch = b[:len(a)], scratch[:len(a)]
	if len(a)%window != 0 {
		panic("simd: the windows are not whole blocks")
	}
	if active >= avx2 && len(a) > 0 {
		addCorrelationsAVX2(&c.Sum[0], &a[0].Head, &b[0].Head[0], &scratch[0][0][0], len(a)/window, window)
		return
	}
	for l := range SeriesLanes {
		sum, lo, hi, last, count := c.Sum[l], c.Min[l], c.Max[l], c.Last[l], c.Count[l]
		for start := 0; start < len(a); start += window {
			a, b, scratch := a[start:][:window], b[start:][:window], scratch[start:][:window]
			var heads, tails float64
			for i := window - 1; i >= 0; i-- {
				heads += float64(a[i].Head * b[i].Head[l])
				scratch[i][0][0] = heads
			}
			for i := range a {
				tails += float64(a[i].Tail * b[i].Tail[l])
				r := float64((scratch[i][0][0] + tails - float64(a[i].Mean*b[i].Mean[l])) * b[i].Scale[l] * a[i].Scale)
				if math.IsNaN(r) {
					continue
				}
				sum, last, count = sum+r, r, count+1
				if r < lo {
					lo = r
				}
				if r > hi {
					hi = r
				}
			}
		}
		c.Sum[l], c.Min[l], c.Max[l], c.Last[l], c.Count[l] = sum, lo, hi, last, count
	}
}

// CoMoments holds, for each lane, the sums of x, y and their products, where x and y are two series less their origins.
type CoMoments struct {
	OriginX, OriginY, X, Y, XX, YY, XY Row
	Count                              [SeriesLanes]int64
}

// AddCoMoments adds to m each time at which neither x nor the lane of y is NaN. Every machine gets the same bits.
func AddCoMoments(m *CoMoments, x []float64, y []Row) {
	y = y[:len(x)]
	if active >= avx2 && len(x) > 0 {
		addCoMomentsAVX2(&m.OriginX[0], &x[0], &y[0][0], len(x))
		return
	}
	for l := range SeriesLanes {
		sumX, sumY, xx, yy, xy, count := m.X[l], m.Y[l], m.XX[l], m.YY[l], m.XY[l], m.Count[l]
		for i := range x {
			u, v := x[i]-m.OriginX[l], y[i][l]-m.OriginY[l]
			if !math.IsNaN(u) && !math.IsNaN(v) {
				sumX, sumY, xx, yy, xy, count = sumX+u, sumY+v, xx+float64(u*u), yy+float64(v*v), xy+float64(u*v), count+1
			}
		}
		m.X[l], m.Y[l], m.XX[l], m.YY[l], m.XY[l], m.Count[l] = sumX, sumY, xx, yy, xy, count
	}
}
