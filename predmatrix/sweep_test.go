package predmatrix

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin/frequency"
	"github.com/seqjoin/seqjoin/mrindex"
)

func square(x, y, side float64) []float64 { return []float64{x, y, x + side, y + side} }

// treeOf makes a page of each box, given as Lo followed by Hi.
func treeOf(boxes ...[]float64) *mrindex.Tree {
	var leaves []mrindex.Leaf
	for page, b := range boxes {
		leaves = append(leaves, mrindex.Leaf{Page: page, Box: mrindex.Box{Lo: b[:len(b)/2], Hi: b[len(b)/2:]}})
	}
	return mrindex.New(leaves)
}

func gap(a, b mrindex.Box, d int) float64 {
	switch {
	case a.Lo[d] > b.Hi[d]:
		return a.Lo[d] - b.Hi[d]
	case b.Lo[d] > a.Hi[d]:
		return b.Lo[d] - a.Hi[d]
	}
	return 0
}

func within(a, b mrindex.Box, eps float64) bool {
	for d := range a.Lo {
		if gap(a, b, d) > eps {
			return false
		}
	}
	return true
}

// drawLeaves follows a random walk, so that inner boxes prune, and mixes in
// extreme bounds.
func drawLeaves(t *rapid.T, dims, pages int, scale float64) []mrindex.Leaf {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	leaves := make([]mrindex.Leaf, rapid.SampledFrom([]int{300, 40, 17, 16, 2, 1, 0}).Draw(t, "leaves"))
	extremeShare := rapid.SampledFrom([]float64{0, 0.01, 0.5}).Draw(t, "extreme share")
	shuffled := rapid.Bool().Draw(t, "shuffled")
	extremes := []float64{math.Inf(-1), -math.MaxFloat64, -1e16, -5e-324, 0, 1e-17, 1, math.MaxFloat64, math.Inf(1)}
	bound := func(step int) float64 {
		if random.Float64() < extremeShare {
			return extremes[random.IntN(len(extremes))]
		}
		return float64(step) * scale
	}
	walk := make([]int, dims)
	for i := range leaves {
		box := mrindex.Box{Lo: make([]float64, dims), Hi: make([]float64, dims)}
		for d := range walk {
			walk[d] += random.IntN(5) - 2
			x, y := bound(walk[d]), bound(walk[d]+random.IntN(3))
			box.Lo[d], box.Hi[d] = min(x, y), max(x, y)
		}
		leaves[i] = mrindex.Leaf{Page: i * pages / len(leaves), Box: box}
		if shuffled {
			leaves[i].Page = random.IntN(pages)
		}
	}
	return leaves
}

func TestSweepEqualsAllPairs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		dims := rapid.SampledFrom([]int{2, 1, 4, 30}).Draw(t, "dims")
		pages := rapid.SampledFrom([]int{300, 25, 3, 5000}).Draw(t, "pages")
		scale := rapid.SampledFrom([]float64{0.1, 1, 5e-324, 1e307}).Draw(t, "scale")
		self := rapid.Bool().Draw(t, "self")
		r := drawLeaves(t, dims, pages, scale)
		rTree := mrindex.New(r)
		builder, want := builderOf(pages, pages, self), entrySet{}
		for range 2 {
			s, sTree := r, rTree
			if rapid.Bool().Draw(t, "two trees") {
				s = drawLeaves(t, dims, pages, scale)
				sTree = mrindex.New(s)
			}
			eps := rapid.SampledFrom([]float64{3 * scale, scale, 0, math.MaxFloat64, math.Inf(1)}).Draw(t, "eps")
			if len(r) > 0 && len(s) > 0 && rapid.Bool().Draw(t, "eps is a gap") {
				eps = gap(r[0].Box, s[len(s)/2].Box, 0)
			}
			var near func(a, b mrindex.Box) bool
			if rapid.Bool().Draw(t, "near") {
				symmetric := self && sTree == rTree
				near = func(a, b mrindex.Box) bool {
					return gap(a, b, 0)+gap(a, b, dims-1) <= eps && (symmetric || a.Lo[0] <= b.Hi[0])
				}
			}
			for _, a := range r {
				for _, b := range s {
					if within(a.Box, b.Box, eps) && (near == nil || near(a.Box, b.Box)) {
						want.mark(a.Page, b.Page, self)
					}
				}
			}
			builder.Sweep(rTree, sTree, eps, near)
			want.check(t, builder.Matrix())
		}
	})
}

