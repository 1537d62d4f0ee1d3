package main

import (
	"io"
	"math"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/distances"
	"github.com/seqjoin/seqjoin/internal/result/summary"
)

var compareCommand = &cli.Command{
	Name:  "compare",
	Usage: "find which of many genomes are related: identities, clusters and a tree",
	Description: "A genome is a file; a folder or an archive gives one for each file. Sketches choose the pairs, and each\n" +
		"is aligned letter by letter. Its values depend on its two genomes alone. The sketches may miss a pair that barely\n" +
		"meets both thresholds; --screen none aligns all.\n\n" +
		"   seqjoin compare genomes/ -o pairs.tsv --clusters species.tsv --tree tree.nwk --plot map.png\n" +
		"   seqjoin compare new.fa --against genomes/\n" +
		"   seqjoin compare --each-record plasmids.fa\n" +
		"   seqjoin compare genomes/ --known pairs.tsv -o more-pairs.tsv",
	ArgsUsage: "GENOME...",
	Declare:   declareCompare,
}

// identityMeaning rounds a distance to the decimals of an identity. A pair with no value stands where alignments end, at 70%.
var identityMeaning = distances.Meaning{
	Nouns: "genomes", Value: "identity", StandIn: 0.3,
	ToDistance: func(identity float64) float64 { return math.Round((100-identity)*1e4) / 1e6 },
	ToValue:    func(distance float64) float64 { return 100 - float64(100*distance) },
}

type genomePair = seqjoin.GenomePair

var genomePairSchema = result.Schema[genomePair]{Noun: "pair", Columns: []result.Column[genomePair]{
	result.Text("a", func(p *genomePair) string { return p.A }),
	result.Text("b", func(p *genomePair) string { return p.B }),
	result.Float("identity", func(p *genomePair) float64 { return p.Identity }),
	result.Float("a_aligned", func(p *genomePair) float64 { return p.AAligned }),
	result.Float("b_aligned", func(p *genomePair) float64 { return p.BAligned }),
	result.Int("snps", func(p *genomePair) int64 { return p.SNPs }),
	result.Word("checksum", func(p *genomePair) string { return p.Checksum }),
}}

func declareCompare(c *cli.Call) func() error {
	var o seqjoin.CompareOptions
	j := declareGenomeJoin(c, &o.Options, &o.Reading, identityMeaning,
		clusterLevel{usage: "an identity of `PERCENT` or more", usual: 95, max: 100})
	against := c.List(cli.Reading, "against", "compare only with `GENOME`, a file or a folder; may be repeated").NamesInput()
	known := c.List(cli.Reading, "known", "take over the rows of an earlier run from `FILE`, where both genomes are unchanged").
		NamesInput()
	cli.Declare(c, cli.Matching, "min-identity", "keep the pairs with an identity of `PERCENT` or more", parsePercent).
		Otherwise("80").IntoOptional(&o.MinIdentity)
	cli.Declare(c, cli.Matching, "min-aligned", "keep the pairs with `PERCENT` or more of either genome aligned", parsePercent).
		Otherwise("15").IntoOptional(&o.MinAligned)
	c.Choice(cli.Matching, "screen", "choose the pairs to align by `METHOD`: sketch, or none to align all", "sketch", "none").
		Otherwise("sketch").Into(&o.Screen)
	return func() error {
		if err := j.addListed(); err != nil {
			return err
		}
		if at := j.outputs.clusterAt; at.Given() && at.Value > 0 && at.Value <= 1 {
			return cli.UsageError("--cluster-at is a percentage of identity, such as 95, and not a fraction or a distance")
		}
		if o.MinIdentity != nil {
			j.outputs.meaning.StandIn = max(identityMeaning.StandIn, identityMeaning.Distance(*o.MinIdentity))
		}
		j.outputs.meaning.Across = against.Given()
		o.Against, o.Known, o.Reading.List = filesAt(against.Value), filesAt(known.Value), j.start
		r := report[genomePair]{schema: &genomePairSchema, sides: []io.Closer{j.outputs}}
		r.details = func() string { return summary.Count(int64(len(j.names)), "genome") }
		return r.write(j.join, withDistances(j.outputs, seqjoin.Compare(c.Context, o, j.inputs()...),
			func(p genomePair) (a, b int, value float64) { return p.ANumber, p.BNumber, p.Identity }))
	}
}
