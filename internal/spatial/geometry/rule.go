// Package geometry decides whether two shapes intersect, touch, cover one another or lie within a distance,
// and measures distances in the plane and on the sphere.
//
// A shape is its points, lines and rings, with whatever is inside a shell and in none of that
// shell's holes. Inside a ring means by the even-odd rule, so a ring may cross itself. In the
// plane every test is exact for the coordinates as float64 holds them.
//
// A test descends a tree of boxes over the edges of each shape. If no borders come within reach, each ring or line is
// wholly inside the other shape or wholly outside it, and one vertex tells which.
package geometry

// A Rule says when two shapes match. The zero Rule asks that they intersect.
type Rule struct {
	distance float64
	unit     float64 // of distance, in metres; 0 in the plane
	reach    float64 // the distance, or on the sphere its chord on the unit sphere
}

// Planar returns the rule that shapes be at most distance apart, which must not be negative or NaN.
func Planar(distance float64) Rule { return Rule{distance: distance, reach: distance} }

// Match reports whether a and b match, in either order. It may be called concurrently.
func (r Rule) Match(a, b *Figure) bool {
	switch {
	case len(a.nodes) == 0 || len(b.nodes) == 0:
		return false
	case r.distance == 0:
		return r.intersect(a, b)
	}
	// A vertex on a border may pass for inside or not: either way the borders meet.
	return a.entersAt(0, b) || b.entersAt(0, a) || r.bordersNear(a, b, 0, 0) || r.unit > 0 && meetOnSphere(a, b)
}

func (r Rule) intersect(a, b *Figure) bool {
	return a.entersAt(0, b) || b.entersAt(0, a) || Rule{}.bordersNear(a, b, 0, 0) || r.unit > 0 && meetOnSphere(a, b)
}

func (r Rule) boxesNear(a, b *Box) bool {
	if r.unit > 0 {
		return boxesNearOnSphere(a, b, r.reach)
	}
	return a.near(b, r.reach)
}

// bordersNear descends from a node of each tree, opening the larger box first.
func (r Rule) bordersNear(a, b *Figure, i, j int32) bool {
	m, n := &a.nodes[i], &b.nodes[j]
	switch {
	case !r.boxesNear(&m.Box, &n.Box):
		return false
	case m.right != 0 && (n.right == 0 || m.halfPerimeter() > n.halfPerimeter()):
		return r.bordersNear(a, b, i+1, j) || r.bordersNear(a, b, m.right, j)
	case n.right != 0:
		return r.bordersNear(a, b, i, j+1) || r.bordersNear(a, b, i, n.right)
	}
	return r.leavesNear(a, b, m, n)
}

func (r Rule) leavesNear(a, b *Figure, m, n *node) bool {
	for i := range m.edges() {
		p, q := a.edge(m, i)
		first := edgeBox(p, q)
		if !r.boxesNear(&first, &n.Box) {
			continue
		}
		for j := range n.edges() {
			s, t := b.edge(n, j)
			second := edgeBox(s, t)
			if first.near(&second, 0) && edgesMeet(p, q, s, t) {
				return true
			}
			if r.distance > 0 && r.boxesNear(&first, &second) && (r.endNear(p, q, s, t) || r.endNear(s, t, p, q)) {
				return true
			}
		}
	}
	return false
}

// endNear reports whether p or q is within reach of the edge st.
func (r Rule) endNear(p, q, s, t point) bool {
	near := nearEdge
	if r.unit > 0 {
		near = nearEdgeOnSphere
	}
	return near(p, s, t, r.reach) || p != q && near(q, s, t, r.reach)
}
