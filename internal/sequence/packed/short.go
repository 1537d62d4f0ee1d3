package packed

import "math/bits"

// ShortReach is as far as ReachInWord sees.
const ShortReach = WordBits/2 - 2

// ReachInWord returns how many bases of the first sequence from x on, where they differ from those at y,
// an alignment covers with one edit and with two. It is Front for DNA within one word: it may
// overstate for holes, and a result of ShortReach or more says only that much.
//
// A reach is held as that many low pairs of set bits. The further of two is then
// their union, and adding 1 runs its carry through the matches that follow.
func (p *Pair) ReachInWord(x, y int) (one, two int) {
	a, b := load(p.a, 2*x), load(p.b, 2*y)
	same, sameLeft, sameRight := equalBases(a, b), equalBases(a, b<<2), equalBases(a, b>>2)
	left, middle, right := lowRun(3|sameLeft), lowRun(3|same), lowRun(sameRight)
	first := left | middle | right
	second := lowRun(left<<2|3|equalBases(a, b<<4)) | lowRun((left|middle)<<2|3|sameLeft) |
		lowRun(left|(middle|right)<<2|3|same) |
		lowRun(middle|right<<2|3|sameRight) | lowRun(right|equalBases(a, b>>4))
	return bits.OnesCount64(first) / 2, bits.OnesCount64(second) / 2
}

// equalBases sets both bits of each base that is the same in two words.
func equalBases(a, b uint64) uint64 {
	differ := a ^ b
	return ^((differ | differ>>1) & 0x5555555555555555 * 3)
}

// lowRun keeps the set bits below the first clear one.
func lowRun(word uint64) uint64 { return word &^ (word + 1) }
