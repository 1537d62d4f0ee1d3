package main

import (
	"slices"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/result/plot"
)

var searchCommand = &cli.Command{
	Name:  "search",
	Usage: "find every place of primers, guides, genes or peptides",
	Description: "A TEXT is what dna reads, and a folder gives one for each file. No hit is missed.\n" +
		"An ambiguity code in a pattern matches each of its bases. In a text it matches nothing.\n\n" +
		"   seqjoin search genome.fa -p GTGYCAGCMGCCGCGGTAA -k 2\n" +
		"   seqjoin search genome.fa --patterns guides.fa --mismatches 4 --pam NGG\n" +
		"   seqjoin search genomes/ --primers pairs.tsv -k 1 -o products.fasta\n" +
		"   seqjoin search genomes/ --patterns genes.fa --error 10% --best --plot genes.png",
	ArgsUsage: "TEXT...",
	Declare:   declareSearch,
}

// A searchJoin is a call of search.
type searchJoin struct {
	*join
	o                       seqjoin.SearchOptions
	patterns, primers, mask *cli.List
	edits, mismatches       *cli.Count
	rate                    *cli.Share
	maxProduct, code        *cli.Count
	minCover                *cli.Typed[float64]
	strand                  *cli.Text
	count                   *cli.Switch
}

func declareSearch(c *cli.Call) func() error {
	s := new(searchJoin)
	o := &s.o
	// The picture needs no index of the texts, so their kind has no name.
	of := kind{unit: "letter", reading: func(_, _ int) seqjoin.IndexOptions { return seqjoin.IndexOptions{} }}
	formats := cli.Formats{Names: slices.Concat(tableFormats.Names, []string{"bed", "sam", "fasta"}), BySuffix: true}
	s.join = declareJoin(c, &o.Options, of, formats)
	s.hint, s.drawing.inputs.Texts = s.suggest, new(plot.Texts)

	c.List(cli.Reading, "pattern p", "look for `LETTERS`; may be repeated").Into(&o.Patterns)
	s.patterns = c.List(cli.Reading, "patterns", "look for those in `FILE`: FASTA, a list or a table; may be repeated").
		NamesInput()
	s.primers = c.List(cli.Reading, "primers", "write the products of the pairs in `FILE`: name, forward, reverse").NamesInput()
	c.Switch(cli.Reading, "protein", "take amino acids, and read a text of DNA in six frames").Into(&o.Protein)
	s.code = c.Positive(cli.Reading, "code", "translate by NCBI's genetic code `N`").Otherwise("1").Into(&o.Code)
	c.Switch(cli.Reading, "rename", "accept a repeated name of a record or a pattern, as NAME#2, NAME#3").Into(&o.Rename)

	s.edits = c.Count(cli.Matching, "edits k", "allow `N` edits, below half a pattern's length").Otherwise("0").Into(&o.Edits)
	s.rate = c.Rate(cli.Matching, "error", "allow edits up to `RATE` of each pattern's length, such as 10%").
		Then(func(share func(int) int) {
			const whole = 1e15 // keeps all the digits that a float64 can
			o.Error = float64(share(whole)) / whole
		})
	s.mismatches = c.Count(cli.Matching, "mismatches", "allow `N` mismatches, and no gaps").IntoOptional(&o.Mismatches)
	c.Word(cli.Matching, "pam", "require `LETTERS` after each hit, such as NGG").Into(&o.PAM)
	c.Word(cli.Matching, "pam-before", "require `LETTERS` before each hit, such as TTTV").Into(&o.PAMBefore)
	c.Count(cli.Matching, "exact-3prime", "allow no edit in a primer's last `N` letters").Into(&o.Exact3Prime)
	s.maxProduct = c.Positive(cli.Matching, "max-product", "write products of up to `N` letters, primers included").
		Otherwise("5k").Into(&o.MaxProduct)
	s.minCover = cli.Declare(c, cli.Matching, "min-cover", "let a pattern hang over a record's end, with `PERCENT` of it inside",
		parseCover).Otherwise("100").Into(&o.MinCover)
	s.strand = c.Choice(cli.Matching, "strand", "match on `STRANDS`: both or forward", "both", "forward").Default("both")
	c.Switch(cli.Matching, "circular", "let hits and products run across the origin of each record").Into(&o.Circular)
	c.Switch(cli.Matching, "mask-lower", "let lower-case letters of a text match nothing").Into(&o.MaskLower)
	s.mask = c.List(cli.Matching, "mask", "let the spans of a BED or GFF `FILE` match nothing; may be repeated").NamesInput()

	c.Switch(cli.Writing, "best", "drop a hit if half of it lies under a better one, of any pattern").Into(&o.Best)
	s.count = c.Switch(cli.Writing, "count", "count the hits of each pattern and text, by their edits")
	return s.run
}

func parseCover(text string) (float64, error) {
	percent, err := strconv.ParseFloat(strings.TrimSuffix(text, "%"), 64)
	if err != nil || !(percent > 1 && percent <= 100) {
		return 0, cli.UsageError("give a percentage above 1 and up to 100, such as 60")
	}
	return percent, nil
}

func (s *searchJoin) run() error {
	o, format := &s.o, s.Out.Format
	o.PatternFiles, o.Primers, o.Masks = filesAt(s.patterns.Value), filesAt(s.primers.Value), filesAt(s.mask.Value)
	o.ForwardOnly = s.strand.Value == "forward"
	thresholds := []*cli.Flag{s.edits.Flag, s.rate.Flag, s.mismatches.Flag}
	switch ofProducts := len(o.Primers) > 0; {
	case len(slices.DeleteFunc(thresholds, func(f *cli.Flag) bool { return !f.Given() })) > 1:
		return cli.UsageError("give one of --edits, --error and --mismatches")
	case s.count.Value && ofProducts:
		return cli.UsageError("--count counts the hits of patterns; --primers writes a row for each product")
	case s.count.Value && !slices.Contains(tableFormats.Names, format):
		return cli.Usagef("--count writes a table, not %s; choose --format %s", format, cli.Alternatives(tableFormats.Names))
	case format == "sam" && (ofProducts || o.Protein):
		return cli.UsageError("SAM holds neither products nor peptides; choose --format bed")
	}
	s.maxProduct.IgnoredIf(len(o.Primers) == 0, "without --primers")
	s.code.IgnoredIf(!o.Protein, "without --protein")
	s.minCover.IgnoredIf(o.Circular, "with --circular, since a circle has no end")
	return s.write()
}

func (s *searchJoin) suggest(h *hint) {
	o := &s.o
	h.isSelfJoin = false
	h.try(o.Mismatches != nil, "more --mismatches, or --edits, which allows gaps too")
	h.try(o.Error > 0, "a higher --error")
	h.try(o.Mismatches == nil && o.Error == 0, "more edits, such as -k %d", o.Edits+1)
	h.try(o.PAM+o.PAMBefore != "", "guides that do not hold their PAM")
	h.try(len(o.Primers) > 0, "a higher --max-product, or reverse primers that read from 5' to 3' on the other strand")
	h.try(o.ForwardOnly, "--strand both")
	h.try(len(o.Masks) > 0, "without --mask")
	h.try(o.MaskLower, "without --mask-lower")
}
