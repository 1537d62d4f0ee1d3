package search

import (
	"maps"
	"slices"
	"strings"
)

// A GeneticCode gives the amino acid of each codon, by the low three bits of its bases. A stop, and a codon with an N, is X.
type GeneticCode [1 << 9]byte

// standardCode has the codons in the order TTT, TTC, TTA, TTG, TCT and so on.
const standardCode = "FFLLSSSSYYXXCCXWLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"

// codeChanges has NCBI's translation tables, each as the codons that differ from the standard one, with their amino acids.
var codeChanges = map[int]string{
	1: "", 2: "AGAX AGGX ATAM TGAW", 3: "ATAM CTTT CTCT CTAT CTGT TGAW", 4: "TGAW", 5: "AGAS AGGS ATAM TGAW", 6: "TAAQ TAGQ",
	9: "AAAN AGAS AGGS TGAW", 10: "TGAC", 11: "", 12: "CTGS", 13: "AGAG AGGG ATAM TGAW", 14: "AAAN AGAS AGGS TAAY TGAW",
	15: "TAGQ", 16: "TAGL", 21: "AAAN AGAS AGGS ATAM TGAW", 22: "TCAX TAGL", 23: "TTAX", 24: "AGAS AGGK TGAW", 25: "TGAG",
	26: "CTGA", 27: "TAAQ TAGQ TGAW", 28: "TAAQ TAGQ TGAW", 29: "TAAY TAGY", 30: "TAAE TAGE", 31: "TAAE TAGE TGAW",
	32: "TAGW", 33: "AGAS AGGK TAAY TGAW",
}

// Codes lists the numbers of the genetic codes.
func Codes() []int { return slices.Sorted(maps.Keys(codeChanges)) }

// CodeOf returns the genetic code of that number, or nil.
func CodeOf(number int) *GeneticCode {
	changes, isKnown := codeChanges[number]
	if !isKnown {
		return nil
	}
	const bases = "TCAG"
	code := new(GeneticCode)
	for i := range code {
		code[i] = 'X'
	}
	for i := range standardCode {
		code[codon(bases[i/16], bases[i/4%4], bases[i%4])] = standardCode[i]
	}
	for change := range strings.FieldsSeq(changes) {
		code[codon(change[0], change[1], change[2])] = change[3]
	}
	return code
}

func codon(a, b, c byte) int { return int(a&7)<<6 | int(b&7)<<3 | int(c&7) }

// translate appends the amino acids of the whole codons of bases. It may write over them.
func (g *GeneticCode) translate(acids, bases []byte) []byte {
	for ; len(bases) >= 3; bases = bases[3:] {
		acids = append(acids, g[codon(bases[0], bases[1], bases[2])])
	}
	return acids
}
