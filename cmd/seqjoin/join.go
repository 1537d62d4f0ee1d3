package main

import (
	"math"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/result/table"
	"github.com/seqjoin/seqjoin/internal/schedule"
	"github.com/seqjoin/seqjoin/internal/storage/part"
)

// A join holds what a [report] needs to know of a command that writes rows.
type join struct {
	*cli.Call
	options     *seqjoin.Options
	formats     cli.Formats
	format      *cli.Text
	stats, plot *cli.Output
	shard       *engine.Shard

	kind    kind
	drawing drawing
	// hint, if set, says what to try when nothing is found.
	hint func(*hint)
	// scheduling has the flags that do nothing unless the engine schedules pages.
	scheduling []*cli.Flag
	// sizes has that of each input, for the kinds that describe their inputs.
	sizes []int64
	// picture is set while the rows are written, if --plot is given.
	picture *picture
}

var tableFormats = cli.Formats{Names: table.Formats.Names()}

// declareResults declares the flags of every command that writes rows. They fill in options.
func declareResults(c *cli.Call, options *seqjoin.Options, formats cli.Formats) *join {
	j := &join{Call: c, options: options, formats: formats, stats: declareStats(c)}
	j.format, j.plot = c.Format(&j.formats), asPicture(c.Output("plot", "also draw the result in "+pictureUsage))
	c.Check(func() error {
		own := *options // what the flags of pages have set
		*options = c.Options()
		options.Plan, options.Evict, options.Buffer, options.PageSize = own.Plan, own.Evict, own.Buffer, own.PageSize
		options.Split = (*seqjoin.Split)(&c.Split)
		return nil
	})
	return j
}

// declareJoin is declareResults for a command that joins its inputs, and can do so in shards.
func declareJoin(c *cli.Call, options *seqjoin.Options, of kind, formats cli.Formats) *join {
	j := declareResults(c, options, formats)
	j.kind, j.scheduling = of, declarePages(c, options)
	usage := "do part `I/N` of the work, from 1, and write it to -o for seqjoin merge"
	cli.Declare(c, cli.Resources, "shard", usage, part.ParseShard).Then(func(shard engine.Shard) {
		j.shard, j.formats.BySuffix = &shard, false // -o names the part
	})
	return j
}

// declarePages declares the flags of the engine, and returns those of declarePlan.
func declarePages(c *cli.Call, o *seqjoin.Options) []*cli.Flag {
	c.Positive(cli.Resources, "buffer", "hold `N` pages at once, at least 2").Otherwise("from --memory").TakesMemory().
		Into(&o.Buffer)
	cli.Declare(c, cli.Resources, "page-size", "put `BYTES` of data on a page", cli.ParseSize).Otherwise("from the input").
		TakesMemory().Then(func(bytes int64) { o.PageSize = int(min(bytes, math.MaxInt32)) })
	return declarePlan(c, cli.Resources, o)
}

func declarePlan(c *cli.Call, section cli.Section, o *seqjoin.Options) []*cli.Flag {
	plans := schedule.Plans()
	plan := c.Text(section, "plan", "read pages by plan `NAME`: "+strings.Join(plans, ", ")).Offer(plans...).Otherwise("auto")
	evict := c.Text(section, "evict", "evict by `POLICY`: optimal or lru").Offer("optimal", "lru").Otherwise("optimal")
	return []*cli.Flag{plan.Into(&o.Plan).Flag, evict.Into(&o.Evict).Flag}
}

// inputs returns the arguments as files.
func (j *join) inputs() []seqjoin.Input { return filesAt(j.Args) }

func (j *join) isSelfJoin() bool { return len(j.Args) < 2 }

func (j *join) inputSizes() []int64 { return slices.Concat(j.sizes, j.Sizes()) }

func filesAt(paths []string) (files []seqjoin.Input) {
	for _, path := range paths {
		files = append(files, seqjoin.File(path))
	}
	return files
}
