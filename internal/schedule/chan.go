package schedule

import "slices"

func init() { planners["chan"] = planChan }

// planChan is the heuristic of Chan and Ooi, "Efficient Scheduling of Page Access
// in Index-Based Join Processing", as given by Shekhar, Lu, Chawla and Ravada. It
// takes the page of least non-resident degree, held or not, and finishes it by
// loading the segment of all its other partners. The victim is the page of least
// non-resident degree.
//
// A segment is loaded in ascending order, and may be larger than the buffer. The
// page taken is never the victim, nor are its partners while another page can
// make room for it. Ties go to a held page, as in their trace, then to the first.
func planChan(p *problem) (itinerary, error) {
	b := p.newIncremental(func(b *incremental, page Page) int64 {
		if b.held[page] {
			return 2 * b.nonResident(page)
		}
		return 2*b.nonResident(page) + 1
	})
	for taken, ok := b.choose(); ok; taken, ok = b.choose() {
		if !b.held[taken] {
			if !b.makeRoom(b.heldPartners(taken)...) {
				b.makeRoom()
			}
			b.load(taken)
		}
		for _, page := range slices.Sorted(slices.Values(b.open.of(taken))) {
			b.makeRoom(taken)
			b.load(page)
		}
	}
	return itinerary{visits: b.visits}, nil
}
