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
// by where it differs from the letters up to 32 places before it, or by what lies outside its microsatellites.
// This is the idea of DUST and tantan.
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
	const countBits, periodBits, maxUnit = 3, 5, 6
	differences, inMicrosatellite := wordLetters, uint64(0)
	for period := 1; period <= wordLetters; period++ {
		other := word ^ (word<<(2*period) | previous>>(64-2*period))
		other = (other | other>>1) & lowBits
		differences = min(differences, bits.OnesCount64(other))
		if period <= maxUnit {
			inMicrosatellite |= inLongRuns(other ^ lowBits)
		}
	}
	if differences == 0 { // a repeat that goes on needs no new description
		return pointsPerBit * (2*wordLetters - 1)
	}
	byPeriod := countBits + periodBits + ways[differences] + 8*differences/5
	// The codes of C and G are odd.
	byComposition := min(countBits+ways[bits.OnesCount64(word&lowBits)]+wordLetters, 2*wordLetters)
	// A microsatellite that starts or ends in the word makes only its own letters free.
	byRest := countBits + byComposition*(wordLetters-bits.OnesCount64(inMicrosatellite))/wordLetters
	return pointsPerBit * (2*wordLetters - min(byPeriod, byComposition, byRest))
}

// inLongRuns keeps, of a bit for each letter, those in runs of eight or more. One in 65,000 starts such a run by chance.
func inLongRuns(letters uint64) uint64 {
	for shift := 2; shift <= 8; shift *= 2 {
		letters &= letters >> shift
	}
	for shift := 2; shift <= 8; shift *= 2 {
		letters |= letters << shift
	}
	return letters
}
