package trig

import (
	"math"
	"testing"
)

func TestTrigonometryAgreesWithTheLibrary(t *testing.T) {
	for degrees := -180.0; degrees <= 180; degrees += 1.0 / 16 {
		sin, cos := Sincos(degrees)
		wantSin, wantCos := math.Sincos(degrees * Degree)
		angle, wantAngle := Angle(math.Abs(sin), math.Abs(cos)), math.Atan2(math.Abs(sin), math.Abs(cos))
		if max(math.Abs(sin-wantSin), math.Abs(cos-wantCos), math.Abs(angle-wantAngle)) > 5e-16 {
			t.Fatalf("%v degrees: sine %v, cosine %v, angle %v", degrees, sin, cos, angle)
		}
	}
}
