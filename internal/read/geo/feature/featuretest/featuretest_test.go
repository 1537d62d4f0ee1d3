package featuretest

import (
	"testing"

	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
)

func TestIsNoticesEveryDifference(t *testing.T) {
	line := feature.Shape{XY: []float64{1, 2, 3, 4}, Parts: []feature.Part{{Type: feature.Line, End: 2}}}
	for text, want := range map[string]bool{
		"LINESTRING(1 2,3 4)": true, "LINESTRING(1 2,3 5)": false, "MULTIPOINT(1 2,3 4)": false, "LINESTRING(1 2,3 4) x": false,
	} {
		if Is(line, text) != want {
			t.Errorf("the line is %s: %v", text, !want)
		}
	}
}
