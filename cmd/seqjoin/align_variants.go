package main

import (
	"cmp"
	"io"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/alignment"
	"github.com/seqjoin/seqjoin/internal/result/plot"
	"github.com/seqjoin/seqjoin/internal/result/table"
	"github.com/seqjoin/seqjoin/internal/result/vcf"
)

// askForVariants sets the library's callbacks for the flags that are given, and returns their files.
func (f *alignCall) askForVariants(options *seqjoin.AlignOptions, output *alignmentOutput) []io.Closer {
	small, large := f.newVCF(f.vcf, output), f.newVCF(f.svVCF, output)
	large.options.Symbolic = true
	bed, events := f.callableSide(), f.eventSide()
	if f.vcf.Given() {
		options.OnVariant = small.addVariant
	}
	// Only among several queries does a VCF say where one equals the target.
	if f.callable.Given() || len(f.Args) > 2 && (f.vcf.Given() || f.svVCF.Given()) {
		options.OnCallable = func(c seqjoin.Callable) error {
			return cmp.Or(bed.Add(c), small.addCallable(c), large.addCallable(c))
		}
	}
	if f.sv.Given() || f.svVCF.Given() || f.plot.Given() && !f.isSelfJoin() {
		options.OnStructural = func(v seqjoin.StructuralVariant) error {
			if f.picture != nil {
				target, query := alignment.Span(v.Target), alignment.Span(v.Query)
				f.picture.AddVariant(plot.Variant{Type: v.Type, Target: target, Query: query, QueryFile: v.QueryInput})
			}
			return cmp.Or(events.Add(v), large.addEvent(&v))
		}
	}
	return []io.Closer{small, large, bed, events}
}

func (f *alignCall) callableSide() *cli.Side[seqjoin.Callable] {
	type row = seqjoin.Callable
	schema := result.Schema[row]{Headless: true, Columns: []result.Column[row]{
		result.Name("target", func(c *row) string { return alignment.Name(c.Target.Name) }),
		result.Int("start", func(c *row) int64 { return c.Target.Start }),
		result.Int("end", func(c *row) int64 { return c.Target.End }),
		result.Text("query", func(c *row) string { return f.Args[1+c.QueryInput] }),
	}}
	return cli.NewSide(f.callable, func(out io.Writer) result.Sink[row] {
		return table.NewWriter(out, table.Formats.Get("tsv"), schema)
	})
}

func (f *alignCall) eventSide() *cli.Side[seqjoin.StructuralVariant] {
	type row = seqjoin.StructuralVariant
	return tableSide(f.sv,
		result.Word("type", func(v *row) string { return v.Type }),
		result.Text("target", func(v *row) string { return alignment.Name(v.Target.Name) }),
		result.Int("target_start", func(v *row) int64 { return v.Target.Start }),
		result.Int("target_end", func(v *row) int64 { return v.Target.End }),
		result.Text("query", func(v *row) string { return alignment.Name(v.Query.Name) }),
		result.Int("query_start", func(v *row) int64 { return v.Query.Start }),
		result.Int("query_end", func(v *row) int64 { return v.Query.End }),
		result.Word("strand", func(v *row) string { return alignment.Strand(v.Reverse) }),
		result.Text("site_record", func(v *row) string { return alignment.Name(v.SiteRecord) }),
		result.Int("site", func(v *row) int64 { return v.Site }))
}

// A vcfSide is a VCF that a flag may ask for. Its writer starts once the target's records are known.
type vcfSide struct {
	output  *cli.Output
	options vcf.Options
	started *vcf.Writer
}

func (f *alignCall) newVCF(flag *cli.Output, output *alignmentOutput) *vcfSide {
	if flag.Given() {
		check := func(targets, _ alignment.Sequences) error { return vcf.Check(targets) }
		output.catalogue.checks = append(output.catalogue.checks, check)
	}
	return &vcfSide{output: flag, options: vcf.Options{
		Queries: output.options.QueryFiles, Diploid: f.diploid.Value, Contigs: output.catalogue.targets,
		Dir: output.options.Dir, Budget: output.options.Budget,
	}}
}

func (s *vcfSide) writer() *vcf.Writer {
	if s.started == nil {
		s.started = vcf.NewWriter(s.output.File, s.options)
	}
	return s.started
}

func (s *vcfSide) addVariant(v seqjoin.Variant) error {
	return s.writer().Add(&vcf.Record{
		Query: v.QueryInput, Contig: v.Target, Position: v.Position, Ref: v.Ref, Alt: v.Alt, Filter: v.Filter,
		QueryName: alignment.Name(v.Query), QueryPosition: v.QueryPosition, Reverse: v.Reverse,
	})
}

func (s *vcfSide) addCallable(c seqjoin.Callable) error {
	if !s.output.Given() {
		return nil
	}
	return s.writer().AddCallable(c.QueryInput, c.Target.Name, c.Target.Start, c.Target.End)
}

// addEvent gives an event from the letter before it. Its length is that of what has been added or, less than 0, lost.
func (s *vcfSide) addEvent(v *seqjoin.StructuralVariant) error {
	if !s.output.Given() {
		return nil
	}
	r := vcf.Record{
		Query: v.QueryInput, Contig: v.Target.Name, Position: max(v.Target.Start-1, 0), Ref: v.LetterBefore, Filter: v.Filter,
		QueryName: alignment.Name(v.Query.Name), QueryPosition: v.Query.Start, Reverse: v.Reverse,
		Event: v.Type, End: v.Target.End, Length: v.Query.End - v.Query.Start,
	}
	switch v.Type {
	case "INS", "DEL":
		r.Length -= v.Target.End - v.Target.Start
	case "DUP", "TRANS":
		r.SiteContig, r.Site = v.SiteRecord, v.Site
	}
	return s.writer().Add(&r)
}

func (s *vcfSide) Close() error {
	if !s.output.Given() {
		return nil
	}
	return s.writer().Close()
}
