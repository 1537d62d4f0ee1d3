package schedule

import (
	"slices"

	"github.com/seqjoin/seqjoin/clustering"
)

func visitsOfTiles(tiles []clustering.Tile) []Visit {
	visits := make([]Visit, len(tiles))
	for i, tile := range tiles {
		visits[i] = Visit{Hold: convert[Page](tile.Held), Stream: convert[Page](tile.Streamed)}
	}
	return visits
}

// itineraryOf streams each tile's partners in an order that starts with those of the
// tile before, ends with those of the tile after, and otherwise is that of the tile.
func (p *problem) itineraryOf(tiles []clustering.Tile) itinerary {
	visits := visitsOfTiles(tiles)
	nearby := make([]int8, p.pages())
	for i, v := range visits {
		pull := func(at int, weight int8) {
			if at >= 0 && at < len(visits) {
				for _, page := range visits[at].Stream {
					nearby[page] += weight
				}
				for _, page := range visits[at].Hold {
					nearby[page] += 2 * weight
				}
			}
		}
		pull(i-1, -1)
		pull(i+1, 1)
		unsorted, sorted := slices.Clone(v.Stream), v.Stream[:0]
		for pull := int8(-2); pull <= 2; pull++ {
			for _, page := range unsorted {
				if nearby[page] == pull {
					sorted = append(sorted, page)
				}
			}
		}
		pull(i-1, 1)
		pull(i+1, -1)
	}
	return itinerary{visits: visits}
}

// splitByEntry splits each visit into its entries. Optimal eviction then loads a held
// page only when its first partner comes, and frees its frame after the last.
func (p *problem) splitByEntry(route itinerary) itinerary {
	var visits []Visit
	held, pages := make([]bool, p.pages()), make([]Page, 0, p.matrix.Len())
	meet := func(list []Page) {
		for i, page := range list {
			start, alone := len(pages), true
			for partner := range p.partners(page) {
				alone = false
				if held[partner] && (!held[page] || partner > page) {
					pages = append(pages, partner)
				}
			}
			if len(pages) > start || alone {
				visits = append(visits, Visit{Hold: list[i : i+1], Stream: pages[start:]})
			}
		}
	}
	for _, v := range route.visits {
		mark(held, true, v.Hold)
		meet(v.Stream[:len(v.Stream)/2])
		meet(v.Hold)
		meet(v.Stream[len(v.Stream)/2:])
		mark(held, false, v.Hold)
	}
	return itinerary{visits: visits, clusters: route.count()}
}
