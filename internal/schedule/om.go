package schedule

import (
	"cmp"
	"slices"

	"github.com/seqjoin/seqjoin/internal/schedule/tournament"
)

func init() { planners["om"] = planOM }

// planOM is the heuristic of Omiecinski, "Heuristics for Join Processing Using
// Nonclustered Indexes", as given by Shekhar, Lu, Chawla and Ravada. It starts
// with the entry whose pages have the least sum of degrees. Then it takes the
// held page of least non-resident degree, and loads its partner of least
// non-resident degree. The victim is the page of least non-resident degree that
// is no partner of the new one.
//
// If all are partners, only the page taken is spared. Ties among held pages go
// to the one held longest, as in their trace, and others to the first page. An
// empty buffer starts again, with the degrees that the pages had at first.
func planOM(p *problem) (itinerary, error) {
	loadedAt := make([]int64, p.pages())
	b := p.newIncremental(func(b *incremental, page Page) int64 {
		if !b.held[page] {
			return tournament.Absent
		}
		return b.nonResident(page)<<32 + loadedAt[page]
	})
	load := func(page Page) {
		loadedAt[page] = int64(len(b.visits))
		b.load(page)
	}
	for _, start := range b.open.lightestEntries() {
		if !slices.Contains(b.open.of(start[0]), start[1]) {
			continue
		}
		load(start[0])
		load(start[1])
		for taken, ok := b.choose(); ok; taken, ok = b.choose() {
			page := slices.MinFunc(b.open.of(taken), b.byNonResident)
			if !b.makeRoom(b.heldPartners(page)...) {
				b.makeRoom(taken)
			}
			load(page)
		}
	}
	return itinerary{visits: b.visits}, nil
}

func (b *incremental) byNonResident(x, y Page) int {
	return cmp.Or(cmp.Compare(b.nonResident(x), b.nonResident(y)), cmp.Compare(x, y))
}

// lightestEntries returns the open entries by the sum of their pages' degrees.
func (g *openGraph) lightestEntries() (entries [][2]Page) {
	for page := range Page(len(g.degree)) {
		for _, partner := range g.of(page) {
			if page < partner {
				entries = append(entries, [2]Page{page, partner})
			}
		}
	}
	sum := func(e [2]Page) int { return int(g.degree[e[0]]) + int(g.degree[e[1]]) }
	slices.SortFunc(entries, func(a, b [2]Page) int { return cmp.Or(sum(a)-sum(b), int(a[0]-b[0]), int(a[1]-b[1])) })
	return entries
}
