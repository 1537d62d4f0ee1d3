package main

import (
	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
)

var alignCommand = &cli.Command{
	Name:  "align",
	Usage: "compare genomes: long alignments, variants and identity",
	Description: "Aligns each query with the target, from identical to about 70% identity, with no flag to tune.\n" +
		"One input is aligned with itself, which gives its duplications. Unlike dna, align chooses among places by\n" +
		"a heuristic. It is complete only down to its floor: no region of dna at the same -w and -k is left out.\n\n" +
		"   seqjoin align reference.fa assembly.fa -o aligned.paf --plot dots.png\n" +
		"   seqjoin align reference.fa assembly.fa -o aligned.bam --vcf small.vcf --sv large.tsv\n" +
		"   seqjoin align reference.fa strains/*.fa -o all.paf --report identity.tsv",
	ArgsUsage: "TARGET [QUERY...]",
	Declare:   declareAlign,
}

// An alignCall has the flags of align that are no option of the library.
type alignCall struct {
	*sequenceJoin
	cigarFlags
	vcf, sv, report *cli.Output
}

func declareAlign(c *cli.Call) func() error {
	o := seqjoin.AlignOptions{Edits: new(int)}
	formats := cli.Formats{Names: []string{"paf", "sam", "bam", "chain", "maf", "bedpe"}, BySuffix: true}
	f := &alignCall{sequenceJoin: declareSequenceJoin(c, &o.Options, "dna", formats), cigarFlags: declareCigar(c)}
	declareThreshold(c, "for the floor, ", &o.Window, o.Edits)
	keep := c.Text(cli.Matching, "keep", "keep `LINES`: query, the best place of each part of the query; one-to-one; "+
		"or all, with the other copies").Offer("query", "one-to-one", "all").Otherwise("query").Into(&o.Keep)
	c.Count(cli.Matching, "max-gap", "let an alignment run through gaps of up to `N` letters").Otherwise("10k").
		IntoOptional(&o.MaxGap)
	f.vcf = c.Output("vcf", "write the substitutions, insertions and deletions of one query to `FILE`", "vcf")
	f.sv = c.Output("sv", "write the structural variants, of 50 letters or more, to `FILE`", "tsv")
	f.report = c.Output("report", "write each query's aligned bases, identity and counts of variants to `FILE`", "tsv")
	return func() error {
		if f.vcf.Given() && len(c.Args) > 2 {
			return cli.UsageError("--vcf holds one query; align each on its own, or give --sv and --report")
		}
		keep.IgnoredIf(f.isSelfJoin(), "with one input, which gives each duplication once")
		o.ForwardOnly, o.MaskLower, o.Reading = f.forwardOnly(), f.maskLower.Value, f.reading()
		o.TargetRanges, o.QueryRanges = f.target.ranges.Value, f.query.ranges.Value
		return f.writeAlignments(o)
	}
}
