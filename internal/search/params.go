package search

import (
	"math"

	"github.com/seqjoin/seqjoin/internal/search/pattern"
)

// Params say what a hit is.
type Params struct {
	Patterns *pattern.Set
	// A pattern may have Edits edits, or Rate of its length if that is above 0. Gapless allows only mismatches.
	Edits   int
	Rate    float64
	Gapless bool
	// PAM, if set, must follow a hit, or precede it if PAMBefore.
	PAM       []byte
	PAMBefore bool
	// ExactEnd is how many of a pattern's last letters must match.
	ExactEnd int
	// MinCover is the percentage of a pattern that must lie inside a record.
	MinCover float64
	Best     bool
	// MaxProduct is above 0 if the patterns are pairs of primers.
	MaxProduct int
	// Code translates texts of DNA for patterns of amino acids.
	Code *GeneticCode

	ForwardOnly, Circular, MaskLower, Rename bool
}

// rounding is above the error of a rate times a length, and below any fraction that a rate of a few digits can leave.
const rounding = 1e-9

// Allowed returns the edits that so many letters of a pattern may have, before they are held below half.
func (p *Params) Allowed(letters int) int {
	if p.Rate > 0 {
		return int(float64(p.Rate*float64(letters)) + rounding)
	}
	return p.Edits
}

// limit returns the edits that a pattern, or its part inside a record, may have.
func (p *Params) limit(letters int) int { return min(p.Allowed(letters), (letters-1)/2) }

// minInside returns how many of a pattern's letters must lie inside a record.
func (p *Params) minInside(letters int) int {
	if p.Circular {
		return letters
	}
	return max(1, int(math.Ceil(p.MinCover*float64(letters)/100-rounding)))
}

// slack returns how far the given edits can shift one part of a hit against another.
func (p *Params) slack(edits int) int {
	if p.Gapless {
		return 0
	}
	return edits
}

func (p *Params) isProtein() bool { return p.Patterns.Alphabet == pattern.Protein }
