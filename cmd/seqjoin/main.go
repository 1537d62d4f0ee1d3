// Command seqjoin finds every pair of similar stretches in genomes and time series, and every close pair of points or shapes.
package main

import (
	"os"
	"slices"

	"github.com/seqjoin/seqjoin/internal/cli"
)

const examples = `One input is joined with itself. 'seqjoin COMMAND --help' has more examples.

   seqjoin align a.fa b.fa -o a-b.paf --plot dots.png      compare two genomes
   seqjoin compare genomes/ --tree tree.nwk                compare many genomes
   seqjoin dna a.fa b.fa -o matches.paf                    find every close match
   seqjoin search genome.fa -p GTGYCAGCMGCCGCGGTAA -k 2    find every place of a primer
   seqjoin series prices/ -w 60 --returns                  find stocks that moved alike
   seqjoin analogs prices/ -w 60                           find what followed times like these
   seqjoin points cities.csv airports.csv --eps 5km        find places near each other
   seqjoin shapes counties.geojson railways.shp            find shapes that meet`

// The table of commands. An entry is all that help, completion and merge know of one.
var (
	genomeCommands = []*cli.Command{alignCommand, compareCommand, snpsCommand, dnaCommand, proteinCommand, searchCommand}
	seriesCommands = []*cli.Command{seriesCommand, profileCommand, correlateCommand, analogsCommand, motifsCommand}
	placeCommands  = []*cli.Command{pointsCommand, shapesCommand}
	toolCommands   = []*cli.Command{scheduleCommand, indexCommand, infoCommand, mergeCommand, plotCommand, cli.Completion}

	// joinCommands take --shard, and merge finishes them.
	joinCommands = slices.Concat(genomeCommands, seriesCommands, placeCommands)
)

func main() { os.Exit(newApp().Main(os.Args)) }

func newApp() *cli.App {
	return &cli.App{
		Usage:       "find every pair of similar stretches, and every close pair of points or shapes",
		Description: examples, Version: currentVersion(), Stdout: os.Stdout,
		Groups: []cli.Group{
			{Title: "genomes", Commands: genomeCommands}, {Title: "series", Commands: seriesCommands},
			{Title: "places", Commands: placeCommands}, {Title: "tools", Commands: toolCommands},
		},
	}
}
