package collection

import (
	"encoding/binary"
	"errors"

	"github.com/seqjoin/seqjoin/internal/sequence/packed"
)

// Every letter at the start of an input is counted, and a sample of the rest.
const (
	censusHead = 1 << 14
	censusStep = 251
)

// A census counts letters, to tell DNA from protein.
type census struct {
	counts [32]int64 // by the low bits of a letter, which ignore its case
	total  int64
}

func (c *census) count(letters []byte) {
	step := 1
	if c.total > censusHead {
		step = censusStep
	}
	for i := 0; i < len(letters); i += step {
		if letters[i] >= 'A' {
			weight := int64(min(step, len(letters)-i))
			c.counts[letters[i]&31] += weight
			c.total += weight
		}
	}
}

func (c *census) add(other census) {
	for i, n := range other.counts {
		c.counts[i] += n
	}
	c.total += other.total
}

func (c *census) share(letters string) float64 {
	var sum int64
	for i := range len(letters) {
		sum += c.counts[letters[i]&31]
	}
	return float64(sum) / float64(max(c.total, 1))
}

func (c *census) looksLikeDNA() bool { return c.share("ACGTUN") > 0.95 }

// ErrProtein is in the chain of the error for protein where DNA is wanted.
var ErrProtein = errors.New("this looks like protein, not DNA; use seqjoin protein")

// check refuses protein where DNA is wanted. The letters that no nucleotide code uses make a third of a protein.
func (c *census) check(alphabet packed.Alphabet) error {
	if alphabet == packed.DNA && c.share("EFILPQ") > 0.1 {
		return ErrProtein
	}
	return nil
}

// oddLetters counts bytes, and is exact for every hole but N.
type oddLetters [256]int64

// count looks only at the text beside a word of holes that is not clear.
func (o *oddLetters) count(text, holes []byte) {
	const word, unknown = 8, "NNNNNNNNNNNNNNNNNNNNNNNNNNNNNNNN"
	letters := word * len(text) / len(holes)
	for ; len(holes) > 0; holes, text = holes[word:], text[letters:] {
		if binary.LittleEndian.Uint64(holes) != 0 && string(text[:letters]) != unknown {
			for _, letter := range text[:letters] {
				o[letter]++
			}
		}
	}
}

// sum counts letters that are holes, in either case.
func (o *oddLetters) sum(letters string) (n int64) {
	for _, letter := range []byte(letters) {
		n += o[letter]
		if letter >= 'A' {
			n += o[letter+'a'-'A']
		}
	}
	return n
}
