package geometry

import "slices"

// entersAt reports whether a chain below a node starts inside a polygon of other.
// Where no borders meet, a chain is inside as a whole or not at all.
func (f *Figure) entersAt(at int32, other *Figure) bool {
	n := &f.nodes[at]
	switch {
	case !n.near(&other.nodes[0].Box, 0):
		return false
	case n.inChain:
		return other.surrounds(f.vertex(n.first))
	}
	return f.entersAt(at+1, other) || f.entersAt(n.right, other)
}

// surrounds reports whether p, which is on no border, is inside a shell and in none of its holes.
func (f *Figure) surrounds(p point) bool {
	var room [8]*node
	rings := f.appendRings(room[:0], 0, &Box{p.x, p.y, p.x, p.y}, func(ring int32) bool { return f.crossesOddly(ring, p) })
	return fillBetween(rings)
}

// fillBetween reports whether one of the rings around a place is a shell, and none is a hole of that.
func fillBetween(rings []*node) bool {
	for _, shell := range rings {
		isItsHole := func(ring *node) bool { return ring.partType == Hole && ring.polygon == shell.polygon }
		if shell.partType == Shell && !slices.ContainsFunc(rings, isItsHole) {
			return true
		}
	}
	return false
}

// appendRings appends the rings below a node that go around a place, which lies in box.
func (f *Figure) appendRings(rings []*node, at int32, box *Box, goesAround func(ring int32) bool) []*node {
	n := &f.nodes[at]
	switch {
	case !n.near(box, 0):
	case !n.inChain:
		return f.appendRings(f.appendRings(rings, at+1, box, goesAround), n.right, box, goesAround)
	case n.isRing() && goesAround(at):
		return append(rings, n)
	}
	return rings
}

// crossesOddly reports whether the ray to the right of p crosses a stretch of a ring an odd number of times.
// A vertex level with p counts as below it.
func (f *Figure) crossesOddly(at int32, p point) (odd bool) {
	n := &f.nodes[at]
	switch {
	case n.MaxY <= p.y || n.MinY > p.y || n.MaxX < p.x:
		return false
	case n.MinX > p.x: // every change of side is a crossing, so the ends tell
		return (f.vertex(n.first).y > p.y) != (f.vertex(n.last).y > p.y)
	case n.right != 0:
		return f.crossesOddly(at+1, p) != f.crossesOddly(n.right, p)
	}
	for i := range n.edges() {
		a, b := f.edge(n, i)
		if rises := b.y > p.y; rises != (a.y > p.y) && rises == (orientation(a, b, p) > 0) {
			odd = !odd
		}
	}
	return odd
}
