package seqjoin

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/seqjoin/seqjoin/internal/compare/snps"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

const defaultMinCovered, defaultCoreShare = 50.0, 100.0

// SNPOptions say which genomes and letters count for [SNPs], and what else is to be said of them.
type SNPOptions struct {
	Options
	Reading GenomeReading
	// Masks are files of BED or GFF. Their spans of the reference are not callable.
	Masks []Input
	// A genome that covers under MinAligned percent of the reference is left out, with a warning. Nil means 50.
	MinAligned *float64
	// The core is the reference's letters that are callable in CoreShare percent of the other genomes. Nil means 100.
	CoreShare *float64

	// OnReference, if set, is called with the reference's records before any alignment. An error from any callback ends the work.
	OnReference func(records iter.Seq2[SequenceInfo, error]) error
	// OnSamples, if set, is called with every genome once all are aligned. Those that are not left out are numbered from 0
	// in the callbacks below and in the pairs.
	OnSamples func([]SNPSample) error
	// These are then called for one sample after another. OnVariant and OnCallable are as in [AlignOptions].
	OnVariant  func(Variant) error
	OnCallable func(Callable) error
	// OnCore gets a sample's letters at the core's variable sites, and OnFull those at all of the reference's positions, in one
	// call or several. They have N where there is no call and - in a deletion, and hold until the callback returns.
	OnCore, OnFull func(sample int, letters []byte) error
}

// An SNPSample is how one genome stands to the reference.
type SNPSample struct {
	Name string
	// Aligned is the percentage of the reference's known letters that it covers.
	Aligned float64
	// SNPs counts its substitutions that pass, also outside the core.
	// CoreCost is the letters that the core would gain without it.
	SNPs, CoreCost int64
	LeftOut        bool
}

// An SNPDistance says how far two genomes are apart.
type SNPDistance struct {
	// A comes before B in the inputs. ANumber and BNumber count the samples that are not left out.
	A, B             string
	ANumber, BNumber int
	// Sites counts the letters of the core that both have, and SNPs those at which they differ.
	SNPs, Sites int64
}

// SNPs counts the substitutions between every two of some close genomes, as in an outbreak, and yields the pairs in the order of
// the inputs. The first input is the reference, with which each of the others is aligned.
// It is no sample unless it is given again.
func SNPs(ctx context.Context, options SNPOptions, inputs ...Input) iter.Seq2[SNPDistance, error] {
	c := options.Reading.call("snps", options.Options, options)
	return join(ctx, c, inputs, func(ctx context.Context, job *engine.Job, inputs []Input, emit func(SNPDistance) error) error {
		result, err := options.find(ctx, job, inputs)
		if err != nil {
			return err
		}
		return job.Stage("write", func() error {
			if err := options.describeSamples(ctx, result); err != nil {
				return err
			}
			return result.EachPair(ctx, func(a, b int, d snps.Distance) error {
				return emit(SNPDistance{result.Kept[a].Name, result.Kept[b].Name, a, b, d.SNPs, d.Sites})
			})
		})
	})
}

func (o SNPOptions) find(ctx context.Context, job *engine.Job, inputs []Input) (*snps.Result, error) {
	if len(inputs) < 2 && job.Imports == nil {
		return nil, invalid("give a reference, and then the genomes")
	}
	p := snps.Params{
		MinAligned: *cmp.Or(o.MinAligned, new(defaultMinCovered)), CoreShare: *cmp.Or(o.CoreShare, new(defaultCoreShare)),
	}
	err := cmp.Or(checkPercent("the least aligned share", p.MinAligned), checkPercent("the core's share", p.CoreShare),
		checkStandardOnce(slices.Concat(inputs, o.Masks)))
	if err != nil {
		return nil, err
	}
	toRead := o.Reading.inputs(inputs[1:])
	toRead.Reference, toRead.Masks = new(inputs[0].source()), sourcesAsGiven(o.Masks)
	set, err := o.Reading.read(ctx, job, toRead)
	if err != nil {
		return nil, err
	}
	if set.Reference == nil {
		return nil, archive.Damaged("it holds no reference")
	}
	reference, err := set.Open(ctx, job, set.Reference)
	if err == nil && o.OnReference != nil {
		err = o.OnReference(infosOf(reference))
	}
	if err != nil {
		return nil, err
	}
	return snps.Find(ctx, job, set, reference, p)
}

func (o SNPOptions) describeSamples(ctx context.Context, r *snps.Result) (err error) {
	if o.OnSamples != nil {
		var samples []SNPSample
		for _, s := range r.Samples {
			samples = append(samples, SNPSample{s.Name, s.Aligned, s.SNPs, s.CoreCost, s.LeftOut})
		}
		err = o.OnSamples(samples)
	}
	for number, s := range r.Kept {
		if err == nil && (o.OnVariant != nil || o.OnCallable != nil) {
			err = r.EachCall(ctx, s, func(c *snps.Call) error { return o.passOn(r, number, c) })
		}
		if err == nil && o.OnCore != nil {
			err = o.passCore(ctx, r, number)
		}
		if err == nil && o.OnFull != nil {
			err = r.Full(ctx, s, func(letters []byte) error { return o.OnFull(number, letters) })
		}
	}
	return err
}

func (o SNPOptions) passCore(ctx context.Context, r *snps.Result, number int) error {
	letters, err := r.Core(ctx, r.Kept[number])
	if err != nil {
		return err
	}
	return o.OnCore(number, letters)
}

func (o SNPOptions) passOn(r *snps.Result, number int, c *snps.Call) error {
	target, err := spanIn(r.Reference, c.Interval)
	switch {
	case err != nil:
		return err
	case !c.IsVariant && o.OnCallable != nil:
		return o.OnCallable(Callable{number, target})
	case c.IsVariant && o.OnVariant != nil:
		return o.OnVariant(Variant{
			QueryInput: number, Target: target.Name, Position: target.Start, Ref: string(c.Ref), Alt: string(c.Alt),
			Filter: c.Filter.String(), Query: string(c.QueryName), QueryPosition: c.QueryPosition, Reverse: c.IsReverse,
		})
	}
	return nil
}
