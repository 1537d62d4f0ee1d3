package geometry

import (
	"math"

	"github.com/seqjoin/seqjoin/internal/base/trig"
)

const (
	// maxArc is the most degrees of longitude or latitude in a subedge of an edge that passes for an arc.
	maxArc = 1.0 / 64
	// arcSlack, in radii, exceeds both rounding and how far such an arc strays from its edge.
	arcSlack = 5e-8
)

// Spherical returns the rule that shapes in degrees of longitude and latitude be at most distance apart, in a unit of
// so many metres.
//
// Edges are straight in longitude and latitude, as in GeoJSON, and shapes intersect where they do in the plane,
// also once one is moved by 360 degrees, or if both reach a pole.
// Shapes that do not intersect match if a vertex of one is within that great-circle distance of an edge or
// point of the other, be it across the date line or a pole. To measure this, an edge is halved until its subedges
// span at most 1/64 degree, and these are taken as great-circle arcs, which moves it by under 10 cm.
// Next to the antipode, distances are resolved to half a metre. A distance of 0 asks for intersection alone.
func Spherical(distance, unit float64) Rule {
	return Rule{distance: distance, unit: unit, reach: chordOf(distance * unit)}
}

// chordOf returns the chord on the unit sphere of so many metres, or more than any chord.
func chordOf(metres float64) float64 {
	angle := metres / EarthRadius / degree
	if angle >= 180 {
		return 3
	}
	sin, _ := trig.Sincos(angle / 2)
	return 2 * sin
}

// arcOf returns a distance above 0, in a unit of so many metres, whose chord is no shorter than the given one.
func arcOf(chord, unit float64) float64 {
	half := min(float64(chord/2), 1)
	distance := max(2*EarthRadius*trig.Angle(half, math.Sqrt((1-half)*(1+half)))/unit, 1e-12)
	for rise := float64(distance * 0x1p-52); chordOf(distance*unit) < chord; rise *= 2 {
		distance += rise
	}
	return distance
}

// Dims returns the number of dimensions of the boxes from AppendBox.
func (r Rule) Dims() int {
	if r.unit > 0 {
		return 3
	}
	return 2
}

// Reach returns a distance that the boxes from AppendBox of matching shapes do not exceed along any axis.
func (r Rule) Reach() float64 {
	if r.unit > 0 {
		return r.reach + arcSlack
	}
	return r.reach
}

// ReachOf is Reach for shapes within another distance, and holds for the Euclidean distance of their boxes too.
func (r Rule) ReachOf(distance float64) float64 {
	if r.unit > 0 {
		return chordOf(distance*r.unit) + 2*arcSlack
	}
	return distance*(1+1e-9) + min(distance, 1e-300)
}

// Span returns a distance that no two shapes exceed whose boxes lie in one with so long a diagonal.
func (r Rule) Span(diagonal float64) float64 {
	if r.unit > 0 {
		return arcOf(min(diagonal+2*arcSlack, 2.5), r.unit)
	}
	return r.ReachOf(diagonal)
}

// AppendBox appends the low and then the high corner of a box around all that lies in b.
// On the sphere it is a box in space, which knows no date line and no pole.
func (r Rule) AppendBox(corners []float64, b Box) []float64 {
	if r.unit == 0 {
		return append(corners, b.MinX, b.MinY, b.MaxX, b.MaxY)
	}
	west, east, south, north := unit(point{b.MinX, 0}), unit(point{b.MaxX, 0}), unit(point{0, b.MinY}), unit(point{0, b.MaxY})
	minRadius, maxRadius := min(south[0], north[0]), max(south[0], north[0])
	if b.MinY < 0 && b.MaxY > 0 {
		maxRadius = 1
	}
	spans := func(meridian float64) bool { return math.Ceil((b.MinX-meridian)/360) <= (b.MaxX-meridian)/360 }
	var lo, hi [2]float64
	for axis, peak := range [2]float64{0, 90} {
		low, high := min(west[axis], east[axis]), max(west[axis], east[axis])
		if spans(peak) {
			high = 1
		}
		if spans(peak + 180) {
			low = -1
		}
		lo[axis], hi[axis] = min(low*minRadius, low*maxRadius), max(high*minRadius, high*maxRadius)
	}
	return append(corners, lo[0], lo[1], min(south[2], north[2]), hi[0], hi[1], max(south[2], north[2]))
}

