package schedule

import "github.com/seqjoin/seqjoin/internal/schedule/tournament"

// An incremental is the buffer that fp, om and chan imagine while they choose one
// load after another. A page's resident degree counts its open entries with held
// pages, and its non-resident degree the others. Each load is a visit of the
// pages that it joins, so a replay keeps the order of the joins, but evicts by
// its own policy.
type incremental struct {
	open     *openGraph
	held     []bool
	resident []int32 // by page: its resident degree, which is 0 once it is held
	free     int     // frames
	victims  *tournament.Tree
	choices  *tournament.Tree
	rank     func(*incremental, Page) int64 // the plan's key in choices for a page with open entries
	visits   []Visit
}

func (p *problem) newIncremental(rank func(*incremental, Page) int64) *incremental {
	b := &incremental{
		open: p.newOpenGraph(), held: make([]bool, p.pages()), resident: make([]int32, p.pages()), free: p.buffer,
		victims: tournament.New(p.pages()), choices: tournament.New(p.pages()), rank: rank,
	}
	for page := range Page(p.pages()) {
		b.rerank(page)
		// Such a page meets only itself, so no rule would ever choose it.
		if p.degree[page] > 0 && b.open.degree[page] == 0 {
			b.visits = append(b.visits, Visit{Hold: []Page{page}})
		}
	}
	return b
}

func (b *incremental) nonResident(page Page) int64 {
	return int64(b.open.degree[page] - b.resident[page])
}

// choose returns the first page of least rank.
func (b *incremental) choose() (Page, bool) {
	page, ok := b.choices.Min()
	return Page(page), ok
}

func (b *incremental) rerank(page Page) {
	key := int64(tournament.Absent)
	if b.open.degree[page] > 0 {
		key = b.rank(b, page)
	}
	b.choices.Set(int(page), key)
}

// heldPartners returns the held pages that a page has yet to meet.
func (b *incremental) heldPartners(page Page) (partners []Page) {
	for _, partner := range b.open.of(page) {
		if b.held[partner] {
			partners = append(partners, partner)
		}
	}
	return partners
}

// makeRoom frees a frame if none is free, and reports false if that would take
// a spared page. The victim is the first page of least non-resident degree.
func (b *incremental) makeRoom(spared ...Page) bool {
	if b.free > 0 {
		return true
	}
	for _, page := range spared {
		b.victims.Set(int(page), tournament.Absent)
	}
	victim, ok := b.victims.Min()
	for _, page := range spared {
		b.victims.Set(int(page), b.nonResident(page))
	}
	if ok {
		b.drop(Page(victim))
	}
	return ok
}

// load puts a page into a free frame, joins it, and drops the pages that are finished.
func (b *incremental) load(page Page) {
	hold := append(b.open.meet(page, b.held), page)
	b.visits = append(b.visits, Visit{Hold: hold})
	b.held[page], b.resident[page] = true, 0
	b.free--
	b.tellPartners(page, 1)
	for _, joined := range hold {
		b.victims.Set(int(joined), b.nonResident(joined))
		b.rerank(joined)
		if b.open.degree[joined] == 0 {
			b.drop(joined)
		}
	}
}

func (b *incremental) drop(page Page) {
	b.held[page] = false
	b.free++
	b.victims.Set(int(page), tournament.Absent)
	b.rerank(page)
	b.tellPartners(page, -1)
}

func (b *incremental) tellPartners(page Page, change int32) {
	for _, partner := range b.open.of(page) {
		b.resident[partner] += change
		b.choices.Set(int(partner), b.rank(b, partner))
	}
}
