package vectors

import (
	"math"
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/base/simd"
)

// A Screen finds the close pairs of two pages, for one thread: block boxes against
// block boxes, then points against a box, then points against points.
type Screen struct {
	Norm simd.Norm
	// Radius should be near 1, or at least between 1e-15 and 1e15, to suit float32.
	Radius float64
	// BoxTests counts the blocks whose box was compared with points, and Probes the points that were compared with a block.
	BoxTests, Probes int64

	partners [block]uint64
}

// Visit receives record i of the first page, and a bit for each record from j on in the second that may be within the radius.
type Visit func(i, j int, partners uint64)

// Join passes on every pair within the radius. If a is b, it passes each pair of different records once.
func (s *Screen) Join(a, b *Page, visit Visit) {
	for own := range blocksOf(a.Len) {
		s.JoinBlock(a, own, b, visit)
	}
}

// Blocks returns the number of blocks in p.
func (p *Page) Blocks() int { return blocksOf(p.Len) }

// JoinBlock is Join for one block of a.
func (s *Screen) JoinBlock(a *Page, own int, b *Page, visit Visit) {
	limit := s.limit(a, own)
	points, present := a.block(own), firstBits(a.Len-own*block)
	others := simd.NearBoxes(s.Norm, a.lo[own:], a.hi[own:], b.lo, b.hi, a.Lead, limit) & firstBits(b.Blocks())
	if a == b {
		others &^= firstBits(own)
	}
	for ; others != 0; others &= others - 1 {
		other := bits.TrailingZeros64(others)
		chosen := simd.NearBoxes(s.Norm, b.lo[other:], b.hi[other:], points, points, a.Lead, limit) & present
		s.BoxTests++
		if chosen == 0 {
			continue
		}
		s.Probes += int64(bits.OnesCount64(chosen))
		found := simd.NearPoints(s.Norm, &s.partners, points, b.block(other), chosen, a.Dims, limit)
		for ; found != 0; found &= found - 1 {
			i := bits.TrailingZeros64(found)
			partners := s.partners[i] & firstBits(b.Len-other*block)
			if a == b && own == other {
				partners &^= firstBits(i + 1)
			}
			if partners != 0 {
				visit(own*block+i, other*block, partners)
			}
		}
	}
}

// Radii hold a radius for each record of a page. They may be out of date, since a radius only falls.
type Radii struct {
	// Of gives a record's radius, which may be negative or infinite.
	Of        func(i int) float64
	limits    [block][block]float32
	maxLimits [block]float32
}

// Measure asks for the radii of one block of a.
func (s *Screen) Measure(r *Radii, a *Page, own int) {
	r.maxLimits[own] = 0
	for i := range min(a.Len-own*block, block) {
		r.limits[own][i] = s.limitAt(r.Of(own*block+i), a, own)
		if r.limits[own][i] > r.maxLimits[own] {
			r.maxLimits[own] = r.limits[own][i]
		}
	}
}

// SearchBlock passes on, for each record in a measured block of a, all records of b within its radius.
func (s *Screen) SearchBlock(a *Page, own int, b *Page, r *Radii, visit Visit) {
	points, present, limits := a.block(own), firstBits(a.Len-own*block), &r.limits[own]
	others := simd.NearBoxes(s.Norm, a.lo[own:], a.hi[own:], b.lo, b.hi, a.Lead, r.maxLimits[own]) & firstBits(b.Blocks())
	for ; others != 0; others &= others - 1 {
		other := bits.TrailingZeros64(others)
		chosen := simd.NearBoxesEach(s.Norm, b.lo[other:], b.hi[other:], points, points, a.Lead, limits) & present
		s.BoxTests++
		if chosen == 0 {
			continue
		}
		s.Probes += int64(bits.OnesCount64(chosen))
		found := simd.NearPointsEach(s.Norm, &s.partners, points, b.block(other), chosen, a.Dims, limits)
		for ; found != 0; found &= found - 1 {
			i := bits.TrailingZeros64(found)
			visit(own*block+i, other*block, s.partners[i]&firstBits(b.Len-other*block))
			limits[i] = s.limitAt(r.Of(own*block+i), a, own)
		}
	}
}

// These are the steps of Join, one at a time, for searches whose Radius changes as they go.

// BlockReaches reports whether a block of a may have a record within the radius of one of b.
func (s *Screen) BlockReaches(a *Page, own int, b *Page) bool {
	return simd.NearBoxes(s.Norm, a.lo[own:], a.hi[own:], b.lo, b.hi, a.Lead, s.limit(a, own))&firstBits(b.Blocks()) != 0
}

// NearBlocks returns a bit for each block of b that may have a record within the radius of record i of a.
func (s *Screen) NearBlocks(a *Page, i int, b *Page) uint64 {
	point := a.block(i / block)[i%block:]
	return simd.NearBoxes(s.Norm, point, point, b.lo, b.hi, a.Lead, s.limit(a, i/block)) & firstBits(b.Blocks())
}

// NearRecords returns a bit for each record in a block of b that may be within the radius of record i of a.
func (s *Screen) NearRecords(a *Page, i int, b *Page, other int) uint64 {
	if simd.NearPoints(s.Norm, &s.partners, a.block(i/block), b.block(other), 1<<(i%block), a.Dims, s.limit(a, i/block)) == 0 {
		return 0
	}
	return s.partners[i%block] & firstBits(b.Len-other*block)
}

// limit returns the radius for a block, widened by all that rounding can add: to
// each of two vectors within the radius of each other, and to the sum over the coordinates.
func (s *Screen) limit(p *Page, own int) float32 { return s.limitAt(s.Radius, p, own) }

func (s *Screen) limitAt(radius float64, p *Page, own int) float32 {
	if radius < 0 {
		return -1
	}
	reach := (radius + 2*roundoff*float64(p.magnitudes[own])) * (1 + roundoff*float64(p.Dims+8))
	if s.Norm == simd.L2 {
		reach *= reach
	}
	return float32(min(reach+tiny, math.MaxFloat32))
}

func firstBits(n int) uint64 { return 1<<min(n, block) - 1 }
