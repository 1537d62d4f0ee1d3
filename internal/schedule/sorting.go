package schedule

func init() { planners["sorting"] = planSorting }

// planSorting is the heuristic of Valduriez, "Join Indices", as given by Shekhar,
// Lu, Chawla and Ravada, "Efficient Join-Index-Based Spatial-Join Processing: A
// Clustering Approach". It holds B-1 pages of one side at a time, in their
// order, while their sorted partners pass through the last frame. The side held
// is read as the smaller one, as in that paper's experiments.
func planSorting(p *problem) (itinerary, error) {
	smaller, _ := p.sidesBySize()
	return itinerary{visits: p.blocks(smaller, p.buffer-1)}, nil
}

// sidesBySize compares the sides by their marked pages. In a tie the rows are smaller.
func (p *problem) sidesBySize() (smaller, larger side) {
	if len(p.cols.marked()) < len(p.rows.marked()) {
		return p.cols, p.rows
	}
	return p.rows, p.cols
}
