// Command seqjoin finds every pair of similar stretches in genomes and time series, and every close pair of points or shapes.
package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/seqjoin/seqjoin"
)

const (
	exitFailure = 1
	exitUsage   = 2
	// exitSignal plus a signal's number is what a shell reports for a process that it killed.
	exitSignal = 128
)

const examples = `One input is joined with itself. 'seqjoin COMMAND --help' has more examples.

   seqjoin dna a.fa b.fa -o matches.paf --plot dots.png    compare two genomes
   seqjoin series prices/ -w 60 --returns                  find stocks that moved alike
   seqjoin points cities.csv airports.csv --eps 5km        find places near each other
   seqjoin shapes counties.geojson railways.shp            find shapes that meet`

func main() {
	endOnSignal()
	os.Exit(run(os.Args))
}

func run(args []string) int {
	app := newApp()
	err := app.Run(rangesAsFlags(flagsFirst(app, args)))
	switch {
	case err == nil:
		return 0
	case errors.Is(err, syscall.EPIPE): // the reader has seen enough
		return exitSignal + int(syscall.SIGPIPE)
	}
	say("%v", err)
	if _, ok := errors.AsType[usageError](err); !ok && !errors.Is(err, seqjoin.ErrInvalidOption) {
		return exitFailure
	}
	help := "seqjoin --help"
	if len(args) > 1 && app.Command(args[1]) != nil {
		help = "seqjoin " + args[1] + " --help"
	}
	fmt.Fprintf(os.Stderr, "See '%s'.\n", help)
	return exitUsage
}

// A usageError is a wrong call.
type usageError string

func (e usageError) Error() string { return string(e) }

func newApp() *cli.App {
	var unknownTopic error // of the help command
	var joins []*cli.Command
	for _, join := range []*cli.Command{dnaCommand(), proteinCommand(), seriesCommand(), pointsCommand(), shapesCommand()} {
		joins = append(joins, plottable(formattable(shardable(join))))
	}
	app := &cli.App{
		Name:            "seqjoin",
		Usage:           "find every pair of similar stretches, and every close pair of points or shapes",
		Commands:        append(slices.Clone(joins), plottable(formattable(scheduleCommand())), indexCommand(joins), infoCommand(), passesPlot(mergeCommand()), plotCommand(joins), completionCommand()),
		OnUsageError:    explainUsage,
		Version:         currentVersion(),
		UsageText:       "seqjoin COMMAND [flags] INPUT...",
		Description:     examples,
		CommandNotFound: func(c *cli.Context, word string) { unknownTopic = unknownCommand(c.App, word) },
		After:           func(*cli.Context) error { return unknownTopic },
		ExitErrHandler:  func(*cli.Context, error) {},
		Action: func(c *cli.Context) error {
			if c.NArg() == 0 {
				return usageError("name a command, such as: seqjoin dna a.fa b.fa")
			}
			return unknownCommand(c.App, c.Args().First())
		},
	}
	for _, command := range app.Commands {
		// Without a help subcommand, an input may be called "help" or "h".
		command.OnUsageError, command.HideHelpCommand = explainUsage, true
		watched(command)
	}
	return app
}
