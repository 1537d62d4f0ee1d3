package ordering

import "slices"

// Tour returns the indexes of the clusters in the order of the greedy tour of
// Kahveci, Lang and Singh, "Joining Massive High-Dimensional Datasets". The
// sharing graph links two clusters by the number of pages that they share. The
// tour takes its edges from the heaviest down, and skips one that would close a
// cycle or give a cluster a third neighbour.
//
// Where the clusters share pages in more than about four million pairs, a page
// links only clusters that are near each other among those that hold it, and a
// weight may be too low. Time and memory thus stay about linear in the input.
// The result is deterministic.
//
// A negative page, or one listed twice in a cluster, is an error.
func Tour(clusters [][]int32) ([]int, error) {
	graph, err := newSharingGraph(clusters, pairBudget)
	if err != nil {
		return nil, err
	}
	paths := make(paths, len(clusters))
	for i := range paths {
		paths[i].otherEnd = int32(i)
	}
	for _, edges := range slices.Backward(graph) {
		for _, e := range edges {
			paths.link(e.a, e.b)
		}
	}
	return paths.walk(), nil
}

// paths holds, by cluster, its place on one of a set of disjoint paths.
type paths []struct {
	neighbours [2]int32
	degree     int32
	otherEnd   int32 // kept true only at the ends of a path
}

// link joins a and b if they end two different paths.
func (p paths) link(a, b int32) {
	if p[a].degree == 2 || p[b].degree == 2 || p[a].otherEnd == b {
		return
	}
	endA, endB := p[a].otherEnd, p[b].otherEnd
	p[endA].otherEnd, p[endB].otherEnd = endB, endA
	p[a].neighbours[p[a].degree], p[b].neighbours[p[b].degree] = b, a
	p[a].degree++
	p[b].degree++
}

// walk lists the paths one after another, each from its lower end.
func (p paths) walk() []int {
	order := make([]int, 0, len(p))
	for start, first := range p {
		if first.degree == 2 || int(first.otherEnd) < start {
			continue
		}
		order = append(order, start)
		for prev, at := int32(-1), int32(start); at != first.otherEnd; {
			next := p[at].neighbours[0]
			if next == prev {
				next = p[at].neighbours[1]
			}
			prev, at = at, next
			order = append(order, int(at))
		}
	}
	return order
}
