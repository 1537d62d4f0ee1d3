package seqjoin

import (
	"cmp"
	"context"
	"io"
	"iter"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
)

// A Span is the letters [Start, End) of a record's forward strand, counted from 0.
type Span struct {
	Name       string
	Length     int64 // of the whole record
	Start, End int64
}

// A Region is a connected group of pairs, with an end-to-end alignment of its two spans.
type Region struct {
	Target, Query Span
	// Reverse is set if the query's reverse complement matches.
	Reverse bool
	// Matches counts the alignment's equal columns, and Columns all of them.
	Matches, Columns int64
	// Cigar walks the target forwards. It is empty unless asked for.
	Cigar string
	// Letters is the query's span as the alignment reads it: in upper case, reverse-complemented if
	// Reverse is set, with N (in proteins X) for a letter that matches nothing. It is empty unless asked for.
	Letters string
	// Readers is nil unless asked for.
	Readers *SpanReaders
}

// SpanReaders give access to two spans, however long they are, until the iteration ends. Each reads the forward strand,
// from the span's start at offset 0.
type SpanReaders struct {
	// Target and Query give letters in upper case, with N (in proteins X) for one that matches nothing.
	Target, Query io.ReaderAt
	// Qualities gives the query's as in FASTQ, and is nil if it has none.
	Qualities io.ReaderAt
}

// A SequenceInfo describes a record of an input.
type SequenceInfo struct {
	Name   string
	Length int64
}

// A SequencePair is two windows within the edit distance. Starts are on the forward strand.
type SequencePair struct {
	Target, Query           string
	TargetStart, QueryStart int64
	Reverse                 bool
	Distance                int
}

// DNA yields the regions between a target and a query, or within one input. An input is FASTA, FASTQ,
// GenBank, EMBL, 2bit, GFA or GFF with its FASTA, or a folder, zip or tar of such files.
// They are sorted by query record, query start, target record, target start and strand.
func DNA(ctx context.Context, options SequenceOptions, inputs ...Input) iter.Seq2[Region, error] {
	return options.regions(ctx, "dna", packed.DNA, inputs)
}

// DNAPairs yields the pairs that make up the regions of [DNA], sorted likewise.
func DNAPairs(ctx context.Context, options SequenceOptions, inputs ...Input) iter.Seq2[SequencePair, error] {
	return options.pairs(ctx, "dna", packed.DNA, inputs)
}

// Protein is [DNA] for amino acids.
func Protein(ctx context.Context, options SequenceOptions, inputs ...Input) iter.Seq2[Region, error] {
	return options.regions(ctx, "protein", packed.Protein, inputs)
}

// ProteinPairs is [DNAPairs] for amino acids.
func ProteinPairs(ctx context.Context, options SequenceOptions, inputs ...Input) iter.Seq2[SequencePair, error] {
	return options.pairs(ctx, "protein", packed.Protein, inputs)
}

func (o SequenceOptions) regions(
	ctx context.Context, kind string, alphabet packed.Alphabet, inputs []Input,
) iter.Seq2[Region, error] {
	return join(ctx, o.Reading.call("regions", kind, o.Options, o), inputs,
		func(ctx context.Context, job *engine.Job, inputs []Input, emit func(Region) error) error {
			joiner, _, err := o.read(ctx, job, alphabet, inputs)
			if err != nil {
				return err
			}
			return joiner.Regions(ctx, o.Cigar.style(), func(r sequence.Region) error {
				region := Region{Reverse: r.Reverse, Matches: r.Equal, Columns: r.Columns, Cigar: r.Cigar, Letters: r.Letters}
				region.Target, region.Query, err = spansOf(r.Target, r.Query)
				if o.Readers && err == nil {
					region.Readers, err = readersOf(r.Target, r.Query)
				}
				if err != nil {
					return err
				}
				return emit(region)
			})
		})
}

func (o SequenceOptions) pairs(
	ctx context.Context, kind string, alphabet packed.Alphabet, inputs []Input,
) iter.Seq2[SequencePair, error] {
	return join(ctx, o.Reading.call("pairs", kind, o.Options, o), inputs,
		func(ctx context.Context, job *engine.Job, inputs []Input, emit func(SequencePair) error) error {
			joiner, sides, err := o.read(ctx, job, alphabet, inputs)
			if err != nil {
				return err
			}
			return joiner.Pairs(ctx, func(p sequence.Pair) error {
				target, errTarget := sides[0].Name(p.Target)
				query, errQuery := sides[len(sides)-1].Name(p.Query)
				if err := cmp.Or(errTarget, errQuery); err != nil {
					return err
				}
				return emit(SequencePair{
					Target: target, Query: query, TargetStart: p.TargetStart, QueryStart: p.QueryStart,
					Reverse: p.Reverse, Distance: p.Distance,
				})
			})
		})
}

func (o SequenceOptions) read(
	ctx context.Context, job *engine.Job, alphabet packed.Alphabet, inputs []Input,
) (*sequence.Joiner, []*collection.Collection, error) {
	params, err := o.params(alphabet)
	if err := cmp.Or(err, checkInputs(inputs)); err != nil {
		return nil, nil, err
	}
	target := collection.Options{
		Alphabet: alphabet, Window: params.Window, MaskLower: o.MaskLower, Circular: o.Circular, Ranges: o.TargetRanges,
	}
	query := target
	query.Ranges, query.Qualities = o.QueryRanges, o.Readers
	sides, err := o.Reading.read(ctx, job, inputs, [2]collection.Options{target, query})
	if err != nil {
		return nil, nil, err
	}
	for i, side := range sides {
		side.Warn(job, inputs[i].label())
	}
	if query := sides[len(sides)-1]; len(sides) > 1 && !query.IsCut() && query.Long < query.Records.Len() {
		job.Warn("to find short sequences whole, such as primers or genes, give them to seqjoin search with --patterns")
	}
	return sequence.New(job, params, sides...), sides, o.describe(sides[0], sides[len(sides)-1])
}

func (o SequenceOptions) describe(target, query *collection.Collection) error {
	if o.Describe == nil {
		return nil
	}
	targets, errTargets := allInfosOf(target)
	queries, errQueries := allInfosOf(query)
	if err := cmp.Or(errTargets, errQueries); err != nil {
		return err
	}
	return o.Describe(targets, queries)
}
