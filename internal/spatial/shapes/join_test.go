package shapes

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/geo"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/spatial/geometry"
	"github.com/seqjoin/seqjoin/internal/spatial/methods"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

type Match = spatial.Match

func run(t *testing.T, job engine.Job, params Params, texts ...string) (matches []Match, err error) {
	job.Dir = store.NewDir("")
	defer job.Dir.Close()
	var inputs []archive.Source
	for i, text := range texts {
		inputs = append(inputs, archive.Source{Name: fmt.Sprint("input", i), Data: strings.NewReader(text)})
	}
	err = Join(t.Context(), &job, params, inputs, func(m *Match) error {
		matches = append(matches, *m)
		return nil
	})
	return matches, err
}

func idOf(row int) string { return fmt.Sprintf("%04d", row) }

// randomLayer returns null shapes, points, lines and polygons on a grid around the date line, also as GeoJSON.
func randomLayer(random *rand.Rand) (figures []geometry.Figure, text string) {
	var features []string
	for row := range random.IntN(70) {
		var shape geometry.Shape
		var vertices []string
		x, y, kind := (165+random.IntN(12))*(2*random.IntN(2)-1), 65+random.IntN(22), geometry.PartType(random.IntN(3))
		if random.IntN(3) == 0 { // copies, and shapes within others
			x, y = 170, 70
		}
		spread := []int{0, 1, 4, 4}[random.IntN(4)]
		for range []int{1, 2 + random.IntN(20), 3 + random.IntN(3)}[kind] {
			x, y := x+random.IntN(2*spread+1)-spread, y+random.IntN(2*spread+1)-spread
			shape.XY, vertices = append(shape.XY, float64(x), float64(y)), append(vertices, fmt.Sprintf("[%d,%d]", x, y))
		}
		if kind == geometry.Shell {
			shape.XY, vertices = append(shape.XY, shape.XY[:2]...), append(vertices, vertices[0])
		}
		shape.Parts = []geometry.Part{{Type: kind, End: len(vertices)}}
		form := []string{`"Point","coordinates":%s}`, `"LineString","coordinates":[%s]}`, `"Polygon","coordinates":[[%s]]}`}[kind]
		object := `{"type":` + fmt.Sprintf(form, strings.Join(vertices, ","))
		if random.IntN(10) == 0 {
			shape, object = geometry.Shape{}, "null"
		}
		figures = append(figures, new(geometry.Arena).Figure(shape))
		features = append(features, fmt.Sprintf(`{"type":"Feature","properties":{"code":%q},"geometry":%s}`, idOf(row), object))
	}
	return figures, `{"type":"FeatureCollection","features":[` + strings.Join(features, ",") + "]}"
}

func naiveJoin(params Params, layers [][]geometry.Figure) (matches []Match) {
	decide := test{rule: params.rule(), predicate: params.Predicate, measures: params.measures()}
	second, self := layers[min(1, len(layers)-1)], len(layers) == 1
	for a := range layers[0] {
		var own []Match
		for b := range second {
			distance, ok := decide.apply(&layers[0][a], &second[b])
			if !ok || self && a == b {
				continue
			}
			pair := Match{Rows: [3]int64{int64(a), int64(b)}, IDs: [3]string{idOf(a), idOf(b)}, Distance: distance}
			if len(layers) < 3 {
				own = append(own, pair)
				continue
			}
			for c := range layers[2] {
				if _, ok := decide.apply(&second[b], &layers[2][c]); ok {
					pair.Rows[2], pair.IDs[2] = int64(c), idOf(c)
					own = append(own, pair)
				}
			}
		}
		switch {
		case len(own) == 0 && params.Left:
			own = []Match{{Rows: [3]int64{int64(a)}, IDs: [3]string{idOf(a)}}}
			copy(own[0].Rows[1:max(len(layers), 2)], []int64{spatial.NoRow, spatial.NoRow})
		case params.K > 0:
			slices.SortStableFunc(own, func(m, n Match) int { return cmp.Compare(m.Distance, n.Distance) })
			own = own[:min(len(own), params.K)]
		case self && (params.Predicate == Intersects || params.Predicate == Touches):
			own = slices.DeleteFunc(own, func(m Match) bool { return m.Rows[1] < m.Rows[0] })
		}
		matches = append(matches, own...)
	}
	return matches
}

