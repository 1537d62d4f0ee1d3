package seqjoin_test

import (
	"context"
	"fmt"
	"iter"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin"
)

// atLengths returns the case at each of a few lengths.
func (c *seriesCase) atLengths(lengths seqjoin.Lengths) map[int]*seriesCase {
	cases := map[int]*seriesCase{}
	for window := c.window; window <= max(lengths.Max, c.window); window += max(lengths.Step, 1) {
		own := *c
		own.window, cases[window] = window, &own
	}
	return cases
}

func TestMotifsEqualTheNaiveOnes(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		c := anySeriesCase(random, 12, 90)
		c.sides, c.lag, c.lagText, c.exclude = c.sides[:1], nil, "", nil
		options := seqjoin.MotifOptions{
			Top: pick(random, 1, 3, 50), Radius: pick(random, 1, 2, 2, 5.0),
			Lengths: pick(random, seqjoin.Lengths{}, seqjoin.Lengths{Max: c.window + 3, Step: 2}),
		}
		cases := c.write(t, dir).atLengths(options.Lengths)
		label := c.shuffle(random, pick(random, seriesPredictors...), fmt.Sprintf("%+v", options))
		options.SeriesOptions = c.options(nil, nil)
		found := wholeOrInShards(t, random, c.inputs,
			func(split *seqjoin.Split, inputs ...seqjoin.Input) iter.Seq2[seqjoin.Occurrence, error] {
				options.Split = split
				return seqjoin.Motifs(context.Background(), options, inputs...)
			})
		for window, own := range cases {
			var got []naiveOccurrence
			for _, o := range found {
				if o.B.End-o.B.Start == int64(window) {
					got = append(got, naiveOccurrence{own.pairOf(t, o.SeriesPair), o.Motif})
				}
			}
			own.exclude = new(window - 1)
			requireSame(t, label, got, own.naiveMotifs(own.allPairs(t), options.Top, options.Radius))
		}
	})
}

// Each length starts from the neighbours of the one before, and must still give what it gives alone.
func TestDiscordsOfARangeEqualThoseOfEachLength(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		c := anySeriesCase(random, 8, 160).write(t, dir)
		alone := c.randomProfile(random)
		alone.KNN, alone.Discords, alone.SeriesOptions = 0, pick(random, 1, 2, 5), c.options(nil, nil)
		options := alone
		label := c.shuffle(random, pick(random, seriesPredictors...), fmt.Sprintf("%+v", alone))
		options.SeriesOptions, options.Lengths = c.options(nil, nil), seqjoin.Lengths{Max: c.window + 5, Step: 2}
		if strings.HasPrefix(c.metric, "dtw") {
			options.Band, options.Lengths.BandPercent = nil, new(29.0)
		}
		line := func(p seqjoin.SeriesPair) string {
			return fmt.Sprint(p.A.Series.Name, p.A.Start, p.A.End, p.B.Series.Name, p.B.Start, p.Distance, p.Correlation)
		}
		var got, want []string
		for alone.Window = c.window; alone.Window <= options.Lengths.Max; alone.Window += 2 {
			if alone.Band != nil {
				alone.Band = new(29 * alone.Window / 100)
			}
			for _, p := range collect(t, seqjoin.Profile(context.Background(), alone, c.inputs...)) {
				want = append(want, line(p))
			}
		}
		call := func(split *seqjoin.Split, inputs ...seqjoin.Input) iter.Seq2[seqjoin.SeriesPair, error] {
			options.Split = split
			return seqjoin.Profile(context.Background(), options, inputs...)
		}
		for _, p := range wholeOrInShards(t, random, c.inputs, call) {
			got = append(got, line(p))
		}
		requireSame(t, label, got, want)
	})
}
