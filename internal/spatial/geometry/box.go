package geometry

import "github.com/seqjoin/seqjoin/internal/read/geo/feature"

// A Box is a rectangle along the axes, border included.
type Box feature.Box

// Bound returns the box around some vertices, of which there must be one at least.
func Bound(xy []float64) Box { return Box(feature.Bound(xy)) }

func edgeBox(a, b point) (box Box) {
	box.MinX, box.MaxX = feature.Stretch(a.x, a.x, b.x)
	box.MinY, box.MaxY = feature.Stretch(a.y, a.y, b.y)
	return box
}

func (b *Box) union(c *Box) Box {
	return Box{min(b.MinX, c.MinX), min(b.MinY, c.MinY), max(b.MaxX, c.MaxX), max(b.MaxY, c.MaxY)}
}

// near loses nothing within reach: rounding cannot carry a difference past a float.
func (b *Box) near(c *Box, reach float64) bool {
	return b.MinX-c.MaxX <= reach && c.MinX-b.MaxX <= reach && b.MinY-c.MaxY <= reach && c.MinY-b.MaxY <= reach
}

func (b *Box) holds(p point) bool {
	return b.MinX <= p.x && p.x <= b.MaxX && b.MinY <= p.y && p.y <= b.MaxY
}

func (b *Box) encloses(c *Box) bool {
	return b.MinX <= c.MinX && c.MaxX <= b.MaxX && b.MinY <= c.MinY && c.MaxY <= b.MaxY
}

func (b *Box) halfPerimeter() float64 { return b.MaxX - b.MinX + b.MaxY - b.MinY }
