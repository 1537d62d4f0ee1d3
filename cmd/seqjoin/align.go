package main

import (
	"errors"
	"strconv"
	"strings"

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
		"   seqjoin align reference.fa hap1.fa hap2.fa --diploid -o aligned.paf --vcf sample.vcf --callable known.bed\n" +
		"   seqjoin align reference.fa strains/*.fa -o all.paf --report identity.tsv",
	ArgsUsage: "TARGET [QUERY...]",
	Declare:   declareAlign,
}

// An alignCall has the flags of align that are no option of the library.
type alignCall struct {
	*sequenceJoin
	cigarFlags
	diploid                          *cli.Switch
	vcf, callable, sv, svVCF, report *cli.Output
}

func declareAlign(c *cli.Call) func() error {
	o := seqjoin.AlignOptions{Edits: new(int)}
	formats := cli.Formats{Names: []string{"paf", "sam", "bam", "chain", "maf", "bedpe", "parquet"}, BySuffix: true}
	f := &alignCall{sequenceJoin: declareSequenceJoin(c, &o.Options, "dna", formats), cigarFlags: declareCigar(c)}
	declareThreshold(c, "for the floor, ", &o.Window, o.Edits)
	keep := c.Text(cli.Matching, "keep", "keep `LINES`: query, the best place of each part of the query; one-to-one; "+
		"or all, with the other copies").Offer("query", "one-to-one", "all").Otherwise("query").Into(&o.Keep)
	c.Count(cli.Matching, "max-gap", "let an alignment run through gaps of up to `N` letters").Otherwise("10k").
		IntoOptional(&o.MaxGap)
	circular := c.Switch(cli.Matching, "circular", "let alignments and variants run across the origin of each record").
		Into(&o.Circular)
	c.Count(cli.Writing, "min-length", "keep only lines whose spans both have `N` letters or more").Otherwise("all").
		Into(&o.MinLength)
	cli.Declare(c, cli.Writing, "min-identity", "keep only lines with an identity of `PERCENT` or more", parsePercent).
		Otherwise("all").Into(&o.MinIdentity)
	c.Count(cli.Writing, "min-mapq", "keep only lines with a mapping quality of `Q` or more, up to 60").Otherwise("all").
		Into(&o.MinMappingQuality)
	f.diploid = c.Switch(cli.Writing, "diploid", "take each two queries for the haplotypes of one phased sample in VCF")
	f.vcf = c.Output("vcf", "write the substitutions, insertions, deletions and replacements to `FILE`", "vcf")
	f.callable = c.Output("callable", "write to `FILE`, as BED, where a query's variants are known", "bed")
	f.sv = c.Output("sv", "write the structural variants, of 50 letters or more, to `FILE`", "tsv")
	f.svVCF = c.Output("sv-vcf", "write those to `FILE` as VCF, with symbolic alleles", "vcf")
	f.report = c.Output("report", "write each query's aligned bases, identity and counts of variants to `FILE`", "tsv")
	return func() error {
		if queries := len(c.Args) - 1; f.diploid.Value && (queries == 0 || queries%2 != 0) {
			return cli.Usagef("--diploid takes two queries for each sample, one for each haplotype, and there are %d", queries)
		}
		f.diploid.IgnoredIf(!f.vcf.Given() && !f.svVCF.Given() && f.Shard == nil, "without --vcf or --sv-vcf")
		circular.IgnoredIf(f.isSelfJoin(), "with one input, whose copies are found on each side of an origin")
		keep.IgnoredIf(f.isSelfJoin(), "with one input, which gives each duplication once")
		o.ForwardOnly, o.MaskLower, o.Reading = f.forwardOnly(), f.maskLower.Value, f.reading()
		o.TargetRanges, o.QueryRanges = f.target.ranges.Value, f.query.ranges.Value
		return f.writeAlignments(o)
	}
}

func parsePercent(text string) (float64, error) {
	percent, err := strconv.ParseFloat(strings.TrimSuffix(text, "%"), 64)
	switch {
	case err != nil || !(percent >= 0 && percent <= 100):
		return 0, errors.New("give a percentage from 0 to 100, such as 90")
	case percent > 0 && percent <= 1 && !strings.HasSuffix(text, "%"):
		return 0, errors.New("give a percentage, such as 90, and not a fraction")
	}
	return percent, nil
}
