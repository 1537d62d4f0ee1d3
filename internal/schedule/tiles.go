package schedule

import "slices"

// A tiling is a list of tiles. A tile is pages that stay while all their open
// partners stream past, which finishes them. Every entry has a page in some tile.
type tiling [][]Page

// A growth is one way to grow tiles.
type growth struct {
	// from and to bound the pages that tiles are made of.
	from, to Page
	// share is the part of the buffer that a tile takes; the rest keeps streamed pages for the next.
	share float64
	// bias is added to the reads that a page costs. The greater it is, the more pages with many entries are preferred.
	bias float64
	// effort bounds the partners of a streamed page that learn of it.
	effort int
}

// A tiler grows each tile by the page that gains most entries for each further page read.
type tiler struct {
	*problem
	growth
	graph *graph

	open     []int32 // by page: partners that are not finished, or -1 once it is
	cost     []int64 // by page: the size of those partners and of itself
	saved    []int64 // by page: the part of its cost that is being read anyway
	readIn   []int32 // by page: the last tile, from 1, that read it
	frontier frames  // pages that have something saved, best on top
	next     Page    // no page before it is open
}

func (p *problem) growTiles(g *graph, how growth) (tiles tiling) {
	n := p.pages()
	t := &tiler{
		problem: p, growth: how, graph: g, next: how.from, frontier: newFrames(n),
		open: make([]int32, n), cost: make([]int64, n), saved: make([]int64, n), readIn: make([]int32, n),
	}
	for page := range Page(n) {
		t.open[page], t.cost[page] = int32(len(g.of(page))), p.size(page)+p.total(g.of(page))
	}
	for {
		tile := t.grow(int32(len(tiles) + 1))
		if len(tile) == 0 {
			return tiles
		}
		tiles = append(tiles, tile)
	}
}

func (t *tiler) grow(number int32) (tile []Page) {
	room := int64(t.share*float64(t.capacity)) - t.capacity/int64(t.buffer)
	page := t.best() // close to the last tile, whose pages may still be held
	for _, f := range t.frontier.heap {
		t.saved[f.page] = 0
	}
	t.frontier.clear()
	for ; page >= 0; page = t.best() {
		if room -= t.size(page); room < 0 && len(tile) > 0 {
			break
		}
		tile = append(tile, page)
		t.take(page, number)
	}
	return tile
}

// best returns the open page to add next, or -1.
func (t *tiler) best() Page {
	for len(t.frontier.heap) > 0 {
		page := t.frontier.victim()
		if t.open[page] > 0 {
			return page
		}
		t.frontier.remove(page)
	}
	for ; t.next < t.to; t.next++ {
		if t.open[t.next] > 0 {
			return t.next
		}
	}
	return -1
}

// take finishes a page, and tells the pages around it what the tile now reads.
func (t *tiler) take(page Page, number int32) {
	t.open[page] = -1
	wasRead := t.readIn[page] == number
	for _, partner := range t.graph.of(page) {
		if t.open[partner] < 0 {
			continue
		}
		t.open[partner]--
		t.cost[partner] -= t.size(page)
		if wasRead {
			t.save(partner, -t.size(page))
		}
		if t.readIn[partner] == number {
			continue
		}
		t.readIn[partner] = number
		t.save(partner, t.size(partner))
		around := t.graph.of(partner)
		if len(around) > t.effort {
			at, _ := slices.BinarySearch(around, page)
			around = around[min(at, len(around)-t.effort):][:t.effort]
		}
		for _, other := range around {
			t.save(other, t.size(partner))
		}
	}
}

func (t *tiler) save(page Page, size int64) {
	if page < t.from || page >= t.to || t.open[page] <= 0 {
		return
	}
	t.saved[page] += size
	if !t.frontier.holds(page) {
		t.frontier.pin(page)
	}
	unit := float64(t.capacity) / float64(t.buffer)
	gain := float64(t.cost[page]) / (float64(max(t.cost[page]-t.saved[page], 0)) + t.bias*unit)
	t.frontier.setRank(page, int64(gain*(1<<20)))
}

// itineraryOf streams each tile's partners in an order that starts with those of the
// tile before, ends with those of the tile after, and in between finishes its pages one by one.
func (p *problem) itineraryOf(g *graph, tiles tiling) itinerary {
	visits := p.tileVisits(g, tiles)
	nearby := make([]int8, p.pages())
	for i, v := range visits {
		pull := func(at int, weight int8) {
			if at >= 0 && at < len(visits) {
				for _, page := range visits[at].stream {
					nearby[page] += weight
				}
				for _, page := range visits[at].hold {
					nearby[page] += 2 * weight
				}
			}
		}
		pull(i-1, -1)
		pull(i+1, 1)
		unsorted, sorted := slices.Clone(v.stream), v.stream[:0]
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

func (p *problem) tileVisits(g *graph, tiles tiling) (visits []visit) {
	finished, set := make([]bool, p.pages()), p.newPageSet()
	for _, tile := range tiles {
		mark(finished, true, tile)
		for _, page := range tile {
			for _, partner := range g.of(page) {
				if !finished[partner] {
					set.add(partner)
				}
			}
		}
		visits = append(visits, visit{hold: tile, stream: set.take()})
	}
	// What is left in a self matrix is the pages that meet only themselves.
	for page := Page(0); p.matrix.Self() && page < p.rows.end; page++ {
		if p.degree[page] > 0 && len(g.of(page)) == 0 {
			visits = append(visits, visit{hold: []Page{page}})
		}
	}
	return visits
}

// loosen spells out each visit entry by entry. Optimal eviction then loads a held
// page only when its first partner comes, and frees its frame after the last.
func (p *problem) loosen(g *graph, route itinerary) itinerary {
	var visits []visit
	held, pages := make([]bool, p.pages()), make([]Page, 0, p.matrix.Len())
	meet := func(list []Page) {
		for i, page := range list {
			start := len(pages)
			for _, partner := range g.of(page) {
				if held[partner] && (!held[page] || partner > page) {
					pages = append(pages, partner)
				}
			}
			if len(pages) > start || len(g.of(page)) == 0 {
				visits = append(visits, visit{hold: list[i : i+1], stream: pages[start:]})
			}
		}
	}
	for _, v := range route.visits {
		mark(held, true, v.hold)
		meet(v.stream[:len(v.stream)/2])
		meet(v.hold)
		meet(v.stream[len(v.stream)/2:])
		mark(held, false, v.hold)
	}
	return itinerary{visits: visits, clusters: route.count()}
}
