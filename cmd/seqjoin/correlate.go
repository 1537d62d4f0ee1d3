package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/distances"
	"github.com/seqjoin/seqjoin/internal/result/plot"
	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
	"github.com/seqjoin/seqjoin/internal/series/correlate"
)

var correlateCommand = &cli.Command{
	Name:  "correlate",
	Usage: "find which time series move together or against each other, and which leads",
	Description: "Writes a line for each pair of series, best first: the mean, lowest, highest and last correlation of their\n" +
		"windows. At a positive lag, a leads b. It reads what 'seqjoin series' reads, and more than two files are one set.\n" +
		"Prices that only share a trend correlate well: --returns compares their daily moves instead.\n\n" +
		"   seqjoin correlate prices/ -w 60 --returns --plot alike.png\n" +
		"   seqjoin correlate prices/*.csv -w 60 --returns --sign negative\n" +
		"   seqjoin correlate new-york/ tokyo/ -w 60 --returns --lags 2",
	ArgsUsage: "A [B]",
	Declare:   declareCorrelate,
}

func declareCorrelate(c *cli.Call) func() error {
	var o seqjoin.CorrelateOptions
	j := declareSeriesInputs(c, &o.SeriesOptions, cli.Formats{Names: tableFormats.Names, BySuffix: true})
	j.sides = 2
	c.Flags = slices.DeleteFunc(c.Flags, func(flag *cli.Flag) bool { return flag.Name == "together" })
	c.Positive(cli.Matching, "window w", "correlate windows of `W` values").Otherwise("one window of all the times").
		Into(&o.Window)
	c.Choice(cli.Matching, "sign", "rank by the mean correlation if `SIGN` is positive, by its negative, or by its size for both",
		correlate.Signs...).Otherwise(correlate.Signs[0]).Into(&o.Sign)
	c.Count(cli.Matching, "lags", "let b start up to `N` times before or after a, and keep each pair's best lag").Otherwise("0").
		Into(&o.Lags)
	c.Word(cli.Matching, "min-overlap", "count a pair only with `N` windows, or times without -w, or a percentage of all").
		Otherwise("50%").Into(&o.MinOverlap)
	c.Positive(cli.Matching, "top", "write the `N` best pairs").Otherwise("10").Into(&o.Top)
	c.Number(cli.Matching, "corr", "write all pairs whose rank value is at least `R`").IntoOptional(&o.Corr)
	c.Switch(cli.Matching, "all", "write all pairs").Into(&o.All)
	outputs := declareDistances(j, distances.Meaning{},
		clusterLevel{usage: "a rank value of `R` or more", usual: 0.7, min: -1, max: 1})
	j.hint = func(h *hint) {
		h.try(o.Corr != nil, "without --corr, to see the best pairs")
		h.try(o.Corr == nil, "a lower --min-overlap")
		h.try(o.Corr == nil && o.Window > 0, "a --window below %d", o.Window)
	}
	return func() error {
		outputs.meaning = correlationMeaning(o)
		o.Describe = func(input string, found []seqjoin.SeriesInfo) { j.describeSeries(input, found, o.Returns) }
		ctx := correlate.WithObserver(c.Context, observeCorrelations(outputs))
		return correlationReport(outputs).write(j, seqjoin.Correlate(ctx, o, j.inputs()...))
	}
}

// correlationMeaning makes a distance 1 less the rank value. A pair without one is taken not to correlate.
func correlationMeaning(o seqjoin.CorrelateOptions) distances.Meaning {
	value := "correlation"
	if o.Returns {
		value += " of returns"
	}
	if o.Window > 0 {
		value = fmt.Sprintf("mean %s in windows of %d", value, o.Window)
	}
	value = map[string]string{"negative": "negative of the ", "both": "size of the "}[o.Sign] + value
	if o.Lags > 0 {
		value += ", at the best lag"
	}
	fromOne := func(x float64) float64 { return 1 - x }
	return distances.Meaning{Nouns: "series", Value: value, ToDistance: fromOne, ToValue: fromOne, StandIn: 1}
}

// observeCorrelations fills the table of distances, and adds the best pairs to the picture.
func observeCorrelations(outputs *distanceOutputs) *correlate.Observer {
	observer := &correlate.Observer{
		Start: func(names []string, across bool) error {
			outputs.meaning.Across = across
			return outputs.start(names)
		},
		Score: func(a, b int, value float64) error { return outputs.add(a, b, outputs.meaning.Distance(value)) },
	}
	if outputs.plot.Given() {
		var curves []plot.Correlation
		observer.Traces = plot.MaxCorrelations
		observer.Trace = func(t correlate.Trace) { curves = append(curves, plot.Correlation(t)) }
		outputs.extend = func(picture *scene.Scene) { plot.AddCorrelations(picture, curves) }
	}
	return observer
}

func correlationReport(outputs *distanceOutputs) report[seqjoin.Correlation] {
	type row = seqjoin.Correlation
	return report[row]{
		sides: []io.Closer{outputs},
		schema: &result.Schema[row]{Noun: "pair", Columns: []result.Column[row]{
			result.Text("a", func(r *row) string { return r.A.Name }),
			result.Text("b", func(r *row) string { return r.B.Name }),
			result.Int("lag", func(r *row) int64 { return int64(r.Lag) }),
			result.Int("windows", func(r *row) int64 { return r.Windows }),
			result.Float("mean", func(r *row) float64 { return r.Mean }),
			result.Float("min", func(r *row) float64 { return r.Min }),
			result.Float("max", func(r *row) float64 { return r.Max }),
			result.Float("last", func(r *row) float64 { return r.Last }),
		}},
	}
}
