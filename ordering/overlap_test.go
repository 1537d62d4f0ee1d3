package ordering

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
)

// Example 3 of Xiao, Zhang, Jia and Zhou.
func TestMaxOverlapOfThePaper(t *testing.T) {
	sizes := []int64{15, 4, 60, 6, 160, 805, 85, 200, 110, 70, 90, 60, 45, 10, 6, 200, 400, 242}
	clusters := [][]int32{{6, 8, 7, 16}, {17, 10, 9}, {9, 16, 15}, {5, 13}, {14, 11, 15, 12, 4, 0, 1, 3, 2, 13}}
	if got, err := MaxOverlap(clusters, sizes); err != nil || !slices.Equal(got, []int{0, 2, 4, 3, 1}) {
		t.Errorf("got %v, %v; want s1 s3 s5 s4 s2", got, err)
	}
}

func TestMaxOverlapSpansAsMuchAsPrim(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sizes := rapid.SliceOfN(rapid.Int64Range(1, 50), 20, 20).Draw(t, "sizes")
		clusters := rapid.SliceOfN(rapid.SliceOfNDistinct(rapid.Int32Range(0, 19), 0, 6, rapid.ID), 1, 15).Draw(t, "clusters")
		shared := func(a, b int) (sum int64) {
			for _, page := range clusters[a] {
				if slices.Contains(clusters[b], page) {
					sum += sizes[page]
				}
			}
			return sum
		}
		var want, got int64
		for tree := []int{0}; len(tree) < len(clusters); {
			next, maxOverlap := 0, int64(-1)
			for b := range clusters {
				for _, a := range tree {
					if !slices.Contains(tree, b) && shared(a, b) > maxOverlap {
						next, maxOverlap = b, shared(a, b)
					}
				}
			}
			tree, want = append(tree, next), want+maxOverlap
		}
		order, err := MaxOverlap(clusters, sizes)
		if err != nil || len(order) != len(clusters) ||
			len(slices.Compact(slices.Sorted(slices.Values(order)))) != len(clusters) {
			t.Fatalf("got %v, %v; want each cluster once", order, err)
		}
		// In a walk of a maximum tree, each cluster's parent is the earlier one that it overlaps most.
		for i, b := range order {
			var maxOverlap int64
			for _, a := range order[:i] {
				maxOverlap = max(maxOverlap, shared(a, b))
			}
			got += maxOverlap
		}
		if got != want {
			t.Fatalf("the order %v spans %d, want %d", order, got, want)
		}
	})
}

func TestMaxOverlapRefusesBadPages(t *testing.T) {
	for _, pages := range [][]int32{{-1}, {0, 0}, {1}, {2}} {
		if _, err := MaxOverlap([][]int32{pages}, []int64{3, 0}); err == nil {
			t.Errorf("%v is accepted", pages)
		}
	}
}
