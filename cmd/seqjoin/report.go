package main

import (
	"cmp"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/plot"
	"github.com/seqjoin/seqjoin/internal/result/summary"
	"github.com/seqjoin/seqjoin/internal/result/table"
)

// A report says what becomes of a command's rows.
type report[R comparable] struct {
	// schema may gain columns until the inputs have been read.
	schema *result.Schema[R]
	// last are the columns that follow all of those.
	last []result.Column[R]
	// noun, if set, takes the place of the schema's.
	noun string
	// newWriter, if set, takes the place of the formats of tables.
	newWriter func(io.Writer) result.Sink[R]
	// sides are closed after the last row.
	sides []io.Closer
	// trace, if set, has the picture show an alignment stretch by stretch, coloured by identity.
	trace func(*R) plot.Trace
	// The summary gives the shares that the rows cover, or else details.
	cover   func(*summary.Coverage, *R)
	details func() string
	// advise, if set, may add a hint to a summary of what is covered.
	advise func(*summary.Coverage) string

	coverage *summary.Coverage
}

// write sends the rows to the output, and then the statistics and the summary where they belong.
func (r report[R]) write(to *join, rows iter.Seq2[R, error]) error {
	stats := to.Options.Stats
	err := to.WithOutputs(withSidecars(to.Args), func() error {
		if to.Shard == nil {
			return r.copyRows(to, rows)
		}
		for _, err := range rows { // a shard has no rows of its own
			return err
		}
		return nil
	})
	if err != nil {
		return err
	}
	cli.Ignored(stats.Plan == "", "here, since no pages were scheduled", to.scheduling...)
	switch {
	case to.Quiet():
	case to.Shard != nil:
		to.SayDone(fmt.Sprintf("shard %d/%d", to.Shard.Index+1, to.Shard.Count), whatRan(stats))
	default:
		r.summarize(to, stats)
	}
	return nil
}

func (r *report[R]) copyRows(to *join, rows iter.Seq2[R, error]) error {
	if to.plot.Given() && !to.drawsItself {
		to.picture = newPicture(to.Call, to.plot, to.drawing, to.inputNames())
		if to.isOneSet() {
			_, to.picture.paths = stream.CommonFolder(to.Args)
		}
		defer to.picture.job.Dir.Close()
		if err := to.picture.shareIndexes(to.kind); err != nil {
			return err
		}
	}
	err := result.Copy(rows, func() []result.Sink[R] { return r.sinks(to) })
	for i := 0; err == nil && i < len(r.sides); i++ {
		err = r.sides[i].Close()
	}
	return err
}

// sinks is called once the inputs have been read.
func (r *report[R]) sinks(to *join) (sinks []result.Sink[R]) {
	r.schema.Columns = append(r.schema.Columns, r.last...)
	r.schema.Clock = to.hasClock
	if out := to.Out.ApartFromProgress(); r.newWriter != nil {
		sinks = append(sinks, r.newWriter(out))
	} else {
		sinks = append(sinks, table.Open(out, to.Out.Format, to.Out.Dir, *r.schema))
	}
	if p := to.picture; p != nil {
		sinks = append(sinks, plot.NewSink(p.Result, *r.schema, r.trace, p.finishJoin))
	}
	if r.cover != nil && !to.Quiet() {
		r.coverage = summary.NewCoverage(to.inputSizes())
		sinks = append(sinks, summary.NewSink(r.coverage, r.cover))
	}
	return sinks
}

func (r *report[R]) summarize(to *join, stats *seqjoin.Stats) {
	switch made := summary.Count(stats.Results, cmp.Or(r.noun, r.schema.Noun)); {
	case r.details != nil:
		to.SayDone(made, r.details(), whatRan(stats))
	case stats.Results > 0 && r.coverage == nil:
		to.SayDone(made, whatRan(stats))
	case stats.Results > 0:
		to.SayDone(made, r.coverage.Describe(to.inputNames(), to.kind.unit), whatRan(stats))
	default:
		to.SayDone(made, whatRan(stats))
		to.sayHint()
	}
	if r.advise != nil && r.coverage != nil {
		if advice := r.advise(r.coverage); advice != "" {
			to.Say("hint: %s", advice)
		}
	}
}

func whatRan(stats *seqjoin.Stats) string {
	var named []string
	for _, role := range [][2]string{{"method", stats.Method}, {"predictor", stats.Predictor}, {"plan", stats.Plan}} {
		if role[1] != "" {
			named = append(named, role[0]+" "+role[1])
		}
	}
	return strings.Join(named, ", ")
}

// A hint gathers what to try when a join has found nothing.
type hint struct {
	// cause, if set, is why nothing can match, and is said in place of all advice.
	cause      string
	isSelfJoin bool
	tries      []string
}

// try adds advice, if it applies.
func (h *hint) try(applies bool, format string, values ...any) {
	if applies {
		h.tries = append(h.tries, fmt.Sprintf(format, values...))
	}
}

func (j *join) sayHint() {
	h := hint{isSelfJoin: j.isSelfJoin()}
	if slices.Contains(j.inputSizes(), 0) {
		h.cause = "an input is empty"
	} else if j.hint != nil {
		j.hint(&h)
	}
	switch tries := strings.Join(h.tries, ", or "); {
	case h.cause != "":
		j.Say("hint: nothing matches, since %s", h.cause)
	case tries == "":
	case h.isSelfJoin:
		j.Say("hint: nothing matches within this one input; try %s", tries)
	default:
		j.Say("hint: nothing matches; try %s", tries)
	}
}
