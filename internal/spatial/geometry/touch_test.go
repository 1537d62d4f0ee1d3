package geometry

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// naiveInterior looks at the eight sectors around p, which the edges of a compassShape cannot enter.
// Area counts before lines, and an odd number of lines' ends is a boundary.
func naiveInterior(p spot, shape Shape, parts [][]segment) bool {
	filled, ends := 0, 0
	for _, d := range []spot{{1, 2}, {2, 1}, {-1, 2}, {-2, 1}, {1, -2}, {2, -1}, {-1, -2}, {-2, -1}} {
		if naiveInside(spot{p.x + d.x, p.y + d.y}, shape, parts) {
			filled++
		}
	}
	for i, part := range parts {
		if shape.Parts[i].Type == Line && (part[0][0] == p) != (part[len(part)-1][1] == p) {
			ends++
		}
	}
	return filled == 8 || filled == 0 && ends%2 == 0 && naiveHolds(p, shape, parts)
}

// naiveTouches looks at every site, and at a point of every subedge and of every face. The shapes are drawn at four times
// their size, so that a point of a face has room around it.
func naiveTouches(a, b Shape) (meet bool) {
	a, b = scaled(a, 2), scaled(b, 2)
	partsA, partsB := segmentsOf(a), segmentsOf(b)
	for x := int64(0); x <= 4*cell*cells; x += cell {
		for y := int64(0); y <= 4*cell*cells; y += cell {
			p := spot{x, y}
			if !naiveHolds(p, a, partsA) || !naiveHolds(p, b, partsB) {
				continue
			}
			if naiveInterior(p, a, partsA) && naiveInterior(p, b, partsB) {
				return false
			}
			meet = true
		}
	}
	return meet
}

func TestTouchesAgainstJudge(t *testing.T) {
	touching := 0
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for range 30 {
			a, b := compassShape(random, Points, Line, Line, Shell, Shell), compassShape(random, PartType(random.IntN(3)))
			exponent := []int{0, 0, 0, -1040, 490}[random.IntN(5)]
			f, g := figuresOf(scaled(a, exponent), scaled(b, exponent))
			want := naiveTouches(a, b)
			if Touches(f, g) != want || Touches(g, f) != want {
				t.Fatalf("%v and %v: touches is %v, and the other way %v; want %v", a, b, Touches(f, g), Touches(g, f), want)
			}
			if want {
				touching++
			}
		}
	})
	if touching < 100 {
		t.Errorf("only %d pairs touched", touching)
	}
}

func TestOnlyBoundariesTouch(t *testing.T) {
	square, path := single(Shell, 0, 0, 4, 0, 4, 4, 0, 4, 0, 0), single(Line, 0, 0, 4, 0, 4, 4)
	plug := single(Shell, 1, 1, 3, 1, 3, 3, 1, 3, 1, 1)
	holed := Shape{XY: slices.Concat(square.XY, plug.XY), Parts: []Part{{Type: Shell, End: 5}, {Type: Hole, End: 10}}}
	for name, c := range map[string]struct {
		a, b Shape
		want bool
	}{
		"a shared border":          {square, single(Shell, 4, 1, 6, 1, 4, 3, 4, 1), true},
		"a shared corner":          {square, single(Shell, 4, 4, 6, 4, 6, 6, 4, 4), true},
		"a hair of overlap":        {square, single(Shell, math.Nextafter(4, 0), 1, 6, 1, 6, 3, math.Nextafter(4, 0), 1), false},
		"a hair apart":             {square, single(Points, math.Nextafter(4, 5), 1), false},
		"a polygon itself":         {square, square, false},
		"a polygon inside":         {square, plug, false},
		"the plug of a hole":       {holed, plug, true},
		"a point on a border":      {square, single(Points, 4, 1), true},
		"a line along a border":    {square, path, true},
		"a line from a border in":  {square, single(Line, 0, 0, 1, 1), false},
		"lines that cross":         {path, single(Line, 1, -1, 2, 2), false},
		"a line that ends on one":  {path, single(Line, 1, 0, 2, 2), true},
		"lines that share a bend":  {path, single(Line, 5, 1, 4, 0, 5, -1), false},
		"the end of a line":        {path, single(Points, 4, 4), true},
		"the end of a closed line": {single(Line, square.XY...), single(Points, 0, 0), false},
		"a point itself":           {single(Points, 1, 2), single(Points, 1, 2), false},
		"an empty shape":           {square, Shape{}, false},
	} {
		if f, g := figuresOf(c.a, c.b); Touches(f, g) != c.want || Touches(g, f) != c.want {
			t.Errorf("%s: touches must be %v", name, c.want)
		}
	}
}
