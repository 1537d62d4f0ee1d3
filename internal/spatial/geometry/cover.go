package geometry

// Covers reports whether every point of b is one of a. An empty shape covers nothing, and is covered by nothing.
func Covers(a, b *Figure) bool {
	covers, _ := cover(a, b)
	return covers
}

// Contains reports whether a covers b, and b does not lie wholly on a's boundary.
func Contains(a, b *Figure) bool {
	covers, inside := cover(a, b)
	return covers && inside
}

// cover reports whether a covers b, and if so whether their interiors meet.
func cover(a, b *Figure) (covers, inside bool) {
	if len(a.nodes) == 0 || len(b.nodes) == 0 || !a.nodes[0].encloses(&b.nodes[0].Box) {
		return false, false
	}
	if !(Rule{}).bordersNear(a, b, 0, 0) {
		// Each chain of b is inside as a whole or not at all, and so is its area, unless a border of a lies in that.
		if !b.staysIn(0, a) {
			return false, false
		}
		if !a.entersAt(0, b) {
			return true, true
		}
	}
	for i := range int32(len(b.xy) / 2) { // settles most pairs whose borders cross
		if p := b.vertex(i); !a.surrounds(p) && !a.passesThrough(p) {
			return false, false
		}
	}
	o := overlay{a: a, b: b}
	box := &b.nodes[0].Box
	covers = b.eachEdgeIn(0, box, o.coversEdge) && (!o.hasArea || a.eachEdgeIn(0, box, o.keepsClear))
	return covers, o.inside
}

// staysIn reports whether every chain below a node starts inside a polygon of other.
func (f *Figure) staysIn(at int32, other *Figure) bool {
	n := &f.nodes[at]
	if n.inChain {
		return other.surrounds(f.vertex(n.first))
	}
	return f.staysIn(at+1, other) && f.staysIn(n.right, other)
}

// eachEdgeThrough visits the edges that a site lies on, as eachEdgeIn does.
func (f *Figure) eachEdgeThrough(at *site, visit func(leaf *node, a, b point) bool) bool {
	return f.eachEdgeIn(0, &at.around, func(leaf *node, a, b point) bool { return !at.liesOn(a, b) || visit(leaf, a, b) })
}

func (f *Figure) passesThrough(p point) bool {
	return !f.eachEdgeThrough(new(siteAt(p)), func(*node, point, point) bool { return false })
}

// An overlay decides whether a covers b, whose vertices it does cover. The edges of both cut one another into subedges,
// and the plane into faces. Each subedge and each face is wholly in a shape or wholly outside, and each face lies
// beside some subedge. So it is enough to look at one step along each subedge, and to both its sides.
// This asks nothing of the shapes: their parts may overlap or share borders, and their rings may cross themselves.
type overlay struct {
	a, b    *Figure
	hasArea bool // b has
	inside  bool // the interiors meet
}

// eachSubedge visits a step on each subedge of the edge pq, some more than once, as eachEdgeIn does.
func (o *overlay) eachSubedge(p, q point, visit func(*step) bool) bool {
	box := edgeBox(p, q)
	cut := func(_ *node, a, b point) bool {
		sideA, sideB := orientation(p, q, a), orientation(p, q, b)
		if sideA*sideB < 0 && orientation(a, b, p)*orientation(a, b, q) < 0 {
			return visit(&step{crossing(p, q, a, b), p, q})
		}
		cutsAt := func(end point, side int) bool { return side == 0 && end != p && end != q && box.holds(end) }
		return (!cutsAt(a, sideA) || visit(&step{siteAt(a), p, q})) && (!cutsAt(b, sideB) || visit(&step{siteAt(b), p, q}))
	}
	return visit(&step{siteAt(p), p, q}) && o.a.eachEdgeIn(0, &box, cut) && o.b.eachEdgeIn(0, &box, cut)
}

// coversEdge reports whether a covers an edge of b, and b's faces beside it.
func (o *overlay) coversEdge(leaf *node, p, q point) bool {
	if p == q {
		o.inside = o.inside || leaf.halfPerimeter() == 0 && leaf.partType != Hole && o.a.holdsWithin(new(siteAt(p)))
		return true
	}
	return o.eachSubedge(p, q, func(s *step) bool {
		inLeft, inRight := o.a.fills(s, left), o.a.fills(s, right)
		if !inLeft && !inRight && !o.a.runsAlong(s) {
			return false
		}
		ownLeft, ownRight := leaf.isRing() && o.b.fills(s, left), leaf.isRing() && o.b.fills(s, right)
		o.hasArea = o.hasArea || ownLeft || ownRight
		o.inside = o.inside || o.hasArea || inLeft == inRight
		return (inLeft || !ownLeft) && (inRight || !ownRight)
	})
}

// keepsClear reports whether every face of b beside an edge of a is one of a.
func (o *overlay) keepsClear(leaf *node, p, q point) bool {
	return !leaf.isRing() || p == q || o.eachSubedge(p, q, func(s *step) bool {
		return (!o.b.fills(s, left) || o.a.fills(s, left)) && (!o.b.fills(s, right) || o.a.fills(s, right))
	})
}

// runsAlong reports whether s lies on an edge of f.
func (f *Figure) runsAlong(s *step) bool {
	return !f.eachEdgeIn(0, &s.around, func(_ *node, a, b point) bool { return !s.liesOn(a, b) })
}

// holdsWithin reports whether a site is in f's interior. Area counts before lines, and lines before points.
// A line's ends are its boundary, unless an even number of them meet.
func (f *Figure) holdsWithin(at *site) bool {
	onEdge, filled, empty := false, false, false
	f.eachEdgeThrough(at, func(leaf *node, a, b point) bool {
		onEdge = true
		for _, ends := range [2][2]point{{a, b}, {b, a}} {
			if s := (step{*at, ends[0], ends[1]}); leaf.isRing() && !at.is(s.to) {
				inLeft, inRight := f.fills(&s, left), f.fills(&s, right)
				filled, empty = filled || inLeft || inRight, empty || !inLeft || !inRight
			}
		}
		return true
	})
	if filled {
		return !empty
	}
	// Where no ring passes, a step in any direction tells what surrounds the site.
	return !empty && f.fills(&step{site: *at, to: point{1, 0}}, left) || onEdge && f.countEnds(0, at)%2 == 0
}

// countEnds counts the ends of the lines below a node that lie at a site.
func (f *Figure) countEnds(below int32, at *site) (ends int) {
	n := &f.nodes[below]
	switch {
	case !n.near(&at.around, 0):
	case !n.inChain:
		return f.countEnds(below+1, at) + f.countEnds(n.right, at)
	case n.partType == Line && at.is(f.vertex(n.first)) != at.is(f.vertex(n.last)):
		return 1
	}
	return 0
}
