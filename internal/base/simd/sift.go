package simd

import "math/bits"

const (
	// SiftGroup is how many hits a SiftBlock holds.
	SiftGroup = 8
	// siftedEdits is as many edits as SiftHits tries. With more, a path that stays ahead would leave the word.
	siftedEdits = 6
)

// A SiftBlock has the 64 bases after each of some hits, as a word of their low bits and one of their high bits.
// Bit i of Borders is set if a piece of the target ends with letter i.
type SiftBlock struct{ TargetLow, TargetHigh, Borders, QueryLow, QueryHigh [SiftGroup]uint64 }

// SiftHits sets a bit of passed for each hit of a block, unless every path from it falls behind before it has a lead. A path's
// lead is the pieces that it covers less its edits, and it falls behind below 0. A path that leaves the word passes.
func SiftHits(passed []byte, blocks []SiftBlock, lead int) {
	passed = passed[:len(blocks)]
	switch {
	case len(blocks) == 0:
	case active == avx512:
		siftHitsAVX512(passed, &blocks[0].TargetLow[0], lead)
	case active == avx2:
		siftHitsAVX2(passed, &blocks[0].TargetLow[0], lead)
	default:
		for i := range blocks {
			passed[i] = 0
			for hit := range SiftGroup {
				if blocks[i].passes(hit, lead) {
					passed[i] |= 1 << hit
				}
			}
		}
	}
}

// passes follows the furthest-reaching diagonals. Each is a word with the bits of the letters that it does not cover.
func (b *SiftBlock) passes(hit, lead int) bool {
	const middle = siftedEdits + 1
	var differ, beyond [2*middle + 1]uint64
	for i := range beyond {
		beyond[i] = 1<<64 - 1
	}
	aLow, aHigh, bLow, bHigh := b.TargetLow[hit], b.TargetHigh[hit], b.QueryLow[hit], b.QueryHigh[hit]
	for edits := range siftedEdits + 1 {
		differ[middle-edits] = (aLow ^ bLow<<edits) | (aHigh ^ bHigh<<edits)
		differ[middle+edits] = ((aLow<<edits ^ bLow) | (aHigh<<edits ^ bHigh)) >> edits
		uncovered, below := uint64(1<<64-1), uint64(1<<64-1)
		for i := middle - edits; i <= middle+edits; i++ {
			stops := differ[i] & below & ((beyond[i] & beyond[i+1]) << min(edits, 1))
			below, beyond[i] = beyond[i], stops|-stops
			uncovered &= beyond[i]
		}
		pieces := bits.OnesCount64(b.Borders[hit] &^ uncovered)
		if uncovered == 0 || pieces >= edits+lead {
			return true
		}
		if pieces < edits {
			return false
		}
	}
	return true
}
