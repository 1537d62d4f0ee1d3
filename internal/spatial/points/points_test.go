package points

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/geo"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/spatial/geometry"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

type Pair struct {
	A, B     int64
	AID, BID string
	Distance float64
}

func each(job engine.Job, params Params, texts []string, visit func(Pair) error) error {
	job.Dir, job.Threads, job.Memory = store.NewDir(""), max(job.Threads, 1), cmp.Or(job.Memory, 1<<26)
	defer job.Dir.Close()
	var inputs []archive.Source
	for i, text := range texts {
		inputs = append(inputs, archive.Source{Name: fmt.Sprint("in", i), Data: strings.NewReader(text)})
	}
	return Join(context.Background(), &job, params, inputs, func(m *spatial.Match) error {
		return visit(Pair{m.Rows[0], m.Rows[1], m.IDs[0], m.IDs[1], m.Distance})
	})
}

func collect(job engine.Job, params Params, texts ...string) (pairs []Pair, err error) {
	err = each(job, params, texts, func(p Pair) error {
		pairs = append(pairs, p)
		return nil
	})
	return pairs, err
}

// naive compares all rows. Distances are of the rows divided by scale, a power of two.
func naive(params Params, sets [][][]float64, places bool, scale float64) (pairs []Pair) {
	for a, x := range sets[0] {
		var own []Pair
		for b, y := range sets[len(sets)-1] {
			var sums [3]float64
			for d := range x {
				gap := math.Abs(x[d]-y[d]) / scale
				sums = [3]float64{simd.L2: sums[0] + float64(gap*gap), simd.L1: sums[1] + gap, simd.LInf: max(sums[2], gap)}
			}
			sums[simd.L2] = math.Sqrt(sums[simd.L2])
			distance := sums[params.Norm] * scale
			if params.Cosine {
				distance = naiveCosine(x, y)
			}
			if places {
				distance = geometry.Metres(x[0], x[1], y[0], y[1]) / cmp.Or(params.Unit, 1)
			}
			if params.K > 0 && !math.IsNaN(distance) && (len(sets) == 2 || a != b) ||
				params.K == 0 && distance <= params.Eps && (len(sets) == 2 || a < b) {
				own = append(own, Pair{A: int64(a), B: int64(b), Distance: distance})
			}
		}
		if params.K > 0 {
			slices.SortStableFunc(own, func(p, q Pair) int { return cmp.Compare(p.Distance, q.Distance) })
			own = own[:min(len(own), params.K)]
		}
		pairs = append(pairs, own...)
	}
	return pairs
}

// naiveCosine is NaN for a vector of zeros.
func naiveCosine(x, y []float64) float64 {
	m := metric{cosine: true, dims: len(x)}
	a, b := append(slices.Clone(x), make([]float64, len(x)+2)...), append(slices.Clone(y), make([]float64, len(x)+2)...)
	if !m.normalise(a) || !m.normalise(b) {
		return math.NaN()
	}
	return m.distance(a, b)
}

func TestCosines(t *testing.T) {
	for _, c := range []struct {
		x, y []float64
		want float64
	}{
		{[]float64{1, 2, 3, 4, 5}, []float64{7, 14, 21, 28, 35}, 0},
		{[]float64{1, 1, 0, 0, 0}, []float64{0, 3, 0, 0, 3}, 0.5},
		{[]float64{5e-324, 0}, []float64{0, 1e150}, 1},
		{[]float64{1e-300, 0}, []float64{-1e150, 0}, 2},
	} {
		if got := naiveCosine(c.x, c.y); got != c.want {
			t.Errorf("%v and %v are %v apart, want %v", c.x, c.y, got, c.want)
		}
	}
}

func TestNearestAmongCopiesReadsFewPages(t *testing.T) {
	const copies = 50000
	job := engine.Job{Threads: 2, Memory: 1 << 26, Dir: store.NewDir("")}
	defer job.Dir.Close()
	inputs := []archive.Source{{Name: "copies", Data: strings.NewReader(strings.Repeat("1,2\n3,4\n", copies))}}
	var next int64
	err := Join(t.Context(), &job, Params{K: 1}, inputs, func(m *spatial.Match) error {
		want := next % 2
		if want == next {
			want += 2
		}
		if m.Rows != [3]int64{next, want} {
			return fmt.Errorf("got %v for row %d", m.Rows, next)
		}
		next++
		return nil
	})
	if err != nil || next != 2*copies || job.Stats.PagesB != 1 {
		t.Errorf("%d neighbours from %d pages: %v", next, job.Stats.PagesB, err)
	}
}

