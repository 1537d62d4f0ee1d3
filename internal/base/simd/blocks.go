package simd

import (
	"math"
	"math/bits"
)

// Block is the number of points or boxes that are compared at once. A block is
// stored by coordinate: coordinate d of member i is at d*Block+i.
const Block = 64

// A Norm measures a vector.
type Norm int

// The norms.
const (
	L2 Norm = iota
	L1
	LInf
)

// addGap adds one coordinate's gap to a sum, which under L2 is the square of the norm.
func (n Norm) addGap(sum, gap float32) float32 {
	switch n {
	case L2:
		return sum + gap*gap
	case L1:
		return sum + max(gap, -gap)
	}
	return max(sum, gap, -gap)
}

// NearBoxes returns a bit for each box of the block (otherLo, otherHi) whose gap
// to the first box of the block (lo, hi) is at most limit in the leading dims
// coordinates. Under L2, limit is a square. No coordinate may be NaN.
func NearBoxes(norm Norm, lo, hi, otherLo, otherHi []float32, dims int, limit float32) (near uint64) {
	_, _, _, _ = lo[(dims-1)*Block], hi[(dims-1)*Block], otherLo[dims*Block-1], otherHi[dims*Block-1]
	if active > portable {
		return byNorm[active][norm].nearBoxes(&lo[0], &hi[0], &otherLo[0], &otherHi[0], dims, limit)
	}
	for i, sum := range boxGaps(norm, lo, hi, otherLo, otherHi, dims) {
		if sum <= limit {
			near |= 1 << i
		}
	}
	return near
}

// NearBoxesEach is NearBoxes with a finite limit for each of the other boxes.
func NearBoxesEach(norm Norm, lo, hi, otherLo, otherHi []float32, dims int, limits *[Block]float32) (near uint64) {
	_, _, _, _ = lo[(dims-1)*Block], hi[(dims-1)*Block], otherLo[dims*Block-1], otherHi[dims*Block-1]
	if active > portable {
		return byNorm[active][norm].nearBoxesEach(&lo[0], &hi[0], &otherLo[0], &otherHi[0], dims, limits)
	}
	for i, sum := range boxGaps(norm, lo, hi, otherLo, otherHi, dims) {
		if sum <= limits[i] {
			near |= 1 << i
		}
	}
	return near
}

func boxGaps(norm Norm, lo, hi, otherLo, otherHi []float32, dims int) (sums [Block]float32) {
	for at := 0; at < dims*Block; at += Block {
		from, to, los, his := lo[at], hi[at], (*[Block]float32)(otherLo[at:]), (*[Block]float32)(otherHi[at:])
		for i := range sums {
			sums[i] = norm.addGap(sums[i], positive(los[i]-to)+positive(from-his[i]))
		}
	}
	return sums
}

// positive returns max(x, 0) without a branch, which would be mispredicted.
func positive(x float32) float32 {
	word := math.Float32bits(x)
	return math.Float32frombits(word &^ uint32(int32(word)>>31))
}

// NearPoints returns those of the chosen points of block a that are within limit
// of a point of block b. For each such i, partners[i] gets a bit for each such point.
func NearPoints(norm Norm, partners *[Block]uint64, a, b []float32, chosen uint64, dims int, limit float32) (found uint64) {
	a, b = a[:dims*Block], b[:dims*Block]
	if active > portable {
		return byNorm[active][norm].nearPoints(partners, &a[0], &b[0], chosen, dims, limit)
	}
	for ; chosen != 0; chosen &= chosen - 1 {
		i := bits.TrailingZeros64(chosen)
		if near := nearPoint(norm, a[i:], b, limit); near != 0 {
			partners[i], found = near, found|1<<i
		}
	}
	return found
}

// NearPointsEach is NearPoints with a limit for each point of a.
func NearPointsEach(
	norm Norm, partners *[Block]uint64, a, b []float32, chosen uint64, dims int, limits *[Block]float32,
) (found uint64) {
	a, b = a[:dims*Block], b[:dims*Block]
	if active > portable {
		return byNorm[active][norm].nearPointsEach(partners, &a[0], &b[0], chosen, dims, limits)
	}
	for ; chosen != 0; chosen &= chosen - 1 {
		i := bits.TrailingZeros64(chosen)
		found |= NearPoints(norm, partners, a, b, 1<<i, dims, limits[i])
	}
	return found
}

func nearPoint(norm Norm, point, block []float32, limit float32) uint64 {
	var sums [Block]float32
	near, at := ^uint64(0), 0
	// While many points are near, whole rows cost less than picking those out.
	for ; norm == L2 && at+4*Block <= len(block) && bits.OnesCount64(near) > Block/8; at += 4 * Block {
		near = addSquares(&sums, point[at:], (*[4 * Block]float32)(block[at:]), limit)
	}
	for ; at < len(block) && near != 0; at += Block {
		own, others := point[at], (*[Block]float32)(block[at:])
		for rest := near; rest != 0; rest &= rest - 1 {
			j := bits.TrailingZeros64(rest) % Block
			var far uint64
			sums[j] = norm.addGap(sums[j], own-others[j])
			if sums[j] > limit {
				far = 1
			}
			near &^= far << j
		}
	}
	return near
}

// addSquares adds the squared gaps in four coordinates to sums, and returns a bit for each sum within limit.
func addSquares(sums *[Block]float32, point []float32, rows *[4 * Block]float32, limit float32) (near uint64) {
	p0, p1, p2, p3 := point[0], point[Block], point[2*Block], point[3*Block]
	for j := Block - 1; j >= 0; j-- {
		a, b, c, d := p0-rows[j], p1-rows[Block+j], p2-rows[2*Block+j], p3-rows[3*Block+j]
		sum := sums[j] + (a*a + b*b) + (c*c + d*d)
		var within uint64
		if sum <= limit {
			within = 1
		}
		sums[j], near = sum, near<<1|within
	}
	return near
}
