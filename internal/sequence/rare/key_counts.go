package rare

import (
	"math"
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/sequence/packed"
)

// halvingsPerPiece is how often a piece's count is taken to halve over EvenLen letters before its key. That is about what
// the copies near the threshold do, and it spreads the pieces of a repeat evenly.
const halvingsPerPiece = 4

// keyCounts serve keys so long that they meet only in repeats. They count the keys themselves, by their hashes. A piece
// thus ends at a change that its copy of a repeat has of its own, and a window with enough other letters has no key in the
// repeat.
type keyCounts struct {
	scheme Scheme
	counts []uint8
	shift  uint
	// logs holds the logarithm of the occurrences in the whole query, for each count in the sample.
	logs    [math.MaxUint8 + 1]int32
	sampled int64
}

func newKeyCounts(scheme Scheme, letters, bytes int64) *keyCounts {
	// One letter in 16 to 32 is counted, which notices a repeat of a hundred copies. A larger table would miss the cache.
	size := max(min(bits.Len64(uint64(letters))-5, bits.Len64(uint64(bytes))-2, 24), 16)
	return &keyCounts{scheme: scheme, counts: make([]uint8, 1<<size), shift: uint(32 - size)}
}

func (c *keyCounts) SampleLetters() int64 { return int64(len(c.counts)) }

func (c *keyCounts) slot(seq *packed.Seq, keyStart int) uint32 {
	return uint32(seq.Word(keyStart)) * baseHashFactor >> (c.shift & 31)
}

func (c *keyCounts) Add(seq *packed.Seq, from, to int) {
	c.sampled += int64(to - from)
	for start, end := range seq.Solid(to) {
		for at := max(start, from); at+maxKeyBases <= end; at++ {
			count := &c.counts[c.slot(seq, at)]
			*count = uint8(min(uint32(*count)+1, math.MaxUint8))
		}
	}
}

func (c *keyCounts) Finish(letters int64) {
	// A count of one may be the key's own match, or another key with its hash.
	for count := 2; count < len(c.logs); count++ {
		c.logs[count] = int32(logOf(1 + float64(count-1)*float64(letters)/float64(max(c.sampled, 1))))
	}
}

// lowestThreshold gives unique letters pieces a little shorter than EvenLen. More of them would only fill the index.
func (c *keyCounts) lowestThreshold() int32 {
	return -c.halvings(c.scheme.EvenLen*7/8 - c.scheme.MinLen())
}

// halvings returns by how much so many letters before a key lower the logarithm of the count.
func (c *keyCounts) halvings(letters int) int32 {
	return int32(letters * perBit * halvingsPerPiece / c.scheme.EvenLen)
}

// rate counts a piece by its first key and its last.
func (c *keyCounts) rate(seq *packed.Seq, _, _ int) rater {
	// Logarithms are multiplied by EvenLen here, so that each letter is a whole step.
	even, step, minLen, lastKey := c.scheme.EvenLen, perBit*halvingsPerPiece, c.scheme.MinLen(), c.scheme.Stride-1
	return func(start, limit int, threshold int32) (int, bool) {
		before := max((-int(threshold)*even+step-1)/step, 0)
		allowed := int(threshold)*even + before*step
		for key := start + before; key+minLen <= limit; key, allowed = key+1, allowed+step {
			count := max(c.counts[c.slot(seq, key)], c.counts[c.slot(seq, key+lastKey)])
			if int(c.logs[count])*even <= allowed || len(seq.Holes) > 0 && uint32(seq.HoleWord(key)) != 0 {
				return key + minLen, true
			}
		}
		return 0, false
	}
}
