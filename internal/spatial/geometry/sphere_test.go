package geometry

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestKnownArcs(t *testing.T) {
	for _, c := range [][5]float64{
		{179.5, 0, -179.5, 0, 1}, {180, 7, -180, 7, 0}, {10, 90, -70, 90, 0}, {0, 89, 180, 89, 2},
		{350, 3, -10, 3, 0}, {0, 0, 1e-12, 0, 1e-12}, {0, 0, 180, 1e-7, 180 - 1e-7},
	} {
		if got, want := Metres(c[0], c[1], c[2], c[3]), c[4]*math.Pi/180*EarthRadius; math.Abs(got-want) > want*1e-14 {
			t.Errorf("%v: got %v, want %v", c, got, want)
		}
	}
}

func TestMetresAreSymmetricAndAgreeWithChords(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lon, lat := rapid.Float64Range(-720, 720), rapid.Float64Range(-90, 90)
		lon1, lat1, lon2, lat2 := lon.Draw(t, "lon1"), lat.Draw(t, "lat1"), lon.Draw(t, "lon2"), lat.Draw(t, "lat2")
		metres, u, v := Metres(lon1, lat1, lon2, lat2), Unit(lon1, lat1), Unit(lon2, lat2)
		chord := math.Hypot(math.Hypot(u[0]-v[0], u[1]-v[1]), u[2]-v[2])
		if metres != Metres(lon2, lat2, lon1, lat1) || math.Abs(2*math.Sin(metres/EarthRadius/2)-chord) > 3e-15 {
			t.Fatalf("%v metres, chord %v", metres, chord)
		}
	})
}
