package seqjoin

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/search"
	"github.com/seqjoin/seqjoin/internal/search/pattern"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

// SearchOptions say what [Search], [SearchCounts] and [SearchProducts] look for. docs/search.md defines a hit.
type SearchOptions struct {
	Options
	// Patterns are letters, each its own name. PatternFiles follow them: FASTA, or a list or table with or without names.
	Patterns     []string
	PatternFiles []Input
	// Primers are tables of name, forward and reverse. [SearchProducts] takes them in place of patterns.
	Primers []Input
	// One of these may be set, and must stay below half of each pattern's length. Error is a share of that length,
	// rounded down. Mismatches allows no gaps.
	Edits      int
	Error      float64
	Mismatches *int
	// PAM must follow each hit exactly, or PAMBefore precede it.
	PAM, PAMBefore string
	// Exact3Prime allows no edit in so many of a pattern's last letters.
	Exact3Prime int
	// MaxProduct is the length of the longest product, primers included. It defaults to 5,000.
	MaxProduct int
	// Best drops a hit if half of it lies under a better one, of any pattern.
	Best bool
	// MinCover lets a pattern hang over a record's end, if this percentage of it lies inside. It defaults to 100.
	MinCover float64
	// Protein takes patterns of amino acids. A text of DNA is then read in six frames, by NCBI's genetic code
	// number Code, which defaults to 1.
	Protein bool
	Code    int
	// These are as in [SequenceOptions] and [SequenceReading]. Rename also applies to patterns.
	ForwardOnly, MaskLower, Circular, Rename bool
	Masks                                    []Input
	// List, if set, is called for each text before any result, and may go through its records until it returns.
	// An error from it ends the work.
	List func(text string, records iter.Seq2[SequenceInfo, error]) error
}

const defaultMaxProduct = 5000

// check refuses what is wrong with the options, whatever the patterns are.
func (o SearchOptions) check(ofProducts bool) error {
	hasPatterns, hasPAM := len(o.Patterns)+len(o.PatternFiles) > 0, o.PAM != "" || o.PAMBefore != ""
	hangs := o.MinCover != 0 && o.MinCover != 100
	switch {
	case ofProducts && (hasPatterns || len(o.Primers) == 0), !ofProducts && len(o.Primers) > 0:
		return invalid("products come from --primers alone, and hits from --pattern and --patterns")
	case !ofProducts && !hasPatterns:
		return invalid("give what to look for: --pattern LETTERS, --patterns FILE or --primers FILE")
	case o.Edits != 0 && o.Error != 0, o.Mismatches != nil && (o.Edits != 0 || o.Error != 0):
		return invalid("give one of --edits, --error and --mismatches")
	case o.Edits < 0 || o.Exact3Prime < 0 || o.MaxProduct < 0 || o.Mismatches != nil && *o.Mismatches < 0:
		return invalid("edits, mismatches and lengths cannot be negative")
	case !(o.Error >= 0 && o.Error < 0.5):
		return invalid("--error must be below 0.5; write 10%% or 0.1 for a tenth")
	case o.MinCover != 0 && !(o.MinCover > 1 && o.MinCover <= 100):
		return invalid("--min-cover is a percentage above 1 and up to 100, such as 60")
	case o.PAM != "" && o.PAMBefore != "":
		return invalid("give --pam or --pam-before, not both")
	case o.Protein && (hasPAM || ofProducts || o.Exact3Prime > 0):
		return invalid("PAMs, primers and --exact-3prime are for DNA; leave out --protein")
	case ofProducts && (hasPAM || o.Best || hangs):
		return invalid("--primers takes no --pam, --pam-before, --best or --min-cover")
	case hangs && (hasPAM || o.Exact3Prime > 0), o.PAMBefore != "" && o.Exact3Prime > 0:
		return invalid("--min-cover takes no PAM, and neither it nor --pam-before takes --exact-3prime")
	case search.CodeOf(cmp.Or(o.Code, 1)) == nil:
		return invalid("there is no genetic code %d; choose one of %v", o.Code, search.Codes())
	}
	return nil
}

// params reads the patterns, of which files has those of PatternFiles or Primers.
func (o SearchOptions) params(ctx context.Context, job *engine.Job, files []archive.Source) (p search.Params, err error) {
	p = search.Params{
		Patterns: pattern.NewSet(pattern.DNA, job.InputCap), Edits: o.Edits, Rate: o.Error, PAMBefore: o.PAMBefore != "",
		ExactEnd: o.Exact3Prime, MinCover: cmp.Or(o.MinCover, 100), Best: o.Best, Code: search.CodeOf(cmp.Or(o.Code, 1)),
		ForwardOnly: o.ForwardOnly, Circular: o.Circular, MaskLower: o.MaskLower, Rename: o.Rename,
	}
	if o.Protein {
		p.Patterns.Alphabet = pattern.Protein
	}
	if o.Mismatches != nil {
		p.Edits, p.Gapless = *o.Mismatches, true
	}
	if pam := o.PAM + o.PAMBefore; pam != "" {
		p.PAM, err = pattern.DNA.Parse(nil, pam)
		if err != nil {
			return p, invalid("the PAM %q must be bases and ambiguity codes, such as NGG", pam)
		}
	}
	for _, letters := range o.Patterns {
		if err := p.Patterns.Add(letters); err != nil {
			return p, invalid("%v; a file goes to --patterns", err)
		}
	}
	read, group := p.Patterns.Read, 1
	if len(o.Primers) > 0 {
		read, group, p.MaxProduct = p.Patterns.ReadPrimers, 2, cmp.Or(o.MaxProduct, defaultMaxProduct)
	}
	for _, source := range files {
		list, err := source.Files(ctx, job.Dir)
		if err == nil {
			err = read(ctx, list, job.Warn)
		}
		if err != nil {
			return p, err
		}
	}
	if err := p.Patterns.SettleNames(group, o.Rename); err != nil {
		return p, err
	}
	return p, checkPatterns(job, &p)
}

func checkPatterns(job *engine.Job, p *search.Params) error {
	withPAM := 0
	for i := range p.Patterns.Len() {
		letters := p.Patterns.At(i)
		if edits := p.Allowed(len(letters)); edits > (len(letters)-1)/2 {
			return invalid("the pattern %.60q has %d letters, so it may have %d edits at most, not %d",
				p.Patterns.Name(i), len(letters), (len(letters)-1)/2, edits)
		}
		if holdsPAM(p, letters) {
			withPAM++
		}
	}
	if 2*withPAM > p.Patterns.Len() {
		job.Warn(fmt.Sprintf("the patterns seem to hold their PAM, and a second %s must lie beside each hit; "+
			"give each guide without its PAM", p.PAM))
	}
	return nil
}

// holdsPAM reports whether a guide is longer than usual by letters that fit the PAM, or has the PAM's own ambiguity codes.
func holdsPAM(p *search.Params, guide []byte) bool {
	const usualGuide = 20
	if len(p.PAM) == 0 || len(guide) <= len(p.PAM) {
		return false
	}
	end := guide[len(guide)-len(p.PAM):]
	if p.PAMBefore {
		end = guide[:len(p.PAM)]
	}
	if p.Patterns.Mismatches(end, end, 0) > 0 {
		return slices.Equal(end, p.PAM)
	}
	return len(guide) >= usualGuide+len(p.PAM) && p.Patterns.Mismatches(p.PAM, end, 0) == 0
}
