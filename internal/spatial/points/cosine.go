package points

import "math"

// Unit vectors whose cosine is 1 - d lie sqrt(2d) apart, so the cosine is joined as L2 is.

// normalise completes a record that starts with a vector, unless that is zero.
func (m *metric) normalise(record []float64) (ok bool) {
	unit, scaled := record[:m.dims], record[m.dims+1:][:m.dims]
	var maxAbs float64
	for _, x := range unit {
		maxAbs = max(maxAbs, math.Abs(x))
	}
	if maxAbs == 0 {
		return false
	}
	// A power of two keeps the squares in range, and whole numbers exact. It is applied in halves, which stay finite.
	_, exponent := math.Frexp(maxAbs)
	first, second := math.Ldexp(1, -exponent/2), math.Ldexp(1, exponent/2-exponent)
	for d, x := range unit {
		scaled[d] = x * first * second
	}
	squares := dot(scaled, scaled)
	record[2*m.dims+1] = squares
	inverse := 1 / math.Sqrt(squares)
	for d, x := range scaled {
		unit[d] = x * inverse
	}
	return true
}

// dot keeps four sums, so that additions overlap. The conversions forbid fused operations.
func dot(a, b []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		s0 += float64(a[0] * b[0])
		s1 += float64(a[1] * b[1])
		s2 += float64(a[2] * b[2])
		s3 += float64(a[3] * b[3])
	}
	for d, x := range a {
		s0 += float64(x * b[d])
	}
	return (s0 + s1) + (s2 + s3)
}

// cosineDistance takes two vectors, each followed by the sum of its squares. For small whole numbers the
// square of the cosine is rounded only once, so equal cosines tie, and parallel vectors are 0 apart.
func cosineDistance(a, b []float64) float64 {
	dims := len(a) - 1
	product := dot(a[:dims], b[:dims])
	return 1 - math.Copysign(math.Sqrt(min(product*product/(a[dims]*b[dims]), 1)), product)
}

// cosineSlack exceeds the rounding error of a cosine, and of half the squared distance of two unit vectors.
func (m *metric) cosineSlack() float64 { return 2e-15 * float64(m.dims+8) }
