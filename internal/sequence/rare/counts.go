package rare

import (
	"math"

	"github.com/seqjoin/seqjoin/internal/sequence/packed"
)

// Logarithms are whole eighths of a bit.
const perBit = 8

// Counts estimate how often a piece occurs in the query, from a sample of it.
type Counts interface {
	// SampleLetters returns how many letters are worth adding.
	SampleLetters() int64
	// Add counts letters [from, to) of seq.
	Add(seq *packed.Seq, from, to int)
	// Finish ends the adding. The whole query has the given letters, counting each strand.
	Finish(letters int64)
	// lowestThreshold is the logarithm of the count below which a piece need not go.
	lowestThreshold() int32
	// rate returns a rater for letters [from, to) of the target.
	rate(seq *packed.Seq, from, to int) rater
}

// A rater finds the end of the shortest piece from start on whose count is within a threshold, if that is no later than
// limit. At a high enough threshold every piece has the scheme's least length.
type rater func(start, limit int, threshold int32) (end int, fits bool)

// NewCounts returns empty counts for a query of so many letters, in at most about the given bytes.
func NewCounts(scheme Scheme, letters, bytes int64) Counts {
	if scheme.hasLongKeys() {
		return newKeyCounts(scheme, letters, bytes)
	}
	return newWordCounts(scheme, letters, bytes)
}

func logOf(x float64) int { return int(math.Round(perBit * math.Log2(x))) }
