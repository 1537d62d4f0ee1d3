package main

import (
	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
)

// A sequenceJoin has the flags that say which letters of the inputs count. All commands on sequences share them.
type sequenceJoin struct {
	*join
	strand        *cli.Text
	maskLower     *cli.Switch
	masks         *cli.List
	target, query rangeFlags
}

func declareSequenceJoin(c *cli.Call, o *seqjoin.Options, kindName string, formats cli.Formats) *sequenceJoin {
	j := &sequenceJoin{join: declareJoin(c, o, declareSequenceKind(c, kindName), formats)}
	j.strand = c.Choice(cli.Matching, "strand", "match on `STRANDS`: both or forward", "both", "forward").Default("both")
	j.maskLower = c.Switch(cli.Matching, "mask-lower", "let lower-case letters match nothing")
	j.masks = c.List(cli.Matching, "mask", "let the spans of a BED or GFF `FILE` match nothing, on either side; may be repeated").
		NamesInput()
	j.target, j.query = declareRanges(c, "target"), declareRanges(c, "query")
	c.Check(j.settleRanges)
	return j
}

func (j *sequenceJoin) forwardOnly() bool { return j.strand.Value == "forward" }

func (j *sequenceJoin) reading() seqjoin.SequenceReading {
	return seqjoin.SequenceReading{
		Rename: j.kind.reading(0, 1).Rename, Masks: filesAt(j.masks.Value),
		TargetRangeFiles: filesAt(j.target.files.Value), QueryRangeFiles: filesAt(j.query.files.Value),
	}
}

func declareSequenceKind(c *cli.Call, name string) kind {
	rename := c.Switch(cli.Reading, "rename", "accept a repeated name, and call its later records NAME#2, NAME#3")
	reading := func(_, _ int) seqjoin.IndexOptions { return seqjoin.IndexOptions{Rename: rename.Value} }
	return kind{name: name, unit: "letter", flags: []*cli.Flag{rename.Flag}, reading: reading}
}

// declareThreshold declares the flags that say how similar two windows must be. The help of each starts with purpose.
func declareThreshold(c *cli.Call, purpose string, window, edits *int) {
	c.Positive(cli.Matching, "window w", purpose+"compare windows of `W` letters").Default("500").Into(window)
	count := c.Count(cli.Matching, "edits k", purpose+"allow `K` edits in a window, below W/2").Otherwise("from --error").
		Into(edits)
	rate := c.Rate(cli.Matching, "error", purpose+"allow floor(`RATE` * W) edits").Default("0.01")
	c.Check(func() error {
		if !count.Given() {
			*edits = rate.Value(*window)
		} else if rate.Given() {
			return cli.UsageError("give --edits or --error, not both")
		}
		return nil
	})
}
