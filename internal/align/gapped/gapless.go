package gapped

import (
	"encoding/binary"
	"math/bits"
)

// A gaplessWalk follows a diagonal for as long as its mismatches are too far apart for two gaps to mend them.
type gaplessWalk struct {
	loss, last int
	// sure counts the columns up to the latest long run of equal ones, without that run's doubtful end.
	sure int
}

// goesOn takes in the next mismatch.
func (w *gaplessWalk) goesOn(at int) bool {
	const perMismatch, twoGaps, longRun = Match - transversion, 28, anchorEdge + 4
	if at-w.last >= longRun {
		w.sure = at - anchorEdge
	}
	w.loss, w.last = max(w.loss-(at-w.last)/2, 0)+perMismatch, at
	return w.loss <= twoGaps
}

// gaplessStart returns how many columns from the start of two sides need no gap. That is all, if they are equally long and do.
func gaplessStart(target, query []byte) int {
	isSquare, n := len(target) == len(query), min(len(target), len(query))
	target, query = target[:n], query[:n]
	var w gaplessWalk
	for i := nextDifference(target, query, 0); i < n; i = nextDifference(target, query, i+wordBytes) {
		for word := unequal(differences(target, query, i)); word != 0; word &= word - 1 {
			if !w.goesOn(i + bits.TrailingZeros64(word)/8) {
				return w.sure
			}
		}
	}
	if isSquare {
		return n
	}
	w.goesOn(n)
	return w.sure
}

// gaplessEnd returns how many columns at the end of two sides need no gap.
func gaplessEnd(target, query []byte) int {
	var w gaplessWalk
	i := 0
	for ; i+wordBytes <= min(len(target), len(query)); i += wordBytes {
		last := binary.BigEndian.Uint64(target[len(target)-i-wordBytes:]) ^
			binary.BigEndian.Uint64(query[len(query)-i-wordBytes:])
		for word := unequal(last); word != 0; word &= word - 1 {
			if !w.goesOn(i + bits.TrailingZeros64(word)/8) {
				return w.sure
			}
		}
	}
	w.goesOn(i)
	return w.sure
}
