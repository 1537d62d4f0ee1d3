// Package chance says what score unrelated DNA reaches, and how much of a score is owed to simple repeats or to a
// skewed composition. It uses integers alone, so that all machines agree.
package chance

import "math/bits"

const (
	// pointsPerBit is what an equal letter, which holds two bits, scores for each.
	pointsPerBit = 2
	// wordLetters are judged at a time.
	wordLetters = 32
	lowBits     = 0x5555555555555555
)

// Score is about the best score that random letters reach, on sides of the given lengths.
// Each doubling of the places to try is worth two and a half points.
func Score(targetLetters, queryLetters int) int {
	high, low := bits.Mul64(uint64(max(targetLetters, 1)), uint64(max(queryLetters, 1)))
	doublings := bits.Len64(low) - 1
	if high > 0 {
		doublings = 63 + bits.Len64(high)
	}
	return 5 * doublings / 2
}

// ways holds the bits that it takes to name so many of a word's letters.
var ways = func() (table [wordLetters + 1]int) {
	count := uint64(1)
	for n := range table {
		table[n] = bits.Len64(count) - 1
		count = count * uint64(wordLetters-n) / uint64(n+1)
	}
	return table
}()

// Redundancy returns the points that letters, which are codes below 4, are not worth as a match.
// It leaves out the first Context of them, which only predict the others.
//
// A word of 32 letters is worth the fewest bits that describe it: plainly, by where its G and C stand,
// or by where it differs from the letters up to 32 places before it. This is the idea of DUST and tantan.
func Redundancy(letters []byte) (points int) {
	previous := pack(letters[:Context])
	for rest := letters[Context:]; len(rest) > 0; {
		n := min(len(rest), wordLetters)
		word := pack(rest[:n])
		points += redundancy(previous>>(2*n)|word<<(64-2*n), previous<<(64-2*n)) * n / wordLetters
		previous, rest = word, rest[n:]
	}
	return points
}

// Context is the letters that Redundancy needs before those that it judges.
const Context = wordLetters

func pack(letters []byte) (word uint64) {
	for i, letter := range letters {
		word |= uint64(letter&3) << (2 * i & 63)
	}
	return word
}

func redundancy(word, previous uint64) int {
	// Naming a count takes about 3 bits, a period 5, and the letter of a difference 1.6.
	const countBits, periodBits = 3, 5
	differences := wordLetters
	for shift := 2; shift <= 64; shift += 2 {
		other := word ^ (word<<shift | previous>>(64-shift))
		differences = min(differences, bits.OnesCount64((other|other>>1)&lowBits))
	}
	byPeriod := countBits + periodBits + ways[differences] + 8*differences/5
	byComposition := countBits + ways[bits.OnesCount64(word&lowBits)] + wordLetters // the codes of C and G are odd
	return pointsPerBit * max(2*wordLetters-min(byPeriod, byComposition), 0)
}
