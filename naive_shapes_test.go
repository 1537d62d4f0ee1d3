package seqjoin_test

import (
	"slices"

	"github.com/seqjoin/seqjoin"
)

// The judge of shapes works in whole numbers, so it never rounds.
type vertex struct{ x, y int }

// A naivePart is a point, a line, or the rings of a polygon with its shell first.
type naivePart struct {
	chains [][]vertex
	filled bool
}

type naiveShape []naivePart

func turn(a, b, p vertex) int  { return (b.x-a.x)*(p.y-a.y) - (b.y-a.y)*(p.x-a.x) }
func along(a, b, p vertex) int { return (b.x-a.x)*(p.x-a.x) + (b.y-a.y)*(p.y-a.y) }

func nearEdge(p, a, b vertex, eps int) bool {
	switch {
	case along(a, b, p) <= 0:
		return along(a, p, p) <= eps*eps
	case along(b, a, p) <= 0:
		return along(b, p, p) <= eps*eps
	}
	return turn(a, b, p)*turn(a, b, p) <= eps*eps*along(a, b, b)
}

// edges gives a point as an edge of no length.
func (p naivePart) edges() (edges [][2]vertex) {
	for _, chain := range p.chains {
		for i := range max(1, len(chain)-1) {
			edges = append(edges, [2]vertex{chain[i], chain[min(i+1, len(chain)-1)]})
		}
	}
	return edges
}

// holds counts the edges to the right of v. On a border it may say either.
func (p naivePart) holds(v vertex) (inside bool) {
	for _, e := range p.edges() {
		if (e[0].y > v.y) != (e[1].y > v.y) && (turn(e[0], e[1], v) > 0) == (e[1].y > e[0].y) {
			inside = !inside
		}
	}
	return inside && p.filled
}

func (p naivePart) meets(q naivePart, eps int) bool {
	others := q.edges()
	for _, e := range p.edges() {
		for _, f := range others {
			a, b, c, d := e[0], e[1], f[0], f[1]
			if turn(a, b, c)*turn(a, b, d) < 0 && turn(c, d, a)*turn(c, d, b) < 0 ||
				nearEdge(a, c, d, eps) || nearEdge(b, c, d, eps) || nearEdge(c, a, b, eps) || nearEdge(d, a, b, eps) {
				return true
			}
		}
	}
	return p.holds(q.chains[0][0]) || q.holds(p.chains[0][0])
}

// naiveMeetings lists, for each shape of a, those of b within eps.
func naiveMeetings(a, b []naiveShape, eps int) [][]int64 {
	met := make([][]int64, len(a))
	for i, s := range a {
		for j, other := range b {
			if slices.ContainsFunc(s, func(p naivePart) bool {
				return slices.ContainsFunc(other, func(q naivePart) bool { return p.meets(q, eps) })
			}) {
				met[i] = append(met[i], int64(j))
			}
		}
	}
	return met
}

func naiveShapes(sides [][]naiveShape, eps int) (matches []seqjoin.ShapeMatch) {
	second := min(1, len(sides)-1)
	var onward [][]int64
	if len(sides) == 3 {
		onward = naiveMeetings(sides[1], sides[2], eps)
	}
	for a, met := range naiveMeetings(sides[0], sides[second], eps) {
		for _, b := range met {
			m := seqjoin.ShapeMatch{A: int64(a), B: b, AID: rowID(0, int64(a)), BID: rowID(second, b)}
			if len(sides) == 3 {
				for _, m.C = range onward[b] {
					m.CID = rowID(2, m.C)
					matches = append(matches, m)
				}
			} else if len(sides) == 2 || m.A < m.B {
				matches = append(matches, m)
			}
		}
	}
	return matches
}
