package main

import (
	"io"
	"iter"
	"math"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/alignment"
	"github.com/seqjoin/seqjoin/internal/result/distances"
	"github.com/seqjoin/seqjoin/internal/result/summary"
	"github.com/seqjoin/seqjoin/internal/result/vcf"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

var snpsCommand = &cli.Command{
	Name:  "snps",
	Usage: "count the SNPs between close genomes, as in an outbreak",
	Description: "Aligns each genome with REFERENCE, and counts the substitutions between every two in their core: the\n" +
		"letters that are callable in all. Genomes are given as for compare. REFERENCE is no sample unless given again.\n\n" +
		"   seqjoin snps reference.fa isolates/ -o snps.tsv --clusters outbreaks.tsv --tree tree.nwk\n" +
		"   seqjoin snps reference.fa isolates/ --mask phages.bed --core core.fa --report samples.tsv",
	ArgsUsage: "REFERENCE GENOME...",
	Declare:   declareSNPs,
}

type snpDistance = seqjoin.SNPDistance

var snpSchema = result.Schema[snpDistance]{Noun: "pair", Columns: []result.Column[snpDistance]{
	result.Text("a", func(d *snpDistance) string { return d.A }),
	result.Text("b", func(d *snpDistance) string { return d.B }),
	result.Int("snps", func(d *snpDistance) int64 { return d.SNPs }),
	result.Int("sites", func(d *snpDistance) int64 { return d.Sites }),
}}

// An snpsCall has the files that snps writes beside its table.
type snpsCall struct {
	*genomeJoin
	core, full fastaSide
	vcf        vcfSide
	samples    *cli.Side[seqjoin.SNPSample]
	dir        *store.Dir
}

func declareSNPs(c *cli.Call) func() error {
	var o seqjoin.SNPOptions
	f := &snpsCall{genomeJoin: declareGenomeJoin(c, &o.Options, &o.Reading, distances.Meaning{Nouns: "genomes", Value: "SNPs"},
		clusterLevel{usage: "`N` SNPs or fewer", usual: 20, max: math.Inf(1)})}
	masks := c.List(cli.Matching, "mask", "leave the reference's spans in a BED or GFF `FILE` out of the core; may be repeated").
		NamesInput()
	cli.Declare(c, cli.Matching, "min-aligned", "leave out a genome that covers under `PERCENT` of the reference", parsePercent).
		Otherwise("50").IntoOptional(&o.MinAligned)
	cli.Declare(c, cli.Matching, "core-share", "take the letters that are callable in `PERCENT` of the genomes for the core",
		parsePercent).Otherwise("100").IntoOptional(&o.CoreShare)
	f.core.output = c.Output("core", "write the alignment of the core's variable sites to `FILE`, as FASTA", "fasta")
	f.full.output = c.Output("full", "write that of all the reference's letters to `FILE`, with N for no call", "fasta")
	f.vcf.output = c.Output("vcf", "write the variants of all genomes to `FILE`", "vcf")
	f.samples = sampleSide(c.Output("report", "write each genome's aligned share, SNPs and cost to the core to `FILE`",
		tableFormats.Names...))
	return func() error {
		if len(c.Args) == 0 {
			return cli.UsageError("give a reference, and then the genomes")
		}
		if err := f.addListed(); err != nil {
			return err
		}
		o.Masks = filesAt(masks.Value)
		return f.writeDistances(o)
	}
}

func sampleSide(output *cli.Output) *cli.Side[seqjoin.SNPSample] {
	type row = seqjoin.SNPSample
	return tableSide(output,
		result.Text("name", func(s *row) string { return s.Name }),
		result.Float("aligned", func(s *row) float64 { return s.Aligned }),
		result.Int("snps", func(s *row) int64 { return s.SNPs }),
		result.Int("core_cost", func(s *row) int64 { return s.CoreCost }),
		result.Bool("left_out", func(s *row) bool { return s.LeftOut }))
}

func (f *snpsCall) writeDistances(o seqjoin.SNPOptions) error {
	f.dir = store.NewDir(o.TempDir)
	defer f.dir.Close()
	// The first table only refuses, before the long work, a tree that will not fit.
	o.Reading.List, o.OnSamples = f.start, f.takeSamples
	if f.core.output.Given() {
		o.OnCore = f.core.add
	}
	if f.full.output.Given() {
		o.OnFull = f.full.add
	}
	r := report[snpDistance]{schema: &snpSchema}
	r.sides = []io.Closer{f.samples, &f.core, &f.full, &f.vcf, f.askForVCF(&o), f.outputs}
	r.details = func() string { return summary.Count(int64(len(f.names)), "genome") }
	return r.write(f.join, withDistances(f.outputs, seqjoin.SNPs(f.Context, o, f.inputs()...),
		func(d snpDistance) (a, b int, value float64) {
			if d.Sites == 0 { // two genomes that share no letter are not equal
				return 0, 0, -1
			}
			return d.ANumber, d.BNumber, float64(d.SNPs)
		}))
}

// askForVCF sets the library's callbacks if the flag is given, and returns what holds the reference's records.
func (f *snpsCall) askForVCF(o *seqjoin.SNPOptions) *catalogue {
	// The spool takes a small share of the memory, since the calls are held too.
	const spoolShare = 16
	contigs := newCatalogue(f.dir, o.Memory)
	if !f.vcf.output.Given() {
		return contigs
	}
	contigs.checks = append(contigs.checks, func(targets, _ alignment.Sequences) error { return vcf.Check(targets) })
	f.vcf.options = vcf.Options{Named: true, Contigs: contigs.targets, Dir: f.dir, Budget: o.Memory / spoolShare}
	o.OnReference = func(records iter.Seq2[seqjoin.SequenceInfo, error]) error { return contigs.list()(records, records) }
	o.OnVariant, o.OnCallable = f.vcf.addVariant, f.vcf.addCallable
	return contigs
}

// takeSamples writes the report, and names the genomes that are kept in all other files.
func (f *snpsCall) takeSamples(samples []seqjoin.SNPSample) error {
	var names []string
	for _, s := range samples {
		if err := f.samples.Add(s); err != nil {
			return err
		}
		if !s.LeftOut {
			names = append(names, s.Name)
		}
	}
	// Programs copy the names of an alignment into their trees, as they do those of PHYLIP.
	plain, changed := distances.New(f.dir, f.Options.Memory, names, f.outputs.meaning).PhylipNames()
	if changed > 0 && (f.core.output.Given() || f.full.output.Given()) {
		f.outputs.warnf("tree programs take no blanks or punctuation in FASTA, so %d of its names have underscores", changed)
	}
	f.core.names, f.full.names, f.vcf.options.Queries = plain, plain, names
	return f.start(names)
}
