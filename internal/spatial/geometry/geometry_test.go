package geometry

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
)

func match(t rapid.TB, rule Rule, a, b Shape) bool {
	var arena Arena
	arena.Reset(TreeBytes(a) + TreeBytes(b))
	f, g := arena.Figure(a), arena.Figure(b)
	matches := rule.Match(&f, &g)
	if matches != rule.Match(&g, &f) {
		t.Fatalf("not symmetric: %v and %v", a, b)
	}
	if matches {
		m, n, dims := rule.AppendBox(nil, Bound(a.XY)), rule.AppendBox(nil, Bound(b.XY)), rule.Dims()
		for d := range dims {
			if max(m[d]-n[dims+d], n[d]-m[dims+d]) > rule.Reach() {
				t.Fatalf("the boxes %v and %v lose the match of %v and %v", m, n, a, b)
			}
		}
	}
	return matches
}

func single(kind PartType, xy ...float64) Shape {
	return Shape{XY: xy, Parts: []Part{{Type: kind, End: len(xy) / 2}}}
}

func scaled(shape Shape, exponent int) Shape {
	xy := make([]float64, len(shape.XY))
	for i, x := range shape.XY {
		xy[i] = math.Ldexp(x, exponent)
	}
	return Shape{XY: xy, Parts: shape.Parts}
}

func TestGridsAgainstJudge(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for range 200 {
			grid, reach := 3+random.IntN(60), max(random.Int64N(12)-6, 0)
			a, b := randomShape(random, grid), randomShape(random, grid)
			want := naiveReaches(a, b, reach) || naiveReaches(b, a, reach)
			exponent := []int{0, 0, 0, 0, 0, -1060, -530, 510, 1015}[random.IntN(9)] // products underflow or overflow
			if match(t, Planar(math.Ldexp(float64(reach), exponent)), scaled(a, exponent), scaled(b, exponent)) != want {
				t.Fatalf("%v and %v within %d, scaled by 2^%d: want %v", a, b, reach, exponent, want)
			}
		}
	})
}

func TestOrientationNearALine(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	minus := func(x, y float64) *big.Rat {
		return new(big.Rat).Sub(new(big.Rat).SetFloat64(x), new(big.Rat).SetFloat64(y))
	}
	for range 20000 {
		a := point{random.Float64(), random.Float64()}
		b, share := point{random.Float64() * 99, random.Float64() * 99}, random.Float64()
		c := point{a.x + share*(b.x-a.x), a.y + share*(b.y-a.y)}
		left, right := minus(b.x, a.x), minus(b.y, a.y)
		want := left.Mul(left, minus(c.y, a.y)).Cmp(right.Mul(right, minus(c.x, a.x)))
		if got := orientation(a, b, c); got != want {
			t.Fatalf("orientation(%v, %v, %v) = %d, want %d", a, b, c, got, want)
		}
	}
}

func TestDistanceToTheLastBit(t *testing.T) {
	p, line := single(Points, 1, 7), single(Line, -40, -30, 400, 300)
	if !match(t, Planar(5), p, line) || match(t, Planar(math.Nextafter(5, 0)), p, line) {
		t.Error("the point is not exactly 5 from the line")
	}
}

func TestKnownDistancesOnSphere(t *testing.T) {
	const oneDegree = EarthRadius * degree
	for name, c := range map[string]struct {
		a, b   Shape
		metres float64
	}{
		"date line":  {single(Points, 179.5, 0), single(Line, -179.5, -20, -179.5, 30), oneDegree},
		"pole":       {single(Points, 10, 89.5), single(Points, -170, 89.5), oneDegree},
		"polar cap":  {single(Points, 0, -90), single(Line, -180, -88, 180, -88), 2 * oneDegree},
		"parallel":   {single(Points, -100.3, 48), single(Shell, -123, 49, -95, 49, -95, 60, -123, 49), oneDegree},
		"far side":   {single(Points, 0, 0), single(Points, 179.9, 0), 179.9 * oneDegree},
		"short edge": {single(Points, 1e-5, 1e-5), single(Line, 0, 0, 3e-5, 0), 1e-5 * oneDegree},
	} {
		if !match(t, Spherical(c.metres+0.1, 1), c.a, c.b) || match(t, Spherical(c.metres-0.1, 1), c.a, c.b) {
			t.Errorf("%s: the distance is not %.1f m", name, c.metres)
		}
	}
}

func TestSphereAgainstSampling(t *testing.T) {
	const samples = 2000
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for range 5 {
			anywhere := func() point { return point{random.Float64()*360 - 180, 90 * math.Sin(random.Float64()*7)} }
			p, a, b, share := anywhere(), anywhere(), anywhere(), math.Pow(random.Float64(), 4)
			b = point{a.x + share*(b.x-a.x), a.y + share*(b.y-a.y)}
			minDistance := math.Inf(1)
			for i := range samples + 1 {
				at := float64(i) / samples
				minDistance = min(minDistance, Metres(p.x, p.y, a.x+at*(b.x-a.x), a.y+at*(b.y-a.y)))
			}
			step := math.Hypot(b.x-a.x, b.y-a.y) * degree * EarthRadius / samples
			dot, line := single(Points, p.x, p.y), single(Line, a.x, a.y, b.x, b.y)
			if !match(t, Spherical(minDistance+0.2, 1), dot, line) ||
				match(t, Spherical(max(minDistance-step-0.2, 0), 1), dot, line) {
				t.Fatalf("%v is not about %f m from %v", p, minDistance, line)
			}
		}
	})
}
