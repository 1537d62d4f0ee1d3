package geometry

import "math"

// A doubleDouble is the unevaluated sum of two floats, with about 31 digits: Dekker, "A floating-point technique for
// extending the available precision".
type doubleDouble struct{ high, low float64 }

// difference is exact.
func difference(x, y float64) doubleDouble {
	high := x - y
	part := high - x
	return doubleDouble{high, (x - (high - part)) - (y + part)}
}

func (x doubleDouble) minus(y doubleDouble) doubleDouble {
	d := difference(x.high, y.high)
	return difference(d.high, y.low-x.low-d.low)
}

func (x doubleDouble) plus(y doubleDouble) doubleDouble {
	return x.minus(doubleDouble{-y.high, -y.low})
}

func (x doubleDouble) times(y doubleDouble) doubleDouble {
	high := float64(x.high * y.high)
	return doubleDouble{high, math.FMA(x.high, y.high, -high) + (x.high*y.low + x.low*y.high)}
}

// distanceRoundedUp returns the least float that p is within of the edge ab. Doubled precision nearly always tells which that is.
func distanceRoundedUp(p, a, b point) float64 {
	ux, uy, vx, vy := difference(p.x, a.x), difference(p.y, a.y), difference(b.x, a.x), difference(b.y, a.y)
	scale := math.Abs(ux.high) + math.Abs(uy.high) + math.Abs(vx.high) + math.Abs(vy.high)
	if scale < 1e-60 || scale > 1e60 {
		return exactDistance(p, a, b).roundedUp()
	}
	// The square of the distance is above/below.
	// Where floats mistake which part of the edge is nearest, both give nearly the same.
	var above doubleDouble
	below := doubleDouble{1, 0}
	along, length := ux.high*vx.high+uy.high*vy.high, vx.high*vx.high+vy.high*vy.high
	if along > 0 && along < length && length > 1e-60*scale*scale {
		cross := ux.times(vy).minus(uy.times(vx))
		above, below = cross.times(cross), vx.times(vx).plus(vy.times(vy))
	} else {
		if along > 0 {
			ux, uy = difference(p.x, b.x), difference(p.y, b.y)
		}
		above = ux.times(ux).plus(uy.times(uy))
	}
	distance := math.Sqrt(above.high / below.high)
	maxError := 1e-28 * scale * scale * below.high
	excess := func(d float64) float64 {
		return doubleDouble{d, 0}.times(doubleDouble{d, 0}).times(below).minus(above).high
	}
	for range 4 {
		at, under := excess(distance), excess(math.Nextafter(distance, 0))
		switch {
		case math.Abs(at) <= maxError || math.Abs(under) <= maxError:
			return exactDistance(p, a, b).roundedUp()
		case at < 0:
			distance = math.Nextafter(distance, math.Inf(1))
		case under > 0:
			distance = math.Nextafter(distance, 0)
		default:
			return distance
		}
	}
	return exactDistance(p, a, b).roundedUp()
}
