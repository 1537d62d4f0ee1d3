package main

import (
	"fmt"
	"io"
	"math"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/alignment"
	"github.com/seqjoin/seqjoin/internal/result/plot"
	"github.com/seqjoin/seqjoin/internal/result/table"
)

// writeAlignments aligns, and writes all that the flags ask for.
func (f *alignCall) writeAlignments(options seqjoin.AlignOptions) error {
	output := f.newAlignmentOutput(f.Call, options.Options)
	defer output.options.Dir.Close()
	output.options.Cigar, output.options.Scored = max(output.options.Cigar, alignment.CigarM), true
	options.Cigar, options.Readers = seqjoin.CigarEqX, output.NeedsLetters(output.options)

	report, summary := output.report(f.Context), newAlignSummary(f.join)
	report.noun, report.trace = "alignment", plot.TraceOf
	report.sides = append(f.askForVariants(&options, output), f.askForReport(&options), output.catalogue)
	if len(f.Args) > 2 && !f.diploid.Value && !output.HasReadGroups {
		output.catalogue.checks = append(output.catalogue.checks, f.warnOfSharedNames(options.Warn))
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
		return table.Open(out, o.Format, o.Dir, result.Schema[R]{Columns: columns})
	})
}

// warnOfSharedNames returns a check of one query after another. It looks at their first records, which is enough for
// assemblies that number their contigs or name their chromosomes alike.
func (f *alignCall) warnOfSharedNames(warn func(string)) func(_, queries alignment.Sequences) error {
	const maxRecords = 32
	owners, query := map[string]int{}, 0
	return func(_, queries alignment.Sequences) error {
		query++
		seen := 0
		for name := range queries {
			if owners == nil || seen == maxRecords {
				break
			}
			if earlier, found := owners[name]; found {
				warn(fmt.Sprintf("%s and %s both have a record %q, so their lines cannot be told apart; "+
					"use --format sam, bam or parquet, which name the file, or --diploid for two haplotypes; "+
					"to compare strains, use seqjoin compare",
					f.Args[earlier], f.Args[query], name))
				owners = nil
				break
			}
			owners[name] = query
			seen++
		}
		return nil
	}
}
