package ordering

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func sharedPages(a, b []int32) int {
	n := 0
	for _, page := range a {
		if slices.Contains(b, page) {
			n++
		}
	}
	return n
}

func drawClusters(t *rapid.T) [][]int32 {
	cluster := rapid.SliceOfNDistinct(rapid.Int32Range(0, 30), 0, 8, rapid.ID)
	return rapid.SliceOfN(cluster, 0, 40).Draw(t, "clusters")
}

func checkPermutation(t rapid.TB, order []int, n int) {
	t.Helper()
	sorted := slices.Compact(slices.Sorted(slices.Values(order)))
	if len(order) != n || len(sorted) != n || (n > 0 && (sorted[0] != 0 || sorted[n-1] != n-1)) {
		t.Fatalf("%v does not visit each of %d clusters once", order, n)
	}
}

func TestSharingGraphEqualsNaive(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		clusters := drawClusters(t)
		graph, err := newSharingGraph(clusters, pairBudget)
		if err != nil {
			t.Fatal(err)
		}
		got := map[edge]int{}
		for weight, edges := range graph {
			for _, e := range edges {
				got[e] += weight
			}
		}
		for b := range clusters {
			for a := range b {
				if weight, want := got[edge{int32(a), int32(b)}], sharedPages(clusters[a], clusters[b]); weight != want {
					t.Fatalf("clusters %d and %d share %d pages, not %d", a, b, want, weight)
				}
			}
		}
	})
}

// However ties are broken, the greedy rule leaves out an edge only if links at
// least as heavy give one of its ends two neighbours, or already connect them.
func TestTourIsGreedy(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		clusters := drawClusters(t)
		order, err := Tour(clusters)
		if err != nil {
			t.Fatal(err)
		}
		checkPermutation(t, order, len(clusters))
		link := make([]int, len(order)+1) // at i: the weight between stops i-1 and i
		for i := 1; i < len(order); i++ {
			link[i] = sharedPages(clusters[order[i-1]], clusters[order[i]])
		}
		for j := range order {
			for i := range j {
				blocked := max(min(link[i], link[i+1]), min(link[j], link[j+1]), slices.Min(link[i+1:j+1]))
				if weight := sharedPages(clusters[order[i]], clusters[order[j]]); weight > blocked {
					t.Fatalf("%v passes over the edge %d-%d of weight %d", order, order[i], order[j], weight)
				}
			}
		}
	})
}

// The full sharing graph of these clusters has five billion edges.
func TestTourWhenAllShareOnePage(t *testing.T) {
	const n = 100_000
	clusters := make([][]int32, n)
	for i := range clusters {
		clusters[i] = []int32{0, int32(1 + i%(n/2))}
	}
	order, err := Tour(clusters)
	if err != nil {
		t.Fatal(err)
	}
	checkPermutation(t, order, n)
	saved := 0
	for i := 1; i < n; i++ {
		saved += sharedPages(clusters[order[i-1]], clusters[order[i]])
	}
	if best := n - 1 + n/2; saved < best*99/100 {
		t.Errorf("the tour saves %d reads of a possible %d", saved, best)
	}
}

func TestTourRefusesBadPages(t *testing.T) {
	for _, clusters := range [][][]int32{{{0, -1}}, {{1}, {2, 1, 2}}} {
		if _, err := Tour(clusters); err == nil {
			t.Errorf("%v is accepted", clusters)
		}
	}
}
