// Package snps counts the substitutions between close genomes, through their alignments with one reference.
//
//	calls of each genome -> the core and its sites -> a profile of bits for each genome -> distances
//
// The calls and the profiles lie in temporary files. Memory holds the core as intervals, and the positions of its sites.
package snps

import (
	"cmp"
	"context"
	"fmt"

	"github.com/seqjoin/seqjoin/internal/compare/genomes"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

type interval = pairwise.Interval

// Params are percentages.
type Params struct {
	// MinAligned of the reference must be aligned with a genome, and a letter of the core is callable in CoreShare of those.
	MinAligned, CoreShare float64
}

// A Sample is what is known of one genome.
type Sample struct {
	Name    string
	Aligned float64
	// SNPs counts all its substitutions that pass, and CoreCost the letters that the core would gain without it.
	SNPs, CoreCost int64
	LeftOut        bool

	items *store.File
	// bits and missing are its profile.
	bits, missing store.Extent
}

// A Result holds the calls of all genomes, and their core.
type Result struct {
	Reference *collection.Collection
	Samples   []Sample
	// Kept are the samples that are not left out.
	Kept        []*Sample
	CoreLetters int64

	job     *engine.Job
	content genomes.Content // of the reference
	// marginal are the letters that would join the core if one genome without them were left out.
	core, marginal []interval
	// sites are the positions of the core where any sample has a SNP, and variable has a bit for each where two samples differ.
	sites    []int
	variable []uint64
	profiles *store.File
}

// Find aligns the genomes of a set with its reference, whose letters are given. In a shard it returns [engine.ErrExported].
func Find(ctx context.Context, job *engine.Job, set *genomes.Set, reference *collection.Collection, p Params) (*Result, error) {
	if job.Export != nil {
		return nil, cmp.Or(alignAll(ctx, job, set, job.Export), engine.ErrExported)
	}
	findings := job.Imports
	if findings == nil {
		findings = []*store.File{job.Dir.CreateInMemory(job.Budget() / 4)}
		if err := alignAll(ctx, job, set, findings[0]); err != nil {
			return nil, err
		}
	}
	r := &Result{Reference: reference, job: job, content: set.Reference.Content}
	for _, name := range set.Names() {
		r.Samples = append(r.Samples, Sample{Name: name})
	}
	return r, job.Stage("core", func() error {
		if err := r.locate(findings); err != nil {
			return err
		}
		r.leaveOutStrangers(p.MinAligned)
		if err := r.findCore(ctx, p.CoreShare); err != nil {
			return err
		}
		err := r.makeProfiles(ctx)
		if err == nil {
			r.warnOfSmallCore()
		}
		return err
	})
}

func (r *Result) leaveOutStrangers(minAligned float64) {
	for i := range r.Samples {
		s := &r.Samples[i]
		s.LeftOut = s.Aligned < minAligned
		if s.LeftOut {
			r.job.Warn(fmt.Sprintf("%q is left out: it covers %v%% of the reference, and --min-aligned is %v",
				s.Name, s.Aligned, minAligned))
		} else {
			r.Kept = append(r.Kept, s)
		}
	}
	if len(r.Kept) < 2 {
		r.job.Warn("fewer than two genomes are left, so there is no pair; the reference counts only if it is given again")
	}
}

// warnOfSmallCore says when distances leave out much of the genomes, and names a poor sample that is to blame.
func (r *Result) warnOfSmallCore() {
	// Between strains of one species a genome costs a few percent of the core.
	const poorShare = 5
	for _, s := range r.Kept {
		if len(r.Kept) > 2 && s.CoreCost*poorShare > r.CoreLetters+s.CoreCost {
			r.job.Warn(fmt.Sprintf("%q alone costs the core %d letters, and leaves it %d; leave it out, or lower --core-share",
				s.Name, s.CoreCost, r.CoreLetters))
		}
	}
	if len(r.Kept) > 1 && 2*r.CoreLetters < r.content.Known {
		r.job.Warn(fmt.Sprintf("the core is only %v%% of the reference, so distances are too low; "+
			"see --report, lower --core-share, or choose a closer reference", r.content.Share(r.CoreLetters)))
	}
}
