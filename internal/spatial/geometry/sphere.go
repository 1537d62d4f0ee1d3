package geometry

import (
	"math"

	"github.com/seqjoin/seqjoin/internal/base/trig"
)

// EarthRadius is the mean radius in metres.
const EarthRadius = 6371008.8

const degree = trig.Degree

// Unit returns the unit vector of a place.
func Unit(lon, lat float64) [3]float64 {
	sinLon, cosLon := trig.Sincos(wrap(lon))
	sinLat, cosLat := trig.Sincos(lat)
	return [3]float64{float64(cosLat * cosLon), float64(cosLat * sinLon), sinLat}
}

// Metres returns the great-circle distance between two places in degrees, the same in either order. The
// haversine and its complement are both sums of squares, so neither cancels at any distance.
func Metres(lon1, lat1, lon2, lat2 float64) float64 {
	sinLon, cosLon := trig.Sincos(math.Abs(wrap(lon1)-wrap(lon2)) / 2)
	sinLat, cosLat := trig.Sincos(math.Abs(lat1-lat2) / 2)
	sinMid, cosMid := trig.Sincos(math.Abs(lat1+lat2) / 2)
	return 2 * EarthRadius * trig.Angle(length(sinLat*cosLon, cosMid*sinLon), length(cosLat*cosLon, sinMid*sinLon))
}

// The conversions forbid fused operations, which only some processors have.
func length(x, y float64) float64 { return math.Sqrt(float64(x*x) + float64(y*y)) }

func wrap(lon float64) float64 {
	if math.Abs(lon) <= 180 {
		return lon
	}
	return math.Remainder(lon, 360)
}

// MetresIn holds the units of a great-circle distance. No unit is 0.
var MetresIn = map[string]float64{"": 0, "m": 1, "km": 1000, "mi": 1609.344, "ft": 0.3048, "nmi": 1852}
