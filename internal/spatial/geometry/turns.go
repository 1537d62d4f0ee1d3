package geometry

import (
	"cmp"
	"math"
	"slices"
)

// meetOnSphere reports whether two figures share a place that has other coordinates in each: a pole, or longitudes 360 apart.
func meetOnSphere(a, b *Figure) bool {
	m, n := &a.nodes[0].Box, &b.nodes[0].Box
	if min(m.MaxY, n.MaxY) >= 90 || max(m.MinY, n.MinY) <= -90 {
		return true
	}
	if max(m.MaxX-n.MinX, n.MaxX-m.MinX) < 359 || m.MinY > n.MaxY || n.MinY > m.MaxY {
		return false
	}
	// Moving rounds, so the same one of the two must move in either order: the smaller.
	if cmp.Or(cmp.Compare(len(a.xy), len(b.xy)), slices.Compare(a.xy, b.xy)) < 0 {
		a, b, m, n = b, a, n, m
	}
	for turns := math.Floor((m.MinX - n.MaxX) / 360); turns <= math.Ceil((m.MaxX-n.MinX)/360); turns++ {
		shift := float64(360 * turns)
		if turns != 0 && n.MinX+shift <= m.MaxX && m.MinX <= n.MaxX+shift && (Rule{}).Match(a, b.moved(shift)) {
			return true
		}
	}
	return false
}

// moved returns a copy of f that lies further east. Rounding keeps the order of coordinates, so the boxes stay true.
func (f *Figure) moved(east float64) *Figure {
	moved := &Figure{xy: slices.Clone(f.xy), nodes: slices.Clone(f.nodes)}
	for i := 0; i < len(moved.xy); i += 2 {
		moved.xy[i] += east
	}
	for i := range moved.nodes {
		moved.nodes[i].MinX += east
		moved.nodes[i].MaxX += east
	}
	return moved
}

// SpansDateLine reports whether a shape in degrees has an edge that was likely meant to take the short way, across
// the date line. An edge along a pole, or from one rim of the map to the other, is meant as it stands.
func SpansDateLine(shape Shape) bool {
	start := 0
	for _, part := range shape.Parts {
		for i := 2 * start; part.Type != Points && i+2 < 2*part.End; i += 2 {
			span := math.Abs(shape.XY[i+2] - shape.XY[i])
			if span > 180 && span < 360-1e-6 && min(math.Abs(shape.XY[i+1]), math.Abs(shape.XY[i+3])) < 89.99 {
				return true
			}
		}
		start = part.End
	}
	return false
}
