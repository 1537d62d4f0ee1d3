package main

import (
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/part"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

var mergeCommand = &cli.Command{
	Name:  "merge",
	Usage: "put the partial results of all shards together",
	Description: "Writes what the join would have written without --shard. It needs the parts alone, in any order,\n" +
		"and names any that is missing: running only those resumes the join.\n\n" +
		"   seqjoin dna -c genome.sjx --shard 1/2 -o 1.part\n   seqjoin dna -c genome.sjx --shard 2/2 -o 2.part\n" +
		"   seqjoin merge 1.part 2.part -o matches.paf",
	ArgsUsage: "PART...",
	// The flags are read by the join that the call becomes.
	Declare: func(c *cli.Call) func() error {
		declarePages(c)
		c.Text(cli.Writing, "format", "write `FORMAT`: any that the join writes").
			Offer(tableFormats.Names...).Otherwise("that of the shards")
		c.Number(cli.Writing, "cluster-at", "link the clusters of --clusters at `VALUE`").Otherwise("that of the shards")
		c.BorrowOutputs(joinCommands)
		return func() error { return runMerge(c) }
	},
}

// runMerge gathers the parts. The call then becomes their join, which takes up their findings.
func runMerge(c *cli.Call) error {
	if len(c.Args) == 0 {
		return cli.UsageError("give the parts to merge")
	}
	if err := c.CheckOutputs(c.Args); err != nil {
		return err
	}
	var parts []archive.Source
	for _, path := range c.Args {
		parts = append(parts, sourceAt(c, path))
	}
	dir := store.NewDir(c.Options.TempDir)
	defer dir.Close()
	stored, exchange, err := part.Gather(c.Context, dir, parts)
	if err != nil {
		return err
	}
	c.Split.Role().Exchange = exchange
	run, err := c.Become(joinCommands, stored)
	if err != nil {
		return err
	}
	return run()
}
