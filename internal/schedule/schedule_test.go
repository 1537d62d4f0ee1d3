package schedule

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin/predmatrix"
)

func dense(int, int) bool { return true }

func TestBadOptions(t *testing.T) {
	for _, c := range []struct {
		options Options
		want    string
	}{
		{Options{Plan: "best"}, strings.Join(Plans(), ", ")},
		{Options{Evict: "fifo"}, "optimal, lru"},
		{Options{Buffer: 1}, "2 or more"},
		{Options{Buffer: -3}, "2 or more"},
	} {
		if _, err := New(build(2, 2, false, dense), c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v, want an error with %q", c.options, err, c.want)
		}
	}
}

func TestReadsOfNestedLoops(t *testing.T) {
	diagonal := func(r, c int) bool { return r == c }
	for _, c := range []struct {
		name, plan string
		matrix     *predmatrix.Matrix
		want       int
	}{
		{"two blocks of columns", "nlj", build(20, 6, false, dense), 6 + 2*20},
		{"blind to the marks", "nlj", build(20, 6, false, diagonal), 6 + 2*20},
		{"a triangle", "nlj", build(12, 12, true, diagonal), 12 + 9 + 6 + 2},
		{"marked pages only", "pm-nlj", build(20, 6, false, diagonal), 12},
		{"the smaller side fits", "pm-nlj", build(20, 3, false, dense), 23},
		// The last row finishes the three columns that it finds in the buffer.
		{"neither side fits", "pm-nlj", build(20, 6, false, dense), 20 + 20*6 - 3},
	} {
		if got := len(record(t, c.matrix, Options{Plan: c.plan, Evict: evictLRU, Buffer: 4})); got != c.want {
			t.Errorf("%s, %s: %d reads, want %d", c.plan, c.name, got, c.want)
		}
	}
}

func TestAutoReadsNoMoreThanSquare(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := drawMatrix(t)
		o := Options{Evict: rapid.SampledFrom(evictions).Draw(t, "evict"), Buffer: rapid.IntRange(2, 30).Draw(t, "buffer")}
		auto := len(record(t, m, o))
		o.Plan = "square"
		if square := len(record(t, m, o)); auto > square {
			t.Fatalf("auto reads %d pages, square %d", auto, square)
		}
	})
}

func TestAutoHoldsLittleOfABandThatFits(t *testing.T) {
	held := 0
	for _, step := range record(t,
		build(200, 200, false, func(r, c int) bool { return c == r || c == r+1 }), Options{Overlap: true}) {
		held += 1 - len(step.Drop)
		if held > 3 {
			t.Fatalf("%d pages are held at %+v", held, step)
		}
	}
}

func TestStepsStopEarlyAndStartAfresh(t *testing.T) {
	for _, plan := range Plans() {
		s, err := New(build(9, 9, false, dense), Options{Plan: plan, Buffer: 4})
		if err != nil {
			t.Fatal(err)
		}
		for step := range s.Steps() {
			if len(step.Join) > 0 {
				break
			}
		}
		if got := joins(s); got != 81 {
			t.Errorf("%s joins %d entries of 81 after a break", plan, got)
		}
	}
}

func joins(s *Schedule) int {
	n := 0
	for step := range s.Steps() {
		n += len(step.Join)
	}
	return n
}

func BenchmarkDense(b *testing.B) {
	benchmarkPlans(b, build(1000, 1000, false, dense), Plans(), 2, 100, 0)
}

func BenchmarkTenMillionEntries(b *testing.B) {
	const pages = 100_000
	builder, random := predmatrix.NewBuilder(pages, pages), rand.New(rand.NewPCG(1, 1))
	for i := range 100 * pages {
		builder.Mark(i/100, (i/100+random.IntN(5000))%pages)
	}
	benchmarkPlans(b, builder.Matrix(), []string{"auto", "square"}, 100)
}

func benchmarkPlans(b *testing.B, m *predmatrix.Matrix, plans []string, buffers ...int) {
	b.Helper()
	for _, plan := range plans {
		for _, buffer := range buffers {
			var s *Schedule
			prepare := func(b *testing.B) {
				var err error
				s, err = New(m, Options{Plan: plan, Buffer: buffer})
				if err != nil {
					b.Fatal(err)
				}
			}
			b.Run(fmt.Sprintf("%s/%d/plan", plan, buffer), func(b *testing.B) {
				for b.Loop() {
					prepare(b)
				}
			})
			b.Run(fmt.Sprintf("%s/%d/replay", plan, buffer), func(b *testing.B) {
				if s == nil {
					prepare(b)
				}
				for b.Loop() {
					joins(s)
				}
			})
		}
	}
}

func TestDefaultEvictionIsOptimal(t *testing.T) {
	m := build(30, 30, false, dense)
	unnamed, _ := New(m, Options{Buffer: 8})
	named, _ := New(m, Options{Buffer: 8, Evict: evictOptimal})
	if got, want := len(unnamed.route.visits), len(named.route.visits); got != want {
		t.Errorf("%d visits by default, and %d under optimal eviction", got, want)
	}
}
