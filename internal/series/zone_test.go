package series

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/collect"
	"github.com/seqjoin/seqjoin/internal/series/metric"
	"github.com/seqjoin/seqjoin/internal/series/samples"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/seqio"
)

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// steppedTable returns walks of few different steps, so that many windows share a key, at a level that strains rounding.
func steppedTable(random *rand.Rand, variables int) string {
	level, step := pick(random, 0, 1e9), pick(random, 1, 0.1)
	at := make([]int, variables)
	lines := []string{strings.Join([]string{"x", "y"}[:variables], ",")}
	for range 60 + random.IntN(200) {
		var cells []string
		for v := range at {
			at[v] = (at[v] + random.IntN(3) - 1) % 4
			cells = append(cells, fmt.Sprint(level+step*float64(at[v])))
		}
		if random.IntN(80) == 0 {
			cells[random.IntN(variables)] = "NaN"
		}
		lines = append(lines, strings.Join(cells, ","))
	}
	return strings.Join(lines, "\n") + "\n"
}

// allPairsOf measures every pair of a join.
func allPairsOf(t *rapid.T, j *Joiner) (pairs []Pair) {
	var a, b page
	for side, p := range []*page{&a, &b} {
		if err := j.readWindows(engine.Side(side), 0, int(j.starts(engine.Side(side))), p); err != nil {
			t.Fatal(err)
		}
	}
	for x := range a.Matching(j.Window) {
		for y := range b.Matching(j.Window) {
			if !j.self || y-x > j.Exclude {
				pairs = append(pairs,
					Pair{A: int64(x), B: int64(y), Distance: j.Metric.Distance(&a.Windows, x, &b.Windows, y, 1e300)})
			}
		}
	}
	return pairs
}

// Inputs this small would be divided by position, so the test hands out the zones itself.
func TestZonesFindEachPairOnce(outer *testing.T) {
	rapid.Check(outer, func(t *rapid.T) {
		ctx, random := outer.Context(), rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		dir := store.NewDir(outer.TempDir())
		defer dir.Close()
		newJob := func(shard engine.Shard) *engine.Job {
			job := &engine.Job{
				Threads: 1 + random.IntN(3), Memory: pick[int64](random, 1, 64<<20),
				PageSize: pick(random, 0, 128, 500), Dir: dir, Warn: func(string) {},
			}
			job.Shard = shard
			return job
		}
		shape := metric.Shape{Window: pick(random, 3, 6, 20), Variables: pick(random, 1, 1, 2), Band: 1}
		var sets []*samples.Set
		for range 1 + random.IntN(2) {
			source := archive.Source{Name: "table", Data: strings.NewReader(steppedTable(random, shape.Variables))}
			sets = append(sets, must(samples.Read(ctx, newJob(engine.Shard{}), seqio.SeriesOptions{}, source)))
		}
		if err := (samples.Shape{Together: shape.Variables > 1}).Apply(ctx, newJob(engine.Shard{}), sets...); err != nil {
			t.Fatal(err)
		}
		a, b := sets[0], sets[len(sets)-1]
		params := Params{Metric: pick(random, metric.Definitions...).New(shape), Window: shape.Window, Exclude: 2}
		want := allPairsOf(t, New(newJob(engine.Shard{}), params, a, b))
		if len(want) == 0 {
			t.Skip("no window can match")
		}
		slices.SortFunc(want, collect.ByDistance)
		params.Eps = want[random.IntN(len(want)/10+1)].Distance
		want = slices.DeleteFunc(want, func(p Pair) bool { return p.Distance > params.Eps })

		found, count := spill.NewSorter(dir, 3, 1<<20, collect.ByDistance), pick(random, 2, 3, 8)
		for index := range count {
			params.Predictor = pick(random, "", "mr", "sorted", "sorted")
			j := New(newJob(engine.Shard{Index: index, Count: count}), params, a, b)
			z, _, err := j.surveyZone(0)
			if err != nil || z == nil {
				t.Fatalf("no zone: %v", err)
			}
			j.setZone(z)
			if err := j.joinWithin(ctx, j.Eps, collect.Within(found, j.Eps)); err != nil {
				t.Fatal(err)
			}
		}
		var got []Pair
		err := found.Drain(ctx, func(p Pair) error {
			got = append(got, p)
			return nil
		})
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("%d pairs, want %d; %v", len(got), len(want), err)
		}
	})
}
