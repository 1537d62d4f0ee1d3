package packed

import (
	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// repeats holds, for each letter of a stretch, how many letters from it on keep the shortest period of
// the word before it, or 0 if that word has none of up to half its length. A word has simd.ComparedBits.
//
// Two equal words have the same period. So the letters after them are equal until one of the repeats
// ends, and unless both end together, they differ there. All diagonals of a microsatellite share these ends.
type repeats []int32

// find describes the letters of seq, which has no holes among them, from the given one to n later.
func (r *repeats) find(seq *Seq, from, n int) {
	*r = store.Resize(*r, n+1)
	lengths, self, wordLen := *r, NewPair(seq, seq), simd.ComparedBits>>seq.Shift
	self.holes = false
	clear(lengths)
	for i := wordLen; i < n; i++ {
		period := shortPeriod(seq.Word(from+i-wordLen), seq.Shift)
		if period == 0 {
			continue
		}
		for left := self.Match(from+i-period, from+i, n-i); left > 0; left-- {
			lengths[i] = int32(left)
			i++
		}
	}
}

// shortPeriod returns the least period of a word that comes twice in it, or 0.
func shortPeriod(word uint64, shift uint) (letters int) {
	letter := uint(1) << (shift & 3)
	for period := letter; period <= simd.ComparedBits/2; period += letter {
		if (word^word>>(period&63))<<((64-simd.ComparedBits+period)&63) == 0 {
			return int(period >> (shift & 3))
		}
	}
	return 0
}
