package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/summary"
)

var scheduleSteps = result.Schema[seqjoin.Step]{Noun: "step", Headless: true, Columns: []result.Column[seqjoin.Step]{
	result.Word("action", func(s *seqjoin.Step) string {
		if s.Drop {
			return "drop"
		}
		return "load"
	}),
	result.Word("side", func(s *seqjoin.Step) string { return s.Side }),
	result.Text("page", func(s *seqjoin.Step) string { return s.Page }),
}}

var planCosts = result.Schema[seqjoin.PlanCost]{Noun: "plan", Columns: []result.Column[seqjoin.PlanCost]{
	result.Word("plan", func(p *seqjoin.PlanCost) string { return p.Plan }),
	result.Int("reads", func(p *seqjoin.PlanCost) int64 { return p.Reads }),
	result.Int("seeks", func(p *seqjoin.PlanCost) int64 { return p.Seeks }),
	result.Seconds("seconds", func(p *seqjoin.PlanCost) float64 { return p.Seconds }),
}}

var scheduleCommand = &cli.Command{
	Name:  "schedule",
	Usage: "say which page to load and drop when, to join every edge of a graph of pages",
	Description: "GRAPH has one edge a line: the number of a page of R, a tab, and that of a page of S.\n" +
		"Writes one step a line: load or drop, r or s, and the page.\n\n" +
		"   seqjoin schedule graph.tsv --buffer 50\n   seqjoin schedule graph.tsv --sizes bytes.tsv --buffer 64K --compare",
	ArgsUsage: "GRAPH --buffer N",
	Declare:   declareSchedule,
}

func declareSchedule(c *cli.Call) func() error {
	var o graphOptions
	j := declareResults(c, &o.Options, tableFormats)
	declareGraph(c, &o, true)
	compare := c.Switch(cli.Scheduling, "compare", "write the reads, seeks and model disk's seconds of every plan")
	bound := func() string {
		return fmt.Sprintf("%s, lower bound %s (each page once)",
			summary.Count(int64(o.Stats.Marked), "edge"), summary.Count(int64(o.Stats.PagesA+o.Stats.PagesB), "read"))
	}
	costs := report[seqjoin.PlanCost]{schema: &planCosts, details: bound}
	steps := report[seqjoin.Step]{schema: &scheduleSteps, details: func() string {
		return summary.Count(o.Stats.PageReads, "page read") + ", " + summary.Count(o.Stats.Seeks, "seek") + "; " + bound()
	}}
	return func() error {
		if len(c.Args) != 1 {
			return cli.Usagef("schedule takes one graph, not %d", len(c.Args))
		}
		j.drawing.graph = o
		if compare.Value {
			return costs.write(j, seqjoin.ComparePlans(c.Context, o.ScheduleOptions, j.inputs()[0]))
		}
		return steps.write(j, seqjoin.Schedule(c.Context, o.ScheduleOptions, j.inputs()[0]))
	}
}

// graphOptions say how a graph of pages is scheduled.
type graphOptions struct {
	seqjoin.ScheduleOptions
	sizesPath string
}

// declareGraph returns the flags. --buffer is needed with any of the others, and else only if it is required.
func declareGraph(c *cli.Call, o *graphOptions, required bool) []*cli.Flag {
	buffer := c.Text(cli.Scheduling, "buffer", "the schedule holds `N` pages at once, or with --sizes a total size of N")
	sizes := c.Text(cli.Scheduling, "sizes", "read lines of r or s, page and size from `FILE`").NamesInput().
		Then(func(path string) { o.Sizes, o.sizesPath = new(seqjoin.File(path)), path })
	flags := append(declarePlan(c, cli.Scheduling), buffer.Flag, sizes.Flag)
	c.Check(func() error {
		pages, errPages := cli.ParseCount(buffer.Value)
		total, errTotal := cli.ParseSize(buffer.Value)
		switch {
		case !required && !slices.ContainsFunc(flags, (*cli.Flag).Given):
		case !buffer.Given():
			return cli.UsageError("give --buffer N: the pages held at once, or with --sizes their total size")
		case sizes.Given() && errTotal != nil:
			return cli.Usagef("--buffer is %q; %v", buffer.Value, errTotal)
		case sizes.Given() && (errPages != nil || strings.ContainsFunc(buffer.Value, unicode.IsLetter)):
			o.Buffer = int(min(total, math.MaxInt)) // a size counts in powers of 1,024
		case errPages != nil || pages < 1:
			return cli.Usagef("--buffer is %q; give a positive number of pages, or --sizes for another unit", buffer.Value)
		default:
			o.Buffer = pages
		}
		return nil
	})
	return flags
}
