package predmatrix

import (
	"math/bits"
	"slices"
)

// cellSet is a hash set with linear probing. Unlike a map, it finds a repeated
// cell with one multiplication and usually one load.
type cellSet struct {
	slots []uint64 // cell+1, or 0 if free; the length is a power of two
	count int
}

func newCellSet() cellSet { return cellSet{slots: make([]uint64, 64)} }

// find returns the slot that holds cell, or the free one where it belongs.
func (s *cellSet) find(cell uint64) *uint64 {
	const goldenRatio = 0x9e3779b97f4a7c15
	hash := cell * goldenRatio
	hash = (hash ^ hash>>32) * goldenRatio
	mask := uint64(len(s.slots) - 1)
	for i := hash >> bits.LeadingZeros64(mask); ; i = (i + 1) & mask {
		if slot := &s.slots[i]; *slot == cell+1 || *slot == 0 {
			return slot
		}
	}
}

func (s *cellSet) has(cell uint64) bool { return *s.find(cell) != 0 }

func (s *cellSet) add(cell uint64) {
	slot := s.find(cell)
	if *slot != 0 {
		return
	}
	*slot = cell + 1
	s.count++
	if s.count > len(s.slots)/8*5 {
		s.grow()
	}
}

func (s *cellSet) grow() {
	old := s.slots
	s.slots = make([]uint64, 2*len(old))
	for _, slot := range old {
		if slot != 0 {
			*s.find(slot - 1) = slot
		}
	}
}

func (s *cellSet) sorted() []uint64 {
	cells := make([]uint64, 0, s.count)
	for _, slot := range s.slots {
		if slot != 0 {
			cells = append(cells, slot-1)
		}
	}
	slices.Sort(cells)
	return cells
}
