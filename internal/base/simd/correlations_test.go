package simd

import (
	"math"
	"math/rand/v2"
	"testing"
)

// gappy draws numbers that round in every operation, and a few NaN.
func gappy(random *rand.Rand) (row Row) {
	for l := range row {
		row[l] = random.NormFloat64()
		if random.IntN(40) == 0 {
			row[l] = math.NaN()
		}
	}
	return row
}

func bitsOf(counts [SeriesLanes]int64, rows ...Row) (bits []uint64) {
	for l, count := range counts {
		bits = append(bits, uint64(count))
		for _, row := range rows {
			bits = append(bits, math.Float64bits(row[l]))
		}
	}
	return bits
}

func TestAddCorrelations(t *testing.T) {
	equalsItsTwin(t, func(random *rand.Rand) []uint64 {
		var c Correlations
		c.Reset()
		for range 2 {
			window := 1 + random.IntN(9)
			n := window * random.IntN(4)
			a, b := make([]Terms[float64], n), make([]Terms[Row], n)
			for i := range n {
				x := gappy(random)
				a[i] = Terms[float64]{x[0], x[1], x[2], x[3]}
				b[i] = Terms[Row]{gappy(random), gappy(random), gappy(random), gappy(random)}
			}
			AddCorrelations(&c, a, b, make([][2]Row, n), window)
		}
		return bitsOf(c.Count, c.Sum, c.Min, c.Max, c.Last)
	})
}

func TestAddCoMoments(t *testing.T) {
	equalsItsTwin(t, func(random *rand.Rand) []uint64 {
		m := CoMoments{OriginX: gappy(random), OriginY: gappy(random)}
		for range 2 {
			var x []float64
			var y []Row
			for range random.IntN(30) {
				x, y = append(x, gappy(random)[0]), append(y, gappy(random))
			}
			AddCoMoments(&m, x, y)
		}
		return bitsOf(m.Count, m.X, m.Y, m.XX, m.YY, m.XY)
	})
}
