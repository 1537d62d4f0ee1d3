package main

import (
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/seqio"
)

func indexCommand(joins []*cli.Command) *cli.Command {
	return &cli.Command{
		Name:  "index",
		Usage: "read an input once, for many joins",
		Description: "KIND is dna, protein, series, points or shapes. The index then stands in for the input, with any\n" +
			"window and threshold. Flags that say how to read the input belong here, not on the join.\n\n" +
			"   seqjoin index dna genome.fa.gz -o genome.sjx\n   seqjoin dna genome.sjx -w 200 -k 4",
		ArgsUsage: "KIND INPUT -o FILE",
		Flags:     append(readingFlags(joins), commonFlags()...),
		Action:    indexAction,
	}
}

// readingFlags returns the flags of the joins that indexOptions reads.
func readingFlags(joins []*cli.Command) (flags []cli.Flag) {
	wanted := []string{"column", "rows", "dates", "decimal", "columns", "id"}
	for _, join := range joins {
		for _, flag := range join.Flags {
			if i := slices.Index(wanted, flag.Names()[0]); i >= 0 {
				flags, wanted = append(flags, flag), slices.Delete(wanted, i, i+1)
			}
		}
	}
	return flags
}

func indexOptions(c *cli.Context, kind string, common seqjoin.Options) seqjoin.IndexOptions {
	return seqjoin.IndexOptions{
		Options: common, Kind: kind, Columns: c.String("columns"), ID: c.String("id"), Decimal: c.String("decimal"),
		Series: seqio.SeriesOptions{Columns: c.StringSlice("column"), Rows: c.Bool("rows"), Dates: c.String("dates"), Decimal: c.String("decimal")},
	}
}

func indexAction(c *cli.Context) error {
	if c.NArg() != 2 || !c.IsSet("output") {
		return usageError("give a kind, one input, and -o FILE")
	}
	start := time.Now()
	common, err := commonOptions(c)
	if err != nil {
		return err
	}
	err = withOutputs(c, c.Args().Tail(), common.Stats, func(out io.Writer) error {
		return seqjoin.WriteIndex(c.Context, out, indexOptions(c, c.Args().First(), common), seqjoin.File(c.Args().Get(1)))
	})
	if err == nil && !c.Bool("quiet") {
		fmt.Fprintf(os.Stderr, "seqjoin: indexed in %.2f s\n", time.Since(start).Seconds())
	}
	return err
}
