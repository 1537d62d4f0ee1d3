package seqjoin_test

import (
	"bytes"
	"context"
	"fmt"
	"iter"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin"
)

// seriesIndexes returns a function that gives the indexes of inputs, afresh for each join.
func seriesIndexes(t fataler, options seqjoin.IndexOptions, inputs ...seqjoin.Input) func() []seqjoin.Input {
	options.Kind = "series"
	files := make([]bytes.Buffer, len(inputs))
	for i, input := range inputs {
		if err := seqjoin.WriteIndex(context.Background(), &files[i], options, input); err != nil {
			t.Fatalf("%v", err)
		}
	}
	return func() (indexes []seqjoin.Input) {
		for i := range files {
			indexes = append(indexes, seqjoin.Stream("index", bytes.NewReader(files[i].Bytes())))
		}
		return indexes
	}
}

// checkShards compares a join of the inputs with that of their indexes, and with the merge of shards under random settings.
func checkShards[T, Plain comparable](t fataler, c *seriesCase, random *rand.Rand, plain func(T) Plain,
	join func(context.Context, []seqjoin.Input) iter.Seq2[T, error],
) {
	results := func(ctx context.Context, inputs []seqjoin.Input) (all []Plain) {
		for _, result := range collect(t, join(ctx, inputs)) {
			all = append(all, plain(result))
		}
		return all
	}
	c.settings, c.predictor = seqjoin.Options{}, ""
	want, indexes := results(context.Background(), c.inputs), seriesIndexes(t, seqjoin.IndexOptions{}, c.inputs...)
	requireSame(t, fmt.Sprint(c, "\nfrom indexes"), results(context.Background(), indexes()), want)

	label := ""
	parts := shardParts(t, pick(random, 1, 2, 2, 3, 5), func(shard *seqjoin.Split) error {
		label += c.shuffle(random, pick(random, seriesPredictors...), "shard\n")
		c.settings.Split = shard
		return shardFailure(join(context.Background(), indexes()))
	})
	c.settings.Split = seqjoin.Merge(parts...)
	requireSame(t, label, results(context.Background(), nil), want)
}

func TestSeriesShardsMergeIntoTheWholeJoin(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		c := anySeriesCase(random, 60, 120).write(t, dir)
		eps, top := c.threshold(random, pick(random, 0, 0.002, 0.02, 0.2)), pick(random, 1, 3, 10, 40)
		pair := func(p seqjoin.SeriesPair) windowPair { return c.pairOf(t, p) }
		checkShards(t, c, random, pair, func(ctx context.Context, inputs []seqjoin.Input) iter.Seq2[seqjoin.SeriesPair, error] {
			return seqjoin.SeriesPairs(ctx, c.options(&eps, nil), inputs...)
		})
		checkShards(t, c, random, pair, func(ctx context.Context, inputs []seqjoin.Input) iter.Seq2[seqjoin.SeriesPair, error] {
			return seqjoin.SeriesTop(ctx, c.options(nil, nil), top, inputs...)
		})
		profile := c.randomProfile(random)
		checkShards(t, c, random, pair, func(ctx context.Context, inputs []seqjoin.Input) iter.Seq2[seqjoin.SeriesPair, error] {
			if top == 3 {
				return seqjoin.SeriesPerPair(ctx, c.options(nil, nil), top, inputs...)
			}
			profile.SeriesOptions = c.options(nil, nil)
			return seqjoin.Profile(ctx, profile, inputs...)
		})
		region := func(r seqjoin.SeriesRegion) string {
			info := *r.A.Series
			info.File = ""
			return fmt.Sprint(info, c.placeOf(t, 0, r.A), c.placeOf(t, 1, r.B), r.A.End, r.B.End, pair(r.Best), r.Pairs)
		}
		checkShards(t, c, random, region,
			func(ctx context.Context, inputs []seqjoin.Input) iter.Seq2[seqjoin.SeriesRegion, error] {
				return seqjoin.Series(ctx, c.options(&eps, nil), inputs...)
			})
	})
}

