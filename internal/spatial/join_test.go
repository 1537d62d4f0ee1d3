package spatial_test

import (
	"fmt"
	"iter"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/spatial/methods"
)

func streams(texts ...string) (inputs []seqjoin.Input) {
	for i, text := range texts {
		inputs = append(inputs, seqjoin.Stream(string(rune('a'+i)), strings.NewReader(text)))
	}
	return inputs
}

func collect[T any](t *testing.T, results iter.Seq2[T, error]) (all []T) {
	t.Helper()
	for result, err := range results {
		if err != nil {
			t.Fatalf("the join failed: %v", err)
		}
		all = append(all, result)
	}
	return all
}

func TestPairsAcrossTheDateLineAndThePoles(t *testing.T) {
	const places = "lat,lon\n0,179.5\n0,-179.5\n89.5,10\n89.5,-170\n-89.5,90\n-89.5,-90\n"
	for _, options := range []seqjoin.PointOptions{{Eps: new(111196.0), Unit: "m"}, {KNN: 1}} {
		pairs := collect(t, seqjoin.Points(t.Context(), options, streams(places)...))
		if len(pairs) != 3*(1+options.KNN) {
			t.Fatalf("got %v", pairs)
		}
		for _, p := range pairs {
			if p.A^1 != p.B || math.Round(p.Distance) != 111195 {
				t.Errorf("got %+v, want neighbouring rows 111,195 m apart", p)
			}
		}
	}
}

func liveBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestCopiesOfOnePointAreStreamed(t *testing.T) {
	const memory = 8 << 20
	copies := int64(1500) // their pairs take three times the memory
	if os.Getenv("SEQJOIN_LARGE") != "" {
		copies = 10000
	}
	options := seqjoin.PointOptions{Options: seqjoin.Options{Memory: memory, Threads: 2}, Eps: new(0.0)}
	before, want := liveBytes(), seqjoin.PointPair{B: 1}
	for pair, err := range seqjoin.Points(t.Context(), options, streams(strings.Repeat("3,4\n", int(copies)))...) {
		if err != nil || pair != want {
			t.Fatalf("got %+v and %v, want %+v", pair, err, want)
		}
		want.B++
		if want.B < copies {
			continue
		}
		if want.A%500 == 0 && liveBytes()-before > memory {
			t.Fatalf("%d bytes are live", liveBytes()-before)
		}
		want.A, want.B = want.A+1, want.A+2
	}
	if want.A != copies-1 {
		t.Errorf("the pairs end before %+v", want)
	}
}

func TestEveryMethodJoinsAGrid(t *testing.T) {
	const side = 15
	grid := "x,y\n"
	var pairs []seqjoin.PointPair
	var matches []seqjoin.ShapeMatch
	for a := range int64(side * side) {
		grid += fmt.Sprintf("%d,%d\n", a%side, a/side)
		for _, b := range []int64{a + 1, a + side} {
			if b < side*side && (b/side == a/side || b%side == a%side) {
				pairs = append(pairs, seqjoin.PointPair{A: a, B: b, Distance: 1})
				matches = append(matches, seqjoin.ShapeMatch{A: a, B: b})
			}
		}
	}
	small := seqjoin.Options{Buffer: 6, PageSize: 256}
	for _, method := range methods.Names() {
		points := seqjoin.PointOptions{Options: small, Eps: new(1.0), Method: method}
		if got := collect(t, seqjoin.Points(t.Context(), points, streams(grid)...)); !slices.Equal(got, pairs) {
			t.Errorf("%s: %d pairs, want %d", method, len(got), len(pairs))
		}
		shapes := seqjoin.ShapeOptions{Options: small, Eps: 1, Method: method}
		if method != "ego" { // it refuses shapes
			if got := collect(t, seqjoin.Shapes(t.Context(), shapes, streams(grid)...)); !slices.Equal(got, matches) {
				t.Errorf("%s: %d matches, want %d", method, len(got), len(matches))
			}
		}
	}
}

func TestShapesTakeADecimalMark(t *testing.T) {
	t.Parallel()
	const table = "x;y\n1,000;0\n1,500;0\n"
	for mark, want := range map[string]int{",": 1, ".": 0} {
		got := collect(t, seqjoin.Shapes(t.Context(), seqjoin.ShapeOptions{Eps: 1, Decimal: mark}, streams(table)...))
		if len(got) != want {
			t.Errorf("with the mark %q the matches are %v, want %d", mark, got, want)
		}
	}
}
