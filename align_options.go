package seqjoin

import (
	"cmp"
	"slices"

	"github.com/seqjoin/seqjoin/internal/align"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
)

const defaultMaxGap = 10_000

// AlignOptions say which alignments of genomes are wanted, and what else is to be said of them.
type AlignOptions struct {
	Options
	// Keep is "query", the default, for the best place of each part of the query; "one-to-one", so that no
	// letter of the target is in two alignments either; or "all", for those of "query" and the other copies.
	Keep string
	// MaxGap is the longest gap that an alignment runs through. Nil means 10,000.
	MaxGap *int
	// Window and Edits set the floor. Unless Keep is "one-to-one", nine tenths of the query span of each
	// region that [DNA] finds with them lie in alignments. The defaults are 500, and a hundredth of Window.
	Window int
	Edits  *int
	// An alignment is left out, whatever the floor says, if either span is shorter than MinLength, or if it is
	// below MinIdentity percent or MinMappingQuality. So are its variants. This saves work on copies.
	MinLength, MinMappingQuality int
	MinIdentity                  float64
	// Circular lets alignments and variants go on across the origin of each record. An alignment is cut there.
	Circular bool
	// These are as in [SequenceOptions]. QueryRanges apply to each query.
	ForwardOnly, MaskLower    bool
	TargetRanges, QueryRanges []string
	Cigar                     CigarStyle
	Readers                   bool
	Reading                   SequenceReading

	// These, if set, are called after the alignments of each query, with what its one-to-one
	// alignments say. They need two inputs or more. An error from one ends the work.
	OnVariant    func(Variant) error
	OnCallable   func(Callable) error
	OnStructural func(StructuralVariant) error
	OnReport     func(AlignReport) error
}

func (o AlignOptions) params(inputs []Input) (p align.Params, err error) {
	window := cmp.Or(o.Window, defaultSequenceWindow)
	floor := SequenceOptions{Window: window, Edits: *cmp.Or(o.Edits, new(window/100)), Cigar: o.Cigar}
	if _, err := floor.params(packed.DNA); err != nil {
		return p, err
	}
	keep := slices.Index([]string{"query", "one-to-one", "all"}, cmp.Or(o.Keep, "query"))
	p = align.Params{
		Keep: align.Keep(keep), MaxGap: *cmp.Or(o.MaxGap, new(defaultMaxGap)), ForwardOnly: o.ForwardOnly,
		Window: floor.Window, Edits: floor.Edits, Circular: o.Circular,
		MinLength: o.MinLength, MinIdentity: o.MinIdentity, MinMapQ: o.MinMappingQuality,
	}
	self := len(inputs) == 1
	switch {
	case len(inputs) == 0:
		return p, invalid("give a target, and any number of queries")
	case keep < 0:
		return p, invalid("unknown choice %q of alignments to keep; choose query, one-to-one or all", o.Keep)
	case p.MaxGap < 0:
		return p, invalid("the longest gap is %d; it cannot be negative", p.MaxGap)
	case o.MinLength < 0:
		return p, invalid("the least length is %d; it cannot be negative", o.MinLength)
	case !(o.MinIdentity >= 0 && o.MinIdentity <= 100):
		return p, invalid("the least identity is %v; give a percentage from 0 to 100", o.MinIdentity)
	case o.MinMappingQuality < 0 || o.MinMappingQuality > align.MaxMapQ:
		return p, invalid("the least mapping quality is %d; give one from 0 to %d", o.MinMappingQuality, align.MaxMapQ)
	case self && o.wantsDifferences():
		return p, invalid("variants and a report compare two genomes; give a query too")
	}
	return p, nil
}

func (o AlignOptions) wantsDifferences() bool {
	return o.OnVariant != nil || o.OnCallable != nil || o.OnStructural != nil || o.OnReport != nil
}

func (o AlignOptions) sides() [2]collection.Options {
	return [2]collection.Options{
		{Alphabet: packed.DNA, Window: 1, MaskLower: o.MaskLower, Ranges: o.TargetRanges},
		{Alphabet: packed.DNA, Window: 1, MaskLower: o.MaskLower, Ranges: o.QueryRanges, Qualities: o.Readers},
	}
}
