package rare

import (
	"math/bits"
	"slices"

	"github.com/seqjoin/seqjoin/internal/sequence/packed"
)

// Cut appends to borders the ends of pieces that follow each other from letter from on, which is the
// last of the borders. Each window within [from, to) then holds Edits+Surplus whole pieces. The counts are finished.
//
// The target is divided into cells of a fraction of a window, each with a threshold. Each piece is the shortest whose
// count is within the threshold of the cell where it starts. If that leaves a window with too few pieces, the lowest
// thresholds in the window rise, and the cut is taken up again there. At the highest threshold all pieces have the
// least length, which is always enough.
func (s Scheme) Cut(borders []uint32, counts Counts, seq *packed.Seq, from, to int) []uint32 {
	cellShift, pieceFrom := bits.Len(uint(s.Window/8)), counts.rate(seq, from, to)
	cellOf := func(letter int) int { return (letter - from) >> cellShift }
	thresholds := slices.Repeat([]int32{counts.lowestThreshold()}, cellOf(to)+1)
	first, needed := len(borders)-1, s.Edits+s.Surplus
	for {
		// The next piece is the last that the window from this letter on needs.
		window, start := from, int(borders[len(borders)-1])
		if before := len(borders) - needed - 1; before >= first {
			window = int(borders[before]) + 1
		}
		if window+s.Window > to {
			return borders
		}
		if end, fits := pieceFrom(start, window+s.Window, thresholds[cellOf(start)]); fits {
			borders = append(borders, uint32(end))
			continue
		}
		cell := cellOf(max(window-1, from))
		again := from + (cell+raiseLowest(thresholds[cell:cellOf(start)+1]))<<cellShift
		for len(borders)-1 > first && int(borders[len(borders)-2]) >= again {
			borders = borders[:len(borders)-1]
		}
	}
}

// raiseLowest lifts the lowest of some thresholds by a bit, and returns the first that it changed.
func raiseLowest(thresholds []int32) int {
	lowest := slices.Min(thresholds)
	changed := slices.Index(thresholds, lowest)
	for i, threshold := range thresholds {
		thresholds[i] = max(threshold, lowest+perBit)
	}
	return changed
}
