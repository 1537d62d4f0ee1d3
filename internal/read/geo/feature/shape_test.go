package feature

import (
	"slices"
	"testing"
)

func TestCloseRingsGivesEveryLineAndRingAnEdge(t *testing.T) {
	var s Shape
	add := func(partType PartType, xy ...float64) {
		for vertex := range slices.Chunk(xy, 2) {
			s.Add(vertex[0], vertex[1])
		}
		s.EndPart(partType)
	}
	add(Shell, 0, 0, 9, 0, 0, 9)
	add(Hole, 1, 1, 2, 1, 1, 1)
	add(Hole)
	add(Points, 5, 5)
	add(Line, 7, 8)
	s.CloseRings()
	wantXY := []float64{0, 0, 9, 0, 0, 9, 0, 0, 1, 1, 2, 1, 1, 1, 5, 5, 7, 8, 7, 8}
	want := []Part{{Shell, 4}, {Hole, 7}, {Points, 8}, {Line, 10}}
	if !slices.Equal(s.XY, wantXY) || !slices.Equal(s.Parts, want) {
		t.Errorf("got %v and %v, want %v and %v", s.XY, s.Parts, wantXY, want)
	}
}

func TestVerticesBeyondTheRoomAreOnlyCounted(t *testing.T) {
	s := Shape{Room: 2}
	for range 5 {
		s.Add(1, 2)
	}
	if len(s.XY) != 4 || s.Surplus != 3 {
		t.Errorf("got %+v", s)
	}
}

func TestInDegreesAllowsForRounding(t *testing.T) {
	for north, want := range map[float64]bool{90: true, 90.00000001: true, 90.001: false} {
		if box := Bound([]float64{10, 0, -180, north, 360, -5}); box.InDegrees() != want || box != (Box{-180, -5, 360, north}) {
			t.Errorf("%v is in degrees: %v", box, box.InDegrees())
		}
	}
}
