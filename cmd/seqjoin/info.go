package main

import (
	"errors"
	"io"

	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

var infoCommand = &cli.Command{
	Name:        "info",
	Usage:       "describe an index or a partial result, and verify its checksums",
	Description: "   seqjoin info genome.sjx",
	ArgsUsage:   "FILE",
	Declare: func(c *cli.Call) func() error {
		c.DeclareStats()
		return func() error { return runInfo(c) }
	},
}

func runInfo(c *cli.Call) error {
	if len(c.Args) != 1 {
		return cli.UsageError("give one index or partial result")
	}
	c.Out.Format = "tsv"
	return withSource(c, c.Args[0], func(source archive.Source) error {
		if source.Stored == nil {
			return source.Explain(errors.New("this is no index or partial result, or its start is damaged; " +
				"seqjoin index makes one"))
		}
		_, err := io.WriteString(c.Out.File, source.Stored.Describe())
		return err
	})
}
