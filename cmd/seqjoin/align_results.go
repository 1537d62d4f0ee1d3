package main

import (
	"io"
	"math"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/alignment"
	"github.com/seqjoin/seqjoin/internal/result/plot"
	"github.com/seqjoin/seqjoin/internal/result/table"
	"github.com/seqjoin/seqjoin/internal/result/vcf"
)

// writeAlignments aligns, and writes all that the flags ask for.
func (f *alignCall) writeAlignments(options seqjoin.AlignOptions) error {
	output := f.newAlignmentOutput(f.Call, options.Options)
	defer output.options.Dir.Close()
	output.options.Cigar = max(output.options.Cigar, alignment.CigarM)
	options.Cigar, options.Readers = seqjoin.CigarEqX, output.NeedsLetters(output.options)

	report, summary := output.report(f.Context), newAlignSummary(f.join)
	report.noun, report.trace = "alignment", plot.TraceOf
	report.sides = []io.Closer{
		f.askForVariants(&options, output.catalogue), f.askForStructure(&options), f.askForReport(&options), output.catalogue,
	}
	options.Reading.List = output.catalogue.list()
	if !f.isSelfJoin() {
		report.cover, report.details = nil, summary.String
	}
	return report.write(f.join, func(yield func(alignment.Record, error) bool) {
		for a, err := range seqjoin.Align(f.Context, options, f.inputs()...) {
			if err == nil {
				summary.add(&a)
			}
			if !yield(recordOfAlignment(&a), err) {
				return
			}
		}
	})
}

func recordOfAlignment(a *seqjoin.Alignment) alignment.Record {
	return withReaders(a.Readers, alignment.Record{
		Target: alignment.Span(a.Target), Query: alignment.Span(a.Query), QueryFile: a.QueryInput, Reverse: a.Reverse,
		Matches: a.Matches, Columns: a.Columns, Cigar: a.Cigar,
		Scores: &alignment.Scores{
			MappingQuality: a.MappingQuality, Secondary: a.Secondary, Alignment: a.Score, Chain: a.Support, Rival: a.Rival,
		},
	})
}

func (f *alignCall) askForVariants(options *seqjoin.AlignOptions, contigs *catalogue) io.Closer {
	side := cli.NewSide(f.vcf, func(out io.Writer) result.Sink[vcf.Record] {
		return vcf.NewWriter(out, vcf.Options{Queries: f.Args[1:2], Contigs: contigs.targets})
	})
	if !f.vcf.Given() {
		return side
	}
	contigs.checks = append(contigs.checks, func(targets, _ alignment.Sequences) error { return vcf.Check(targets) })
	options.OnVariant = func(v seqjoin.Variant) error {
		return side.Add(vcf.Record{Contig: v.Target, Position: v.Position, Ref: v.Ref, Alt: v.Alt, QueryPosition: -1})
	}
	return side
}

func (f *alignCall) askForStructure(options *seqjoin.AlignOptions) io.Closer {
	type row = seqjoin.StructuralVariant
	side := tableSide(f.sv,
		result.Word("type", func(v *row) string { return v.Type }),
		result.Name("target", func(v *row) string { return alignment.Name(v.Target.Name) }),
		result.Int("target_start", func(v *row) int64 { return v.Target.Start }),
		result.Int("target_end", func(v *row) int64 { return v.Target.End }),
		result.Name("query", func(v *row) string { return alignment.Name(v.Query.Name) }),
		result.Int("query_start", func(v *row) int64 { return v.Query.Start }),
		result.Int("query_end", func(v *row) int64 { return v.Query.End }))
	if f.sv.Given() || f.plot.Given() && !f.isSelfJoin() {
		options.OnStructural = func(v row) error {
			if f.picture != nil {
				target, query := alignment.Span(v.Target), alignment.Span(v.Query)
				f.picture.AddVariant(plot.Variant{Type: v.Type, Target: target, Query: query, QueryFile: v.QueryInput})
			}
			return side.Add(v)
		}
	}
	return side
}

func (f *alignCall) askForReport(options *seqjoin.AlignOptions) io.Closer {
	type row = seqjoin.AlignReport
	side := tableSide(f.report,
		result.Text("query", func(r *row) string { return f.Args[1+r.QueryInput] }),
		result.Text("target", func(*row) string { return f.Args[0] }),
		result.Int("query_bases", func(r *row) int64 { return r.QueryBases }),
		result.Int("target_bases", func(r *row) int64 { return r.TargetBases }),
		result.Int("query_aligned", func(r *row) int64 { return r.QueryAligned }),
		result.Int("target_aligned", func(r *row) int64 { return r.TargetAligned }),
		result.Float("identity", func(r *row) float64 { return math.Floor(r.Identity*1e4) / 1e4 }), // so that 100 means all
		result.Int("snps", func(r *row) int64 { return r.SNPs }),
		result.Int("insertions", func(r *row) int64 { return r.Insertions }),
		result.Int("deletions", func(r *row) int64 { return r.Deletions }),
		result.Int("inversions", func(r *row) int64 { return r.Inversions }),
		result.Int("translocations", func(r *row) int64 { return r.Translocations }))
	if f.report.Given() {
		options.OnReport = side.Add
	}
	return side
}

func tableSide[R comparable](o *cli.Output, columns ...result.Column[R]) *cli.Side[R] {
	return cli.NewSide(o, func(out io.Writer) result.Sink[R] {
		return table.NewWriter(out, table.Formats.Get(o.Format), result.Schema[R]{Columns: columns})
	})
}
