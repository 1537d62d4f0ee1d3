package schedule

import "iter"

// partners yields the other pages that a page must meet, whether as a row or as a column.
func (p *problem) partners(page Page) iter.Seq[Page] {
	return func(yield func(Page) bool) {
		if page >= p.cols.first {
			for _, row := range p.columns.At(int(page - p.cols.first)) {
				if Page(row) != page && !yield(Page(row)) {
					return
				}
			}
		}
		if page < p.rows.end {
			for _, col := range p.matrix.Row(int(page)) {
				if partner := p.cols.first + Page(col); partner != page && !yield(partner) {
					return
				}
			}
		}
	}
}

// A graph holds the partners of each page in one list, for the plans that go through them often.
type graph struct {
	starts []int
	lists  []Page
}

func (p *problem) newGraph() *graph {
	g := &graph{starts: make([]int, 1, p.pages()+1), lists: make([]Page, 0, 2*p.matrix.Len())}
	for page := range Page(p.pages()) {
		for partner := range p.partners(page) {
			g.lists = append(g.lists, partner)
		}
		g.starts = append(g.starts, len(g.lists))
	}
	return g
}

// of returns the partners of a page, ascending.
func (g *graph) of(page Page) []Page { return g.lists[g.starts[page]:g.starts[page+1]] }
