package schedule

import (
	"errors"
	"slices"

	"github.com/seqjoin/seqjoin/clustering"
	"github.com/seqjoin/seqjoin/ordering"
)

// visitsOf makes one visit of each cluster.
func (p *problem) visitsOf(clusters []clustering.Cluster) []Visit {
	visits := make([]Visit, len(clusters))
	set := p.newPageSet()
	for i, c := range clusters {
		set.addAll(p.rows.first, c.Rows)
		set.addAll(p.cols.first, c.Cols)
		visits[i].Hold = set.take()
	}
	return visits
}

var errTourTooLarge = errors.New("the tour does not fit into memory")

// tour puts visits into the order of the greedy tour of the pages they read.
func (p *problem) tour(visits []Visit) (itinerary, error) {
	clusters := pagesOf(visits)
	if p.searching && p.memory > 0 && p.tourBytes(clusters) > p.memory {
		return itinerary{}, errTourTooLarge
	}
	order, err := ordering.Tour(clusters)
	return inOrder(visits, order), err
}

// tourBytes counts the pairs of clusters that share each page, up to the number at which a tour stops counting.
func (p *problem) tourBytes(clusters [][]int32) int64 {
	const pairBytes, maxPairs = 16, 1 << 22
	var pairs int64
	holders := make([]int32, p.pages())
	for _, pages := range clusters {
		for _, page := range pages {
			pairs += int64(holders[page])
			holders[page]++
		}
	}
	return pairBytes * min(pairs, maxPairs, int64(len(clusters))*int64(len(clusters))/2)
}

func pagesOf(visits []Visit) [][]int32 {
	clusters := make([][]int32, len(visits))
	for i, v := range visits {
		clusters[i] = convert[int32](slices.Concat(v.Hold, v.Stream))
	}
	return clusters
}

func inOrder(visits []Visit, order []int) itinerary {
	ordered := make([]Visit, len(order))
	for i, from := range order {
		ordered[i] = visits[from]
	}
	return itinerary{visits: ordered}
}

func convert[To, From ~int32](pages []From) []To {
	converted := make([]To, len(pages))
	for i, page := range pages {
		converted[i] = To(page)
	}
	return converted
}

// clusteringOptions describes the buffer to a clustering that accepts sizes.
func (p *problem) clusteringOptions() clustering.Options {
	o := clustering.Options{Buffer: max(int(p.capacity), 2)}
	if p.sizes != nil {
		o.RowSizes, o.ColSizes = p.sizes[:p.rows.end], p.sizes[p.rows.end:]
	}
	return o
}
