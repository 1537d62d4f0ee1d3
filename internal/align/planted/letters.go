package planted

import (
	"math/rand/v2"
	"slices"
	"strings"
)

// alphabet reads backwards as its own complement.
const alphabet = "ACGT"

func randomLetters(random *rand.Rand, n int) []byte {
	letters := make([]byte, n)
	for i := range letters {
		letters[i] = alphabet[random.IntN(4)]
	}
	return letters
}

func reverseComplement(letters []byte) []byte {
	turned := make([]byte, len(letters))
	for i, letter := range letters {
		turned[len(letters)-1-i] = alphabet[3-strings.IndexByte(alphabet, letter)]
	}
	return turned
}

// substitute returns a copy of letters in which about that share is changed, and the changes in order.
func substitute(random *rand.Rand, letters []byte, rate float64) ([]byte, []Variant) {
	// SNPs keep their distance from each other and from the ends, so that no alignment with gaps explains them as well.
	const spacing, margin = 8, 5
	sites := max(len(letters)-2*margin+spacing-1, 0) / spacing
	count := min(int(float64(float64(len(letters))*rate)+random.Float64()), sites) // the conversion forbids a fused multiply-add
	chosen := random.Perm(sites)[:count]
	slices.Sort(chosen)
	mutated, snps := slices.Clone(letters), make([]Variant, count)
	for i, site := range chosen {
		at := margin + site*spacing
		mutated[at] = alphabet[(strings.IndexByte(alphabet, letters[at])+1+random.IntN(3))%4]
		snps[i] = Variant{int64(at), string(letters[at]), string(mutated[at])}
	}
	return mutated, snps
}
