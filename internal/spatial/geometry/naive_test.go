package geometry

import "math/rand/v2"

// The judge works in integers, compares every edge with every other, and casts its rays upwards.
type (
	spot    struct{ x, y int64 }
	segment [2]spot
)

func turn(a, b, c spot) int64  { return (b.x-a.x)*(c.y-a.y) - (b.y-a.y)*(c.x-a.x) }
func along(a, b, c spot) int64 { return (b.x-a.x)*(c.x-a.x) + (b.y-a.y)*(c.y-a.y) }

func segmentsOf(shape Shape) (parts [][]segment) {
	at := func(i int) spot { return spot{int64(shape.XY[2*i]), int64(shape.XY[2*i+1])} }
	start := 0
	for _, part := range shape.Parts {
		var segments []segment
		for i := start; i < part.End; i++ {
			if part.Type == Points || i == start {
				segments = append(segments, segment{at(i), at(i)})
			} else {
				segments = append(segments, segment{at(i - 1), at(i)})
			}
		}
		parts, start = append(parts, segments), part.End
	}
	return parts
}

func (s segment) within(p spot, reach int64) bool {
	a, b := s[0], s[1]
	if along(a, p, p) <= reach*reach || along(b, p, p) <= reach*reach {
		return true
	}
	return along(a, b, p) > 0 && along(b, a, p) > 0 && turn(a, b, p)*turn(a, b, p) <= reach*reach*along(a, b, b)
}

func (s segment) parts(t segment) bool { return turn(s[0], s[1], t[0])*turn(s[0], s[1], t[1]) < 0 }

func naiveInside(p spot, shape Shape, parts [][]segment) bool {
	inside := false
	for i, ring := range parts {
		odd := false
		for _, s := range ring {
			odd = odd != (s[0].x <= p.x && p.x < s[1].x && turn(s[0], s[1], p) < 0 ||
				s[1].x <= p.x && p.x < s[0].x && turn(s[1], s[0], p) < 0)
		}
		switch kind := shape.Parts[i].Type; {
		case kind == Hole:
			inside = inside && !odd
		case inside:
			return true
		case kind == Shell:
			inside = odd
		}
	}
	return inside
}

func naiveReaches(a, b Shape, reach int64) bool {
	others := segmentsOf(b)
	for _, part := range segmentsOf(a) {
		for _, s := range part {
			if naiveInside(s[1], b, others) {
				return true
			}
			for _, other := range others {
				for _, t := range other {
					if t.within(s[1], reach) || s.parts(t) && t.parts(s) {
						return true
					}
				}
			}
		}
	}
	return false
}

// randomShape returns a collection on a small grid, with rectangles, random walks and holes wherever they fall.
func randomShape(random *rand.Rand, grid int) (shape Shape) {
	add := func(kind PartType) {
		start, x, y := len(shape.XY), float64(random.IntN(grid)), float64(random.IntN(grid))
		if kind != Points && random.IntN(2) == 0 {
			dx, dy := float64(random.IntN(grid)), float64(random.IntN(grid))
			shape.XY = append(shape.XY, x-dx, y-dy, x+dx, y-dy, x+dx, y+dy, x-dx, y+dy)
		} else {
			for range 1 + random.IntN(1+random.IntN(60)) {
				x, y = x+float64(random.IntN(5)-2), y+float64(random.IntN(5)-2)
				shape.XY = append(shape.XY, x, y)
			}
		}
		if kind >= Shell {
			shape.XY = append(shape.XY, shape.XY[start], shape.XY[start+1])
		}
		shape.Parts = append(shape.Parts, Part{Type: kind, End: len(shape.XY) / 2})
	}
	for range random.IntN(4) {
		kind := PartType(random.IntN(3))
		add(kind)
		for kind == Shell && random.IntN(2) == 0 {
			add(Hole)
		}
	}
	return shape
}
