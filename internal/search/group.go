package search

import (
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/search/pattern"
)

// A group is neighbouring parts of a pattern, as bit vectors. In a scan it is one part, or is empty if every end is a candidate.
type group struct {
	// equal has a bit for each letter of the group that matches a letter of the text with those low three bits.
	equal [8]uint64
	// bases has its first letters packed, and plain the low bit of each that is no ambiguity code.
	bases, plain uint64
	// member is the pattern's place in its batch.
	member uint32
	// The pattern has before letters before the group, and after letters after it.
	before, length, after uint16
	// edits is the group's allowance, and limit the pattern's.
	edits, limit uint16
	// hangs says that the pattern may hang over a record's end.
	hangs bool
}

// newGroup returns that of some letters of a pattern.
func (p *Params) newGroup(member int, letters []byte, whole part) group {
	g := group{
		equal: equalBits(p.Patterns.Alphabet, letters[whole.from:whole.to]), member: uint32(member),
		before: uint16(whole.from), length: uint16(whole.to - whole.from), after: uint16(len(letters) - whole.to),
		edits: uint16(whole.edits), limit: uint16(p.limit(len(letters))), hangs: p.minInside(len(letters)) < len(letters),
	}
	for i, letter := range letters[whole.from:min(whole.to, whole.from+wordBases)] {
		if set := p.Patterns.Set(letter); set&(set-1) == 0 && !p.isProtein() {
			g.bases, g.plain = g.bases|uint64(baseCodes[letter&31])<<(2*i), g.plain|1<<(2*i)
		}
	}
	return g
}

// equalBits tells the bases and N apart. Amino acids share the eight classes, which can only add candidates.
func equalBits(alphabet *pattern.Alphabet, letters []byte) (equal [8]uint64) {
	for i, letter := range letters {
		for set := alphabet.Set(letter); set != 0; set &= set - 1 {
			equal[bits.TrailingZeros32(set)%8] |= 1 << i
		}
	}
	return equal
}

// isWithin reports whether a stretch of text is within the group's allowance.
func (g *group) isWithin(text []byte) bool {
	rises, falls, score, last := ^uint64(0), uint64(0), int(g.length)-int(g.edits)-1, (g.length-1)&63
	signs := score
	for _, letter := range text {
		equal := g.equal[letter&7]
		vertical, horizontal := equal|falls, ((equal&rises)+rises)^rises|equal
		ups, downs := falls|^(horizontal|rises), rises&horizontal
		score += int(ups>>last&1) - int(downs>>last&1)
		rises, falls, signs = downs<<1|^(vertical|ups<<1), ups<<1&vertical, signs|score
	}
	return signs < 0
}

// isWithinGapless is isWithin for a text of the group's length, without gaps.
func (g *group) isWithinGapless(text []byte) bool {
	var equal uint64
	bit := uint64(1)
	for _, letter := range text {
		equal |= g.equal[letter&7] & bit
		bit += bit
	}
	return bits.OnesCount64(equal)+int(g.edits) >= len(text)
}
