package geometry

import (
	"cmp"
	"math"
	"math/big"
)

// A site is a vertex, or a point where two edges cross. Floats cannot hold the latter, so it is kept as fractions.
type site struct {
	around Box         // a vertex's is the vertex
	exact  *[2]big.Rat // nil for a vertex
}

func siteAt(p point) site { return site{around: Box{p.x, p.y, p.x, p.y}} }

func ratOf(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

// ratTurn returns the cross product of the directions from a to b and from a to (x, y).
func ratTurn(a, b point, x, y *big.Rat) *big.Rat {
	minus := func(x *big.Rat, y float64) *big.Rat { return new(big.Rat).Sub(x, ratOf(y)) }
	left, right := minus(ratOf(b.x), a.x), minus(ratOf(b.y), a.y)
	return left.Sub(left.Mul(left, minus(y, a.y)), right.Mul(right, minus(x, a.x)))
}

// crossing returns where the edge pq crosses the line through a and b, which has p and q on either side.
func crossing(p, q, a, b point) site {
	share := ratTurn(a, b, ratOf(p.x), ratOf(p.y))
	share.Quo(share, new(big.Rat).Sub(share, ratTurn(a, b, ratOf(q.x), ratOf(q.y))))
	s := site{exact: new([2]big.Rat)}
	var near [2]float64
	for axis, ends := range [2][2]float64{{p.x, q.x}, {p.y, q.y}} {
		at := s.exact[axis].Sub(ratOf(ends[1]), ratOf(ends[0]))
		near[axis], _ = at.Add(at.Mul(at, share), ratOf(ends[0])).Float64()
	}
	down, up := math.Inf(-1), math.Inf(1)
	s.around = Box{
		math.Nextafter(near[0], down), math.Nextafter(near[1], down), math.Nextafter(near[0], up), math.Nextafter(near[1], up),
	}
	return s
}

// compare returns the sign of a site's coordinate, 0 for x or 1 for y, less value.
func (s *site) compare(axis int, value float64) int {
	low, high := s.around.MinX, s.around.MaxX
	if axis == 1 {
		low, high = s.around.MinY, s.around.MaxY
	}
	switch {
	case low > value:
		return 1
	case high < value:
		return -1
	case s.exact == nil:
		return 0
	}
	return s.exact[axis].Cmp(ratOf(value))
}

// orientation is that of the site to the line from a to b.
func (s *site) orientation(a, b point) int {
	if s.exact == nil {
		return orientation(a, b, point{s.around.MinX, s.around.MinY})
	}
	return ratTurn(a, b, &s.exact[0], &s.exact[1]).Sign()
}

func (s *site) is(p point) bool { return s.compare(0, p.x) == 0 && s.compare(1, p.y) == 0 }

// liesOn reports whether the site is on the edge ab, which may be a single point.
func (s *site) liesOn(a, b point) bool {
	return s.compare(0, a.x)*s.compare(0, b.x) <= 0 && s.compare(1, a.y)*s.compare(1, b.y) <= 0 && s.orientation(a, b) == 0
}

// A step is the point that lies an infinitesimal way from a site in the direction of an edge. It stands for the
// whole subedge of that edge up to the next site. The points beside it lie off the edge by infinitely less again.
type step struct {
	site
	from, to point
}

const left, right = 1, -1

// compare is that of the site, for the point on one side of s, or on side 0 for s itself.
func (s *step) compare(axis int, value float64, side int) int {
	if sign := s.site.compare(axis, value); sign != 0 {
		return sign
	}
	x, y := cmp.Compare(s.to.x, s.from.x), cmp.Compare(s.to.y, s.from.y)
	along, across := x, -side*y
	if axis == 1 {
		along, across = y, side*x
	}
	if along != 0 {
		return along
	}
	return across
}

// orientation is that of the site, for the point on one side of s, or on side 0 for s itself.
func (s *step) orientation(a, b point, side int) int {
	if sign := s.site.orientation(a, b); sign != 0 {
		return sign
	}
	if sign := crossSign(a, b, s.from, s.to); sign != 0 {
		return sign
	}
	// The edges are parallel, so the signs along one axis tell whether they run the same way.
	if a.x != b.x {
		return side * cmp.Compare(b.x, a.x) * cmp.Compare(s.to.x, s.from.x)
	}
	return side * cmp.Compare(b.y, a.y) * cmp.Compare(s.to.y, s.from.y)
}

// liesOn reports whether s is on the edge ab.
func (s *step) liesOn(a, b point) bool {
	return a != b && s.compare(0, a.x, 0)*s.compare(0, b.x, 0) <= 0 &&
		s.compare(1, a.y, 0)*s.compare(1, b.y, 0) <= 0 && s.orientation(a, b, 0) == 0
}

// eachEdgeIn visits the edges whose boxes meet box, with their leaves, until visit returns false. It reports whether none did.
func (f *Figure) eachEdgeIn(at int32, box *Box, visit func(leaf *node, a, b point) bool) bool {
	n := &f.nodes[at]
	switch {
	case !n.near(box, 0):
		return true
	case n.right != 0:
		return f.eachEdgeIn(at+1, box, visit) && f.eachEdgeIn(n.right, box, visit)
	}
	for i := range n.edges() {
		a, b := f.edge(n, i)
		if own := edgeBox(a, b); own.near(box, 0) && !visit(n, a, b) {
			return false
		}
	}
	return true
}

// fills reports whether the point on one side of s is inside a polygon of f. No such point is on a border.
func (f *Figure) fills(s *step, side int) bool {
	var room [8]*node
	rings := f.appendRings(room[:0], 0, &s.around, func(ring int32) (odd bool) {
		ray := s.around
		ray.MaxX = math.Inf(1)
		f.eachEdgeIn(ring, &ray, func(_ *node, a, b point) bool {
			rises := s.compare(1, b.y, side) < 0
			if rises != (s.compare(1, a.y, side) < 0) && rises == (s.orientation(a, b, side) > 0) {
				odd = !odd
			}
			return true
		})
		return odd
	})
	return fillBetween(rings)
}
