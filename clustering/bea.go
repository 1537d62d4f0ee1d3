package clustering

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/predmatrix"
)

// BondEnergy returns clusters that together cover every marked entry of m, by
// the partitioning of Xiao, Zhang, Jia and Zhou, "Data Declustering and
// Cluster-Ordering Technique for Spatial Join Scheduling". Pages may differ in
// size. An entry whose two pages do not fit into the buffer is an error.
//
// A page weighs its size, and an entry the sizes of both its pages. The bond
// energy algorithm lines the pages up. The line is cut, under every cyclic shift,
// where the product of the weights within the halves most exceeds the square of
// the weight between them; if the halves can both fit, only such cuts count.
// The entries between the halves go to one that still fits with them, or else to
// the one that gains fewer pages. Each half is split again until it fits.
// What the paper leaves open is read so:
//
//   - Each page in turn is placed where it adds most energy. They come breadth
//     first at the top, and in a half as they stood on the line that was cut.
//   - The smaller half counts as the first, which wins a tie.
//   - A half is never left without entries. Where no merge can avoid that, or
//     after 64 nested cuts, the entries are halved along the line.
//
// The paper's method takes quadratic time or more. To stay near linear, a cut
// tries at most 2^21/pages evenly spaced shifts, and a bond through a page counts
// only its 2^19/entries partners placed last; neither bound falls below 4.
func BondEnergy(m *predmatrix.Matrix, o Options) ([]Cluster, error) {
	g, err := newGraph(m)
	if err != nil {
		return nil, err
	}
	sizes, err := pageSizes(m, o)
	if err != nil || len(g.links) == 0 {
		return nil, err
	}
	p := partitioner{
		graph:  g,
		sizes:  sizes,
		buffer: int64(o.Buffer),
		shifts: max(1<<21/g.pages, 4),
		reach:  max(1<<19/len(g.links), 4),
		local:  make([]int32, g.pages),
	}
	p.partition(g.links, nil, 0)
	return p.clusters, nil
}

// pageSizes returns the size of each page, and checks that every entry fits.
func pageSizes(m *predmatrix.Matrix, o Options) ([]int64, error) {
	pages := firstColumn(m) + m.Cols()
	if !o.sized() {
		return slices.Repeat([]int64{1}, pages), o.checkEqualPages()
	}
	if cols := pages - m.Rows(); len(o.RowSizes) != m.Rows() || len(o.ColSizes) != cols {
		return nil, fmt.Errorf("%d row sizes and %d column sizes: give %d and %d",
			len(o.RowSizes), len(o.ColSizes), m.Rows(), cols)
	}
	sizes, total := slices.Concat(o.RowSizes, o.ColSizes), int64(0)
	for _, size := range sizes {
		if size <= 0 || size > math.MaxInt64-total {
			return nil, fmt.Errorf("a page of size %d: give positive sizes whose sum is below 2^63", size)
		}
		total += size
	}
	for l := range linksOf(m) {
		need := sizes[l[0]]
		if l[0] != l[1] {
			need += sizes[l[1]]
		}
		if need > int64(o.Buffer) {
			return nil, fmt.Errorf("row %d and column %d need a buffer of %d, not %d",
				l[0], int(l[1])-firstColumn(m), need, o.Buffer)
		}
	}
	return sizes, nil
}

const maxDepth = 64

type partitioner struct {
	graph
	sizes         []int64
	buffer        int64
	shifts, reach int
	local         []int32 // by page: scratch, zero between calls
	clusters      []Cluster
}

// partition splits links. Their pages stand in the order inherited, which is nil at the top.
func (p *partitioner) partition(links []link, inherited []int32, depth int) {
	s := newPart(links, p.sizes, p.local)
	if s.total <= p.buffer {
		p.clusters = append(p.clusters, clusterOf(links, p.firstCol))
		return
	}
	s.connect()
	line, n := s.lineUp(s.placingOrder(inherited, p.local), p.reach), 0
	if depth < maxDepth {
		n = s.merge(links, s.cut(line, p.buffer, p.shifts), p.buffer)
	}
	if n == 0 {
		n = s.halve(links, line)
	}
	for i, page := range line {
		line[i] = s.pages[page]
	}
	p.partition(links[:n], line, depth+1)
	p.partition(links[n:], line, depth+1)
}

