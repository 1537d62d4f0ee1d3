package schedule

import (
	"slices"

	"github.com/seqjoin/seqjoin/clustering"
)

func init() { planners["cost"] = planCost }

// planCost is the cost-based clustering of Kahveci, Lang and Singh, "Joining
// Massive High-Dimensional Datasets", in the order of their greedy tour.
// clustering.Cost states how its steps are read. The paper's "optimal disk
// scheduling" within a cluster is read as one ascending pass over its pages.
func planCost(p *problem) (itinerary, error) {
	clusters, err := clustering.Cost(p.matrix, clustering.Options{Buffer: p.buffer})
	if err != nil {
		return itinerary{}, err
	}
	visits := p.visitsOf(clusters)
	for _, v := range visits {
		slices.Sort(v.Hold)
	}
	return p.tour(visits)
}
