package plot

import (
	"testing"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

// Each day of this series has ten rows a second apart.
func TestNoLineCrossesABreak(t *testing.T) {
	const second, day = 1_000_000, 86_400_000_000
	series := Series{Timed: true, MaxStep: second, Read: func(_ int, values []float64, times []int64, from int64) error {
		for i := range times {
			row := from + int64(i)
			values[i], times[i] = float64(row%7), row/10*day+row%10*second
		}
		return nil
	}}
	for rows, wantLines := range map[int64]int{30: 3, 5000: 500, 200_000: maxPieces * traceBuckets} {
		layer := scene.Layer{Shape: scene.Polylines}
		if err := trace(&layer, 0, series, 0, rows); err != nil || layer.Len() > wantLines || layer.Len() < wantLines/2 {
			t.Fatalf("%d rows gave %d lines, want about %d: %v", rows, layer.Len(), wantLines, err)
		}
		for i := range layer.Len() {
			if line := layer.Mark(i); line[len(line)-2]-line[0] >= 10 {
				t.Fatalf("%d rows gave the line %v", rows, line)
			}
		}
	}
}
