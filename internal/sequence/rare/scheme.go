// Package rare cuts a target into pieces that are rare in a query, and finds where they occur.
//
// The pieces lie end to end, and every window holds at least k+2 whole ones. Score an alignment
// of a window +1 for each whole piece and -1 for each edit: a pair scores 2 or more. Its
// best-scoring stretch of pieces begins with an exact piece, followed by one with at most one edit
// (as in the 01*0 seeds of Vroland, Salson, Bini and Touzet, "Approximate search of short patterns
// with high error rates"). That holds for any such cut, so counts decide only the time.
package rare

import "github.com/seqjoin/seqjoin/internal/sequence/packed"

// Surplus is how many more whole pieces than edits each window holds.
const Surplus = 2

// A Scheme gives the lengths of the pieces for one window and threshold.
type Scheme struct {
	Alphabet      packed.Alphabet
	Window, Edits int
	// EvenLen is the greatest length that pieces can have if all are equally long.
	EvenLen int
	// KeyLen is the least length of a piece, which is looked up by that many last letters.
	KeyLen int
}

// NewScheme returns the scheme for a window and its edits. It is of use only if KeyLen is positive.
func NewScheme(alphabet packed.Alphabet, window, edits int) Scheme {
	// A window can begin with all but one letter of a piece.
	s := Scheme{Alphabet: alphabet, Window: window, Edits: edits, EvenLen: (window + 1) / (edits + Surplus + 1)}
	// Short keys leave room for long pieces in repeats; long keys seldom meet by chance.
	selective, maxKeyLen := 10, 16
	if alphabet == packed.Protein {
		selective, maxKeyLen = 5, 7
	}
	s.KeyLen = min(max(min(s.EvenLen, selective), s.EvenLen*2/3), maxKeyLen)
	return s
}

// ExpectedPieces returns about how many pieces so many letters are cut into.
func (s Scheme) ExpectedPieces(letters int64) int64 {
	return letters / int64(max(s.KeyLen, min(s.EvenLen, 14), 1))
}