func TestNearestAmongCopiesReadsFewPages(t *testing.T) {
	const copies = 20000
	job := engine.Job{Threads: 2, Memory: 1 << 26, Dir: store.NewDir("")}
	defer job.Dir.Close()
	inputs := []archive.Source{{Name: "copies", Data: strings.NewReader(strings.Repeat("POINT(1 2)\n", copies))}}
	var next int64
	err := Join(t.Context(), &job, Params{K: 1, Eps: math.Inf(1)}, inputs, func(m *Match) error {
		if want := (Match{Rows: [3]int64{next, 1 - min(next, 1)}}); *m != want {
			return fmt.Errorf("got %v, want %v", *m, want)
		}
		next++
		return nil
	})
	if err != nil || next != copies || job.Stats.PagesB != 1 {
		t.Errorf("%d neighbours from %d pages: %v", next, job.Stats.PagesB, err)
	}
}

func TestJoinAgainstAllPairs(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(r, "seed"), 0))
		params := []Params{
			{}, {Eps: 2}, {Eps: 150, Unit: 1000}, {Predicate: Predicate(1 + random.IntN(4))}, {Predicate: Touches},
			{Eps: 3, Measure: true},
			{K: 1 + random.IntN(3), Eps: math.Inf(1)},
			{K: 1 << random.IntN(8), Eps: float64(random.IntN(9))}, {K: 2, Eps: 300, Unit: 1000},
		}[random.IntN(9)]
		params.Left = random.IntN(2) == 0
		params.Read = [3]geo.Options{{ID: "code"}, {ID: "code"}, {ID: "code"}}
		if name := rapid.SampledFrom([]string{"", "scheduled", "sisj"}).Draw(r, "method"); name != "" && params.K == 0 {
			var err error
			params.Method, err = methods.Find(name)
			if err != nil {
				r.Fatal(err)
			}
		}
		layers := make([][]geometry.Figure, 1+random.IntN(3))
		if params.measures() {
			layers = layers[:min(len(layers), 2)]
		}
		texts := make([]string, len(layers))
		for i := range layers {
			layers[i], texts[i] = randomLayer(random)
		}
		job := engine.Job{Threads: 1 + random.IntN(3), Memory: 64 << 10 << random.IntN(10), PageSize: 1024 * random.IntN(8)}
		got, err := run(t, job, params, texts...)
		if want := naiveJoin(params, layers); err != nil || !slices.Equal(got, want) {
			r.Fatalf("%+v: got %d matches and error %v, want %d", params, len(got), err, len(want))
		}
	})
}

func TestRefusals(t *testing.T) {
	declaring := func(crs string) string {
		return `{"type":"FeatureCollection","crs":{"type":"name","properties":{"name":"` + crs + `"}},"features":[` +
			`{"type":"Feature","properties":{},"geometry":{"type":"Point","coordinates":[500000,4000000]}}]}`
	}
	for _, c := range []struct {
		params Params
		texts  []string
		want   []string
	}{
		{Params{}, []string{declaring("EPSG:3857"), declaring("EPSG:32633")}, []string{"input0", "input1", "3857", "32633"}},
		{Params{Eps: 1, Unit: 1000}, []string{declaring("EPSG:3857")}, []string{"input0", "not longitude and latitude"}},
		{Params{Eps: -1}, []string{declaring("EPSG:3857")}, []string{"--eps"}},
	} {
		_, err := run(t, engine.Job{Threads: 2, Memory: 1 << 24}, c.params, c.texts...)
		for _, want := range c.want {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got error %v, want one with %q", err, want)
			}
		}
	}
}
