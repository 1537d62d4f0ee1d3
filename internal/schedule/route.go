package schedule

// A Route is an order of reads that a join method brings along, in place of a plan.
// Every page that it names is read unless it is held, even with nothing left to join.
type Route struct {
	// Visits must bring together the pages of every marked entry.
	Visits []Visit
	// Evict names the method's eviction policy.
	Evict string
}

func (r *Route) plan(*problem) (itinerary, error) {
	return itinerary{visits: r.Visits, readsAll: true}, nil
}
