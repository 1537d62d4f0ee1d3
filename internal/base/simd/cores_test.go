package simd

import (
	"math"
	"math/rand/v2"
	"testing"
)

// eighths draws small multiples of an eighth, whose sums and products are exact whether or not they are fused.
func eighths(random *rand.Rand, n, lo, hi int) []float32 {
	values := make([]float32, n)
	for i := range values {
		values[i] = float32(lo+random.IntN(hi-lo+1)) / 8
	}
	return values
}

func randomGroupSide(random *rand.Rand, n int) *GroupSide {
	side := &GroupSide{Couples: make([]Couple, n), Windows: Spans{
		eighths(random, n, 0, 2), eighths(random, n, -8, 8), eighths(random, n, 0, 1), eighths(random, n, 0, 4),
	}}
	for i := 1; i < n; i++ {
		side.Couples[i] = Couple{side.Couples[i-1][1], int16(random.IntN(7) - 3)}
		if random.IntN(20) == 0 {
			side.Windows.Slack[i] = float32(math.NaN())
		}
		if random.IntN(4) == 0 {
			side.Windows.Reach[i] = NoReach()
		}
	}
	return side
}

func TestCoreScreenAndGroupHits(t *testing.T) {
	equalsItsTwin(t, func(random *rand.Rand) (results []uint64) {
		stride := 8 << random.IntN(3)
		window, groups := 2*stride+random.IntN(3*stride), 2+random.IntN(5)
		n := (groups+2)*stride + window + CoreLanes + 20
		rows, cols := randomGroupSide(random, n), randomGroupSide(random, n)
		c := CoreScreen{
			Stride: stride, Blocks: window/stride - 1, Couples: cols.Couples, Cores: cols.Windows,
			Sines: eighths(random, n, 0, 8), Ring: make([][CoreLanes]int32, 16),
		}
		for l := range CoreLanes { // the sums may start anywhere, and wrap around
			c.Ring[15][l] = math.MaxInt32 - int32(l)
		}
		for block := range groups + c.Blocks {
			terms := eighths(random, 5, 0, 3)
			row := CoreRow{Scale: terms[0], Shift: terms[1], Sine: terms[2], Slack: terms[3], Reach: terms[4]}
			for k := range stride {
				row.Block[k] = rows.Couples[block*stride+k][0]
			}
			c.Rows = append(c.Rows, row)
		}
		found, col := make([]uint64, groups), random.IntN(20)
		c.Screen(found[:1], 0, col, true)
		c.Screen(found[1:], 1, col+stride, false)
		survivors := c.AppendSurvivors(nil, found, random.Uint64(), 0, 0, col)
		for _, hit := range AppendGroupHits(nil, survivors, rows, cols, stride, window) {
			results = append(results, uint64(hit.Row), uint64(hit.Col), uint64(hit.Wanted))
			for k, gap := range hit.Gaps[:stride] {
				i, j, dot := int(hit.Row)+k, int(hit.Col)+k, 0
				for t := range window {
					dot += int(rows.Couples[i+t][0] * cols.Couples[j+t][0])
				}
				a, b := rows.Windows, cols.Windows
				if want := 1 + a.Shift[i]*b.Shift[j] - float32(dot)*a.Scale[i]*b.Scale[j]; gap != want {
					t.Errorf("windows %d and %d of %d values have the gap %v, want %v", i, j, window, gap, want)
				}
			}
		}
		return append(results, found...)
	})
}
