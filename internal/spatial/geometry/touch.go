package geometry

// Touches reports whether a and b share a point, and no point is in the interior of both.
//
// The edges of both cut the plane into faces, subedges and sites, as in an [overlay]. Each of those is wholly in a shape's
// interior or wholly outside it. Each face lies beside a subedge, and each site starts a subedge or ends an edge.
func Touches(a, b *Figure) bool {
	if len(a.nodes) == 0 || len(b.nodes) == 0 || !(Rule{}).bordersNear(a, b, 0, 0) {
		return false // they are apart, or one is inside the other
	}
	return keepsOut(a, b) && keepsOut(b, a)
}

// keepsOut reports whether the interiors of f and other share nothing on an edge of f, or beside one.
func keepsOut(f, other *Figure) bool {
	o := overlay{a: f, b: other}
	isShared := func(at *site) bool { return other.holdsWithin(at) && f.holdsWithin(at) }
	return f.eachEdgeIn(0, &other.nodes[0].Box, func(_ *node, p, q point) bool {
		if isShared(new(siteAt(q))) {
			return false
		}
		return p == q || o.eachSubedge(p, q, func(s *step) bool { return !isShared(&s.site) && !shareStep(f, other, s) })
	})
}

// shareStep reports whether both interiors hold a subedge of f, or a face beside it.
func shareStep(f, other *Figure, s *step) bool {
	inLeft, inRight := other.fills(s, left), other.fills(s, right)
	if !inLeft && !inRight && !other.runsAlong(s) {
		return false
	}
	// An edge with a shape's area on just one side is on its boundary.
	ownLeft, ownRight := f.fills(s, left), f.fills(s, right)
	return inLeft && ownLeft || inRight && ownRight || inLeft == inRight && ownLeft == ownRight
}
