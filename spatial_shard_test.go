package seqjoin_test

import (
	"context"
	"fmt"
	"io"
	"iter"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/spatial/methods"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

func spatialIndex(t fataler, options seqjoin.IndexOptions, text string) string {
	var index strings.Builder
	if err := seqjoin.WriteIndex(context.Background(), &index, options, streams(text)[0]); err != nil {
		t.Fatalf("indexing: %v", err)
	}
	return index.String()
}

// checkSpatialShards compares a join of texts with that of their indexes, whole and in shards.
// Join draws new settings at each call.
func checkSpatialShards[T comparable](t *rapid.T, random *rand.Rand, reading seqjoin.IndexOptions, texts []string,
	join func(*seqjoin.Split, []seqjoin.Input) iter.Seq2[T, error],
) {
	var indexes, mixed []string
	for i, text := range texts {
		indexes = append(indexes, spatialIndex(t, reading, text))
		reading.Options = randomOptions(random, 256)
		if spatialIndex(t, reading, text) != indexes[i] {
			t.Fatal("an index depends on the settings")
		}
		mixed = append(mixed, pick(random, text, indexes[i], indexes[i]))
	}
	want := collect(t, join(nil, streams(texts...)))
	requireSame(t, "results from indexes", collect(t, join(nil, streams(mixed...))), want)

	var parts []seqjoin.Input
	var exported int64
	dir := store.NewDir("")
	defer dir.Close()
	for number, count := 1, pick(random, 1, 2, 3, 4, 8); number <= count; number++ {
		file, err := dir.Create()
		if err == nil {
			err = shardFailure(join(seqjoin.Shard(number, count, file), streams(indexes...)))
		}
		if err != nil {
			t.Fatalf("shard %d of %d: %v", number, count, err)
		}
		stored, err := archive.NewReader(t.Context(), file)
		if err != nil {
			t.Fatal(err)
		}
		exported += stored.Sections[0].Bytes // the findings
		parts = append(parts, seqjoin.Stream("part", file.Reader()))
	}
	if exported != 24*int64(len(want)) {
		t.Fatalf("the shards hold %d bytes for %d results", exported, len(want))
	}
	requireSame(t, "merged results", collect(t, join(seqjoin.Merge(parts...), nil)), want)
}

func TestPointShardsEqualWhole(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		options := seqjoin.PointOptions{
			Metric: pick(random, "l2", "l1", "linf", "cosine"), Eps: new(pick(random, 0.0, 1, 3)), ID: "id", Columns: "c,a,b",
		}
		c := randomPointCase(random, []string{"a", "b", "c"}, func(int) float64 { return float64(random.IntN(8)) })
		if random.IntN(3) == 0 {
			options = seqjoin.PointOptions{Eps: new(pick(random, 0.001, 5, 500)), Unit: "km", ID: pick(random, "", "id")}
			c = randomPointCase(random, []string{"lon", "lat"}, randomPlaces(random))
		}
		options.KNN = pick(random, 0, 0, 0, 1, 3, 100)
		if options.KNN > 0 {
			options.Eps, options.Unit = nil, ""
		}
		var texts []string
		for side := range c.sides {
			texts = append(texts, c.text(side))
		}
		reading := seqjoin.IndexOptions{Kind: "points", ID: "id", Columns: options.Columns}
		checkSpatialShards(t, random, reading, texts,
			func(split *seqjoin.Split, inputs []seqjoin.Input) iter.Seq2[seqjoin.PointPair, error] {
				options.Options = randomOptions(random, 256)
				if options.KNN == 0 {
					options.Method = pick(random, methods.Names()...)
				}
				options.Split = split
				return seqjoin.Points(t.Context(), options, inputs...)
			})
	})
}

