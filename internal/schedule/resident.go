package schedule

import "slices"

// keepResident fills all frames but one with a block of one side, and streams
// the block's partners through the last. The stream runs back and forth, so that
// a block starts with the pages that the one before ended on.
func keepResident(p *problem, resident side) itinerary {
	visits := p.blocks(resident, p.buffer-1)
	for i := 1; i < len(visits); i += 2 {
		slices.Reverse(visits[i].Stream)
	}
	return itinerary{visits: visits}
}