func TestSweepKeepsAGapOfExactlyEps(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 5000 {
		x, y := math.Ldexp(random.NormFloat64(), random.IntN(80)), math.Ldexp(random.NormFloat64(), random.IntN(80))
		r, s := treeOf([]float64{x, x}, []float64{x, x}), treeOf([]float64{y, y}, []float64{y, y})
		eps := math.Abs(x - y)
		for eps, want := range map[float64]int{eps: 4, math.Nextafter(eps, 0): 0, -1: 0, math.NaN(): 0} {
			b := NewBuilder(2, 2)
			b.Sweep(r, s, eps, nil)
			if got := b.Matrix().Len(); got != want {
				t.Fatalf("%v and %v within %v: %d entries, want %d", x, y, eps, got, want)
			}
		}
	}
}

func TestSweepAvoidsNeedlessWork(t *testing.T) {
	const pages = 400
	tree := treeOf(slices.Repeat([][]float64{square(0, 0, 1)}, pages)...)
	calls := func(b *Builder) (count int) {
		b.Sweep(tree, tree, 0, func(_, _ mrindex.Box) bool { count++; return true })
		return count
	}
	self := NewSelfBuilder(pages)
	full, half := calls(NewBuilder(pages, pages)), calls(self)
	if again := calls(self); half > full*6/10 || again > half/100 {
		t.Errorf("near was called %d times in full, %d in a self-join and %d once all was marked", full, half, again)
	}
	if allocs := testing.AllocsPerRun(1, func() { calls(NewBuilder(pages, pages)) }); allocs > 150 {
		t.Errorf("%v allocations for over 600 pairs of inner nodes", allocs)
	}
}

func TestSweepDimensionIsTheOneThatSpreads(t *testing.T) {
	var items []item
	for i := range 16 {
		at := float64(i)
		items = append(items, item{box: mrindex.Box{Lo: []float64{0, math.Inf(-1), at}, Hi: []float64{1e9 * at, at, at}}})
	}
	if got := (&sweeper{eps: 1}).sweepDimension(items, items); got != 2 {
		t.Errorf("dimension %d, want 2", got)
	}
}

func BenchmarkSweepGenome(b *testing.B) {
	const pages, windows, window, edits = 1000, 3597, 500, 5
	random := rand.New(rand.NewPCG(1, 2))
	var leaves []mrindex.Leaf
	letters := make([]byte, windows+window-1)
	for page := range pages {
		for i := range letters {
			letters[i] = byte(random.IntN(4))
		}
		leaves = append(leaves, mrindex.SequenceLeaves(page, letters, 4, window, 64, edits)...)
	}
	tree := mrindex.New(leaves)
	for b.Loop() {
		NewSelfBuilder(pages).Sweep(tree, tree, edits, func(x, y mrindex.Box) bool {
			return frequency.BoxDistance(x.Lo, x.Hi, y.Lo, y.Hi, window) <= edits
		})
	}
}

func BenchmarkSweepWalk(b *testing.B) {
	const pages = 100_000
	for name, dims := range map[string]int{"2d": 2, "128d": 128} {
		b.Run(name, func(b *testing.B) {
			random := rand.New(rand.NewPCG(1, 2))
			boxes, walk := make([][]float64, pages), make([]float64, dims)
			for i := range boxes {
				for d := range walk {
					walk[d] += random.NormFloat64()
				}
				boxes[i] = slices.Concat(walk, walk)
			}
			tree := treeOf(boxes...)
			for b.Loop() {
				NewSelfBuilder(pages).Sweep(tree, tree, 2, nil)
			}
		})
	}
}
