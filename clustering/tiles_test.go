package clustering

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin/ordering"
)

func TestTilesFitAndCoverEveryEntry(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, g := drawGraph(t)
		buffer := rapid.IntRange(2, 9).Draw(t, "buffer")
		tiler, err := NewTiler(m, Options{Buffer: buffer})
		if err != nil {
			t.Fatal(err)
		}
		to := rapid.SampledFrom([]int{m.Rows(), g.pages}).Draw(t, "to")
		grown := tiler.Grow(Growth{
			To: int32(to), Share: rapid.Float64Range(0, 1).Draw(t, "share"),
			Bias: 0.1, Effort: rapid.IntRange(0, 9).Draw(t, "effort"),
		})
		for _, tiles := range [][]Tile{grown, tiler.Anneal(grown, 2000, 0.3)} {
			var pages [][]int32
			for _, tile := range tiles {
				if len(tile.Held) >= buffer {
					t.Fatalf("%v leaves no frame of %d", tile, buffer)
				}
				pages = append(pages, slices.Concat(tile.Held, tile.Streamed))
			}
			if order, err := ordering.Tour(pages); err != nil || len(order) != len(tiles) {
				t.Fatalf("the tour of %v is %v, %v", pages, order, err)
			}
			for _, l := range g.links {
				covered := false
				for i, tile := range tiles {
					both := slices.Contains(pages[i], l[0]) && slices.Contains(pages[i], l[1])
					covered = covered ||
						both && (l[0] == l[1] || slices.Contains(tile.Held, l[0]) || slices.Contains(tile.Held, l[1]))
				}
				if !covered {
					t.Fatalf("%v is in none of %v", l, tiles)
				}
			}
		}
	})
}
