package main

import (
	"math"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/result/table"
	"github.com/seqjoin/seqjoin/internal/schedule"
)

// A join holds what a [report] needs to know of a command that writes rows.
type join struct {
	*cli.Call
	formats cli.Formats
	format  *cli.Text
	plot    *cli.Output

	kind    kind
	drawing drawing
	// hint, if set, says what to try when nothing is found.
	hint func(*hint)
	// scheduling has the flags that do nothing unless the engine schedules pages.
	scheduling []*cli.Flag
	// sizes has that of each input, for the kinds that describe their inputs.
	sizes []int64
	// hasClock is set once an input of series has times that are no dates.
	hasClock bool
	// sides, if set, is how many inputs the command takes. More arguments than that are all one input.
	sides int
	// picture is set while the rows are written, if --plot is given.
	picture *picture
	// drawsItself is set where one of the report's sides writes --plot, which then is no picture of the rows.
	drawsItself bool
}

var tableFormats = cli.Formats{Names: table.Names()}

// declareResults declares the flags of every command that writes rows. They fill in options.
func declareResults(c *cli.Call, options *seqjoin.Options, formats cli.Formats) *join {
	j := &join{Call: c, formats: formats}
	c.DeclareStats()
	j.format, j.plot = c.Format(&j.formats), asPicture(c.Output("plot", "also draw the result in "+pictureUsage))
	c.Check(func() error {
		*options = c.Options
		return nil
	})
	return j
}

// declareJoin is declareResults for a command that joins its inputs, and can do so in shards.
func declareJoin(c *cli.Call, options *seqjoin.Options, of kind, formats cli.Formats) *join {
	j := declareResults(c, options, formats)
	j.kind, j.scheduling = of, declarePages(c)
	c.DeclareShard()
	return j
}

// declarePages declares the flags of the engine, and returns those of declarePlan.
func declarePages(c *cli.Call) []*cli.Flag {
	c.Positive(cli.Resources, "buffer", "hold `N` pages at once, at least 2").Otherwise("from --memory").TakesMemory().
		Into(&c.Options.Buffer)
	cli.Declare(c, cli.Resources, "page-size", "put `BYTES` of data on a page", cli.ParseSize).Otherwise("from the input").
		TakesMemory().Then(func(bytes int64) { c.Options.PageSize = int(min(bytes, math.MaxInt32)) })
	return declarePlan(c, cli.Resources)
}

func declarePlan(c *cli.Call, section cli.Section) []*cli.Flag {
	plans := schedule.Plans()
	plan := c.Text(section, "plan", "read pages by plan `NAME`: "+strings.Join(plans, ", ")).Offer(plans...).Otherwise("auto")
	evict := c.Text(section, "evict", "evict by `POLICY`: optimal or lru").Offer("optimal", "lru").Otherwise("optimal")
	return []*cli.Flag{plan.Into(&c.Options.Plan).Flag, evict.Into(&c.Options.Evict).Flag}
}

// inputs returns the arguments as files.
func (j *join) inputs() []seqjoin.Input {
	if j.isOneSet() {
		return []seqjoin.Input{seqjoin.Files(j.Args[0], j.Args[1:]...)}
	}
	return filesAt(j.Args)
}

// isOneSet reports whether several arguments make one input.
func (j *join) isOneSet() bool { return j.sides > 0 && len(j.Args) > j.sides }

// inputNames returns one name for each input.
func (j *join) inputNames() []string {
	if j.isOneSet() {
		folder, _ := stream.CommonFolder(j.Args)
		return []string{folder}
	}
	return j.Args
}

func (j *join) isSelfJoin() bool { return len(j.Args) < 2 || j.isOneSet() }

func (j *join) inputSizes() []int64 { return slices.Concat(j.sizes, j.Progress.Sizes()) }

func filesAt(paths []string) (files []seqjoin.Input) {
	for _, path := range paths {
		files = append(files, seqjoin.File(path))
	}
	return files
}
