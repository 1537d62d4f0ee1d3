package geometry

// Distance returns how far apart a and b are, if they match and that is at most bound. It is rounded up,
// so that a rule of that distance matches them, and it is the same for either order and any bound.
func (r Rule) Distance(a, b *Figure, bound float64) (distance float64, ok bool) {
	switch {
	case len(a.nodes) == 0 || len(b.nodes) == 0:
		return 0, false
	case r.intersect(a, b):
		return 0, true
	case r.distance == 0 || bound == 0:
		return 0, false
	}
	m := measurement{spherical: r.unit > 0, minDistance: min(r.reach, bound)}
	if m.spherical {
		m.minDistance = min(r.reach, chordOf(bound*r.unit)+arcSlack)
	}
	m.descend(a, b, 0, 0)
	distance = m.minDistance
	if m.found && m.spherical {
		distance = min(arcOf(m.minDistance, r.unit), r.distance)
	}
	return distance, m.found && distance <= bound
}

// A measurement finds the least distance between the borders of two figures that do not intersect, by branch and bound.
// It lies between a vertex of one and an edge of the other.
type measurement struct {
	spherical   bool
	minDistance float64 // so far, or the limit; on the sphere a chord
	found       bool
}

// gap returns a number that grows with the distance of two boxes, and whether that distance may be within minDistance.
func (m *measurement) gap(a, b *Box) (gap float64, near bool) {
	if m.spherical {
		gap = minHaversine(a, b)
		return gap, gap <= haversineOf(m.minDistance)
	}
	x, y := separation(a.MinX-b.MaxX, b.MinX-a.MaxX), separation(a.MinY-b.MaxY, b.MinY-a.MaxY)
	gap = x*x + y*y
	return gap, gap <= m.minDistance*m.minDistance*(1+1e-12)+1e-300
}

// separation is quicker than max with 0, which must mind NaN. At most one of the two is positive.
func separation(before, after float64) float64 {
	switch {
	case before > 0:
		return before
	case after > 0:
		return after
	}
	return 0
}

// descend opens the larger of two nodes, and its nearer child first.
func (m *measurement) descend(a, b *Figure, i, j int32) {
	first, second := &a.nodes[i], &b.nodes[j]
	if first.right == 0 || second.right != 0 && second.halfPerimeter() > first.halfPerimeter() {
		a, b, i, j = b, a, j, i
	}
	parent, other := &a.nodes[i], &b.nodes[j]
	if parent.right == 0 {
		m.measureLeaves(a, b, parent, other)
		m.measureLeaves(b, a, other, parent)
		return
	}
	nearer, further := i+1, parent.right
	nearerGap, _ := m.gap(&a.nodes[nearer].Box, &other.Box)
	if furtherGap, _ := m.gap(&a.nodes[further].Box, &other.Box); furtherGap < nearerGap {
		nearer, further = further, nearer
	}
	for _, child := range [2]int32{nearer, further} {
		if _, near := m.gap(&a.nodes[child].Box, &other.Box); near {
			m.descend(a, b, child, j)
		}
	}
}

// measureLeaves measures from the vertices of a leaf of a to the edges of a leaf of b.
func (m *measurement) measureLeaves(a, b *Figure, vertices, edges *node) {
	if edges.first == edges.last && vertices.first != vertices.last {
		return // a lone point is measured to the other's edges, which hold these vertices
	}
	for v := vertices.first; v <= vertices.last; v++ {
		p := a.vertex(v)
		if _, near := m.gap(&Box{p.x, p.y, p.x, p.y}, &edges.Box); !near {
			continue
		}
		if m.spherical {
			m.measureOnSphere(p, b, edges)
			continue
		}
		// Only the edges that may be the nearest of the leaf are measured exactly.
		var lows [leafEdges]float64
		high := m.minDistance
		for e := range edges.edges() {
			s, t := b.edge(edges, e)
			rough, maxError := roughDistance(p, s, t)
			lows[e] = rough - maxError
			if rough+maxError < high {
				high = rough + maxError
			}
		}
		for e := range edges.edges() {
			if lows[e] <= high {
				s, t := b.edge(edges, e)
				m.offer(distanceRoundedUp(p, s, t))
			}
		}
	}
}

func (m *measurement) measureOnSphere(p point, b *Figure, edges *node) {
	probe := newProbe(p, m.minDistance)
	probe.lowers = true
	for e := range edges.edges() {
		if probe.reaches(b.edge(edges, e)) {
			m.offer(probe.chord)
		}
	}
}

func (m *measurement) offer(distance float64) {
	if distance <= m.minDistance {
		m.minDistance, m.found = distance, true
	}
}
