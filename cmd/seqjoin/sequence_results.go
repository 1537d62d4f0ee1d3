package main

import (
	"context"
	"io"
	"iter"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/alignment"
	"github.com/seqjoin/seqjoin/internal/result/summary"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// cigarFlags say how much of an alignment its line spells out.
type cigarFlags struct{ cigar, eqx, cs *cli.Switch }

func declareCigar(c *cli.Call) cigarFlags {
	return cigarFlags{
		cigar: c.Switch(cli.Writing, "cigar c", "add the alignment, with M, I and D"),
		eqx:   c.Switch(cli.Writing, "eqx", "add the alignment, with =, X, I and D"),
		cs:    c.Switch(cli.Writing, "cs", "add the differences with their letters, as minimap2's short cs"),
	}
}

// An alignmentOutput writes alignments as the flags say.
type alignmentOutput struct {
	alignment.Format
	options   alignment.Options
	catalogue *catalogue
}

// newAlignmentOutput needs the format chosen. The caller closes options.Dir.
func (f cigarFlags) newAlignmentOutput(c *cli.Call, common seqjoin.Options) *alignmentOutput {
	const memoryShare = 16
	o := &alignmentOutput{Format: alignment.Formats.Get(c.Out.Format), options: alignment.Options{
		CS: f.cs.Value, Protein: c.Command.Name == "protein", QueryFiles: c.Args[min(1, len(c.Args)):],
		Dir: store.NewDir(common.TempDir), Budget: common.Memory / memoryShare,
	}}
	o.catalogue = newCatalogue(o.options.Dir, common.Memory)
	o.catalogue.entryBytes, o.options.Targets = o.TargetBytes, o.catalogue.targets
	if o.Check != nil {
		o.catalogue.checks = append(o.catalogue.checks, o.Check)
	}
	switch {
	case f.eqx.Value:
		o.options.Cigar = alignment.CigarEqX
	case f.cigar.Value:
		o.options.Cigar = alignment.CigarM
	}
	// Users of minimap2 give -c out of habit, so it draws no warning where a CIGAR is written anyway.
	hasNoCigar, reason := c.Out.Format == "chain" || c.Out.Format == "maf", "in the format "+c.Out.Format
	cli.Ignored(hasNoCigar, reason, f.cigar.Flag, f.eqx.Flag)
	f.cs.IgnoredIf(hasNoCigar || c.Out.Format == "bedpe", reason)
	return o
}

func (o *alignmentOutput) report(ctx context.Context) report[alignment.Record] {
	return report[alignment.Record]{
		schema:    &alignment.Schema,
		newWriter: func(out io.Writer) result.Sink[alignment.Record] { return o.NewWriter(ctx, out, o.options) },
		sides:     []io.Closer{o.catalogue},
		cover: func(covered *summary.Coverage, r *alignment.Record) {
			covered.AddSpan(0, r.Target.Start, r.Target.End, r.Target.Name)
			covered.AddSpan(1+r.QueryFile, r.Query.Start, r.Query.End, r.Query.Name)
		},
	}
}

// writeRegions runs a join, and writes its regions as --format says.
func writeRegions(j *join, cigars cigarFlags, regions windowJoin[seqjoin.Region], options seqjoin.SequenceOptions) error {
	output := cigars.newAlignmentOutput(j.Call, options.Options)
	defer output.options.Dir.Close()
	if output.NeedsCigar(output.options) {
		options.Cigar = seqjoin.CigarEqX
	}
	options.Readers, options.Reading.List = output.NeedsLetters(output.options), output.catalogue.list()
	report := output.report(j.Context)
	if !output.options.Protein && len(j.Args) == 2 {
		report.advise = adviseAlign
	}
	return report.write(j, recordsOf(regions(j.Context, options, j.inputs()...)))
}

// adviseAlign names the command for genomes that are too far apart for windows of few edits.
func adviseAlign(covered *summary.Coverage) string {
	const minShare, minLetters = 0.7, 1000
	for side := range 2 {
		if share, letters := covered.Share(side); share >= minShare || letters < minLetters {
			return ""
		}
	}
	return "much of both inputs has no match this close; to compare related genomes, use seqjoin align"
}

func recordsOf(regions iter.Seq2[seqjoin.Region, error]) iter.Seq2[alignment.Record, error] {
	return func(yield func(alignment.Record, error) bool) {
		for r, err := range regions {
			record := alignment.Record{
				Target: alignment.Span(r.Target), Query: alignment.Span(r.Query), Reverse: r.Reverse,
				Matches: r.Matches, Columns: r.Columns, Cigar: r.Cigar,
			}
			if !yield(withReaders(r.Readers, record), err) {
				return
			}
		}
	}
}

func withReaders(readers *seqjoin.SpanReaders, record alignment.Record) alignment.Record {
	if readers != nil {
		record.TargetLetters, record.QueryLetters, record.Qualities = readers.Target, readers.Query, readers.Qualities
	}
	return record
}

func sequencePairs(window int64) report[seqjoin.SequencePair] {
	type pair = seqjoin.SequencePair
	return report[pair]{
		schema: &result.Schema[pair]{Noun: "pair", Columns: []result.Column[pair]{
			result.Text("target", func(p *pair) string { return alignment.Name(p.Target) }),
			result.Int("target_start", func(p *pair) int64 { return p.TargetStart }),
			result.Text("query", func(p *pair) string { return alignment.Name(p.Query) }),
			result.Int("query_start", func(p *pair) int64 { return p.QueryStart }),
			result.Word("strand", func(p *pair) string { return alignment.Strand(p.Reverse) }),
			result.Int("distance", func(p *pair) int64 { return int64(p.Distance) }),
		}},
		cover: func(covered *summary.Coverage, p *pair) {
			covered.AddSpan(0, p.TargetStart, p.TargetStart+window, p.Target)
			covered.AddSpan(1, p.QueryStart, p.QueryStart+window, p.Query)
		},
	}
}
