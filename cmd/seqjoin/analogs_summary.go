package main

import (
	"io"
	"iter"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/cli"
	"github.com/seqjoin/seqjoin/internal/result"
	"github.com/seqjoin/seqjoin/internal/result/table"
)

// An outlook is what followed the analogs of one query.
type outlook struct {
	name    string
	start   int64
	analogs int64
	// These are of the analogs that have a change, and NaN if none has.
	mean, median, min, max, shareUp float64
}

func outlookSchema() result.Schema[outlook] {
	change := func(name string, get func(*outlook) float64) result.Column[outlook] {
		return result.Float(name, get).OrMissing(func(o *outlook) bool { return math.IsNaN(o.mean) })
	}
	return result.Schema[outlook]{Noun: "query", Columns: []result.Column[outlook]{
		result.Text("a", func(o *outlook) string { return o.name }),
		result.Int("a_start", func(o *outlook) int64 { return o.start }),
		result.Int("analogs", func(o *outlook) int64 { return o.analogs }),
		change("mean", func(o *outlook) float64 { return o.mean }),
		change("median", func(o *outlook) float64 { return o.median }),
		change("min", func(o *outlook) float64 { return o.min }),
		change("max", func(o *outlook) float64 { return o.max }),
		change("share_up", func(o *outlook) float64 { return o.shareUp }),
	}}
}

// An outlookWriter writes a row for each query, also for one without an analog.
type outlookWriter struct {
	side   *cli.Side[outlook]
	window int64
	// waiting holds the series of A whose rows are still to be written. The changes are of the first one's analogs.
	waiting []seqjoin.SeriesInfo
	changes []float64
}

// newOutlookWriter learns of the series from the Describe of the options, which must be set.
func newOutlookWriter(output *cli.Output, options *seqjoin.SeriesOptions) *outlookWriter {
	w := &outlookWriter{window: int64(options.Window), side: cli.NewSide(output, func(out io.Writer) result.Sink[outlook] {
		return table.Open(out, output.Format, output.Dir, outlookSchema())
	})}
	describe := options.Describe
	options.Describe = func(input string, found []seqjoin.SeriesInfo) {
		if describe(input, found); w.waiting == nil {
			w.waiting = found
		}
	}
	return w
}

// observe passes the analogs on.
func (w *outlookWriter) observe(analogs iter.Seq2[seqjoin.Analog, error]) iter.Seq2[seqjoin.Analog, error] {
	return func(yield func(seqjoin.Analog, error) bool) {
		for analog, err := range analogs {
			for err == nil && len(w.waiting) > 0 && w.waiting[0].Name != analog.A.Series.Name {
				err = w.writeFirst()
			}
			w.changes = append(w.changes, analog.Change)
			if !yield(analog, err) || err != nil {
				return
			}
		}
	}
}

func (w *outlookWriter) writeFirst() error {
	series, analogs := w.waiting[0], len(w.changes)
	changes := slices.DeleteFunc(w.changes, math.IsNaN)
	w.waiting, w.changes = w.waiting[1:], w.changes[:0]
	if series.Length < w.window {
		return nil
	}
	o := outlook{name: series.Name, start: series.Length - w.window, analogs: int64(analogs)}
	for _, change := range changes {
		o.mean += change
		if change > 0 {
			o.shareUp++
		}
	}
	n := len(changes)
	o.mean, o.shareUp = o.mean/float64(n), o.shareUp/float64(n)
	if slices.Sort(changes); n > 0 {
		o.min, o.median, o.max = changes[0], (changes[(n-1)/2]+changes[n/2])/2, changes[n-1]
	}
	return w.side.Add(o)
}

// Close writes the last rows.
func (w *outlookWriter) Close() error {
	for len(w.waiting) > 0 {
		if err := w.writeFirst(); err != nil {
			return err
		}
	}
	return w.side.Close()
}
