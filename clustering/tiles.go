package clustering

import (
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/pageheap"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// A Tile is pages that stay in the buffer while their partners stream past, one at a
// time. Rows and columns share one numbering, as in package ordering: row r is page r,
// and column c is page Rows()+c, or page c in a self matrix.
//
// The tiles of a matrix may be visited in any order: the pages of each marked entry are in
// one tile, and if they are two, one at least is held. Held leaves room for a page of the
// mean size, unless it is a single page.
type Tile struct{ Held, Streamed []int32 }

// A Growth is one way to grow tiles.
type Growth struct {
	// From and To bound the pages that tiles hold: all the rows, all the columns, or both.
	From, To int32
	// Share, from 0 to 1, is the part of the buffer that a tile takes; the rest keeps streamed pages for the next.
	Share float64
	// Bias, above 0, is added to the reads that a page costs. The greater it is, the more pages with many entries are preferred.
	Bias float64
	// Effort, 0 or more, bounds the partners of a streamed page that learn of it.
	Effort int
}

// A Tiler makes tilings of one matrix. It takes eight bytes an entry, and is safe for concurrent use.
type Tiler struct {
	starts   []int
	lists    []int32 // the partners of each page, ascending
	selfOnly []int32 // pages of a self matrix that meet only themselves
	sizes    []int64

	capacity   int64
	meanSize   float64
	streamRoom int64
}

// NewTiler takes pages of any size. An entry whose two pages do not fit into the buffer is an error.
func NewTiler(m *predmatrix.Matrix, o Options) (*Tiler, error) {
	if err := checkCount(m); err != nil {
		return nil, err
	}
	sizes, err := pageSizes(m, o)
	if err != nil {
		return nil, err
	}
	t := &Tiler{sizes: sizes, capacity: int64(o.Buffer), starts: make([]int, len(sizes)+2)}
	frames := o.Buffer
	if o.sized() {
		var total int64
		for _, size := range sizes {
			total += size
		}
		frames = max(int(float64(o.Buffer)/float64(total)*float64(len(sizes))), 2)
	}
	t.meanSize, t.streamRoom = float64(o.Buffer)/float64(frames), int64(o.Buffer/frames)
	t.listPartners(m)
	return t, nil
}

// listPartners is a counting sort. starts is shifted by one while it serves as the write cursors.
func (t *Tiler) listPartners(m *predmatrix.Matrix) {
	for l := range linksOf(m) {
		if l[0] != l[1] {
			t.starts[l[0]+2]++
			t.starts[l[1]+2]++
		}
	}
	for i := 1; i < len(t.starts); i++ {
		t.starts[i] += t.starts[i-1]
	}
	t.lists = make([]int32, t.starts[len(t.starts)-1])
	for l := range linksOf(m) {
		if l[0] == l[1] {
			t.selfOnly = append(t.selfOnly, l[0])
			continue
		}
		t.lists[t.starts[l[0]+1]], t.lists[t.starts[l[1]+1]] = l[1], l[0]
		t.starts[l[0]+1]++
		t.starts[l[1]+1]++
	}
	t.selfOnly = slices.DeleteFunc(t.selfOnly, func(page int32) bool { return len(t.partners(page)) > 0 })
}

func (t *Tiler) partners(page int32) []int32 { return t.lists[t.starts[page]:t.starts[page+1]] }

func (t *Tiler) total(pages []int32) (sum int64) {
	for _, page := range pages {
		sum += t.sizes[page]
	}
	return sum
}

// Grow makes one tile after another, each by adding the page that gains most entries for each
// further page read. It panics if some entry has no page within the range.
func (t *Tiler) Grow(how Growth) []Tile {
	n := len(t.sizes)
	g := &tileGrower{
		Tiler: t, Growth: how, next: how.From, frontier: pageheap.New[int32](n),
		open: make([]int32, n), cost: make([]int64, n), saved: make([]int64, n), readIn: make([]int32, n),
	}
	for page := range int32(n) {
		g.open[page], g.cost[page] = int32(len(t.partners(page))), t.sizes[page]+t.total(t.partners(page))
	}
	var held [][]int32
	for pages := g.grow(1); len(pages) > 0; pages = g.grow(int32(len(held) + 1)) {
		held = append(held, pages)
	}
	if slices.Max(append(g.open, 0)) > 0 {
		panic("clustering: Grow from pages that leave an entry out")
	}
	return t.tilesOf(held)
}

// tilesOf streams past each list of pages their partners that no earlier list held.
func (t *Tiler) tilesOf(held [][]int32) (tiles []Tile) {
	finished, streamedIn := make([]bool, len(t.sizes)), make([]int, len(t.sizes))
	for i, pages := range held {
		for _, page := range pages {
			finished[page] = true
		}
		tile := Tile{Held: pages}
		for _, page := range pages {
			for _, partner := range t.partners(page) {
				if !finished[partner] && streamedIn[partner] != i+1 {
					streamedIn[partner] = i + 1
					tile.Streamed = append(tile.Streamed, partner)
				}
			}
		}
		tiles = append(tiles, tile)
	}
	for _, page := range t.selfOnly {
		tiles = append(tiles, Tile{Held: []int32{page}})
	}
	return tiles
}

type tileGrower struct {
	*Tiler
	Growth

	open     []int32              // by page: partners that are not finished, or -1 once it is
	cost     []int64              // by page: the size of those partners and of itself
	saved    []int64              // by page: the part of its cost that is being read anyway
	readIn   []int32              // by page: the last tile, from 1, that read it
	frontier pageheap.Heap[int32] // pages that have something saved, best on top
	next     int32                // no page before it is open
}

func (t *tileGrower) grow(number int32) (tile []int32) {
	room := int64(t.Share*float64(t.capacity)) - t.streamRoom
	page := t.best() // close to the last tile, whose pages may still be held
	for _, f := range t.frontier.Items {
		t.saved[f.Page] = 0
	}
	t.frontier.Clear()
	for ; page >= 0; page = t.best() {
		room -= t.sizes[page]
		if room < 0 && len(tile) > 0 {
			break
		}
		tile = append(tile, page)
		t.take(page, number)
	}
	return tile
}

// best returns the open page to add next, or -1.
func (t *tileGrower) best() int32 {
	for len(t.frontier.Items) > 0 {
		page := t.frontier.Top()
		if t.open[page] > 0 {
			return page
		}
		t.frontier.Remove(page)
	}
	for ; t.next < t.To; t.next++ {
		if t.open[t.next] > 0 {
			return t.next
		}
	}
	return -1
}

// take finishes a page, and tells the pages around it what the tile now reads.
func (t *tileGrower) take(page int32, number int32) {
	t.open[page] = -1
	wasRead := t.readIn[page] == number
	for _, partner := range t.partners(page) {
		if t.open[partner] < 0 {
			continue
		}
		t.open[partner]--
		t.cost[partner] -= t.sizes[page]
		if wasRead {
			t.save(partner, -t.sizes[page])
		}
		if t.readIn[partner] == number {
			continue
		}
		t.readIn[partner] = number
		t.save(partner, t.sizes[partner])
		around := t.partners(partner)
		if len(around) > t.Effort {
			at, _ := slices.BinarySearch(around, page)
			around = around[min(at, len(around)-t.Effort):][:t.Effort]
		}
		for _, other := range around {
			t.save(other, t.sizes[partner])
		}
	}
}

func (t *tileGrower) save(page int32, size int64) {
	if page < t.From || page >= t.To || t.open[page] <= 0 {
		return
	}
	t.saved[page] += size
	if !t.frontier.Holds(page) {
		t.frontier.Add(page)
	}
	gain := float64(t.cost[page]) / (float64(max(t.cost[page]-t.saved[page], 0)) + t.Bias*t.meanSize)
	t.frontier.SetRank(page, int64(gain*(1<<20)))
}