// A division is the first half of a cut: some pages from a start, around the end of the line.
type division struct {
	start, length int
	fits          bool
	z             float64
}

// cut returns, by page, the half that it falls into: 0 or 1.
func (s *part) cut(line []int32, buffer int64, shifts int) []uint8 {
	n := len(line)
	// By place on the line: the weight of the page's entries, and of those to earlier pages.
	all, earlier, place := make([]float64, n), make([]float64, n), places(line)
	sizes, whole := make([]int64, n), float64(s.total)
	for i, page := range line {
		for _, partner := range s.partners(page) {
			all[i] += s.weight(page, partner)
			if int(place[partner]) < i {
				earlier[i] += s.weight(page, partner)
			}
		}
		sizes[i], whole = s.sizes[page], whole+all[i]
	}
	best, stride := division{z: math.Inf(-1)}, (n+shifts-1)/shifts
	for start, page := range line {
		var size int64
		var within, between float64
		for length, i := 1, start; start%stride == 0 && length < n; length++ {
			size += sizes[i]
			within += float64(sizes[i]) + 2*earlier[i]
			between += all[i] - 2*earlier[i]
			z := float64(within*(whole-within-2*between)) - float64(between*between)
			fits := size <= buffer && s.total-size <= buffer
			if (fits && !best.fits) || (fits == best.fits && z > best.z) {
				best = division{start, length, fits, z}
			}
			i++
			if i == n {
				i = 0
			}
		}
		// The shift: the first page becomes the last.
		for _, partner := range s.partners(page) {
			earlier[place[partner]] -= s.weight(page, partner)
		}
		earlier[start] = all[start]
	}
	half := make([]uint8, n)
	for i := best.length; i < n; i++ {
		half[line[(best.start+i)%n]] = 1
	}
	return half
}

// merge gives the entries between the halves to one of them. It moves that
// half's links to the front and returns their number, or 0 if it would take all.
func (s *part) merge(links []link, half []uint8, buffer int64) int {
	var size, merged [2]int64
	var gained, own [2]int
	for page, h := range half {
		size[h] += s.sizes[page]
		merged[h] += s.sizes[page]
		if slices.ContainsFunc(s.partners(int32(page)), func(partner int32) bool { return half[partner] != h }) {
			gained[1-h]++
			merged[1-h] += s.sizes[page]
		}
	}
	for _, l := range s.links {
		if half[l[0]] == half[l[1]] {
			own[half[l[0]]]++
		}
	}
	var taker uint8
	switch {
	case own[0] == 0 && own[1] == 0:
		return 0
	case own[0] == 0 || own[1] == 0:
		taker = lesser(own)
	case (merged[0] <= buffer) != (merged[1] <= buffer):
		taker = lesser(merged)
	case gained[0] != gained[1]:
		taker = lesser(gained)
	default:
		taker = lesser(size)
	}
	// Both halves keep the order of their links, from which the order of placing follows.
	taken, rest := links[:0], make([]link, 0, own[1-taker])
	for i, l := range s.links {
		if half[l[0]] == taker || half[l[1]] == taker {
			taken = append(taken, links[i])
		} else {
			rest = append(rest, links[i])
		}
	}
	copy(links[len(taken):], rest)
	return len(taken)
}

func lesser[T cmp.Ordered](pair [2]T) uint8 {
	if pair[1] < pair[0] {
		return 1
	}
	return 0
}

// halve sorts links along the line, and returns half their number.
func (s *part) halve(links []link, line []int32) int {
	place := places(line)
	slices.SortFunc(s.links, func(a, b link) int {
		return cmp.Or(cmp.Compare(place[a[0]], place[b[0]]), cmp.Compare(place[a[1]], place[b[1]]))
	})
	for i, l := range s.links {
		links[i] = link{s.pages[l[0]], s.pages[l[1]]}
	}
	return len(links) / 2
}

func places(line []int32) []int32 {
	place := make([]int32, len(line))
	for i, page := range line {
		place[page] = int32(i)
	}
	return place
}
