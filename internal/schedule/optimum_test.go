package schedule

import (
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/seqjoin/seqjoin/predmatrix"
)

// minReadsOf searches all sequences of loads and drops, breadth first.
func minReadsOf(m *predmatrix.Matrix, buffer int) int {
	var edges []uint32 // each a set of two pages
	for r := range m.Rows() {
		for _, c := range m.Row(r) {
			edges = append(edges, 1<<r|1<<(m.Rows()+int(c)))
		}
	}
	type state struct{ held, open uint32 }
	level, seen := []state{{0, 1<<len(edges) - 1}}, make([]bool, 1<<(len(edges)+m.Rows()+m.Cols()))
	for reads := 0; ; reads++ {
		var next []state
		for _, s := range level {
			if s.open == 0 {
				return reads
			}
			for load := range m.Rows() + m.Cols() {
				for drop := range m.Rows() + m.Cols() {
					after := state{s.held&^(1<<drop) | 1<<load, s.open}
					if bits.OnesCount32(after.held) != min(reads+1, buffer) {
						continue
					}
					for i, edge := range edges {
						if after.held&edge == edge {
							after.open &^= 1 << i
						}
					}
					if at := after.held<<len(edges) | after.open; !seen[at] {
						seen[at], next = true, append(next, after)
					}
				}
			}
		}
		level = next
	}
}

// The figures that this logs stand in docs/scheduling.md.
func TestAutoIsCloseToTheOptimum(t *testing.T) {
	const graphs = 200
	random := rand.New(rand.NewPCG(5, 6))
	var optimal, worst, total, minReads int
	for range graphs {
		m := build(3+random.IntN(2), 3+random.IntN(2), false, func(int, int) bool { return random.IntN(10) < 6 })
		buffer := 2 + random.IntN(3)
		best, auto := minReadsOf(m, buffer), len(record(t, m, Options{Buffer: buffer}))
		if auto < best {
			t.Fatalf("auto reads %d pages, and the optimum is %d", auto, best)
		}
		if auto == best {
			optimal++
		}
		worst, total, minReads = max(worst, auto-best), total+auto, minReads+best
	}
	t.Logf("optimal on %d of %d graphs; %d reads against %d; at worst %d more", optimal, graphs, total, minReads, worst)
	if 100*total > 103*minReads || worst > 2 {
		t.Error("auto is too far from the optimum")
	}
}
