package mrindex

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// checkedLeaves returns the leaves under n, after checking that each node on
// the way bounds its own tightly.
func checkedLeaves(t *testing.T, tree *Tree, n Node) []Leaf {
	t.Helper()
	lo, hi := tree.Pages(n)
	first, end := tree.Children(n)
	if first == end {
		return []Leaf{{lo, tree.Box(n)}}
	}
	var leaves []Leaf
	for child := first; child < end; child++ {
		leaves = append(leaves, checkedLeaves(t, tree, child)...)
	}
	var boxes []Box
	wantMin, wantMax := math.MaxInt, 0
	for _, leaf := range leaves {
		boxes = append(boxes, leaf.Box)
		wantMin, wantMax = min(wantMin, leaf.Page), max(wantMax, leaf.Page)
	}
	if !reflect.DeepEqual(tree.Box(n), naiveCover(boxes)) || lo != wantMin || hi != wantMax {
		t.Fatalf("node %d does not bound its leaves tightly", n)
	}
	return leaves
}

func TestTreeHoldsItsLeaves(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, count := range []int{1, 2, fanout, fanout + 1, fanout * fanout, fanout*fanout + 1, 5000} {
		leaves := make([]Leaf, count)
		for i := range leaves {
			x, y := random.NormFloat64(), random.NormFloat64()
			leaves[i] = Leaf{random.IntN(1000), Box{[]float64{x, y}, []float64{x + 1, y}}}
		}
		tree := New(leaves)
		if root, ok := tree.Root(); !ok || !reflect.DeepEqual(checkedLeaves(t, tree, root), leaves) {
			t.Errorf("a tree of %d leaves does not give them back", count)
		}
	}
}

func TestEmptyAndUnboundedBoxes(t *testing.T) {
	empty := Leaf{0, Box{[]float64{1}, []float64{0}}}
	for _, leaves := range [][]Leaf{nil, {empty}} {
		if _, ok := New(leaves).Root(); ok {
			t.Errorf("the tree of %v has a root", leaves)
		}
	}
	tree := New([]Leaf{empty, {1, Box{[]float64{math.NaN()}, []float64{math.NaN()}}}})
	root, _ := tree.Root()
	want := []Leaf{{1, Box{[]float64{math.Inf(-1)}, []float64{math.Inf(1)}}}}
	if got := checkedLeaves(t, tree, root); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSearchEqualsScan(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		at := rapid.Float64Range(0, 100).Draw(t, "at")
		holds := func(b Box) bool { return b.Lo[0] <= at && at <= b.Hi[0] }
		var leaves []Leaf
		var want []int
		for page := range rapid.IntRange(0, 300).Draw(t, "pages") {
			lo := rapid.Float64Range(0, 100).Draw(t, "lo")
			leaves = append(leaves, Leaf{page, Box{[]float64{lo}, []float64{lo + 10}}})
			if holds(leaves[page].Box) {
				want = append(want, page)
			}
		}
		tree := New(leaves)
		pages := tree.Search(func(n Node, _ int) bool { return holds(tree.Box(n)) })
		if got := slices.Collect(pages); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
		for range pages {
			break // the runtime panics if the search goes on
		}
	})
}
