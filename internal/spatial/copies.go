package spatial

import (
	"math"
	"math/bits"
	"slices"
)

// maxPlaces is how many places are watched at once, so that the table stays in a core's cache.
const maxPlaces = 1 << 14

// Copies finds rows that are nobody's nearest neighbour, because enough lower rows have the very same
// coordinates and win every tie. It watches the frequent places; one that it misses only costs time.
type Copies struct {
	Surplus     RowSet
	rows, count int64 // all, and the surplus
	k           int   // one copy more is kept, since a row is not its own neighbour
	places      []watchedPlace
	coordinates []float64 // of the places
	shift       int       // from a hash to a place
}

type watchedPlace struct {
	copies int
	// credit rises with each copy, and falls with each other place that hashes to the slot. At 0 that place takes the
	// slot over.
	credit int
}

// NewCopies is for k neighbours among points of so many dimensions.
func NewCopies(k, dims int, budget int64) *Copies {
	placeBits := bits.Len64(uint64(min(budget/8/int64(8*dims+16), maxPlaces)) / 2)
	return &Copies{
		k: k, shift: 64 - placeBits, places: make([]watchedPlace, 1<<placeBits), coordinates: make([]float64, dims<<placeBits),
	}
}

// Add takes the rows in their order.
func (c *Copies) Add(row int64, coordinates []float64) {
	c.rows++
	var hash uint64
	for _, x := range coordinates {
		hash = (bits.RotateLeft64(hash, 23) ^ bits.RotateLeft64(math.Float64bits(x), 32)) * 0x9e3779b97f4a7c15
	}
	slot := int(hash >> c.shift)
	place, watched := &c.places[slot], c.coordinates[slot*len(coordinates):][:len(coordinates)]
	switch {
	case slices.Equal(watched, coordinates):
		if place.copies > c.k {
			c.Surplus.Add(row)
			c.count++
		}
		place.copies++
		place.credit++
	case place.credit > 0:
		place.credit--
	default:
		copy(watched, coordinates)
		*place = watchedPlace{copies: 1}
	}
}

// AreWorthRemoving reports whether comparing the surplus rows with one another may cost more than a pass over all rows.
// It is false for a nil Copies.
func (c *Copies) AreWorthRemoving() bool {
	return c != nil && c.count > 0 && float64(c.count)*float64(c.count) >= 64*float64(c.rows)
}