// walkTable returns random walks, one a column.
func walkTable(random *rand.Rand, rows int, columns ...string) string {
	var table strings.Builder
	table.WriteString(strings.Join(columns, ",") + "\n")
	at := make([]float64, len(columns))
	for range rows {
		for i := range at {
			at[i] += random.NormFloat64()
			fmt.Fprintf(&table, "%.3f%s", at[i], map[bool]string{false: ",", true: "\n"}[i == len(at)-1])
		}
	}
	return table.String()
}

func TestSeriesShardSortsOnlyItsShare(t *testing.T) {
	t.Parallel()
	index := seriesIndexes(t, seqjoin.IndexOptions{},
		streams(walkTable(rand.New(rand.NewPCG(1, 2)), 20000, strings.Split("abcdefgh", "")...))...)
	for name, join := range map[string]func(seqjoin.SeriesOptions, ...seqjoin.Input) iter.Seq2[seqjoin.SeriesPair, error]{
		"pairs": func(o seqjoin.SeriesOptions, in ...seqjoin.Input) iter.Seq2[seqjoin.SeriesPair, error] {
			o.Eps = new(0.45)
			return seqjoin.SeriesPairs(t.Context(), o, in...)
		},
		"top": func(o seqjoin.SeriesOptions, in ...seqjoin.Input) iter.Seq2[seqjoin.SeriesPair, error] {
			return seqjoin.SeriesTop(t.Context(), o, 20, in...)
		},
		"per pair": func(o seqjoin.SeriesOptions, in ...seqjoin.Input) iter.Seq2[seqjoin.SeriesPair, error] {
			return seqjoin.SeriesPerPair(t.Context(), o, 5, in...)
		},
	} {
		var stats seqjoin.Stats
		options := seqjoin.SeriesOptions{Window: 16, Options: seqjoin.Options{Stats: &stats}}
		results := func(inputs ...seqjoin.Input) (all []string) {
			for _, p := range collect(t, join(options, inputs...)) {
				all = append(all, fmt.Sprint(p.A.Series.Name, p.A.Start, p.B.Series.Name, p.B.Start, p.Distance))
			}
			return all
		}
		want, whole := results(index()...), stats.BytesWritten
		options.Split = seqjoin.Merge(shardParts(t, 6, func(shard *seqjoin.Split) error {
			options.Split = shard
			err := shardFailure(join(options, index()...))
			if 2*stats.BytesWritten > whole {
				t.Errorf("%s: a shard of 6 writes %d bytes, and the whole %d", name, stats.BytesWritten, whole)
			}
			return err
		})...)
		if len(want) < 5 {
			t.Errorf("%s: only %d pairs", name, len(want))
		}
		requireSame(t, name, results(), want)
	}
}

func TestSeriesIndexRefusesAnotherColumn(t *testing.T) {
	t.Parallel()
	var reading seqjoin.IndexOptions
	reading.Series.Columns = []string{"x"}
	index := seriesIndexes(t, reading, seqjoin.Stream("table", strings.NewReader("x,y\n1,5\n2,3\n1,4\n2,9\n")))
	options := seqjoin.SeriesOptions{Window: 2, Metric: "l1", Eps: new(0.0), Read: reading.Series}
	if pairs := collect(t, seqjoin.SeriesPairs(context.Background(), options, index()...)); len(pairs) != 1 {
		t.Fatalf("got %+v, want one pair", pairs)
	}
	options.Read.Columns = []string{"y"}
	var got error
	for _, got = range seqjoin.SeriesPairs(context.Background(), options, index()...) {
		continue
	}
	if got == nil || !strings.Contains(got.Error(), "not made with this --column") {
		t.Fatalf("got %v, want a refusal of the column", got)
	}
}
