package feature

// PartType says what the vertices of a Part describe.
type PartType uint8

// The types of parts. Rings are closed: their last vertex repeats the first.
const (
	Points PartType = iota // separate points
	Line                   // a chain of edges
	Shell                  // a polygon's outer ring
	Hole                   // an inner ring of the last Shell
)

// Part is a stretch of a Shape's vertices, from the end of the part before it.
type Part struct {
	Type PartType
	End  int // its vertices end at XY[2*End]
}

// Shape is the union of its parts, borders included. Without parts it is empty and meets nothing.
type Shape struct {
	XY    []float64
	Parts []Part
	// Room, unless 0, is how many vertices Add keeps. Surplus counts the others, so that a refusal can name the size.
	Room, Surplus int
}

// maxRoomAtOnce vertices take 8 MiB. A cap with room for more has a margin for garbage too.
const maxRoomAtOnce = 1 << 19

// Reset empties s, and keeps its memory.
func (s *Shape) Reset() { s.XY, s.Parts, s.Surplus = s.XY[:0], s.Parts[:0], 0 }

// Add appends a vertex to the part that is being read.
func (s *Shape) Add(x, y float64) {
	if s.Room > 0 && len(s.XY) >= 2*s.Room {
		s.Surplus++
		return
	}
	// The last step to the room is a long one. The copies that append leaves on the way there would pass a small cap.
	if n := len(s.XY); n == cap(s.XY) && s.Room > 0 && 4*n >= s.Room && s.Room <= maxRoomAtOnce {
		s.XY = append(make([]float64, 0, 2*s.Room), s.XY...)
	}
	s.XY = append(s.XY, x, y)
}

// LacksShell reports whether the polygon whose parts begin at first starts with a hole.
func (s *Shape) LacksShell(first int) bool {
	return first < len(s.Parts) && s.Parts[first].Type == Hole
}

// EndPart makes a part of the vertices after the last one, if there are any.
func (s *Shape) EndPart(partType PartType) {
	end := len(s.XY) / 2
	if n := len(s.Parts); n == 0 && end > 0 || n > 0 && s.Parts[n-1].End < end {
		s.Parts = append(s.Parts, Part{Type: partType, End: end})
	}
}

// CloseRings repeats the first vertex of each open ring, and of each line or
// ring that has no other, so that all have an edge.
func (s *Shape) CloseRings() {
	vertices := func(i int) []float64 {
		if i == 0 {
			return s.XY[:2*s.Parts[0].End]
		}
		return s.XY[2*s.Parts[i-1].End : 2*s.Parts[i].End]
	}
	isOpen := func(i int) bool {
		xy, partType := vertices(i), s.Parts[i].Type
		return partType != Points && len(xy) == 2 ||
			(partType == Shell || partType == Hole) && (xy[0] != xy[len(xy)-2] || xy[1] != xy[len(xy)-1])
	}
	missing := 0
	for i := range s.Parts {
		if isOpen(i) {
			missing++
		}
	}
	s.XY = append(s.XY, make([]float64, 2*missing)...)
	// Moving the last part first overwrites nothing that has yet to move.
	for i := len(s.Parts) - 1; missing > 0; i-- {
		xy, open := vertices(i), isOpen(i)
		s.Parts[i].End += missing
		end := 2 * s.Parts[i].End
		if open {
			missing--
			end -= 2
			copy(s.XY[end:], xy[:2])
		}
		copy(s.XY[end-len(xy):], xy)
	}
}

// A Box is a rectangle along the axes, border included.
type Box struct{ MinX, MinY, MaxX, MaxY float64 }

// Bound returns the box around some vertices, of which there must be one at least.
func Bound(xy []float64) Box {
	box := Box{xy[0], xy[1], xy[0], xy[1]}
	for i := 3; i < len(xy); i += 2 {
		box.MinX, box.MaxX = Stretch(box.MinX, box.MaxX, xy[i-1])
		box.MinY, box.MaxY = Stretch(box.MinY, box.MaxY, xy[i])
	}
	return box
}

// Stretch widens an interval to hold x. It is quicker than min and max, which must mind NaN.
func Stretch(lo, hi, x float64) (float64, float64) {
	if x < lo {
		lo = x
	}
	if x > hi {
		hi = x
	}
	return lo, hi
}

// InDegrees reports whether b can be longitudes and latitudes.
// It allows for the rounding that leaves published borders slightly past a pole.
func (b Box) InDegrees() bool {
	const slack = 1e-7
	return max(b.MaxY, -b.MinY) <= 90+slack && max(b.MaxX, -b.MinX) <= 360+slack
}
