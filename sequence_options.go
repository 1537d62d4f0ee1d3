package seqjoin

import (
	"cmp"

	"github.com/seqjoin/seqjoin/internal/sequence"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

const (
	defaultSequenceWindow = 500
	maxSequenceWindow     = 1 << 26
)

// A CigarStyle says how a region's alignment is written.
type CigarStyle int

// The styles.
const (
	NoCigar  CigarStyle = iota
	CigarM              // M, I and D
	CigarEqX            // =, X, I and D
)

// SequenceOptions say which windows of DNA or protein are a pair.
type SequenceOptions struct {
	Options
	// Window is the letters in a window. The default is 500.
	Window int
	// Edits is the greatest edit distance of a pair, below Window/2. Zero asks for exact matches.
	Edits int
	// Exclude makes a self-join leave out the forward pairs in one record whose
	// starts differ by this or less. Nil means Edits.
	Exclude *int
	// ForwardOnly leaves out the reverse strand of DNA.
	ForwardOnly bool
	// MaskLower makes lower-case letters match nothing.
	MaskLower bool
	// Predictor is "seed", the default, or "frequency". It changes only the speed.
	Predictor string
	// Cigar chooses the style of Region.Cigar.
	Cigar CigarStyle
	// Letters asks for Region.Letters.
	Letters bool
	// Trim cuts each region to the best-scoring part of its alignment, which begins and ends with equal letters.
	Trim bool
	// Readers asks for Region.Readers.
	Readers bool
	// MinLength leaves out the regions with a span shorter than this. It does not apply to pairs.
	MinLength int
	// TargetRanges and QueryRanges keep a side's windows within the union of ranges such
	// as "chr1", "chr1:500-" or "chr1:0-5,000", which count from 0 and leave out their end. Results keep the
	// records' own coordinates. In a self-join either one restricts the whole input.
	TargetRanges, QueryRanges []string
	// Circular lets windows run across the origin of each record that is as long as a window,
	// and makes Exclude count both ways round. A region is cut at the origins, and a part is
	// left out if it only repeats another result, or is a sliver of up to Edits/2 matches.
	Circular bool
	// Reading has the masks, the files of ranges, and the choice to rename.
	Reading SequenceReading
	// Describe, if set, is given all records of both sides before the join. An error from it ends the join.
	// The lists are not within Memory: for millions of records, use Reading.List.
	Describe func(targets, queries []SequenceInfo) error
}

func (o SequenceOptions) params(alphabet packed.Alphabet) (sequence.Params, error) {
	p := sequence.Params{
		Alphabet: alphabet, Window: cmp.Or(o.Window, defaultSequenceWindow), Edits: o.Edits,
		Exclude: *cmp.Or(o.Exclude, &o.Edits), BothStrands: alphabet == packed.DNA && !o.ForwardOnly,
		ByFrequency: o.Predictor == "frequency",
		Circular:    o.Circular, MinLength: int64(o.MinLength),
		Letters: o.Letters, Trim: o.Trim,
	}
	switch {
	case p.Window < 1 || p.Window > maxSequenceWindow:
		return p, invalid("the window is %d letters; it must be from 1 to %d", p.Window, maxSequenceWindow)
	case p.Edits < 0 || p.Edits > (p.Window-1)/2:
		return p, invalid("%d edits; a window of %d allows from 0 to %d", p.Edits, p.Window, (p.Window-1)/2)
	case p.Exclude < 0:
		return p, invalid("exclude is %d; it cannot be negative", p.Exclude)
	case o.MinLength < 0:
		return p, invalid("the least length is %d; it cannot be negative", o.MinLength)
	case o.Predictor != "" && o.Predictor != "seed" && !p.ByFrequency:
		return p, invalid("unknown predictor %q; choose seed or frequency", o.Predictor)
	case o.Cigar < NoCigar || o.Cigar > CigarEqX:
		return p, invalid("unknown CIGAR style %d", o.Cigar)
	}
	return p, nil
}

func (s CigarStyle) style() pairwise.CigarStyle {
	return [...]pairwise.CigarStyle{NoCigar: pairwise.NoCigar, CigarM: pairwise.CigarM, CigarEqX: pairwise.CigarEqX}[s]
}
