// Package trig gives the same bits on every machine. The last bit of math.Sincos and math.Atan2 depends on
// whether the processor fuses a product with a sum. These use the same approximations, from Moshier,
// "Methods and Programs for Mathematical Functions", and round every product by a conversion.
package trig

import "math"

// Degree is in radians.
const Degree = math.Pi / 180

var (
	sineTerms = []float64{
		1.58962301576546568060e-10, -2.50507477628578072866e-8, 2.75573136213857245213e-6,
		-1.98412698295895385996e-4, 8.33333333332211858878e-3, -1.66666666666666307295e-1,
	}
	cosineTerms = []float64{
		-1.13585365213876817300e-11, 2.08757008419747316778e-9, -2.75573141792967388112e-7,
		2.48015872888517045348e-5, -1.38888888888730564116e-3, 4.16666666666665929218e-2,
	}
	atanNumerator = []float64{
		-8.750608600031904122785e-1, -1.615753718733365076637e1, -7.500855792314704667340e1,
		-1.228866684490136173410e2, -6.485021904942025371773e1,
	}
	atanDenominator = []float64{
		1, 2.485846490142306297962e1, 1.650270098316988542046e2,
		4.328810604912902668951e2, 4.853903996359136964868e2, 1.945506571482613964425e2,
	}
)

// polynomial takes the highest power's term first.
func polynomial(terms []float64, x float64) float64 {
	sum := terms[0]
	for _, term := range terms[1:] {
		sum = float64(sum*x) + term
	}
	return sum
}

// Sincos takes degrees from -180 to 180. It is exact at right angles, so a pole is one place, and so is the date line.
func Sincos(degrees float64) (sin, cos float64) {
	switch size := math.Abs(degrees); {
	case size <= 45:
		sin, cos = sincosOfOctant(size)
	case size <= 135:
		cos, sin = sincosOfOctant(math.Abs(90 - size))
		cos = math.Copysign(cos, 90-size)
	default:
		sin, cos = sincosOfOctant(180 - size)
		cos = -cos
	}
	return math.Copysign(sin, degrees), cos
}

// sincosOfOctant takes 0 to 45 degrees.
func sincosOfOctant(degrees float64) (sin, cos float64) {
	x := float64(degrees * Degree)
	if x*(4/math.Pi) < 1 {
		return sincosNearZero(x)
	}
	// The three constants add up to π/2.
	const high, middle, low = 2 * 7.85398125648498535156e-1, 2 * 3.77489470793079817668e-8, 2 * 2.69515142907905952645e-15
	sin, cos = sincosNearZero(x - high - middle - low)
	return cos, -sin
}

func sincosNearZero(x float64) (sin, cos float64) {
	xx := float64(x * x)
	return x + float64(x*xx*polynomial(sineTerms, xx)), 1 - float64(xx/2) + float64(xx*xx*polynomial(cosineTerms, xx))
}

// Angle returns the radians of the direction (x, y). Neither may be negative, and one must be positive.
func Angle(y, x float64) float64 {
	const (
		tanOf67Degrees = 2.41421356237309504880
		restOfHalfPi   = 6.123233995736765886130e-17 // beyond float64
	)
	switch slope := y / x; {
	case slope <= 0.66:
		return atanNearZero(slope)
	case slope <= tanOf67Degrees:
		return math.Pi/4 + atanNearZero((slope-1)/(slope+1)) + restOfHalfPi/2
	default:
		return math.Pi/2 - atanNearZero(1/slope) + restOfHalfPi
	}
}

func atanNearZero(x float64) float64 {
	xx := float64(x * x)
	return x + float64(x*(xx*polynomial(atanNumerator, xx)/polynomial(atanDenominator, xx)))
}
