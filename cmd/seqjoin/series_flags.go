package main

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/series/metric"
	"github.com/seqjoin/seqjoin/internal/series/samples"
	"github.com/seqjoin/seqjoin/seqio"
)

// declareSeriesKind declares the flags that choose the series of so many inputs.
func declareSeriesKind(c *cli.Call, tables *tableFlags, inputs int) kind {
	first := len(c.Flags)
	columns := c.List(cli.Reading, "column", "read the column `NAME`, or the one with that number from 1; may be repeated").
		Otherwise("a price table's close, else all numeric ones").PerInput(c, inputs, 1)
	ticker := c.Word(cli.Reading, "ticker", "split a table into series by `COLUMN`, by several with commas between them, "+
		"or by none").Otherwise("the one that makes the times unique").PerInput(c, inputs, 1)
	rows := c.Switch(cli.Reading, "rows", "read one series a row")
	dates := c.Text(cli.Reading, "dates", "read 01/02/2024 in `ORDER`: dmy or mdy").Offer("dmy", "mdy").Otherwise("from the file")
	zone := c.Word(cli.Reading, "zone", "take times without a zone to be in `NAME`, such as Asia/Tokyo, and count its days").
		Otherwise("the file's own, else UTC").PerInput(c, inputs, 1)
	reading := func(input, _ int) seqjoin.IndexOptions {
		return seqjoin.IndexOptions{Series: seqio.SeriesOptions{
			Columns: columns(input), Ticker: ticker(input), Rows: rows.Value, Dates: dates.Value, Zone: zone(input),
			Decimal: tables.decimal, Encoding: tables.encoding, Sheet: tables.sheet(input),
		}}
	}
	return kind{name: "series", unit: "value", flags: slices.Concat(tables.all, c.Flags[first:]), reading: reading}
}

// declareSeriesShape returns the flags that say what is made of the values that were read, before they are compared.
func declareSeriesShape(c *cli.Call, o *seqjoin.SeriesOptions) []*cli.Flag {
	first := len(c.Flags)
	c.Switch(cli.Matching, "together", "take the columns of a file or ticker as one series of several variables").
		Into(&o.Together)
	c.Switch(cli.Matching, "returns", "compare log returns").Into(&o.Returns)
	c.Choice(cli.Reading, "missing", "`HOW` to treat a missing value: gap, or drop its row", "gap", "drop").Default("gap").
		Then(func(how string) { o.DropMissing = how == "drop" })
	c.Word(cli.Reading, "from", "keep the rows from `TIME` on, such as 2024 or 2024-03-01T09:30").Into(&o.From)
	c.Word(cli.Reading, "to", "keep the rows up to `TIME`, with all of the day, month or year that it names").Into(&o.To)
	every := c.Word(cli.Reading, "every", "first keep one value of each `PERIOD`: 5m, 1h, 1d, 1w, 1mo").Into(&o.Every)
	take := c.Choice(cli.Reading, "take", "`WHICH` value of a period: "+cli.Alternatives(samples.Takes), samples.Takes...).
		Otherwise(samples.Takes[0])
	empty := c.Choice(cli.Reading, "empty", "`WHAT` a period without rows becomes: "+cli.Alternatives(samples.Empties),
		samples.Empties...).Otherwise(samples.Empties[0])
	c.Choice(cli.Reading, "calendar", "line series up on `TIMES`: common to both inputs, shared by all series, or fill in any",
		samples.Calendars...).Into(&o.Calendar)
	c.Word(cli.Reading, "break", "end windows and returns where rows are over `TIME` apart, such as 2h").Into(&o.Break)
	c.Check(func() error {
		cli.Ignored(!every.Given(), "without --every", take.Flag, empty.Flag)
		if every.Given() {
			o.Take, o.Empty = take.Value, empty.Value
		}
		return nil
	})
	return c.Flags[first:]
}

