package main

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/spans"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/storage/output"
)

// rangeFlags keep one side of a join of sequences to some ranges.
type rangeFlags struct {
	ranges *cli.List
	// files is hidden. It takes over each value of ranges that is a file, so that a part says which they were.
	files *cli.List
}

func declareRanges(c *cli.Call, side string) rangeFlags {
	usage := "keep the " + side + " to `RANGE`: NAME, NAME:START-END (from 0, without END; either may be left out) or " +
		"a BED or GFF file; may be repeated, or given as FILE:RANGE"
	return rangeFlags{
		ranges: c.List(cli.Matching, side+"-range", usage).Otherwise("all"),
		files:  c.List(cli.Matching, side+"-range-file", "").NamesInput(),
	}
}

// settleRanges turns each input FILE:RANGE into FILE and a flag, and tells the files among the ranges.
// A part stores the outcome, since a merge must not ask its own folder.
func (j *sequenceJoin) settleRanges() (err error) {
	if j.Split.Role().Exchange.Imports != nil {
		return nil
	}
	sides := []rangeFlags{j.target, j.query}
	for i, arg := range j.Args {
		path := fileBefore(arg)
		switch {
		case path == arg:
		case i > 0 && len(j.Args) > 2:
			return cli.Usagef("%s: one of several queries cannot have a range of its own; "+
				"give --query-range, which holds for each", arg)
		default:
			j.Args[i], err = path, cmp.Or(err, sides[i].ranges.Set(arg[len(path)+1:]))
		}
	}
	for _, side := range sides {
		for _, value := range side.ranges.Take() {
			to := side.ranges
			if isRangeFile(value) {
				to = side.files
			}
			err = cmp.Or(err, to.Set(value))
		}
	}
	return err
}

// isRangeFile goes by the suffix or the content, so that the record chr1 is not taken for a FASTA file of that name.
func isRangeFile(value string) bool {
	info, err := os.Stat(value)
	suffix := strings.ToLower(filepath.Ext(output.WithoutCompression(value)))
	switch {
	case value == "-":
		return true
	case err != nil || info.IsDir():
		return false
	case !info.Mode().IsRegular(), slices.Contains([]string{".bed", ".gff", ".gff3", ".gtf"}, suffix):
		return true
	}
	file, err := os.Open(value)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	return spans.Holds(stream.Cap(engine.MinMemory(1)).On(file))
}

// fileBefore returns the longest file name that is arg, or stands before a colon in it. If there is none, it returns arg.
func fileBefore(arg string) string {
	for end := len(arg); end > 0; end = strings.LastIndexByte(arg[:end], ':') {
		if _, err := os.Stat(arg[:end]); err == nil {
			return arg[:end]
		}
	}
	return arg
}
