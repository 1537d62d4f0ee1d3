package seqjoin_test

import (
	"bytes"
	"context"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin"
)

// wholeOrInShards runs a call in one piece, or now and then in shards with a merge.
func wholeOrInShards[R comparable](t fataler, random *rand.Rand, inputs []seqjoin.Input,
	call func(split *seqjoin.Split, inputs ...seqjoin.Input) iter.Seq2[R, error],
) []R {
	if random.IntN(4) > 0 {
		return collect(t, call(nil, inputs...))
	}
	parts := make([]seqjoin.Input, 1+random.IntN(3))
	for i := range parts {
		part := new(bytes.Buffer)
		collect(t, call(seqjoin.Shard(i+1, len(parts), part), inputs...))
		parts[i] = seqjoin.Stream("part", part)
	}
	return collect(t, call(seqjoin.Merge(parts...)))
}

func TestAnalogsEqualTheNaiveOnes(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		c := anySeriesCase(random, 10, 60)
		c.lag, c.lagText, c.exclude = nil, "", nil
		c.write(t, dir)
		two := *c
		two.sides = [][]timeSeries{c.sides[0], c.sides[len(c.sides)-1]}
		two.inputs = []seqjoin.Input{c.inputs[0], c.inputs[len(c.inputs)-1]}
		k, horizon := pick(random, 1, 2, 3, 10, 1000), pick(random, 0, 1, 5, c.window+3)
		want := c.naiveAnalogs(c.sides, two.allPairs(t), k, horizon)
		for _, predictor := range seriesPredictors {
			label := c.shuffle(random, predictor, fmt.Sprintf("--knn %d --horizon %d", k, horizon))
			options := seqjoin.AnalogOptions{SeriesOptions: c.options(nil, nil), KNN: k, Horizon: &horizon}
			call := func(split *seqjoin.Split, inputs ...seqjoin.Input) iter.Seq2[seqjoin.Analog, error] {
				options.Split = split
				return seqjoin.Analogs(context.Background(), options, inputs...)
			}
			var got []naiveAnalog
			for _, a := range wholeOrInShards(t, random, c.inputs, call) {
				if positive := a.Last > 0 && a.After > 0; positive && a.Change != a.After/a.Last-1 || !positive &&
					!math.IsNaN(a.Change) {
					t.Fatalf("%+v has a wrong change", a)
				}
				got = append(got, naiveAnalog{c.pairOf(t, a.SeriesPair), a.Rank, a.Last, a.After})
			}
			requireSame(t, label, got, want)
		}
	})
}

// market writes the rows of some tickers on the given days of March 2024, in which New York sets its clocks.
func market(random *rand.Rand, from, to int, hours []int) string {
	newYork, _ := time.LoadLocation("America/New_York")
	var text strings.Builder
	for day := from; day < to; day++ {
		for _, hour := range hours {
			for _, ticker := range []string{"A", "B", "C"} {
				value := pick(random, fmt.Sprint(1+random.IntN(9)), fmt.Sprint(1+random.Float64()))
				if day > 1 && random.IntN(25) == 0 {
					value = "NA"
				}
				if day == 1 || random.IntN(8) > 0 {
					fmt.Fprintf(&text, "%s,%s,%s\n", time.Date(2024, 3, day, hour, 0, 0, 0, newYork).Format(time.RFC3339),
						ticker, value)
				}
			}
		}
	}
	return text.String()
}

func TestNothingAfterAsOfChangesAnalogs(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		options := seqjoin.AnalogOptions{AsOf: "2024-04-29", KNN: 3, Horizon: new(pick(random, 1, 5))}
		options.Window, options.Returns, options.Metric = 3, random.IntN(2) == 0, pick(random, "znorm", "l1")
		options.Calendar, options.Every = pick(random, "", "common", "fill", "shared"), pick(random, "", "", "1d", "1w")
		options.Read.Zone = pick(random, "", "", "America/New_York")
		if options.Every != "" {
			options.Take, options.Empty = pick(random, "last", "mean"), pick(random, "skip", "gap", "fill")
		}
		dayHours := [][]int{{0}, {9, 22}}
		past := "date,ticker,x\n" + market(random, 1, 61, pick(random, dayHours...))
		answer := func(future string) (lines []string) {
			for _, a := range collect(t, seqjoin.Analogs(context.Background(), options,
				seqjoin.Stream("in", strings.NewReader(past+future)))) {
				infos := fmt.Sprint(*a.A.Series, *a.B.Series)
				a.A.Series, a.B.Series = nil, nil
				lines = append(lines, fmt.Sprint(infos, a))
			}
			return lines
		}
		want := answer("")
		for _, hours := range dayHours {
			future := strings.ReplaceAll(market(random, 61, 62+random.IntN(9), hours), ",C,", pick(random, ",C,", ",New,"))
			if got := answer(future); !slices.Equal(got, want) {
				t.Fatalf("%+v: with\n%s got %v, want %v", options, future, got, want)
			}
		}
	})
}
