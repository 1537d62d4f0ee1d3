package seqjoin

import (
	"cmp"
	"context"
	"iter"
	"math"

	"github.com/seqjoin/seqjoin/internal/series"
	"github.com/seqjoin/seqjoin/internal/series/collect"
	"github.com/seqjoin/seqjoin/internal/series/metric"
)

// MotifOptions say which patterns [Motifs] yields. They take none of Eps, Corr, Exclude and MaxLag.
type MotifOptions struct {
	SeriesOptions
	Lengths Lengths
	// Top is the number of motifs of each length. 0 means 3.
	Top int
	// Radius is how far an occurrence may be from its centre, in distances of the motif's first pair. It is at least 1; 0
	// means 2.
	Radius float64
}

// An Occurrence is a window of a motif, as B, with the motif's centre as A. The first of each motif is the centre itself.
type Occurrence struct {
	SeriesPair
	// Motif counts from 0 for each length.
	Motif int
}

// Motifs yields the patterns that recur in one input, each with all its occurrences from the closest up. A motif begins with
// the closest two windows that overlap neither each other nor any window yielded before, and the earlier is its centre.
// A window that overlaps one yielded before is skipped. It takes no input only in a [Merge].
func Motifs(ctx context.Context, options MotifOptions, inputs ...Input) iter.Seq2[Occurrence, error] {
	o := options.SeriesOptions
	call := o.call("motifs")
	call.options = options
	return joinSeries(ctx, o, call, inputs, options.validateQuestion(inputs),
		func(j seriesJoin, emit func(Occurrence) error) error {
			if j.a != j.b {
				return errOneInput
			}
			joins, joiners := j.atLengths(o, options.Lengths, func(own *series.Joiner) {
				own.Exclude, own.CountFlat = own.Window-1, metric.Find(o.Metric).Normalises
			})
			return joiners.Motifs(ctx, cmp.Or(options.Top, 3), cmp.Or(options.Radius, 2),
				func(length, motif int, p collect.Pair) error {
					return passTo(j, func(p collect.Pair) Occurrence { return Occurrence{joins[length].pair(p), motif} }, emit)(p)
				})
		})
}

var errOneInput = invalid("motifs are found in one input; Files makes one of several")

func (o MotifOptions) validateQuestion(inputs []Input) error {
	switch {
	case len(inputs) > 1:
		return errOneInput
	case o.Top < 0:
		return invalid("top is %d; it must be positive", o.Top)
	case o.Radius != 0 && !(o.Radius >= 1 && o.Radius <= math.MaxFloat64):
		return invalid("the radius is %v; it must be 1 or more, so that a motif holds its first pair", o.Radius)
	}
	return cmp.Or(o.refuseThresholds("motifs"), o.Lengths.validate(o.SeriesOptions))
}
