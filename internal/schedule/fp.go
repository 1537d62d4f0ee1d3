package schedule

import "github.com/seqjoin/seqjoin/internal/schedule/tournament"

func init() { planners["fp"] = planFP }

// planFP is the heuristic of Fotouhi and Pramanik, "Optimal Secondary Storage
// Access Sequence for Performing Relational Join", as given by Shekhar, Lu,
// Chawla and Ravada. It loads the page of largest resident degree, and among
// those of least non-resident degree, in place of the page of least non-resident
// degree. As in their trace, the victim leaves before the next page is chosen,
// and other ties go to the first page.
func planFP(p *problem) (itinerary, error) {
	b := p.newIncremental(func(b *incremental, page Page) int64 {
		if b.held[page] {
			return tournament.Absent
		}
		return -int64(b.resident[page])<<32 + b.nonResident(page)
	})
	for page, ok := b.choose(); ok; page, ok = b.choose() {
		b.load(page)
		b.makeRoom()
	}
	return itinerary{visits: b.visits}, nil
}
