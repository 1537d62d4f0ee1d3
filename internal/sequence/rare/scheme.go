// Package rare cuts a target into pieces that are rare in a query, and finds where they occur.
//
// The pieces lie end to end, and every window holds a surplus of two or more whole ones over its k edits. Score an
// alignment of a window +1 for each whole piece and -1 for each edit: a pair scores the surplus or more. Its
// best-scoring stretch of pieces begins with an exact piece, followed by one with at most one edit
// (as in the 01*0 seeds of Vroland, Salson, Bini and Touzet, "Approximate search of short patterns
// with high error rates"). That holds for any such cut, so counts decide only the time.
package rare

import "github.com/seqjoin/seqjoin/internal/sequence/packed"

// maxKeyBases is the longest key in DNA, which fills 32 bits. baseHashFactor mixes those, and a vector can multiply by it.
const maxKeyBases, baseHashFactor = 16, 0x9e3779b1

const (
	leastSurplus, maxSurplus = 2, 4
	// One more piece costs little if there are editsPerSurplus already.
	editsPerSurplus = 12
	// A word holds more pieces of maxSiftedLen than the surplus.
	maxSiftedLen = 14
	// Beyond maxStride, a copy's own change would no longer lie in most keys of a piece.
	strideBits = 3
	maxStride  = 1 << strideBits
)

// A Scheme gives the lengths of the pieces for one window and threshold.
type Scheme struct {
	Alphabet      packed.Alphabet
	Window, Edits int
	// Surplus is how many more whole pieces than edits each window holds.
	Surplus int
	// EvenLen is the greatest length that pieces can have if all are equally long.
	EvenLen int
	// A piece is looked up by a key of KeyLen letters.
	KeyLen int
	// Only every Stride-th key of the query is looked up. So each piece has that many keys: its last letters, and those
	// one letter earlier, and so on.
	Stride int
}

// NewScheme returns the scheme for a window and its edits. It is of use only if KeyLen is positive.
func NewScheme(alphabet packed.Alphabet, window, edits int) Scheme {
	s := Scheme{Alphabet: alphabet, Window: window, Edits: edits, Surplus: leastSurplus, Stride: 1}
	s.EvenLen = s.evenLen()
	// Short keys leave room for long pieces in repeats; long keys seldom meet by chance.
	selective, maxKeyLen := 10, maxKeyBases
	if alphabet == packed.Protein {
		selective, maxKeyLen = 5, 7
	}
	s.KeyLen = min(max(min(s.EvenLen, selective), s.EvenLen*2/3), maxKeyLen)
	return s
}

// evenLen allows for a window that begins with all but one letter of a piece.
func (s Scheme) evenLen() int { return (s.Window + 1) / (s.Edits + s.Surplus + 1) }

// Sifted returns the scheme with a greater surplus if its pieces are short and many. That makes more hits, but few of those
// keep their lead over a word of bases, which an Index then tests for several hits at once.
func (s Scheme) Sifted() Scheme {
	if s.Alphabet != packed.DNA || s.EvenLen > maxSiftedLen || s.Edits < editsPerSurplus {
		return s
	}
	// Each piece keeps at least one letter.
	s.Surplus = max(min(leastSurplus+s.Edits/editsPerSurplus, maxSurplus, s.Window-s.Edits), leastSurplus)
	s.EvenLen = s.evenLen()
	s.KeyLen = min(s.KeyLen, s.EvenLen)
	return s
}

// Sifts reports whether Sifted has changed the scheme.
func (s Scheme) Sifts() bool { return s.Surplus > leastSurplus }

// MinLen returns the least length of a piece.
func (s Scheme) MinLen() int { return s.KeyLen + s.Stride - 1 }

// hasLongKeys reports whether equal keys come from repeats, and hardly ever from chance.
func (s Scheme) hasLongKeys() bool { return s.Alphabet == packed.DNA && s.KeyLen == maxKeyBases }

// Strides returns the scheme with each stride that it can have.
func (s Scheme) Strides() []Scheme {
	schemes := []Scheme{s}
	// A third of the letters stay free, for long pieces in repeats.
	for s.Stride *= 2; s.hasLongKeys() && s.Stride <= maxStride && 3*s.MinLen() <= 2*s.EvenLen; s.Stride *= 2 {
		schemes = append(schemes, s)
	}
	return schemes
}

// Keys returns about how many keys the index of so many letters has.
func (s Scheme) Keys(letters int64) int64 { return letters / int64(s.meanLen()) * int64(s.Stride) }

// meanLen returns about how long the pieces are.
func (s Scheme) meanLen() int {
	if s.hasLongKeys() {
		return s.EvenLen * 2 / 3
	}
	return max(s.KeyLen, min(s.EvenLen, 14), 1)
}
