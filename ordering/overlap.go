package ordering

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/unionfind"
)

// MaxOverlap returns the indexes of the clusters in the approximate
// maximum-overlap order of Xiao, Zhang, Jia and Zhou, "Data Declustering and
// Cluster-Ordering Technique for Spatial Join Scheduling". Two clusters overlap
// by the total size of the pages that they share. The order is a depth-first walk
// of a maximum spanning tree of the overlaps. As in the paper's example, it starts
// at the first cluster and takes the heaviest branch first. Clusters that no
// overlap connects get trees of their own.
//
// sizes gives each page a positive size; nil means that all are equal. As in
// Tour, beyond about four million pairs a page links only clusters that are near
// each other among those that hold it. The result is deterministic.
//
// A negative page, one without a size, or one listed twice in a cluster is an error.
func MaxOverlap(clusters [][]int32, sizes []int64) ([]int, error) {
	overlaps, err := findOverlaps(clusters, sizes)
	if err != nil {
		return nil, err
	}
	branches := spanningForest(len(clusters), overlaps)
	order, visited := make([]int, 0, len(clusters)), make([]bool, len(clusters))
	var stack []int32
	for root := range clusters {
		stack = append(stack, int32(root))
		for len(stack) > 0 {
			at := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if visited[at] {
				continue
			}
			order, visited[at] = append(order, int(at)), true
			for _, next := range slices.Backward(branches[at]) {
				stack = append(stack, next)
			}
		}
	}
	return order, nil
}

type overlap struct {
	edge
	size int64
}

func findOverlaps(clusters [][]int32, sizes []int64) ([]overlap, error) {
	holders, err := clustersByPage(clusters)
	if err != nil {
		return nil, err
	}
	if sizes == nil {
		sizes = slices.Repeat([]int64{1}, holders.Len())
	}
	var (
		overlaps []overlap
		reach    = reachWithin(&holders, pairBudget)
		passed   = make([]int, holders.Len()) // by page: its clusters up to the current one
		shared   = make([]int64, len(clusters))
	)
	for a, pages := range clusters {
		first := len(overlaps)
		for _, page := range pages {
			if int(page) >= len(sizes) || sizes[page] <= 0 {
				return nil, fmt.Errorf("cluster %d lists page %d: give it a positive size", a, page)
			}
			passed[page]++
			later := holders.At(int(page))[passed[page]:]
			for _, b := range later[:min(reach, len(later))] {
				if int(b) == a {
					return nil, fmt.Errorf("cluster %d lists page %d twice", a, page)
				}
				if shared[b] == 0 {
					overlaps = append(overlaps, overlap{edge: edge{int32(a), b}})
				}
				shared[b] += min(sizes[page], math.MaxInt64-shared[b])
			}
		}
		for i := first; i < len(overlaps); i++ {
			b := overlaps[i].b
			overlaps[i].size, shared[b] = shared[b], 0
		}
	}
	return overlaps, nil
}

// spanningForest is Kruskal's algorithm. It returns each cluster's neighbours, heaviest first.
func spanningForest(clusters int, overlaps []overlap) [][]int32 {
	slices.SortFunc(overlaps, func(x, y overlap) int {
		if x.size != y.size {
			return cmp.Compare(y.size, x.size)
		}
		// Among equals, clusters that stand near each other make a path rather than a star.
		return cmp.Or(cmp.Compare(x.b-x.a, y.b-y.a), cmp.Compare(x.a, y.a))
	})
	trees := make([]unionfind.Node[struct{}], clusters)
	branches := make([][]int32, clusters)
	for _, o := range overlaps {
		if a, b := trees[o.a].Root(), trees[o.b].Root(); a != b {
			a.Union(b)
			branches[o.a], branches[o.b] = append(branches[o.a], o.b), append(branches[o.b], o.a)
		}
	}
	return branches
}
