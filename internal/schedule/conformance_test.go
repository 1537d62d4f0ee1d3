package schedule

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
	"github.com/seqjoin/seqjoin/predmatrix"
)

func build(rows, cols int, self bool, marked func(r, c int) bool) *predmatrix.Matrix {
	b := predmatrix.NewBuilder(rows, cols)
	if self {
		b, cols = predmatrix.NewSelfBuilder(rows), rows
	}
	for r := range rows {
		for c := range cols {
			if (!self || r <= c) && marked(r, c) {
				b.Mark(r, c)
			}
		}
	}
	return b.Matrix()
}

func drawMatrix(t *rapid.T) *predmatrix.Matrix {
	size := rapid.IntRange(0, 70)
	density := rapid.SampledFrom([]float64{0.01, 0.05, 0.3, 0.9, 1}).Draw(t, "density")
	band := rapid.SampledFrom([]int{100, 5, 0}).Draw(t, "band")
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	return build(size.Draw(t, "rows"), size.Draw(t, "cols"), rapid.Bool().Draw(t, "self"), func(r, c int) bool {
		return max(r-c, c-r) <= band && random.Float64() < density
	})
}

// record plans and replays m, and keeps the steps.
func record(t rapid.TB, m *predmatrix.Matrix, o Options) []Step {
	t.Helper()
	s, err := New(m, o)
	if err != nil {
		t.Fatalf("%+v: %v", o, err)
	}
	var steps []Step
	for step := range s.Steps() {
		steps = append(steps, Step{Drop: slices.Clone(step.Drop), Load: step.Load, Join: slices.Clone(step.Join)})
	}
	return steps
}

// naiveBuffer judges steps by the promises of Steps alone.
type naiveBuffer struct {
	held map[Page]bool
	open map[Page]map[Page]predmatrix.Entry // under both pages of each entry
}

func newNaiveBuffer(m *predmatrix.Matrix) naiveBuffer {
	b := naiveBuffer{map[Page]bool{}, map[Page]map[Page]predmatrix.Entry{}}
	firstCol := Page(m.Rows())
	if m.Self() {
		firstCol = 0
	}
	for r := range m.Rows() {
		for _, c := range m.Row(r) {
			row, col := Page(r), firstCol+Page(c)
			for page, partner := range map[Page]Page{row: col, col: row} {
				if b.open[page] == nil {
					b.open[page] = map[Page]predmatrix.Entry{}
				}
				b.open[page][partner] = predmatrix.Entry{Row: int32(r), Col: c}
			}
		}
	}
	return b
}

func (b naiveBuffer) apply(t rapid.TB, step Step, o Options) {
	for _, page := range step.Drop {
		if !b.held[page] {
			t.Fatalf("%+v drops a page that is not held", step)
		}
		delete(b.held, page)
	}
	twice, used := b.held[step.Load], int64(0)
	b.held[step.Load] = true
	for page := range b.held {
		used++
		if o.Sizes != nil {
			used += o.Sizes[page] - 1
		}
	}
	if twice || (o.Buffer > 0 && used > int64(o.Buffer)) {
		t.Fatalf("%+v loads twice or overflows, with %v held", step, b.held)
	}
	for page := range b.held {
		if o.Plan != "nlj" && len(b.open[page]) == 0 && (o.Evict == evictOptimal || page == step.Load) {
			t.Fatalf("%+v holds the finished page %d", step, page)
		}
	}
	due := 0
	for page := range b.held {
		if entry, ok := b.open[page][step.Load]; ok {
			due++
			if !slices.Contains(step.Join, entry) {
				t.Fatalf("%+v does not join %v", step, entry)
			}
			delete(b.open[page], step.Load)
			delete(b.open[step.Load], page)
		}
	}
	if due != len(step.Join) {
		t.Fatalf("%+v should join %d entries", step, due)
	}
}

// drawSizes returns uneven sizes, and a buffer from the least that will do upwards.
func drawSizes(t *rapid.T, m *predmatrix.Matrix, judge naiveBuffer, buffer int) ([]int64, int) {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "sizes"), 0))
	sizes, need := make([]int64, newProblem(m, Options{}).pages()), int64(2)
	for page := range sizes {
		sizes[page] = 1 + random.Int64N(1<<random.IntN(8))
	}
	for page, open := range judge.open {
		for partner := range open {
			need = max(need, sizes[page]+sizes[partner])
		}
	}
	if buffer == 0 {
		return sizes, 0
	}
	return sizes, int(need) + 10*(buffer-2)
}

func TestConformance(t *testing.T) {
	for _, plan := range Plans() {
		for _, evict := range evictions {
			check := rapid.MakeCheck(func(t *rapid.T) {
				m := drawMatrix(t)
				buffer := rapid.OneOf(rapid.IntRange(2, 12), rapid.IntRange(2, 150), rapid.Just(0)).Draw(t, "buffer")
				o := Options{Plan: plan, Evict: evict, Buffer: buffer}
				judge := newNaiveBuffer(m)
				if rapid.IntRange(0, 2).Draw(t, "sized") == 0 {
					o.Sizes, o.Buffer = drawSizes(t, m, judge, buffer)
				}
				steps := record(t, m, o)
				for _, step := range steps {
					judge.apply(t, step, o)
				}
				for page, open := range judge.open {
					if len(open) > 0 {
						t.Fatalf("page %d never meets %v", page, open)
					}
				}
				if plan != "nlj" && (buffer == 0 || o.Sizes == nil && buffer >= len(judge.open)) &&
					len(steps) != len(judge.open) {
					t.Fatalf("%d reads of %d pages that all fit", len(steps), len(judge.open))
				}
				if !reflect.DeepEqual(steps, record(t, m, o)) {
					t.Fatalf("a second run gives other steps")
				}
			})
			t.Run(plan+"/"+evict, func(t *testing.T) {
				t.Parallel()
				check(t)
			})
		}
	}
}
