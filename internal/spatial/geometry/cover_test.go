package geometry

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// cell is the side of the grid of compassShape. Edges along it and its diagonals cut the plane into
// subedges that each hold a point whose coordinates are multiples of a quarter of it.
const cell, cells = 16, 4

// compassShape has edges in the eight directions of the compass, so that borders are often shared and crossed.
func compassShape(random *rand.Rand, kinds ...PartType) (shape Shape) {
	add := func(kind PartType) {
		x, y := random.IntN(cells+1), random.IntN(cells+1)
		startX, startY := x, y
		move := func(toX, toY int) {
			x, y = toX, toY
			shape.Add(float64(cell*x), float64(cell*y))
		}
		move(x, y)
		for range []int{0, 1 + random.IntN(2), 2 + random.IntN(3), 3}[kind] {
			dx, dy, length := random.IntN(3)-1, random.IntN(3)-1, 1+random.IntN(cells)
			for min(x+dx*length, y+dy*length) < 0 || max(x+dx*length, y+dy*length) > cells {
				length--
			}
			move(x+dx*length, y+dy*length)
		}
		if kind >= Shell {
			move(startX, y)
			move(startX, startY)
		}
		shape.EndPart(kind)
	}
	for range 1 + random.IntN(3) {
		kind := kinds[random.IntN(len(kinds))]
		if kind == Shell && random.IntN(4) == 0 {
			shape.XY = append(shape.XY, 0, 0, cell*cells, 0, cell*cells, cell*cells, 0, cell*cells, 0, 0)
			shape.EndPart(Shell)
		} else {
			add(kind)
		}
		if kind == Shell && random.IntN(2) == 0 {
			add(Hole)
		}
	}
	return shape
}

func naiveHolds(p spot, shape Shape, parts [][]segment) bool {
	return naiveInside(p, shape, parts) ||
		slices.ContainsFunc(slices.Concat(parts...), func(s segment) bool { return s.within(p, 0) })
}

// naiveCover looks at a point of every subedge. Deep reports that one of b has a's area all around it.
func naiveCover(a, b Shape) (covers, deep bool) {
	partsA, partsB := segmentsOf(a), segmentsOf(b)
	for x := int64(0); x <= cell*cells; x += cell / 4 {
		for y := int64(0); y <= cell*cells; y += cell / 4 {
			if !naiveHolds(spot{x, y}, b, partsB) {
				continue
			}
			if !naiveHolds(spot{x, y}, a, partsA) {
				return false, false
			}
			around := []spot{{1, 2}, {2, 1}, {-1, 2}, {-2, 1}, {1, -2}, {2, -1}, {-1, -2}, {-2, -1}}
			deep = deep ||
				!slices.ContainsFunc(around, func(d spot) bool { return !naiveInside(spot{x + d.x, y + d.y}, a, partsA) })
		}
	}
	return true, deep
}

func figuresOf(a, b Shape) (f, g *Figure) {
	return new(new(Arena).Figure(a)), new(new(Arena).Figure(b))
}

func TestCoverAgainstJudge(t *testing.T) {
	covered := 0
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for range 40 {
			a, b := compassShape(random, Points, Line, Shell, Shell, Shell), compassShape(random, PartType(random.IntN(3)))
			covers, deep := naiveCover(a, b)
			exponent := []int{0, 0, 0, -1040, 490}[random.IntN(5)]
			f, g := figuresOf(scaled(a, exponent), scaled(b, exponent))
			if Covers(f, g) != covers || deep && !Contains(f, g) || !covers && Contains(f, g) {
				t.Fatalf("%v over %v: covers %v, contains %v; want %v, and deep is %v",
					a, b, Covers(f, g), Contains(f, g), covers, deep)
			}
			if covers {
				covered++
			}
		}
	})
	if covered < 100 {
		t.Errorf("only %d shapes were covered", covered)
	}
}

