package schedule

import (
	"math/rand/v2"

	"github.com/seqjoin/seqjoin/clustering"
)

func init() {
	planners["square"] = planSquare
	planners["random-square"] = planRandomSquare
}

// planSquare visits the square clusters in the order of the greedy tour.
func planSquare(p *problem) (itinerary, error) {
	visits, err := squareVisits(p)
	if err != nil {
		return itinerary{}, err
	}
	return p.tour(visits)
}

// planRandomSquare visits the same clusters in a random order, which shows what
// the tour saves. The seed is fixed so that runs repeat.
func planRandomSquare(p *problem) (itinerary, error) {
	visits, err := squareVisits(p)
	if err != nil {
		return itinerary{}, err
	}
	random := rand.New(rand.NewPCG(1, 2))
	random.Shuffle(len(visits), func(i, j int) { visits[i], visits[j] = visits[j], visits[i] })
	return itinerary{visits: visits}, nil
}

func squareVisits(p *problem) ([]Visit, error) {
	clusters, err := clustering.Square(p.matrix, clustering.Options{Buffer: p.buffer})
	return p.visitsOf(clusters), err
}
