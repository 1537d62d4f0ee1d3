package schedule

import "fmt"

// A TooLargeError reports two pages that must meet, and do not fit into the buffer together.
type TooLargeError struct {
	Row, Col int32
	Need     int64
}

func (e *TooLargeError) Error() string {
	return fmt.Sprintf("row %d and column %d need a buffer of %d", e.Row, e.Col, e.Need)
}

func (p *problem) size(page Page) int64 {
	if p.sizes == nil {
		return 1
	}
	return p.sizes[page]
}

func (p *problem) total(pages []Page) (sum int64) {
	for _, page := range pages {
		sum += p.size(page)
	}
	return sum
}

func (p *problem) totalSize() int64 { return p.total(side{end: Page(p.pages())}.all()) }

func (p *problem) inMeanPages(size int64) float64 {
	return float64(size) / (float64(p.totalSize()) / float64(p.pages()))
}

func (p *problem) maxSize(pages []Page) (size int64) {
	for _, page := range pages {
		size = max(size, p.size(page))
	}
	return size
}

func (p *problem) setSizes(o Options) {
	p.capacity = int64(p.buffer)
	if len(o.Sizes) == 0 {
		return
	}
	p.sizes, p.capacity = o.Sizes, int64(o.Buffer)
	all := p.totalSize()
	if p.capacity == 0 || p.capacity > all {
		p.capacity = all
	}
	p.buffer = max(int(float64(p.capacity)/float64(all)*float64(p.pages())), 2)
}

// checkSizes reports the entry that needs most room, if that is more than there is.
func (p *problem) checkSizes() error {
	worst := &TooLargeError{}
	for row := 0; p.sizes != nil && row < p.matrix.Rows(); row++ {
		for _, col := range p.matrix.Row(row) {
			need := p.size(Page(row))
			if page := p.cols.first + Page(col); page != Page(row) {
				need += p.size(page)
			}
			if need > worst.Need {
				worst = &TooLargeError{Row: int32(row), Col: col, Need: need}
			}
		}
	}
	if worst.Need > p.capacity {
		return worst
	}
	return nil
}

// plan runs a planner, and fits its visits to the sizes of the pages.
func (p *problem) plan(planner planner) (itinerary, error) {
	route, err := planner(p)
	if err == nil && p.sizes != nil {
		route.visits = p.fit(route.visits)
	}
	return route, err
}

// fit splits each visit that is too large into a nested loop over its own pages.
// That lets the plans that know only equal pages serve for any.
func (p *problem) fit(visits []Visit) (fitted []Visit) {
	inside, set := make([]bool, p.pages()), p.newPageSet()
	for _, v := range visits {
		if p.total(v.Hold)+p.maxSize(v.Stream) <= p.capacity {
			fitted = append(fitted, v)
			continue
		}
		mark(inside, true, v.Hold, v.Stream)
		for rest := v.Hold; len(rest) > 0; {
			var part Visit
			part, rest = p.leadingVisit(rest, inside, set)
			fitted = append(fitted, part)
		}
		mark(inside, false, v.Stream)
	}
	return fitted
}

// leadingVisit holds as many leading pages as fit beside the largest of their
// partners that are inside, and streams those. The held pages are inside no longer.
func (p *problem) leadingVisit(pages []Page, inside []bool, set *pageSet) (part Visit, rest []Page) {
	var used, room int64
	n := 0
	for ; n < len(pages); n++ {
		need := room
		for partner := range p.partners(pages[n]) {
			if inside[partner] {
				need = max(need, p.size(partner))
			}
		}
		// One page always fits beside a partner; one without any may be larger than the buffer.
		used += p.size(pages[n])
		if used+need > p.capacity {
			break
		}
		room, inside[pages[n]] = need, false
	}
	for _, page := range pages[:n] {
		for partner := range p.partners(page) {
			if inside[partner] {
				set.add(partner)
			}
		}
	}
	inside[pages[0]] = false
	return Visit{Hold: pages[:n], Stream: set.take()}, pages[max(n, 1):]
}

func mark(flags []bool, value bool, lists ...[]Page) {
	for _, pages := range lists {
		for _, page := range pages {
			flags[page] = value
		}
	}
}
