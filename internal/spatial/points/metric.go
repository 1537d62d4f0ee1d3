package points

import (
	"math"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/spatial/geometry"
	"github.com/seqjoin/seqjoin/mrindex"
)

const (
	// Below minPlain, squares lose digits. None overflows, as the readers bound coordinates.
	minPlain = 1e-140
	// slack exceeds the relative rounding error of a sum over millions of coordinates.
	slack = 1e-9
	// chordSlack exceeds the rounding errors of two unit vectors and of the angle between them.
	chordSlack = 1e-14
)

// A metric measures records. On the sphere a record is a unit vector, the row, the longitude and the latitude.
// Under the cosine it is a unit vector, the row, the vector times a power of two, and the sum of that one's squares.
type metric struct {
	norm   simd.Norm
	cosine bool
	dims   int
	unit   float64 // in metres; 0 off the sphere
}

const sphereDims, lonAt, latAt = 3, 4, 5

// extra returns the words of a record that follow its row.
func (m *metric) extra() int {
	switch {
	case m.cosine:
		return m.dims + 1
	case m.unit > 0:
		return 2
	}
	return 0
}

// place returns the words of a record that decide its distances, one for each column of the input.
func (m *metric) place(record []float64) []float64 {
	switch {
	case m.cosine:
		return record[m.dims+1:][:m.dims]
	case m.unit > 0:
		return record[lonAt : latAt+1]
	}
	return record[:m.dims]
}

// distance decides every result. It is the same for either order of the records that begin a and b.
func (m *metric) distance(a, b []float64) (sum float64) {
	if m.unit > 0 {
		return geometry.Metres(a[lonAt], a[latAt], b[lonAt], b[latAt]) / m.unit
	}
	if m.cosine {
		return cosineDistance(a[m.dims+1:][:m.dims+1], b[m.dims+1:][:m.dims+1])
	}
	a, b = a[:m.dims], b[:m.dims]
	switch m.norm {
	case simd.L1:
		for d, x := range a {
			sum += math.Abs(x - b[d])
		}
	case simd.LInf:
		for d, x := range a {
			sum = max(sum, math.Abs(x-b[d]))
		}
	case simd.L2:
		for d, x := range a {
			gap := x - b[d]
			sum += float64(gap * gap) // the conversion forbids a fused operation
		}
		if sum < minPlain*minPlain {
			return tinyLength(a, b)
		}
		return math.Sqrt(sum)
	}
	return sum
}

// tinyLength is the Euclidean distance, with a power of two to keep the squares in range.
func tinyLength(a, b []float64) float64 {
	const scale = 0x1p600
	var sum float64
	for d, x := range a {
		gap := (x - b[d]) * scale
		sum += float64(gap * gap)
	}
	return math.Sqrt(sum) / scale
}

// reach returns how far apart the coordinates of two records within distance can be, whatever the rounding.
func (m *metric) reach(distance float64) float64 {
	if m.cosine {
		return math.Sqrt(2*(distance+m.cosineSlack())) * (1 + slack)
	}
	if m.unit == 0 {
		return max(distance*(1+slack), distance+min(distance, 1e-300))
	}
	chord := distance * m.unit * (1 / geometry.EarthRadius) // no chord is longer than its arc
	if chord > 0.1 {
		chord = 2 * math.Sin(min(chord, math.Pi)/2)
	}
	return chord*(1+slack) + chordSlack
}

// boxNorm returns the norm by which boxes are compared with reach. LInf is never greater, and takes no squares.
func (m *metric) boxNorm(reach float64) simd.Norm {
	if reach < minPlain {
		return simd.LInf
	}
	return m.norm
}

// span returns a distance that no two records in a box exceed.
func (m *metric) span(box mrindex.Box) float64 {
	flat := metric{norm: m.norm, dims: m.dims}
	diagonal := flat.reach(flat.distance(box.Lo, box.Hi))
	if m.cosine {
		return diagonal*diagonal/2 + m.cosineSlack()
	}
	if m.unit == 0 {
		return diagonal
	}
	return 2 * math.Asin(min((diagonal+chordSlack)/2, 1)) * (1 + slack) * geometry.EarthRadius / m.unit
}
