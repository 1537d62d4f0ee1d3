package simd

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestBandEqualsItsPortableTwin(t *testing.T) {
	scores := BandScores{Pairs: [16]int8{4, -6, -6, -3, -2, -2, -2, -2}, Open: [2]int16{12, 36}, Extend: [2]int16{3, 1}}
	atEachLevel(t, func(t *rapid.T, random *rand.Rand) {
		rows, moves := 1+random.IntN(63), random.Uint64()
		got := &Band{Scores: &scores, Lanes: BandLanes * (1 + random.IntN(5)), T: 100, Q: 100}
		got.Row, got.Cells, got.Peaks = 3*got.Stride(), make([]int16, (rows+3)*got.Stride()), make([]int16, got.Lanes)
		for _, cells := range [][]int16{
			got.Cells, got.Inserted[0][:300], got.Inserted[1][:300], got.Deleted[0][:300], got.Deleted[1][:300],
		} {
			for i := range cells {
				cells[i] = []int16{0, Unreached}[random.IntN(2)] + int16(random.IntN(40))
			}
		}
		for i := range 300 {
			got.Target[i], got.Query[i] = byte(random.IntN(5)), byte(random.IntN(4))
		}
		want, level := *got, active
		want.Cells, want.Peaks = slices.Clone(got.Cells), slices.Clone(got.Peaks)
		got.Advance(rows, moves)
		active = portable
		want.Advance(rows, moves)
		active = level
		if !reflect.DeepEqual(got, &want) {
			t.Fatalf("%d rows of %d lanes differ", rows, got.Lanes)
		}
	})
}
