package main

import (
	"slices"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

var indexCommand = &cli.Command{
	Name:  "index",
	Usage: "read an input once, for many joins",
	Description: "KIND is " + cli.Alternatives(kindNames) + ". The index then stands in for the input, with any\n" +
		"window and threshold. Flags that say how to read the input belong here; repeat --id on the join.\n\n" +
		"   seqjoin index dna genome.fa.gz -o genome.sjx\n   seqjoin dna genome.sjx -w 200 -k 4",
	ArgsUsage:  "KIND INPUT -o FILE",
	FirstWords: kindNames,
	Declare: func(c *cli.Call) func() error {
		c.DeclareStats()
		all := declareKinds(c, 0)
		return func() error { return runIndex(c, all) }
	},
}

func runIndex(c *cli.Call, all kinds) error {
	if len(c.Args) != 2 || !c.Out.Given() {
		return cli.UsageError("give a kind, one input, and -o FILE")
	}
	k, known := all[c.Args[0]]
	if !known {
		return cli.Usagef("unknown kind %q; choose %s", c.Args[0], cli.Alternatives(kindNames))
	}
	for _, flag := range all.flagsBeyond(k) {
		if flag.Given() {
			return cli.Usagef("--%s does not apply to %s", flag.Name, k.name)
		}
	}
	c.Out.Format, c.Out.Durable = "an index", true
	err := withSource(c, c.Args[1], func(source archive.Source) error {
		if i := slices.IndexFunc(k.flags, (*cli.Flag).Given); i >= 0 && source.Stored != nil {
			return cli.Usagef("%s is stored already, so --%s cannot apply; index the original data",
				source.Label(), k.flags[i].Name)
		}
		return seqjoin.WriteIndex(c.Context, c.Out.File, k.indexOptions(c.Options, 0, 1), inputOf(source))
	})
	if err == nil {
		c.SayDone("indexed")
	}
	return err
}
