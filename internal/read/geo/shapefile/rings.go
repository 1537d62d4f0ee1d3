package shapefile

import (
	"cmp"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/read/geo/feature"
)

// blockSize is how many values of a ring share a box, which lets a ray skip them.
const blockSize = 128

// A ring is closed.
type ring struct {
	xy     []float64
	box    feature.Box
	area   float64 // doubled, and negative if the ring runs clockwise
	blocks []feature.Box
	hole   bool
	holes  []*ring
}

func newRing(xy []float64) *ring {
	r := &ring{xy: xy, box: feature.Bound(xy)}
	for i := 2; i+2 < len(xy); i += 2 {
		r.area += cross(xy, xy[i:], xy[i+2:])
	}
	return r
}

// cross is positive if a, b, c turn left. The conversions forbid fused
// operations, so that every machine agrees.
func cross(a, b, c []float64) float64 {
	return float64((b[0]-a[0])*(c[1]-a[1])) - float64((b[1]-a[1])*(c[0]-a[0]))
}

// locate casts a ray from p to the right.
func (r *ring) locate(p []float64) (inside, onBorder bool) {
	block := func(i int) []float64 { return r.xy[i*blockSize : min((i+1)*blockSize+2, len(r.xy))] }
	for len(r.blocks)*blockSize < len(r.xy) {
		r.blocks = append(r.blocks, feature.Bound(block(len(r.blocks))))
	}
	for i, b := range r.blocks {
		if p[1] < b.MinY || p[1] > b.MaxY || p[0] > b.MaxX {
			continue
		}
		for xy := block(i); len(xy) >= 4; xy = xy[2:] {
			if p[1] < min(xy[1], xy[3]) || p[1] > max(xy[1], xy[3]) {
				continue
			}
			side := cross(xy, xy[2:], p)
			if side == 0 && p[0] >= min(xy[0], xy[2]) && p[0] <= max(xy[0], xy[2]) {
				return false, true
			}
			if (xy[1] > p[1]) != (xy[3] > p[1]) && side > 0 == (xy[3] > xy[1]) {
				inside = !inside
			}
		}
	}
	return inside, false
}

// encloses lets three vertices off the border vote, since rounding may have
// pushed a touching one across it.
func (r *ring) encloses(inner *ring) bool {
	if a, b := r.box, inner.box; b.MinX < a.MinX || b.MaxX > a.MaxX || b.MinY < a.MinY || b.MaxY > a.MaxY {
		return false
	}
	in, out := 0, 0
	for xy := inner.xy[2:]; len(xy) > 0 && max(in, out) < 2; xy = xy[2:] {
		if inside, onBorder := r.locate(xy); inside {
			in++
		} else if !onBorder {
			out++
		}
	}
	return in >= out
}

// smallestAround searches rings, which are sorted by falling size.
func smallestAround(rings []*ring, inner *ring) *ring {
	for _, r := range slices.Backward(rings) {
		if r.encloses(inner) {
			return r
		}
	}
	return nil
}

// nestByWinding takes clockwise rings for shells and the others for holes. It
// fails if a hole lies in no shell.
func nestByWinding(rings []*ring) bool {
	var shells []*ring
	for _, r := range rings {
		if r.area < 0 {
			shells = append(shells, r)
			continue
		}
		shell := smallestAround(shells, r)
		if shell == nil && r.area > 0 {
			return false
		}
		if shell != nil {
			r.hole, shell.holes = true, append(shell.holes, r)
		}
	}
	return true
}

// nestByDepth takes a ring for a hole if it lies directly within a shell.
func nestByDepth(rings []*ring) {
	for i, r := range rings {
		r.hole, r.holes = false, nil
		if outer := smallestAround(rings[:i], r); outer != nil && !outer.hole {
			r.hole, outer.holes = true, append(outer.holes, r)
		}
	}
}

// assignHoles puts each of a Shapefile's closed rings, which come in any order,
// behind its shell. It takes spare memory, and returns some.
func assignHoles(shape *feature.Shape, spare []float64) []float64 {
	rings, start := make([]*ring, len(shape.Parts)), 0
	for i, part := range shape.Parts {
		rings[i], start = newRing(shape.XY[start:2*part.End]), 2*part.End
	}
	bySize := slices.Clone(rings)
	slices.SortStableFunc(bySize, func(a, b *ring) int { return cmp.Compare(math.Abs(b.area), math.Abs(a.area)) })
	if !nestByWinding(bySize) {
		nestByDepth(bySize)
	}
	shape.XY, shape.Parts, spare = spare[:0], shape.Parts[:0], shape.XY
	for _, shell := range rings {
		if shell.hole {
			continue
		}
		shape.XY = append(shape.XY, shell.xy...)
		shape.EndPart(feature.Shell)
		for _, hole := range shell.holes {
			shape.XY = append(shape.XY, hole.xy...)
			shape.EndPart(feature.Hole)
		}
	}
	return spare
}