func boxesNearOnSphere(a, b *Box, chord float64) bool {
	return minHaversine(a, b) <= haversineOf(chord)
}

func haversineOf(chord float64) float64 { return (chord + arcSlack) * (chord + arcSlack) / 4 }

// minHaversine bounds the haversine between two boxes from below, by putting a lower bound for each term into the formula.
func minHaversine(a, b *Box) float64 {
	across := minSine(separation(a.MinY-b.MaxY, b.MinY-a.MaxY) / 2)
	centres := math.Abs(a.MinX+a.MaxX-b.MinX-b.MaxX) / 2
	centres = math.Abs(centres - 360*math.Floor(centres/360+0.5))
	along := minSine(max(centres-(a.MaxX-a.MinX+b.MaxX-b.MinX)/2, 0) / 2)
	shrink := minSine(max(90-max(a.MaxY, -a.MinY), 0)) * minSine(max(90-max(b.MaxY, -b.MinY), 0))
	return across*across + shrink*along*along
}

// minSine bounds the sine of 0 to 90 degrees from below.
func minSine(degrees float64) float64 {
	x := degrees * degree
	return x * (1 - x*x*(1.0/6))
}

func nearEdgeOnSphere(p, a, b point, chord float64) bool {
	probe := newProbe(p, chord)
	return probe.reaches(a, b)
}

// A probe is a vertex that is measured against the subedges of an edge.
type probe struct {
	box   Box
	at    vector
	chord float64
	// lowers makes the probe look for the nearest subedge: each one within chord lowers chord, and the search goes on.
	lowers bool
}

func newProbe(p point, chord float64) probe {
	return probe{box: edgeBox(p, p), at: unit(p), chord: chord}
}

func (p *probe) reaches(a, b point) bool {
	box := edgeBox(a, b)
	if !boxesNearOnSphere(&p.box, &box, p.chord) {
		return false
	}
	if max(box.MaxX-box.MinX, box.MaxY-box.MinY) <= maxArc {
		chord := p.chordToArc(a, b)
		reached := chord <= p.chord
		if reached && p.lowers {
			p.chord = chord
		}
		return reached
	}
	// No point of the edge is further from its middle than a quarter of the box's perimeter.
	middle := point{float64((a.x + b.x) / 2), float64((a.y + b.y) / 2)}
	if p.at.minus(Unit(middle.x, middle.y)).length() > p.chord+arcSlack+box.halfPerimeter()/2*degree {
		return false
	}
	halves := [2][2]point{{a, middle}, {middle, b}}
	if front, back := edgeBox(a, middle), edgeBox(middle, b); minHaversine(&p.box, &back) < minHaversine(&p.box, &front) {
		halves[0], halves[1] = halves[1], halves[0]
	}
	reached := p.reaches(halves[0][0], halves[0][1])
	return reached && !p.lowers || p.reaches(halves[1][0], halves[1][1]) || reached
}

func (p *probe) chordToArc(from, to point) float64 {
	a := unit(from)
	if from == to {
		return p.at.minus(a).length()
	}
	b := unit(to)
	fromA, fromB, edge := p.at.minus(a), p.at.minus(b), b.minus(a)
	toEnds := min(fromA.length(), fromB.length())
	// Differences keep the digits that products of nearly equal vectors would lose.
	normal := a.cross(edge)
	if normal.length() == 0 || fromA.dot(normal.cross(a)) <= 0 || fromB.dot(normal.cross(b)) >= 0 {
		return toEnds
	}
	sine := fromA.dot(normal) / normal.length()
	squared := min(float64(sine*sine), 1)
	return min(toEnds, math.Sqrt(2*squared/(1+math.Sqrt(1-squared))))
}