// declareSeriesInputs declares the flags that choose inputs and clocks, which all commands on series share.
func declareSeriesInputs(c *cli.Call, o *seqjoin.SeriesOptions, formats cli.Formats) *join {
	j := declareJoin(c, &o.Options, declareSeriesKind(c, declareTables(c, 2), 2), formats)
	declareSeriesShape(c, o)
	c.Check(func() error {
		o.Read = j.kind.reading(0, 2).Series
		b := j.kind.reading(1, 2).Series
		if j.isOneSet() && !reflect.DeepEqual(b, o.Read) {
			return cli.Usagef("these %d files are one set of series, so no flag can be for A or B alone", len(c.Args))
		}
		if !j.isSelfJoin() && !reflect.DeepEqual(b, o.Read) {
			o.ReadB = &b
		}
		return nil
	})
	return j
}

// declareSeriesDistance declares the flags that say what a window is and how two are measured. If lengths is set, the window
// may be a range.
func declareSeriesDistance(j *join, o *seqjoin.SeriesOptions, lengths *seqjoin.Lengths) {
	c, metrics := j.Call, metric.Names()
	window := declareWindow(c, o, lengths)
	c.Text(cli.Matching, "metric", "measure by `NAME`: "+cli.Alternatives(metrics)+"; znorm and dtw compare shape alone").
		Offer(metrics...).Otherwise(metrics[0]).Into(&o.Metric)
	band := c.Portion(cli.Matching, "band", "let dtw warp by up to `R` steps, or a percentage of W").Otherwise("5%")
	c.Text(cli.Resources, "predictor", "mark page pairs by `NAME`: auto, mr or sorted").Offer("auto", "mr", "sorted").
		Otherwise("auto").Into(&o.Predictor)
	c.Check(func() error {
		if !window.Given() {
			return cli.UsageError("give the number of values in a window, such as -w 60")
		}
		digits, isShare := strings.CutSuffix(band.String(), "%")
		if percent, err := strconv.ParseFloat(digits, 64); isShare && err == nil && lengths != nil && lengths.Max > 0 {
			lengths.BandPercent = &percent
		} else if band.Given() {
			o.Band = new(band.Value(o.Window))
		}
		j.drawing.series = *o
		return nil
	})
	j.hint = func(h *hint) {
		takesAny := o.Corr == nil && o.Eps == nil
		h.try(o.Corr != nil, "without --corr, to see the closest pairs and their correlations")
		h.try(o.Eps != nil, "without --eps, to see the closest pairs and their distances")
		h.try(takesAny, "a --window below %d, since no two windows can be compared", o.Window)
		h.try(takesAny && o.Metric == "", "--metric l2, since under znorm a window of equal values matches nothing")
		h.try(o.Break != "", "a longer --break")
		h.try(o.MaxLag != "", "a larger --max-lag")
		h.try(o.Exclude != nil && h.isSelfJoin, "a lower --exclude")
	}
}

func declareWindow(c *cli.Call, o *seqjoin.SeriesOptions, lengths *seqjoin.Lengths) *cli.Flag {
	const usage, required = "compare windows of `W` values", "none; it is required"
	if lengths == nil {
		return c.Count(cli.Matching, "window w", usage).Otherwise(required).Into(&o.Window).Flag
	}
	return c.Range(cli.Matching, "window w", usage+", or of each length in a range such as 24:96 or 24:96:8").Otherwise(required).
		Then(func(r [3]int) { o.Window, lengths.Max, lengths.Step = r[0], r[1], r[2] }).Flag
}

// declareSeriesJoin declares the flags of the commands that compare all pairs of windows. It returns --exclude too.
func declareSeriesJoin(c *cli.Call, o *seqjoin.SeriesOptions, lengths *seqjoin.Lengths, formats cli.Formats) (*join, *cli.Count) {
	j := declareSeriesInputs(c, o, formats)
	declareSeriesDistance(j, o, lengths)
	c.Word(cli.Matching, "max-lag", "keep pairs that start within `LAG`: 0, 90s, 5d or 2rows").Into(&o.MaxLag)
	return j, c.Count(cli.Matching, "exclude", "in a self-join, leave out pairs in one series whose starts are within `N`").
		Otherwise("W/4, rounded up").IntoOptional(&o.Exclude)
}
