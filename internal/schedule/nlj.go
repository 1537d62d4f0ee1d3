package schedule

import "slices"

func init() { planners["nlj"] = planNestedLoops }

// planNestedLoops is the block nested loop join: each block of B-1 pages of the
// smaller side meets every page of the other, marked or not. In a self matrix a
// block meets only itself and the pages after it. The itinerary takes memory
// for the pages, not for the reads.
func planNestedLoops(p *problem) (itinerary, error) {
	outer, inner := p.rows, p.cols
	if p.matrix.Cols() < p.matrix.Rows() {
		outer, inner = inner, outer
	}
	var visits []Visit
	stream := inner.all()
	for block := range slices.Chunk(outer.all(), p.buffer-1) {
		if p.matrix.Self() {
			stream = stream[len(block):]
		}
		visits = append(visits, Visit{Hold: block, Stream: stream})
	}
	if p.sizes != nil { // its visits may yet be split
		return itinerary{visits: visits, readsAll: true}, nil
	}
	// A block's pages are done with. The next visit asks for all the others
	// again, in ascending order.
	nextUse := func(r request) int64 {
		block := visits[r.visit].Hold
		if r.visit == len(visits)-1 || (block[0] <= r.page && r.page <= block[len(block)-1]) {
			return never
		}
		return int64(r.visit+1)*int64(p.pages()) + int64(r.page)
	}
	return itinerary{visits: visits, readsAll: true, nextUse: nextUse}, nil
}
