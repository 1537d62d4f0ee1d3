package wkt

import (
	"fmt"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
)

// parsed gives a letter for the type of each part, with its coordinates.
func parsed(text string) string {
	var shape feature.Shape
	srid, err := Parse([]byte(text), &shape)
	if err != nil {
		return "error: " + err.Error()
	}
	var shown strings.Builder
	start := 0
	for _, part := range shape.Parts {
		fmt.Fprintf(&shown, "%c%v", "PLSH"[part.Type], shape.XY[2*start:2*part.End])
		start = part.End
	}
	if srid != 0 {
		fmt.Fprint(&shown, " in ", srid)
	}
	return shown.String()
}

func TestEveryTypeGivesItsParts(t *testing.T) {
	for _, c := range [][2]string{
		{"POINT(1 2)", "P[1 2]"},
		{" point zm ( +1 -2e1 3 NaN ) ", "P[1 -20]"},
		{"SRID=3857;POINTZ(1 2 3)", "P[1 2] in 3857"},
		{"POINT EMPTY", ""},
		{"POINT(NaN NaN)", ""},
		{"MULTIPOINT(1 2, (3 4), EMPTY)", "P[1 2 3 4]"},
		{"MULTILINESTRING((1 2,3 4),EMPTY,(5 6,7 8))", "L[1 2 3 4]L[5 6 7 8]"},
		{"MULTIPOLYGON(((0 0,9 0,0 9),(1 1,2 1,1 2)),((7 7,8 7,7 8)))", "S[0 0 9 0 0 9]H[1 1 2 1 1 2]S[7 7 8 7 7 8]"},
		{"CURVEPOLYGON(COMPOUNDCURVE((0 0,9 0),LINESTRING(9 0,0 9)))", "S[0 0 9 0 9 0 0 9]"},
		{"GEOMETRYCOLLECTION(POINT Z(1 2 3),GEOMETRYCOLLECTION(LINESTRING(1 2,3 4)))", "P[1 2]L[1 2 3 4]"},
	} {
		if got := parsed(c[0]); got != c[1] {
			t.Errorf("%s gives %s, want %s", c[0], got, c[1])
		}
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for _, c := range [][2]string{
		{"POINT(1 2", "may be cut short"},
		{"POINT(1)", "expected a number"},
		{"POINT(1 2x)", "a finite number"},
		{"POINT(1 2,3 4)", "several positions"},
		{"POINT(1 2) POINT(3 4)", "the end of the shape"},
		{"LINESTRING(1 2,3 4 5 6)", "missing comma"},
		{"POLYGON(EMPTY,(1 1,2 1,1 2))", "outer ring is empty"},
		{"MULTICURVE(CIRCULARSTRING(0 0,1 1,2 0))", "circular arcs"},
		{"SRID=x;POINT(1 2)", "is no number"},
		{"CIRCLE(1 2)", "one of their MULTI forms"},
		{strings.Repeat("GEOMETRYCOLLECTION(", 300), "nesting"},
	} {
		if got := parsed(c[0]); !strings.HasPrefix(got, "error: ") || !strings.Contains(got, c[1]) {
			t.Errorf("%.60s gives %s, want an error with %q", c[0], got, c[1])
		}
	}
}

func TestStartsTellsShapesFromWords(t *testing.T) {
	for cell, want := range map[string]bool{
		"POINT (1 2)": true, "SRID=4326;polygon empty": true, "Point (Reyes)": false, "West Point (1802)": false, "POINT": false,
	} {
		if Starts(cell) != want {
			t.Errorf("%q starts a shape: %v", cell, !want)
		}
	}
}

func TestSeparatorIgnoresCommasWithinShapes(t *testing.T) {
	for text, want := range map[string]byte{
		"id;wkt\n1;LINESTRING(1 2,3 4,5 6)\n": ';',
		"wkt\tid\nLINESTRING(1 2,3 4)\t1\n":   '\t',
		"wkt|id\nLINESTRING(1 2,3 4,5":        '|',
		"# a,b\nLINESTRING(1 2,3 4)\n":        '\n',
		"x,y\n1,2\n":                          0,
	} {
		if got := Separator([]byte(text)); got != want {
			t.Errorf("%q has the separator %q, want %q", text, got, want)
		}
	}
}
