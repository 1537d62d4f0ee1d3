package samples

import "math"

// returns turns each row but a series' last into the log returns from it to the next.
type returns struct {
	next        rowSink
	before      row
	maxStep     int64 // if set, there is no return across a longer step
	notPositive *int64
}

func (r *returns) add(now row) {
	for v, value := range now.values {
		if value <= 0 {
			now.values[v] = math.NaN()
			*r.notPositive++
		}
	}
	if len(r.before.values) > 0 {
		for v, value := range now.values {
			r.before.values[v] = portableLog(value / r.before.values[v])
			if r.maxStep > 0 && now.time-r.before.time > r.maxStep {
				r.before.values[v] = math.NaN()
			}
		}
		r.next.add(r.before)
	}
	r.before.set(now)
}

func (r *returns) end() { r.next.end() }

// portableLog is the natural logarithm of a positive, finite x, or NaN of NaN.
// The last bit of math.Log depends on the CPU, which may fuse a product with a
// sum; the conversions here forbid that.
func portableLog(x float64) float64 {
	m, exponent := math.Frexp(x)
	if m < math.Sqrt2/2 {
		m, exponent = m+m, exponent-1
	}
	// ln m = 2 atanh s = 2s + s*tail, where 2s = f - s*f. As |s| < 0.172, ten terms of the tail reach the last bit.
	f := m - 1
	s := f / (m + 1)
	tail := 0.0
	for _, c := range [...]float64{2. / 21, 2. / 19, 2. / 17, 2. / 15, 2. / 13, 2. / 11, 2. / 9, 2. / 7, 2. / 5, 2. / 3} {
		tail = float64((tail + c) * (s * s))
	}
	return float64(float64(exponent)*math.Ln2) + (f - float64(s*(f-tail)))
}
