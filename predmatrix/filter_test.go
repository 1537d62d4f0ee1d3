package predmatrix

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin/mrindex"
)

func TestFilterAgainstPlainIntersection(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	children := func(offset float64) (items []item, cover mrindex.Box) {
		var bounds [][]float64
		for range 2 + random.IntN(8) {
			bounds = append(bounds,
				square(offset+float64(random.IntN(20)), offset+float64(random.IntN(20)), float64(random.IntN(6))))
		}
		tree := treeOf(bounds...)
		root, _ := tree.Root()
		var s side
		s.load(tree, &item{node: root})
		return s.items, tree.Box(root)
	}
	stricter := 0
	for range 2000 {
		eps := float64(random.IntN(3))
		r, rCover := children(0)
		s, sCover := children(6)
		f := newFilter(2, eps)
		rKept, sKept := f.apply(slices.Clone(r), slices.Clone(s), rCover, sCover)
		check := func(all, kept, others []item, otherCover mrindex.Box) {
			for _, it := range all {
				isKept := slices.ContainsFunc(kept, func(k item) bool { return k.node == it.node })
				needed := slices.ContainsFunc(others, func(o item) bool { return within(it.box, o.box, eps) })
				// A child lies in its parent, so it meets the intersection of
				// the parents exactly if it meets the other one.
				plain := within(it.box, otherCover, eps)
				if needed && !isKept || isKept && !plain {
					t.Fatalf("%v: needed %v, kept %v, kept by the plain filter %v", it.box, needed, isKept, plain)
				}
				if plain && !isKept && len(kept) > 0 {
					stricter++
				}
			}
		}
		check(r, rKept, s, sCover)
		check(s, sKept, r, rCover)
	}
	if stricter == 0 {
		t.Error("the iterated filter never dropped more than the plain one")
	}
}

// Two sets of points that alternate along a line lose one point at each end in
// a pass, so what is left counts the passes.
func TestFilterStopsAfterTauIterations(t *testing.T) {
	const count = 50
	var sides [2][]item
	for i := range 2 * count {
		at := []float64{float64(i)}
		sides[i%2] = append(sides[i%2], item{box: mrindex.Box{Lo: at, Hi: at}})
	}
	cover := func(items []item) mrindex.Box {
		return mrindex.Box{Lo: items[0].box.Lo, Hi: items[count-1].box.Hi}
	}
	f := newFilter(1, 0)
	r, s := f.apply(sides[0], sides[1], cover(sides[0]), cover(sides[1]))
	if want := count - 2*tau; len(r) != want || len(s) != want {
		t.Errorf("kept %d and %d, want %d of each", len(r), len(s), want)
	}
}
