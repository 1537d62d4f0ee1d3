package vectors

import (
	"math"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/mrindex"
)

// A Set is records in pages on disk, with a box for each page in memory.
type Set struct {
	Layout
	file  *store.File
	pages []storedPage
}

type storedPage struct {
	offset int64
	points int
	box    mrindex.Box
}

// Close gives back the disk space of s.
func (s *Set) Close() { _ = s.file.Close() } // never fails

// Pages returns the number of pages.
func (s *Set) Pages() int { return len(s.pages) }

// Load reads a page.
func (s *Set) Load(index int, p *Page) error {
	p.shape(s.Layout, s.pages[index].points)
	packed := p.words[:len(p.words)-p.packing().saved()]
	err := s.file.Fill(store.Bytes(packed), s.pages[index].offset)
	if s.Coarse {
		p.packing().unpack(p.words, packed)
	}
	return err
}

// NearPages returns a function that gives one row of the prediction matrix: it passes to mark the pages of b whose
// boxes are within the row's radius of that page of a. If triangular is set, it marks no column before the row.
func NearPages(a, b *Set, norm simd.Norm, triangular bool, radius func(row int) float64) func(row int, mark func(col int)) {
	leaves := make([]mrindex.Leaf, len(b.pages))
	for i, page := range b.pages {
		leaves[i] = mrindex.Leaf{Page: i, Box: page.box}
	}
	tree := mrindex.New(leaves)
	return func(row int, mark func(col int)) {
		for col := range tree.Search(func(node mrindex.Node, _ int) bool {
			_, last := tree.Pages(node)
			return (!triangular || row <= last) &&
				BoxDistance(norm, a.pages[row].box, tree.Box(node), a.Lead) <= radius(row)*(1+roundoff)
		}) {
			mark(col)
		}
	}
}

// BoxDistance returns the least distance between two boxes in their leading dims coordinates.
func BoxDistance(norm simd.Norm, a, b mrindex.Box, dims int) (sum float64) {
	for d := range dims {
		gap := max(a.Lo[d]-b.Hi[d], b.Lo[d]-a.Hi[d], 0)
		switch norm {
		case simd.L2:
			sum += gap * gap
		case simd.L1:
			sum += gap
		default:
			sum = max(sum, gap)
		}
	}
	if norm == simd.L2 {
		return math.Sqrt(sum)
	}
	return sum
}