func TestShapeShardsEqualWhole(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		options := pick(random, seqjoin.ShapeOptions{ID: "id"},
			seqjoin.ShapeOptions{Eps: 1}, seqjoin.ShapeOptions{Eps: 80, Unit: "km", ID: "id"})
		var texts []string
		sides := 1 + random.IntN(3)
		if sides < 3 {
			options.KNN = pick(random, 0, 0, 1, 3, 100)
		}
		for side := range sides {
			texts = append(texts, shapeWriter{step: 0.5, json: random.IntN(2) == 0}.file(side, randomShapes(random, 40)))
		}
		reading := seqjoin.IndexOptions{Kind: "shapes", ID: "id"}
		checkSpatialShards(t, random, reading, texts,
			func(split *seqjoin.Split, inputs []seqjoin.Input) iter.Seq2[seqjoin.ShapeMatch, error] {
				options.Options, options.Method = randomOptions(random, 256), pick(random, methods.Names()...)
				if options.Method == pointsOnly || options.KNN > 0 {
					options.Method = ""
				}
				options.Split = split
				return seqjoin.Shapes(t.Context(), options, inputs...)
			})
	})
}

// gridTable returns n points on a grid of whole numbers, so that many lie exactly on a border or at a threshold.
func gridTable(random *rand.Rand, n, side int) string {
	var table strings.Builder
	table.WriteString("x,y\n")
	for range n {
		fmt.Fprintf(&table, "%d,%d\n", random.IntN(side)-side/2, random.IntN(side)-side/2)
	}
	return table.String()
}

func TestSpatialShardsMeetAtTheirBorders(t *testing.T) {
	t.Parallel()
	for seed := range uint64(6) {
		random := rand.New(rand.NewPCG(seed, 0))
		side, knn := pick(random, 12, 60, 200), int(seed%3*2)
		texts := []string{gridTable(random, 1500, side), gridTable(random, 700, side)}[:1+seed%2]
		points, shapes := seqjoin.PointOptions{KNN: knn}, seqjoin.ShapeOptions{KNN: knn}
		if knn == 0 {
			points.Eps, shapes.Eps = new(2.0), 2
		}
		checkManyShards(t, pick(random, 7, 8, 20), texts,
			func(split *seqjoin.Split, inputs []seqjoin.Input) iter.Seq2[seqjoin.PointPair, error] {
				points.Split = split
				return seqjoin.Points(t.Context(), points, inputs...)
			})
		checkManyShards(t, pick(random, 6, 9), texts,
			func(split *seqjoin.Split, inputs []seqjoin.Input) iter.Seq2[seqjoin.ShapeMatch, error] {
				shapes.Split = split
				return seqjoin.Shapes(t.Context(), shapes, inputs...)
			})
	}
}

func checkManyShards[T comparable](
	t *testing.T, count int, texts []string, join func(*seqjoin.Split, []seqjoin.Input) iter.Seq2[T, error],
) {
	t.Helper()
	want := collect(t, join(nil, streams(texts...)))
	if len(want) == 0 {
		t.Fatal("the join finds nothing")
	}
	parts := shardParts(t, count, func(shard *seqjoin.Split) error { return shardFailure(join(shard, streams(texts...))) })
	requireSame(t, "merged results", collect(t, join(seqjoin.Merge(parts...), nil)), want)
}

func TestSpatialShardSortsOnlyItsShare(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	texts := []string{gridTable(random, 20000, 20000), gridTable(random, 20000, 20000)}
	for _, options := range []seqjoin.PointOptions{{Eps: new(20.0)}, {KNN: 2}} {
		var whole, shard seqjoin.Stats
		options.PageSize, options.Stats = 2048, &whole
		collect(t, seqjoin.Points(t.Context(), options, streams(texts...)...))
		options.Split, options.Stats = seqjoin.Shard(3, 8, io.Discard), &shard
		if err := shardFailure(seqjoin.Points(t.Context(), options, streams(texts...)...)); err != nil {
			t.Fatal(err)
		}
		if shard.PagesB == 0 || 4*shard.PagesA > whole.PagesA || 4*shard.PagesB > whole.PagesB {
			t.Errorf("a shard of 8 has %d by %d pages, and the whole %d by %d",
				shard.PagesA, shard.PagesB, whole.PagesA, whole.PagesB)
		}
	}
}
