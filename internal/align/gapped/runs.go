package gapped

import (
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

// A Run is a longest block of equal columns, with what lies between it and the run before.
type Run struct {
	pairwise.Block
	// Loss is what the mismatches and gaps there cost, and Differences counts them.
	Loss, Differences int32
	// Unknown counts the columns there that hold a hole. They are in neither of the above.
	Unknown int32
}

// Score is what the run adds to its path.
func (r Run) Score() int { return Match*r.Len - int(r.Loss) + unknown*int(r.Unknown) }

// EachRun passes those of a path without breaks to visit, in order. Visit must not read letters through p.
func (p *Pair) EachRun(whole path, visit func(Run)) {
	var next Run
	for i, b := range whole {
		if i > 0 {
			next.Loss += int32(GapCost(pairwise.Between(whole[i-1], b).Longer()))
			next.Differences++
		}
		next.Block = block{T: b.T, Q: b.Q}
		p.inSteps(b, func(before int, target, query []byte) bool {
			start := next.T
			for i := nextDifference(target, query, 0); i < len(target); i = nextDifference(target, query, i+wordBytes) {
				word := differences(target, query, i)
				for left := unequal(word); left != 0; left &= left - 1 {
					shift := bits.TrailingZeros64(left)
					column := before + i + shift/8
					if length := b.T + column - next.T; length > 0 {
						next.Len = length
						visit(next)
						next.Loss, next.Differences, next.Unknown = 0, 0, 0
					}
					next.T, next.Q = b.T+column+1, b.Q+column+1
					if pair := word >> (shift & 63) & 15; pair < targetHole {
						next.Loss -= int32(scores.Pairs[pair])
						next.Differences++
					} else {
						next.Unknown++
					}
				}
			}
			return next.T != start
		})
		if next.T < b.TEnd() {
			next.Len = b.TEnd() - next.T
			visit(next)
			next = Run{}
		}
	}
}

// Runs appends those of a path without breaks.
func (p *Pair) Runs(runs []Run, whole path) []Run {
	p.EachRun(whole, func(r Run) { runs = append(runs, r) })
	return runs
}

// PayingParts cuts a path without breaks into its maximal scoring parts: each begins and ends with equal letters,
// and the letters on each side of any gap or mismatch in it pay for that. It takes linear time, after
// Ruzzo and Tompa, "A linear time algorithm for finding all maximal scoring subsequences".
func (p *Pair) PayingParts(whole pairwise.Path) (parts []pairwise.Path) {
	// Low and high are the path's score before and after a part. Lower is the latest earlier part with a low below its own.
	type part struct {
		box
		low, high, lower int
	}
	var open []part
	score := 0
	p.EachRun(whole, func(r Run) {
		score += r.Score()
		next := part{box: r.Box(), low: score - Match*r.Len, high: score, lower: len(open) - 1}
		for {
			for next.lower >= 0 && open[next.lower].low >= next.low {
				next.lower = open[next.lower].lower
			}
			if next.lower < 0 || open[next.lower].high >= next.high {
				break
			}
			earlier := open[next.lower]
			open = open[:next.lower]
			next.T0, next.Q0, next.low, next.lower = earlier.T0, earlier.Q0, earlier.low, earlier.lower
		}
		open = append(open, next)
	})
	if len(open) == 1 && open[0].box == whole.Box() {
		return []path{whole}
	}
	for _, found := range open {
		parts = append(parts, whole.Within(found.box))
	}
	return parts
}
