// Package pattern holds the patterns of a search, and reads them as people write them.
package pattern

// An Alphabet says which letters of a text each letter of a pattern matches. Both are in upper case.
// A letter is known by its low five bits, and a set of letters has a bit for each.
type Alphabet struct {
	// Letters are the usual letters of a text, and Unknown stands for every letter that matches nothing.
	Letters string
	Unknown byte
	sets    [32]uint32
}

// stop stands for '*' in a pattern. It matches nothing, and its low bits are those of no letter.
const stop = '@'

// The alphabets. In DNA, I is inosine, which pairs with every base.
var (
	DNA = newAlphabet("ACGT", 'N', map[byte]string{
		'R': "AG", 'Y': "CT", 'S': "CG", 'W': "AT", 'K': "GT", 'M': "AC", 'U': "T",
		'B': "CGT", 'D': "AGT", 'H': "ACT", 'V': "ACG", 'N': "ACGT", 'I': "ACGT",
	})
	Protein = newAlphabet("ACDEFGHIKLMNPQRSTVWY", 'X', map[byte]string{
		'B': "DN", 'Z': "EQ", 'J': "IL", 'U': "U", 'O': "O", 'X': "ACDEFGHIKLMNPQRSTVWYUO",
	})
)

func newAlphabet(letters string, unknown byte, codes map[byte]string) *Alphabet {
	a := &Alphabet{Letters: letters, Unknown: unknown}
	for _, letter := range []byte(letters) {
		codes[letter] = string(letter)
	}
	for code, meaning := range codes {
		for _, letter := range []byte(meaning) {
			a.sets[code&31] |= 1 << (letter & 31)
		}
	}
	return a
}

// Set returns the letters of a text that a letter of a pattern matches.
func (a *Alphabet) Set(letter byte) uint32 { return a.sets[letter&31] }

// Matches reports whether a letter of a pattern matches one of a text.
func (a *Alphabet) Matches(letter, text byte) bool { return a.sets[letter&31]>>(text&31)&1 != 0 }

// Mismatches counts the letters of a pattern that do not match the start of text, and stops once they pass limit.
func (a *Alphabet) Mismatches(letters, text []byte, limit int) (count int) {
	text = text[:len(letters)]
	for i, letter := range letters {
		count += int(^a.sets[letter&31] >> (text[i] & 31) & 1)
		if count > limit {
			break
		}
	}
	return count
}

// ReverseComplement returns the other strand of DNA in upper case, with its ambiguity codes.
func ReverseComplement(letters []byte) []byte {
	//                   @ABCDEFGHIJKLMNOPQRSTUVWXYZ
	const complements = "NTVGHNNCDNNMNKNNNNYSAABWNRNNNNNN"
	other := make([]byte, len(letters))
	for i, letter := range letters {
		other[len(letters)-1-i] = complements[letter&31]
	}
	return other
}