func TestBoundariesAreCoveredButNotContained(t *testing.T) {
	square, path := single(Shell, 0, 0, 4, 0, 4, 4, 0, 4, 0, 0), single(Line, 0, 0, 4, 0, 4, 4)
	holed := Shape{XY: append(slices.Clone(square.XY), 1, 1, 3, 1, 3, 3, 1, 3, 1, 1), Parts: []Part{
		{Type: Shell, End: 5}, {Type: Hole, End: 10},
	}}
	for name, c := range map[string]struct {
		a, b             Shape
		covers, contains bool
	}{
		"a point on a border":      {square, single(Points, 4, 1), true, false},
		"points on it and inside":  {square, single(Points, 4, 1, 2, 2), true, true},
		"a line along a border":    {square, path, true, false},
		"a line across":            {square, single(Line, 0, 0, 4, 4), true, true},
		"a polygon itself":         {holed, holed, true, true},
		"a polygon over a hole":    {holed, square, false, false},
		"the plug of a hole":       {holed, single(Shell, 1, 1, 3, 1, 3, 3, 1, 3, 1, 1), false, false},
		"the shore of a hole":      {holed, single(Line, 1, 1, 3, 1), true, false},
		"the end of a line":        {path, single(Points, 4, 4), true, false},
		"the bend of a line":       {path, single(Points, 4, 0), true, true},
		"the end of a closed line": {single(Line, square.XY...), single(Points, 0, 0), true, true},
		"a part of a line":         {path, single(Line, 4, 0, 4, 4), true, true},
		"a point itself":           {single(Points, 1, 2), single(Points, 1, 2), true, true},
		"a hair outside":           {square, single(Line, 1, 1, math.Nextafter(4, 5), 1), false, false},
	} {
		if f, g := figuresOf(c.a, c.b); Covers(f, g) != c.covers || Contains(f, g) != c.contains {
			t.Errorf("%s: covers %v and contains %v", name, Covers(f, g), Contains(f, g))
		}
	}
}

// A distance is the least threshold at which its shapes match. On the sphere it may exceed that by rounding.
func TestDistanceKeepsItsPair(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for i := range 20 {
			a, b := randomShape(random, 30), randomShape(random, 30)
			ruleOf, below := Planar, func(d float64) float64 { return math.Nextafter(d, 0) }
			if i == 0 {
				ruleOf = func(d float64) Rule { return Spherical(d, 1000) }
				below = func(d float64) float64 { return d * (1 - 1e-12) }
			} else if i%2 == 0 {
				for d := range a.XY {
					a.XY[d] = a.XY[d]/7 + 1e6
				}
				for d := range b.XY {
					b.XY[d] = b.XY[d]/3 + 1e6
				}
			}
			f, g := figuresOf(a, b)
			distance, ok := ruleOf(math.Inf(1)).Distance(f, g, math.Inf(1))
			if ok != (len(a.XY) > 0 && len(b.XY) > 0) {
				t.Fatalf("%v and %v: measured is %v", a, b, ok)
			}
			if !ok {
				continue
			}
			if again, ok := ruleOf(distance).Distance(g, f, distance); !ok || again != distance {
				t.Fatalf("%v and %v are %v apart, and then %v", a, b, distance, again)
			}
			if !match(t, ruleOf(distance), a, b) || distance > 0 && match(t, ruleOf(below(distance)), a, b) {
				t.Fatalf("%v and %v are not %v apart", a, b, distance)
			}
		}
	})
}

func TestLongitudesMeetAfterATurn(t *testing.T) {
	west := single(Shell, -100, 0, -90, 0, -90, 10, -100, 10, -100, 0)
	for name, c := range map[string]struct {
		a, b Shape
		want bool
	}{
		"inside":    {single(Points, 265, 5), west, true},
		"outside":   {single(Points, 275, 5), west, false},
		"crossing":  {single(Line, 250, 5, 280, 5), west, true},
		"date line": {single(Points, 180, 5), single(Points, -180, 5), true},
		"pole":      {single(Points, 10, 90), single(Points, 20, 90), true},
	} {
		if match(t, Spherical(0, 1), c.a, c.b) != c.want || match(t, Planar(0), c.a, c.b) {
			t.Errorf("%s: on the sphere they must meet: %v; and in the plane never", name, c.want)
		}
	}
}
