package schedule

func init() { planners["pm-nlj"] = planMarkedLoops }

// planMarkedLoops is pm-NLJ of Kahveci, Lang and Singh, "Joining Massive
// High-Dimensional Datasets". If the marked pages of the smaller side fit into
// the buffer with a frame to spare, they stay while the other side passes.
// Otherwise each marked page of the larger side is held in turn, while its
// partners pass through the other B-1 frames. The smaller side is read as the
// one with fewer marked pages.
func planMarkedLoops(p *problem) (itinerary, error) {
	larger, smaller := p.rows, p.cols
	if len(larger.marked()) < len(smaller.marked()) {
		larger, smaller = smaller, larger
	}
	if len(smaller.marked()) < p.buffer {
		return itinerary{visits: p.blocks(smaller, p.buffer-1)}, nil
	}
	return itinerary{visits: p.blocks(larger, 1)}, nil
}
