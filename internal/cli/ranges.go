package cli

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	urfave "github.com/urfave/cli/v2"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/spans"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/storage/output"
)

// fileSuffix makes the name of the hidden flag that takes over each value of a range's flag which is a file.
const fileSuffix = "-file"

// RangeFlags returns --SIDE-range, and its hidden twin.
func RangeFlags(side string) []Flag {
	name := side + "-range"
	return []Flag{
		RepeatedFlag(MatchCategory, name, "keep the "+side+" to `RANGE`: NAME, NAME:START-END (from 0, without END; either may be left out) or "+
			"a BED or GFF file; may be repeated, or given as FILE:RANGE", "all"),
		&urfave.GenericFlag{Category: MatchCategory, Name: name + fileSuffix, Hidden: true, Value: new(repeated)},
	}
}

// SequenceInputFlags are those flags of the joins of sequences that name files to read.
func SequenceInputFlags() []string {
	return []string{"mask", "target-range" + fileSuffix, "query-range" + fileSuffix}
}

// sortRanges tells the files among the ranges, once: a merge must not ask its own folder.
func (c *Call) sortRanges() {
	if c.Command.Kind == nil {
		return
	}
	for _, flag := range c.Command.Kind.RangeFlags {
		values := c.values[flag]
		c.values[flag] = nil
		for _, value := range values {
			to := flag
			if isRangeFile(value) {
				to += fileSuffix
			}
			c.values[to] = append(c.values[to], value)
		}
	}
}

// isRangeFile goes by the suffix or the content, so that the record chr1 is not taken for a FASTA file of that name.
func isRangeFile(value string) bool {
	info, err := os.Stat(value)
	switch {
	case value == "-":
		return true
	case err != nil || info.IsDir():
		return false
	case !info.Mode().IsRegular(), slices.Contains([]string{".bed", ".gff", ".gff3", ".gtf"}, strings.ToLower(filepath.Ext(output.WithoutCompression(value)))):
		return true
	}
	file, err := os.Open(value)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	return spans.Holds(stream.Cap(engine.MinMemory(1)).On(file))
}

// cutRanges turns each input FILE:RANGE into FILE and a flag, so that all that follows sees plain paths.
func (c *Call) cutRanges() {
	if c.Command.Kind == nil {
		return
	}
	flags := c.Command.Kind.RangeFlags
	if len(c.Args) > len(flags) { // the last flag would hold for several inputs
		flags = flags[:max(len(flags)-1, 0)]
	}
	for i, arg := range c.Args[:min(len(c.Args), len(flags))] {
		if path := fileBefore(arg); path != arg {
			c.Args[i] = path
			c.values[flags[i]] = append(c.values[flags[i]], arg[len(path)+1:])
		}
	}
}

// RefuseUncutRanges explains why FILE:RANGE is not taken for one of several queries.
func (c *Call) RefuseUncutRanges() error {
	for _, arg := range c.Args {
		if fileBefore(arg) != arg {
			return Usagef("%s: one of several queries cannot have a range of its own; give --query-range, which holds for each", arg)
		}
	}
	return nil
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
