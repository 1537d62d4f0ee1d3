package spatial

import (
	"math"
	"sync/atomic"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/internal/vectors"
)

// Bounds go with a page of A in the buffer during a Search, and hold what is known of its records.
type Bounds struct {
	homes []int32
	// A bound holds the bits of a float64, which workers lower as they go;
	// a lost update only leaves another bound that is also true.
	bounds []uint64
}

// AtHome reports whether a page of B is a record's home: the page that it meets in the first join.
func (b *Bounds) AtHome(record, page int) bool { return int(b.homes[record]) == page }

// Of returns a record's bound, in the second join.
func (b *Bounds) Of(record int) float64 {
	return math.Float64frombits(atomic.LoadUint64(&b.bounds[record]))
}

// Max returns the greatest bound of some records.
func (b *Bounds) Max(start, end int) float64 {
	var maxValue uint64 // the bits of distances are in the same order
	for i := start; i < end; i++ {
		maxValue = max(maxValue, atomic.LoadUint64(&b.bounds[i]))
	}
	return math.Float64frombits(maxValue)
}

// Lower gives a record a better bound.
func (b *Bounds) Lower(record int, bound float64) {
	atomic.StoreUint64(&b.bounds[record], math.Float64bits(bound))
}

// LoadBounds fills b for the records of a page of A.
func (s *Search) LoadBounds(page int, records []float64, b *Bounds) (err error) {
	q := &s.queries[page]
	b.homes = store.Resize(b.homes, len(records)/s.Files[engine.A].Width())
	if !s.Second {
		s.chooseHomes(q.homes, records, b)
		return nil
	}
	b.bounds = store.Resize(b.bounds, len(b.homes))
	for i := range b.bounds {
		b.homes[i], b.bounds[i] = noHome, math.Float64bits(q.maxBound)
	}
	var found []FoundBound
	for _, saved := range q.saved {
		found, err = store.Get(s.bounds, saved.extent, found[:0])
		if err != nil {
			return err
		}
		for _, f := range found {
			b.homes[f.Record], b.bounds[f.Record] = int32(saved.home), math.Float64bits(f.Bound)
		}
	}
	return nil
}

// chooseHomes gives each record the nearest of its page's homes.
func (s *Search) chooseHomes(homes []int, records []float64, b *Bounds) {
	if len(homes) == 0 {
		return // the plan nlj also loads pages that are joined with none
	}
	format, pages := s.Files[engine.A].Format, s.Files[engine.B].Pages
	home := homes[0]
	for i := range b.homes {
		if len(homes) > 1 {
			box := format.BoxOf(records[i*format.Width():])
			minGap := vectors.BoxDistance(s.Norm, box, pages[home].Box, format.Dims)
			for n := 0; n < len(homes) && minGap > 0; n++ {
				if gap := vectors.BoxDistance(s.Norm, box, pages[homes[n]].Box, format.Dims); gap < minGap {
					home, minGap = homes[n], gap
				}
			}
		}
		b.homes[i] = int32(home)
	}
}

// SaveBounds keeps what the first join found for those records of a page of A that have the given home.
func (s *Search) SaveBounds(page, home int, found []FoundBound) error {
	if len(found) == 0 {
		return nil
	}
	extent, err := store.Put(s.bounds, found)
	q := &s.queries[page]
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.saved = append(q.saved, savedBounds{home, extent})
	for _, f := range found {
		q.maxBound = max(q.maxBound, f.Bound)
	}
	return err
}
