package schedule

import (
	"cmp"
	"slices"

	"github.com/seqjoin/seqjoin/internal/schedule/mincut"
	"github.com/seqjoin/seqjoin/internal/schedule/tournament"
)

func init() { planners["symmetric"] = planSymmetric }

// planSymmetric is SC of Shekhar, Lu, Chawla and Ravada, "Efficient
// Join-Index-Based Spatial-Join Processing: A Clustering Approach". It cuts the
// pages of both sides into parts of B-1, chains the parts so that most entries
// lie in a band, and slides the buffer along that band. A greedy vertex cover of
// the other entries passes through the last frame, part by part.
//
// Package mincut stands in for Metis. The band is read as the entries that meet
// during the slide. If a frame is needed and no page of the previous part has
// finished with the next, the one that is closest to finishing goes. A page of
// the cover is read only for the parts where it covers an entry.
func planSymmetric(p *problem) (itinerary, error) {
	var pages []Page
	nodes := make([]int32, p.pages())
	for page, degree := range p.degree {
		nodes[page] = int32(len(pages))
		if degree > 0 {
			pages = append(pages, Page(page))
		}
	}
	var edges mincut.Nets
	for _, page := range pages {
		for partner := range p.partners(page) {
			if page < partner {
				edges.Add(nodes[page], nodes[partner])
			}
		}
	}
	return p.alongBand(p.chainParts(mincut.Partition(pages, &edges, p.buffer-1))), nil
}

// alongBand is the paper's access sequence generator, for parts in their order.
func (p *problem) alongBand(parts [][]Page) itinerary {
	partOf, open := p.partNumbers(parts), p.newOpenGraph()
	slides := p.slide(parts, partOf, open)
	covers, anchored := open.cover(partOf, len(parts))
	route := itinerary{clusters: len(parts)}
	for i, part := range parts {
		route.visits = append(route.visits, slides[i]...)
		if len(covers[i]) > 0 {
			hold := slices.DeleteFunc(slices.Clone(part), func(page Page) bool { return !anchored[page] })
			route.visits = append(route.visits, Visit{Hold: hold, Stream: covers[i]})
		}
	}
	return route
}

// slide loads each part in place of the one before, the pages with most
// partners there first. It returns the visits by part, and closes the band's entries.
func (p *problem) slide(parts [][]Page, partOf []int, open *openGraph) [][]Visit {
	slides := make([][]Visit, len(parts))
	held, across := make([]bool, p.pages()), make([]int64, p.pages())
	leaving := tournament.New(p.pages())
	var previous []Page
	for i, part := range parts {
		for _, page := range previous {
			across[page] = 0
			for _, partner := range open.of(page) {
				if partOf[partner] == i {
					across[page]++
					across[partner]++
				}
			}
			leaving.Set(int(page), across[page])
		}
		arriving := slices.Clone(part)
		slices.SortStableFunc(arriving, func(a, b Page) int { return cmp.Compare(across[b], across[a]) })
		for loaded, page := range arriving {
			if len(previous)+loaded >= p.buffer {
				victim, _ := leaving.Min()
				leaving.Set(victim, tournament.Absent)
				held[victim] = false
			}
			met := open.meet(page, held)
			for _, partner := range met {
				if partOf[partner] != i {
					across[partner]--
					leaving.Set(int(partner), across[partner])
				}
			}
			held[page] = true
			slides[i] = append(slides[i], Visit{Hold: append(met, page)})
		}
		for _, page := range previous {
			leaving.Set(int(page), tournament.Absent)
			held[page] = false
		}
		previous = part
	}
	return slides
}

// cover takes the page with most open entries, until none is open. It returns
// the pages that each part must meet, and which pages wait in their part for one.
func (g *openGraph) cover(partOf []int, parts int) (covers [][]Page, anchored []bool) {
	covers, anchored = make([][]Page, parts), make([]bool, len(partOf))
	busiest := tournament.New(len(partOf))
	for page, degree := range g.degree {
		busiest.Set(page, -int64(degree))
	}
	for {
		page, ok := busiest.Min()
		if !ok || g.degree[page] == 0 {
			return covers, anchored
		}
		for g.degree[page] > 0 {
			partner := g.close(Page(page), 0)
			busiest.Set(int(partner), -int64(g.degree[partner]))
			anchored[partner] = true
			if list := &covers[partOf[partner]]; len(*list) == 0 || (*list)[len(*list)-1] != Page(page) {
				*list = append(*list, Page(page))
			}
		}
		busiest.Set(page, 0)
	}
}
