package main

import (
	"context"
	"iter"
	"slices"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/result/alignment"
)

var dnaCommand = &cli.Command{
	Name:  "dna",
	Usage: "find every region of similar windows in two genomes, or in one",
	Description: "Reads FASTA, FASTQ, GenBank, EMBL, 2bit, GFA or GFF with its FASTA, or a folder, zip or tar of them,\n" +
		"and writes PAF. Letters other than A, C, G, T and U match nothing.\n" +
		"The time grows steeply once window/(edits+1) falls below about 10.\n\n" +
		"   seqjoin dna -c reference.fa assembly.fa.gz -o matches.paf\n   seqjoin dna -w 200 -k 10 genome.fa\n" +
		"   seqjoin dna reference.fa:chr2:0-5,000,000 assembly.fa --format sam -o matches.sam",
	ArgsUsage: "TARGET [QUERY]",
	Declare:   func(c *cli.Call) func() error { return declareWindowJoin(c, seqjoin.DNA, seqjoin.DNAPairs) },
}

var proteinCommand = &cli.Command{
	Name:  "protein",
	Usage: "find every region of similar windows in two sets of proteins, or in one",
	Description: "Reads what dna reads, and writes PAF. X and * match nothing.\n" +
		"Most proteins are shorter than the default window.\n\n" +
		"   seqjoin protein -w 60 -k 6 proteome.fa",
	ArgsUsage: "TARGET [QUERY]",
	Declare:   func(c *cli.Call) func() error { return declareWindowJoin(c, seqjoin.Protein, seqjoin.ProteinPairs) },
}

// A windowJoin is a library call on DNA or protein.
type windowJoin[Result comparable] func(context.Context, seqjoin.SequenceOptions, ...seqjoin.Input) iter.Seq2[Result, error]

func declareWindowJoin(c *cli.Call, regions windowJoin[seqjoin.Region], pairs windowJoin[seqjoin.SequencePair]) func() error {
	var o seqjoin.SequenceOptions
	isProtein := c.Command.Name == "protein"
	ofRegions, ofPairs := cli.Alternatives(alignment.Formats.Names()), cli.Alternatives(tableFormats.Names)
	formats := cli.Formats{Names: alignment.Formats.Names(), Advice: ", or add --pairs for " + ofPairs}
	j, cigars := declareSequenceJoin(c, &o.Options, c.Command.Name, formats), declareCigar(c)
	declareThreshold(c, "", &o.Window, &o.Edits)
	exclude := c.Count(cli.Matching, "exclude", "in a self-join, leave out + pairs whose starts are within `N`").Otherwise("K").
		IntoOptional(&o.Exclude)
	c.Switch(cli.Matching, "circular", "let windows run across the origin of each record").Into(&o.Circular)
	c.Text(cli.Resources, "predictor", "mark page pairs by `NAME`: seed or frequency").Offer("seed", "frequency").
		Otherwise("seed").Into(&o.Predictor)
	minLength := c.Count(cli.Writing, "min-length", "write only regions whose spans both have `N` letters or more").
		Otherwise("all")
	trim := c.Switch(cli.Writing, "trim", "cut each line to its best-scoring part, without the flanks that a window overhangs")
	regionFlags := []*cli.Flag{minLength.Into(&o.MinLength).Flag, trim.Into(&o.Trim).Flag}
	listPairs := c.Switch(cli.Writing, "pairs", "list the pairs of windows, not the regions").Then(func(on bool) {
		j.formats = formats
		if on {
			j.formats = cli.Formats{Names: tableFormats.Names, Advice: ", or leave out --pairs for " + ofRegions}
		}
	})
	offered := slices.Compact(slices.Sorted(slices.Values(slices.Concat(formats.Names, tableFormats.Names))))
	offered = slices.DeleteFunc(offered, func(name string) bool { return isProtein && (name == "sam" || name == "bam") })
	j.format.Offer(offered...).Otherwise("paf; tsv").Usage += "; with --pairs, " + ofPairs
	j.hint, j.drawing.inputs.Protein = func(h *hint) { suggestWindows(h, &o, isProtein) }, isProtein
	return func() error {
		if i := slices.IndexFunc(regionFlags, (*cli.Flag).Given); i >= 0 && listPairs.Value {
			return cli.Usagef("--%s is for regions; every pair is as long as --window", regionFlags[i].Name)
		}
		exclude.IgnoredIf(!j.isSelfJoin(), "with two inputs")
		j.strand.IgnoredIf(isProtein, "on proteins, which have one strand")
		o.ForwardOnly, o.MaskLower, o.Reading = j.forwardOnly(), j.maskLower.Value, j.reading()
		o.TargetRanges, o.QueryRanges = j.target.ranges.Value, j.query.ranges.Value
		if !listPairs.Value {
			return writeRegions(j.join, cigars, regions, o)
		}
		cli.Ignored(true, "with --pairs", cigars.cigar.Flag, cigars.eqx.Flag, cigars.cs.Flag)
		return sequencePairs(int64(o.Window)).write(j.join, pairs(c.Context, o, j.inputs()...))
	}
}

// suggestWindows tries a window of at most maxWindow letters, with edits that leave seeds of seedLen, which is fast.
func suggestWindows(h *hint, o *seqjoin.SequenceOptions, isProtein bool) {
	maxWindow, seedLen := 100, 16
	if isProtein {
		maxWindow, seedLen = 60, 6
	}
	shorter := min(o.Window/2, maxWindow)
	fastEdits := shorter/seedLen - 1
	isLooser := fastEdits >= 0 && fastEdits*o.Window >= o.Edits*shorter
	h.try(isLooser, "shorter windows, such as -w %d -k %d", shorter, fastEdits)
	h.try(!isLooser, "a --window below %d, or more --edits than %d", o.Window, o.Edits)
	h.try(o.MinLength > 0, "a lower --min-length")
	h.try(!isProtein && o.ForwardOnly, "--strand both")
	h.try(len(o.Reading.Masks) > 0, "without --mask")
	h.try(o.MaskLower, "without --mask-lower")
	h.try(o.Exclude != nil && h.isSelfJoin, "a lower --exclude")
}
