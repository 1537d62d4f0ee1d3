package clustering

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin/internal/base/disk"
	"github.com/seqjoin/seqjoin/predmatrix"
)

func drawGraph(t *rapid.T) (*predmatrix.Matrix, graph) {
	rows, cols := rapid.IntRange(1, 30).Draw(t, "rows"), rapid.IntRange(1, 30).Draw(t, "cols")
	b, self := predmatrix.NewBuilder(rows, cols), rapid.Bool().Draw(t, "self")
	if self {
		b, cols = predmatrix.NewSelfBuilder(rows), rows
	}
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	for range 1 + random.IntN(150) {
		r, c := random.IntN(rows), random.IntN(cols)
		if self {
			r, c = min(r, c), max(r, c)
		}
		b.Mark(r, c)
	}
	m := b.Matrix()
	g, err := newGraph(m)
	if err != nil {
		t.Fatal(err)
	}
	return m, g
}

// readingTime prices some pages from scratch.
func readingTime(g graph, pages []int32) float64 {
	pages = slices.Compact(slices.Sorted(slices.Values(pages)))
	var seeks int64
	for i, page := range pages {
		if i == 0 || page != pages[i-1]+1 || page == g.firstCol {
			seeks++
		}
	}
	return disk.Usual.Seconds(seeks, float64(len(pages)))
}

func TestThresholdAlgorithmEqualsPlainSearch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, g := drawGraph(t)
		buffer, open := rapid.IntRange(2, 20).Draw(t, "buffer"), slices.Clone(g.links)
		for c := newGrower(g, m, buffer); len(open) > 0; c.reset() {
			var pages []int32
			added := func(l link) (cost float64) {
				need := len(pages)
				for _, page := range l {
					if !slices.Contains(pages, page) {
						need++
						cost += readingTime(g, append(pages, page)) - readingTime(g, pages)
					}
				}
				if need > buffer {
					return math.Inf(1)
				}
				return cost
			}
			entry := c.density.draw(c.assigned)
			checkSeed(t, m, g, open, g.links[entry])
			for entry != none {
				c.cover(entry)
				pages = slices.Compact(slices.Sorted(slices.Values(append(pages, g.links[entry][:]...))))
				open = slices.DeleteFunc(open, func(l link) bool {
					return slices.Contains(pages, l[0]) && slices.Contains(pages, l[1])
				})
				want, got := math.Inf(1), math.Inf(1)
				for _, l := range open {
					want = min(want, added(l))
				}
				entry = c.cheapest()
				if entry != none {
					got = added(g.links[entry])
				}
				if math.Abs(got-want) > 1e-9 || c.unassigned != len(open) {
					t.Fatalf("with %v held: the choice adds %v, want %v; %d entries left, want %d",
						pages, got, want, c.unassigned, len(open))
				}
			}
		}
	})
}

func checkSeed(t *rapid.T, m *predmatrix.Matrix, g graph, open []link, seed link) {
	bucket := func(l link) int { return int(l[0])*10/m.Rows()*10 + int(l[1]-g.firstCol)*10/m.Cols() }
	counts := make([]int, 100)
	for _, l := range open {
		counts[bucket(l)]++
	}
	if !slices.Contains(open, seed) || counts[bucket(seed)] != slices.Max(counts) {
		t.Fatalf("the seed %v is no open entry of the fullest bucket", seed)
	}
}
