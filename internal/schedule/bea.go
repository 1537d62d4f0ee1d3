package schedule

import (
	"github.com/seqjoin/seqjoin/clustering"
	"github.com/seqjoin/seqjoin/ordering"
)

func init() { planners["bea"] = planBondEnergy }

// planBondEnergy is the method of Xiao, Zhang, Jia and Zhou, "Data Declustering
// and Cluster-Ordering Technique for Spatial Join Scheduling": bond-energy
// partitioning, then the maximum-overlap order. A page stands for the paper's
// object. clustering.BondEnergy and ordering.MaxOverlap state how its steps are read.
func planBondEnergy(p *problem) (itinerary, error) {
	o := clustering.Options{Buffer: max(int(p.capacity), 2)}
	if p.sizes != nil {
		o.RowSizes, o.ColSizes = p.sizes[:p.rows.end], p.sizes[p.rows.end:]
	}
	clusters, err := clustering.BondEnergy(p.matrix, o)
	if err != nil {
		return itinerary{}, err
	}
	visits := p.visitsOf(clusters)
	order, err := ordering.MaxOverlap(heldPages(visits), p.sizes)
	return inOrder(visits, order), err
}
