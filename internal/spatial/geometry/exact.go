package geometry

import (
	"math"
	"math/big"
)

type point struct{ x, y float64 }

// orientation returns 1 if c lies left of the line from a to b, -1 if right, and 0 if on it.
func orientation(a, b, c point) int { return crossSign(a, b, a, c) }

// crossSign returns the sign of the cross product of the directions from a to b and from c to d.
// The filter's bound is from Shewchuk, "Adaptive Precision Floating-Point Arithmetic and
// Fast Robust Geometric Predicates", with room for underflow. An overflow fails both its tests.
func crossSign(a, b, c, d point) int {
	ux, uy, vx, vy := b.x-a.x, b.y-a.y, d.x-c.x, d.y-c.y
	left, right := float64(ux*vy), float64(uy*vx)
	maxError := float64(4e-16*(math.Abs(left)+math.Abs(right))) + 1e-300
	switch {
	case left-right > maxError:
		return 1
	case right-left > maxError:
		return -1
	case a == c && b == d || a == d && b == c || (ux == 0 || vy == 0) && (uy == 0 || vx == 0):
		return 0
	}
	return exactVector(a, b).cross(exactVector(c, d)).Sign()
}

// edgesMeet reports whether the edges ab and cd, whose boxes must meet, share a point.
// Either may be a single point. Where all four lie on one line, the boxes have decided.
func edgesMeet(a, b, c, d point) bool {
	return orientation(a, b, c)*orientation(a, b, d) <= 0 && orientation(c, d, a)*orientation(c, d, b) <= 0
}

// roughDistance returns about how far p is from the edge ab, and a thousand times the error of that.
func roughDistance(p, a, b point) (distance, maxError float64) {
	ux, uy, vx, vy := p.x-a.x, p.y-a.y, b.x-a.x, b.y-a.y
	scale := math.Abs(ux) + math.Abs(uy) + math.Abs(vx) + math.Abs(vy)
	if !(scale > 1e-100 && scale < 1e100) {
		return 0, math.Inf(1)
	}
	if along, length := ux*vx+uy*vy, vx*vx+vy*vy; along >= length {
		ux, uy = ux-vx, uy-vy
	} else if along > 0 {
		ux, uy = ux-along/length*vx, uy-along/length*vy
	}
	return math.Sqrt(ux*ux + uy*uy), 1e-12 * scale
}

// nearEdge reports whether p is at most reach from the edge ab. Floats decide only far from a tie, so their rounding never shows.
func nearEdge(p, a, b point, reach float64) bool {
	if distance, maxError := roughDistance(p, a, b); math.Abs(distance-reach) > maxError {
		return distance < reach
	}
	return exactDistance(p, a, b).atMost(reach)
}

// A root is the square root of a fraction.
type root struct{ above, below *big.Float }

func exactDistance(p, a, b point) root {
	fromA, fromB, edge := exactVector(a, p), exactVector(b, p), exactVector(a, b)
	switch {
	case fromA.dot(edge).Sign() <= 0:
		return root{fromA.dot(fromA), big.NewFloat(1)}
	case fromB.dot(edge).Sign() >= 0:
		return root{fromB.dot(fromB), big.NewFloat(1)}
	}
	return root{square(fromA.cross(edge)), edge.dot(edge)}
}

func (r root) atMost(x float64) bool {
	return r.above.Cmp(exact().Mul(square(big.NewFloat(x)), r.below)) <= 0
}

// roundedUp returns the least float that r does not exceed.
func (r root) roundedUp() float64 {
	quotient := new(big.Float).SetPrec(53).Quo(r.above, r.below)
	halfExponent := quotient.MantExp(nil) / 2
	mantissa, _ := quotient.SetMantExp(quotient, -2*halfExponent).Float64()
	x := math.Ldexp(math.Sqrt(mantissa), halfExponent)
	for !r.atMost(x) {
		x = math.Nextafter(x, math.Inf(1))
	}
	for x > 0 && r.atMost(math.Nextafter(x, 0)) {
		x = math.Nextafter(x, 0)
	}
	return x
}

// exact returns a number that never rounds a sum or a product, and takes only the digits that it needs.
func exact() *big.Float { return new(big.Float).SetPrec(big.MaxPrec) }

func square(x *big.Float) *big.Float { return exact().Mul(x, x) }

type bigVector struct{ x, y *big.Float }

func exactVector(from, to point) bigVector {
	return bigVector{
		exact().Sub(big.NewFloat(to.x), big.NewFloat(from.x)),
		exact().Sub(big.NewFloat(to.y), big.NewFloat(from.y)),
	}
}

func (u bigVector) dot(v bigVector) *big.Float {
	return exact().Add(exact().Mul(u.x, v.x), exact().Mul(u.y, v.y))
}

func (u bigVector) cross(v bigVector) *big.Float {
	return exact().Sub(exact().Mul(u.x, v.y), exact().Mul(u.y, v.x))
}
