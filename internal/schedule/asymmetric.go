package schedule

import (
	"github.com/seqjoin/seqjoin/internal/schedule/mincut"
)

func init() { planners["asymmetric"] = planAsymmetric }

// planAsymmetric is AC of Shekhar, Lu, Chawla and Ravada, "Efficient
// Join-Index-Based Spatial-Join Processing: A Clustering Approach". The pages of
// the smaller side are the nodes of a hypergraph, and each page of the other is
// a net around its partners. Each part of B-1 nodes is held in turn, while its
// sorted partners pass through the last frame.
//
// Package mincut stands in for hMetis. It counts a net once for each part that
// it spans: the true cost by the paper's Lemma 1, and the refinement proposed
// there. The paper leaves the order of parts open; here it is that of the bisection.
func planAsymmetric(p *problem) (itinerary, error) {
	smaller, larger := p.sidesBySize()
	pages := smaller.marked()
	nodes := make([]int32, smaller.end-smaller.first)
	for node, page := range pages {
		nodes[page-smaller.first] = int32(node)
	}
	var nets mincut.Nets
	var net []int32
	for i := range int(larger.end - larger.first) {
		net = net[:0]
		for _, partner := range larger.partners(i) {
			net = append(net, nodes[partner])
		}
		nets.Add(net...)
	}
	var route itinerary
	set := p.newPageSet()
	for _, part := range mincut.Partition(pages, &nets, p.buffer-1) {
		route.visits = append(route.visits, smaller.block(part, set))
	}
	return route, nil
}