func TestJoinEqualsNaive(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		pick := func(values ...float64) float64 { return values[random.IntN(len(values))] }
		places, dims, header := random.IntN(3) == 0, 2, "lon,lat"
		scale, offset, grid := pick(1, 1, 0x1p-800, 0x1p380), pick(0, 0, 1e15), pick(1, 3, 20, 1e6)
		params := Params{K: int(pick(0, 0, 0, 0, 1, 3, 40, 1000))}
		if !places {
			dims, header, params.Norm = int(pick(1, 2, 3, 20)), "c0", simd.Norm(random.IntN(3))
			params.Cosine = params.Norm == simd.L2 && random.IntN(2) == 0
			for d := 1; d < dims; d++ {
				header += fmt.Sprint(",c", d)
			}
		} else if params.K == 0 {
			params.Unit = 1609.344
		}
		sets, texts := make([][][]float64, 1+random.IntN(2)), []string{}
		for s := range sets {
			lines := []string{header}
			for range 1 + random.IntN(200) {
				row, far := make([]float64, dims), random.IntN(100) == 0
				for d := range row {
					step := math.Round((2*random.Float64() - 1) * grid)
					row[d] = (step + offset) * scale
					if places {
						row[d] = step / grid * 180 / float64(d+1)
					} else if far {
						row[d] *= 1e20
					}
				}
				sets[s], lines = append(sets[s], row), append(lines,
					strings.ReplaceAll(strings.Trim(fmt.Sprint(row), "[]"), " ", ","))
			}
			texts = append(texts, strings.Join(lines, "\n")+"\n")
		}
		params.Eps = math.Inf(1)
		if all := naive(params, sets, places, scale); len(all) > 0 {
			params.Eps = all[random.IntN(len(all))].Distance * pick(0, 0.1, 1, 1)
		}
		job := engine.Job{
			Threads: 1 + random.IntN(3), Memory: int64(pick(1<<16, 1<<26)), PageSize: int(pick(0, 10, 100)) * 8 * (dims + 1),
		}
		job.Schedule.Buffer = int(pick(0, 2, 5))
		got, err := collect(job, params, texts...)
		if want := naive(params, sets, places, scale); err != nil || !slices.Equal(got, want) {
			t.Fatalf("%+v: got %d pairs, want %d; error %v", params, len(got), len(want), err)
		}
	})
}

func TestColumnsGoByNameAndMissingRowsKeepTheirNumbers(t *testing.T) {
	var warnings []string
	job := engine.Job{Warn: func(message string) { warnings = append(warnings, message) }}
	got, err := collect(job, Params{Read: [2]geo.Options{{ID: "id"}, {ID: "id"}}},
		"id,u,v\n01,5,\n02,1,2\n", "v,id,u\n1,03,2\n2,04,1\n")
	if want := []Pair{{A: 1, B: 1, AID: "02", BID: "04"}}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
	if !slices.Contains(warnings, "in0: 1 row has a missing coordinate and matches nothing") {
		t.Errorf("warnings: %q", warnings)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		params Params
		texts  []string
		want   string
	}{
		{Params{Unit: 1}, []string{"u,v\n1,2\n"}, "needs longitude and latitude"},
		{Params{K: 1}, []string{"lon,lat\n1,2\n", "u,v\n1,2\n"}, "in1: the other input has longitude"},
		{Params{Unit: 1, Read: [2]geo.Options{{Columns: "u,v"}}}, []string{"u,v\n1,100\n"}, "past 90"},
		{Params{K: 1, Method: "rj"}, []string{"1,2\n"}, "only the default"},
		{Params{}, []string{"1,2\n", "1,2,3\n"}, "in0 has 2 coordinates"},
	} {
		if _, err := collect(engine.Job{}, c.params, c.texts...); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.texts, err, c.want)
		}
	}
}

func TestCopiesStreamInOrder(t *testing.T) {
	const copies = 1000
	texts, want := []string{strings.Repeat("1,2\n", copies)}, Pair{B: 1}
	err := each(engine.Job{Threads: 2, Memory: 1 << 20}, Params{}, texts, func(got Pair) error {
		if got != want {
			return fmt.Errorf("got %v, want %v", got, want)
		}
		want.B++
		if want.B == copies {
			want = Pair{A: want.A + 1, B: want.A + 2}
		}
		return nil
	})
	if err != nil || want.A != copies-1 {
		t.Errorf("stopped before %v: %v", want, err)
	}
	enough := errors.New("enough")
	if err := each(engine.Job{}, Params{}, texts, func(Pair) error { return enough }); !errors.Is(err, enough) {
		t.Errorf("got %v, want the visitor's error", err)
	}
}
