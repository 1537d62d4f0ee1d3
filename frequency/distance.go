package frequency

// Distance returns the frequency distance of two strings over one alphabet,
// given their vectors and the length of the longer, unknown letters included.
//
// It never exceeds their edit distance: an alignment matches a letter at most
// as often as both strings hold it, and each unmatched letter of the longer
// string costs an edit.
func Distance(u, v Vector, length int) int {
	shared := 0
	for letter, count := range u {
		shared += min(count, v[letter])
	}
	return length - shared
}

// BoxDistance returns a lower bound of Distance(u, v, length) for every u
// between aLo and aHi and every v between bLo and bHi. It equals that distance
// for boxes of one vector each, is symmetric, and never grows when a box does.
func BoxDistance(aLo, aHi, bLo, bHi []float64, length int) float64 {
	// Letters that one side surely has in excess of the other stay unmatched,
	// and so does whatever is left after the most that both could share.
	var excessA, excessB, shared float64
	for letter := range aLo {
		excessA += max(aLo[letter]-bHi[letter], 0)
		excessB += max(bLo[letter]-aHi[letter], 0)
		shared += min(aHi[letter], bHi[letter])
	}
	return max(excessA, excessB, float64(length)-shared)
}
