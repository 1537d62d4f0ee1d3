package schedule

import (
	"cmp"
	"slices"

	"github.com/seqjoin/seqjoin/clustering"
	"github.com/seqjoin/seqjoin/internal/base/disk"
)

const (
	// To save seeks, auto may add one read for every spareReads.
	spareReads = 10
	// aheadEffort is the effort of readAhead for each read, beyond its replay.
	aheadEffort = 200
	// costEffort is the effort of cost-based clustering for each entry.
	costEffort = 1500
)

// price returns the size of what route reads, and the time that this takes on the model disk.
func (p *problem) price(route itinerary) (volume int64, seconds float64) {
	var head Head
	var seeks int64
	for step := range p.steps(route) {
		volume += p.size(step.Load)
		if head.Seeks(p.matrix, step.Load) {
			seeks++
		}
	}
	return volume, disk.Usual.Seconds(seeks, p.inMeanPages(volume))
}

// saveSeeks replaces the itinerary that reads least by the one that takes least time on the
// model disk, among those that read at most a tenth more, and no more than square clusters.
func (s *search) saveSeeks() {
	if !s.fine {
		return
	}
	replay := s.replayEffort()
	effort := min(s.reads()*int64(cmp.Or(s.readCost, readWorth))+minEffort/2, maxEffort+entryEffort*s.entries)
	limit := s.volume + s.volume/spareReads
	if s.squareVolume > 0 {
		limit = min(limit, s.squareVolume)
	}
	minReads, minSeconds := s.best, -1.0
	try := func(name string, making int64, plan planner) {
		need := making + 2*replay + aheadEffort*s.reads()
		if need > effort {
			return
		}
		effort -= need
		route, err := s.plan(plan)
		if err != nil {
			return
		}
		route = s.readAhead(route)
		route.choice = name
		if volume, seconds := s.price(route); volume <= limit && (minSeconds < 0 || seconds < minSeconds) {
			s.best, minSeconds = route, seconds
		}
	}
	try(minReads.choice, 0, func(*problem) (itinerary, error) { return minReads, nil })
	if minSeconds < 0 {
		return
	}
	if s.tiles != nil {
		ascending := itinerary{visits: visitsOfTiles(inPageOrder(s.tiles))}
		try("tiles", countEffort*s.entries, func(p *problem) (itinerary, error) { return p.splitByEntry(ascending), nil })
		try("tiles", countEffort*s.entries, func(p *problem) (itinerary, error) {
			return p.splitByEntry(p.itineraryOf(inPageOrder(s.tiles))), nil
		})
		try("tiles", 0, func(*problem) (itinerary, error) { return ascending, nil })
		try("tiles", replay, func(p *problem) (itinerary, error) { return p.tour(ascending.visits) })
	}
	try("sorting", countEffort*s.entries, planners["sorting"])
	try("square", replay, planSquare)
	try("cost", costEffort*s.entries, planCost)
}

// inPageOrder returns a copy of tiles, with the pages of each as they lie on the disk.
func inPageOrder(tiles []clustering.Tile) []clustering.Tile {
	sorted := make([]clustering.Tile, len(tiles))
	for i, tile := range tiles {
		sorted[i] = clustering.Tile{
			Held: slices.Sorted(slices.Values(tile.Held)), Streamed: slices.Sorted(slices.Values(tile.Streamed)),
		}
	}
	return sorted
}
