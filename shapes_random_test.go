package seqjoin_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin"
)

func rectangle(x, y, width, height int) []vertex {
	return []vertex{{x, y}, {x + width, y}, {x + width, y + height}, {x, y + height}, {x, y}}
}

// randomPart lies on a small grid, where borders often touch and edges are often collinear.
func randomPart(random *rand.Rand, field int) naivePart {
	x, y := random.IntN(field), random.IntN(field)
	walk := func(n int) (chain []vertex) {
		for range n {
			chain = append(chain, vertex{x + random.IntN(6), y + random.IntN(6)})
		}
		return chain
	}
	part := naivePart{filled: true}
	switch random.IntN(6) {
	case 0:
		return naivePart{chains: [][]vertex{walk(1)}}
	case 1:
		return naivePart{chains: [][]vertex{walk(pick(random, 2, 2, 3, 5, 40))}}
	case 2:
		return naivePart{chains: [][]vertex{{{x, y}, {x + 1 + random.IntN(8), y}}}}
	case 3:
		part.chains = [][]vertex{rectangle(x, y, 1+random.IntN(5), 1+random.IntN(5))}
	case 4:
		part.chains = [][]vertex{rectangle(x-6, y-6, 14, 12), rectangle(x-5, y-5, 8, 10), rectangle(x+4, y-4, 3, 3)}
	default: // it may cross itself, or have no area
		ring := walk(3 + random.IntN(4))
		part.chains = [][]vertex{append(ring, ring[0])}
	}
	if random.IntN(2) == 0 {
		slices.Reverse(part.chains[0])
	}
	return part
}

func randomShapes(random *rand.Rand, field int) []naiveShape {
	shapes := make([]naiveShape, pick(random, 0, 1, 8, 20, 20, 30, 30, 45))
	for i := range shapes {
		if i > 0 && random.IntN(10) == 0 {
			shapes[i] = shapes[random.IntN(i)]
			continue
		}
		for range pick(random, 0, 1, 1, 1, 1, 1, 2, 3) {
			shapes[i] = append(shapes[i], randomPart(random, field))
		}
	}
	return shapes
}

// A shapeWriter spells shapes as GeoJSON or as WKT, moved and scaled without rounding.
type shapeWriter struct {
	json         bool
	origin, step float64
}

func (w shapeWriter) list(items []string) string {
	if w.json {
		return "[" + strings.Join(items, ",") + "]"
	}
	return "(" + strings.Join(items, ",") + ")"
}

func (w shapeWriter) part(p naivePart) string {
	var chains []string
	for _, chain := range p.chains {
		var vertices []string
		for _, v := range chain {
			layout := map[bool]string{true: "[%v,%v]", false: "%v %v"}[w.json]
			vertices = append(vertices, fmt.Sprintf(layout, w.origin+w.step*float64(v.x), w.origin+w.step*float64(v.y)))
		}
		chains = append(chains, w.list(vertices))
	}
	kind, body := "LineString", chains[0]
	if p.filled {
		kind, body = "Polygon", w.list(chains)
	} else if len(p.chains[0]) == 1 {
		kind = "MultiPoint"
	}
	if w.json {
		return fmt.Sprintf(`{"type":%q,"coordinates":%s}`, kind, body)
	}
	return strings.ToUpper(kind) + " " + body
}

func (w shapeWriter) shape(s naiveShape) string {
	var parts []string
	for _, p := range s {
		parts = append(parts, w.part(p))
	}
	switch {
	case len(s) == 1:
		return parts[0]
	case len(s) == 0 && w.json:
		return "null"
	case len(s) == 0:
		return "POLYGON EMPTY"
	case w.json:
		return `{"type":"GeometryCollection","geometries":` + w.list(parts) + "}"
	}
	return "GEOMETRYCOLLECTION " + w.list(parts)
}

func (w shapeWriter) file(side int, shapes []naiveShape) string {
	layout := map[bool]string{true: `{"type":"Feature","properties":{"id":%q},"geometry":%s}`, false: "%s,%q\n"}[w.json]
	var rows []string
	for row, s := range shapes {
		rows = append(rows, fmt.Sprintf(layout, rowID(side, int64(row)), w.shape(s)))
	}
	if w.json {
		return `{"type":"FeatureCollection","features":` + w.list(rows) + "}"
	}
	return "id,wkt\n" + strings.Join(rows, "")
}

func TestShapesEqualNaive(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		writer := shapeWriter{origin: pick(random, 0, -7, 1e9), step: pick(random, 1, 0x1p-10)}
		field, eps := pick(random, 15, 30, 60), pick(random, 0, 0, 0, 1, 2, 5)
		var sides [][]naiveShape
		var texts []string
		for side := range 1 + random.IntN(3) {
			sides, writer.json = append(sides, randomShapes(random, field)), random.IntN(2) == 0
			texts = append(texts, writer.file(side, sides[side]))
		}
		want := naiveShapes(sides, eps)
		for _, method := range randomMethods(random) {
			options := seqjoin.ShapeOptions{
				Options: randomOptions(random, 256), Eps: writer.step * float64(eps), ID: "id", Method: method,
			}
			t.Logf("%+v", options)
			if method != pointsOnly {
				requireSame(t, "matches", collect(t, seqjoin.Shapes(t.Context(), options, streams(texts...)...)), want)
			}
		}
	})
}

func TestPlacesAsShapesEqualNaive(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		c := randomPointCase(random, []string{"lon", "lat"}, randomPlaces(random))
		last, metres := len(c.sides)-1, 1.0
		all := naiveAllPairs(c.sides[0], c.sides[last], naiveMetres)
		if len(all) > 0 {
			metres = min(pick(random, all...).Distance, pick(random, all...).Distance)
		}
		// Two formulas round apart, so the threshold keeps clear of every distance.
		for slices.ContainsFunc(all, func(p seqjoin.PointPair) bool { return math.Abs(p.Distance-metres) < 1e-5 }) {
			metres += 1e-4
		}
		var want []seqjoin.ShapeMatch
		for _, p := range naiveWithin(all, metres, last == 0) {
			want = append(want, seqjoin.ShapeMatch{A: p.A, B: p.B})
		}
		unit := pick(random, "m", "km", "mi", "ft", "nmi")
		options := seqjoin.ShapeOptions{Options: randomOptions(random, 256), Eps: metres / unitMetres[unit], Unit: unit}
		requireSame(t, "matches",
			collect(t, seqjoin.Shapes(t.Context(), options, streams(c.text(0), c.text(last))[:last+1]...)), want)
	})
}
