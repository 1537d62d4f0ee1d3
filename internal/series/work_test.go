package series

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/schedule"
	"github.com/seqjoin/seqjoin/internal/series/collect"
	"github.com/seqjoin/seqjoin/internal/series/metric"
	"github.com/seqjoin/seqjoin/internal/series/samples"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/seqio"
)

// work counts what a join did. No filter changes a result, so only these counts show that one has stopped working.
type work struct {
	prepared  int64 // windows whose exact mean and deviation were computed
	walked    int64 // pairs on the diagonals that were walked
	measured  int64 // pairs whose distance was computed
	marked    int64 // entries of the last matrix
	written   int64 // bytes of temporary files, apart from the inputs
	readCalls int64
}

// exceeds reports whether any count is above its limit. A limit of 0 is none.
func (w work) exceeds(limit work) bool {
	above := func(count, limit int64) bool { return limit > 0 && count > limit }
	return above(w.prepared, limit.prepared) || above(w.walked, limit.walked) || above(w.measured, limit.measured) ||
		above(w.marked, limit.marked) || above(w.written, limit.written) || above(w.readCalls, limit.readCalls)
}

// A countingMetric counts the calls of a join on one thread.
type countingMetric struct {
	metric.Metric
	window int
	work
}

func (m *countingMetric) Prepare(w *metric.Windows) {
	if !w.Rough {
		m.prepared += int64(len(w.Values) - m.window + 1)
	}
	m.Metric.Prepare(w)
}

func (m *countingMetric) Distance(a *metric.Windows, i int, b *metric.Windows, j int, limit float64) float64 {
	m.measured++
	return m.Metric.Distance(a, i, b, j, limit)
}

func (m *countingMetric) Walk(ctx context.Context, w *metric.Walk, lo, hi int) {
	for diagonal := lo; diagonal <= hi; diagonal++ {
		m.walked += int64(max(min(w.Rows.Len, w.Cols.Len-diagonal)-max(0, -diagonal), 0))
	}
	m.Metric.Walk(ctx, w, lo, hi)
}

// A countingZnorm is known for what it is, as a metric with correlations.
type countingZnorm struct {
	*countingMetric
	metric.Correlator
}

// ramp returns values that rise by a tenth, so that their windows differ only by rounding.
func ramp(rows int) string {
	var table strings.Builder
	for i := range rows {
		fmt.Fprintln(&table, float64(i)/10)
	}
	return table.String()
}

// bursts returns noise that is by turns quiet and a hundred thousand times as loud.
func bursts(rows int) string {
	random := rand.New(rand.NewPCG(1, 0))
	var table strings.Builder
	for i := range rows {
		fmt.Fprintln(&table, random.NormFloat64()*[]float64{1, 1, 1e5}[i/700%3])
	}
	return table.String()
}

// randomWalks returns a table with a walk in each column. Its first rows come again at the end, so every join has a result.
func randomWalks(seed uint64, rows, columns int) string {
	random, levels := rand.New(rand.NewPCG(seed, 0)), make([]float64, columns)
	var table strings.Builder
	for range rows {
		for i := range levels {
			levels[i] += random.NormFloat64()
			fmt.Fprintf(&table, "%.3f ", levels[i])
		}
		table.WriteByte('\n')
	}
	return table.String() + strings.Join(strings.SplitAfterN(table.String(), "\n", 71)[:70], "")
}

// heartbeats returns a noisy wave whose period drifts, with a bump in every 3000 values.
func heartbeats(rows int) string {
	random, phase := rand.New(rand.NewPCG(1, 0)), 0.0
	var table strings.Builder
	for i := range rows {
		phase += 0.15 + 0.2*float64(i)/float64(rows)
		value := math.Sin(phase) + 0.05*random.NormFloat64()
		if i%3000 >= 2990 {
			value += random.Float64()
		}
		fmt.Fprintf(&table, "%.3f\n", value)
	}
	return table.String()
}

type question func(context.Context, *Joiner, func(Pair) error) error

func askPairs(ctx context.Context, j *Joiner, visit func(Pair) error) error {
	return j.Pairs(ctx, visit)
}

// askPrediction stops before the kernels, which would take long.
func askPrediction(ctx context.Context, j *Joiner, visit func(Pair) error) error {
	found := spill.NewSorter(j.job.Dir, 1, j.job.Budget(), collect.ByPosition)
	_, err := j.predict(ctx, j.job, j.Eps, collect.Within(found, j.Eps))
	return cmp.Or(err, visit(Pair{}))
}

// askTopOfShard finds what a shard exports for the closest pairs.
func askTopOfShard(ctx context.Context, j *Joiner, visit func(Pair) error) error {
	found := spill.NewSorter(j.job.Dir, 1, j.job.Budget(), collect.ByDistance)
	return cmp.Or(j.findClosest(ctx, 5, found), found.Drain(ctx, visit))
}

func ask(method func(*Joiner, context.Context, int, func(Pair) error) error, n int) question {
	return func(ctx context.Context, j *Joiner, visit func(Pair) error) error { return method(j, ctx, n, visit) }
}

// A workCase is a join, and limits that lie a little above the work that it takes.
type workCase struct {
	name   string
	inputs []string
	metric string
	Params
	job       engine.Job
	question  question
	predictor engine.Names
	limit     work
}

func (c workCase) run(t *testing.T) (work, engine.Names) {
	job := &c.job
	job.Threads, job.Dir, job.Warn = 1, store.NewDir(t.TempDir()), func(string) {}
	defer job.Dir.Close()
	if job.Memory == 0 {
		job.Memory = 256 << 20
	}
	var sets []*samples.Set
	for _, table := range c.inputs {
		source := archive.Source{Name: "table", Data: strings.NewReader(table)}
		sets = append(sets, must(samples.Read(t.Context(), job, seqio.SeriesOptions{}, source)))
	}
	counter := &countingMetric{Metric: metric.Find(c.metric).New(metric.Shape{Window: c.Window, Variables: 1}), window: c.Window}
	c.Metric, c.Exclude = counter, c.Window/4
	if correlator, ok := counter.Metric.(metric.Correlator); ok {
		c.Metric = countingZnorm{counter, correlator}
	}
	_, inputBytes := job.Dir.Traffic()
	results := 0
	err := c.question(t.Context(), New(job, c.Params, sets[0], sets[len(sets)-1]), func(Pair) error {
		results++
		return nil
	})
	if err != nil || results == 0 {
		t.Fatalf("%d results; %v", results, err)
	}
	_, written := job.Dir.Traffic()
	counter.marked, counter.written, counter.readCalls = int64(job.Stats.Marked), written-inputBytes, job.Dir.ReadCalls()
	return counter.work, job.Stats.Predictor
}

// Sorting would not separate windows that are all alike, so such a shard keeps its share by position.
func TestNearPairsCountAgainstZones(t *testing.T) {
	for eps, wantZone := range map[float64]bool{0.4: true, 4: false} {
		c := workCase{
			inputs: []string{randomWalks(3, 80_000, 1)}, Params: Params{Window: 16, Eps: eps},
			job: engine.Job{Exchange: engine.Exchange{Shard: engine.Shard{Count: 4}}},
		}
		c.question = func(_ context.Context, j *Joiner, visit func(Pair) error) error {
			err := j.chooseZone(0)
			if (j.zone != nil) != wantZone {
				t.Errorf("eps %v: got the zone %v", eps, j.zone != nil)
			}
			return cmp.Or(err, visit(Pair{}))
		}
		c.run(t)
	}
}

// promisedOr returns the first limit where the walk makes promises, as all but that of NEON does.
func promisedOr(with, without int64) int64 {
	if simd.ScreensCores() {
		return with
	}
	return without
}

func TestFiltersSaveWork(t *testing.T) {
	short := []string{randomWalks(1, 8000, 1)}
	medium, long := []string{randomWalks(2, 30_000, 1)}, []string{randomWalks(3, 80_000, 1)}
	pattern := strings.Join(strings.SplitAfter(long[0], "\n")[500:564], "")
	ties := strings.Repeat("5\n", 15_000)
	smallPages, noThreshold := engine.Job{PageSize: 2048}, math.Inf(1)
	for _, c := range []workCase{
		{
			name: "boxes of features", inputs: short, metric: "l2", Params: Params{Window: 32, Eps: 5}, job: smallPages,
			question: askPairs, predictor: "mr", limit: work{walked: 15_000_000, measured: 75, marked: 250},
		},
		{
			name: "lag", inputs: short, Params: Params{Window: 32, Eps: 2, Lag: Lag{Set: true, Max: 40}}, job: smallPages,
			question: askPairs, predictor: "mr", limit: work{walked: 300_000, marked: 73},
		},
		{
			name: "lag too short to sort", inputs: long, Params: Params{Window: 32, Eps: 1.5, Lag: Lag{Set: true, Max: 40}},
			job: engine.Job{PageSize: 1 << 20}, question: askPairs, predictor: "mr", limit: work{walked: 3_000_000},
		},
		{
			name: "too short to sort", inputs: short, Params: Params{Window: 32, Eps: 1},
			question: askPairs, predictor: "mr", limit: work{prepared: 9300, measured: 66},
		},
		{
			name: "sorted features", inputs: long, Params: Params{Window: 40, Eps: 0.7},
			question: askPairs, predictor: "sorted", limit: work{prepared: 180_000, measured: 38_000},
		},
		{
			name: "too loose to sort", inputs: long, Params: Params{Window: 64, Eps: 8},
			question: askPrediction, predictor: "mr", limit: work{measured: 1},
		},
		{
			name: "long windows", inputs: short, Params: Params{Window: 1000, Eps: 20},
			question: askPairs, predictor: "mr", limit: work{marked: 2},
		},
		{
			name: "few candidates", inputs: medium, Params: Params{Window: 16, Eps: 0.4, Predictor: "sorted"},
			job:      engine.Job{PageSize: 1 << 14, Schedule: schedule.Options{Buffer: 2}},
			question: askPairs, predictor: "sorted", limit: work{marked: 2},
		},
		{
			name: "leading features in 16 bits", inputs: short, Params: Params{Window: 16, Eps: 0.3, Predictor: "sorted"},
			job: engine.Job{Memory: 16 << 10}, question: askPairs, predictor: "sorted", limit: work{written: 390_000},
		},
		{
			name: "all features in 16 bits", inputs: short, Params: Params{Window: 16, Eps: 0.9, Predictor: "sorted"},
			job: engine.Job{Memory: 16 << 10}, question: askPairs,
			predictor: "sorted", limit: work{measured: 3300, written: 740_000},
		},
		{
			name: "pattern", inputs: []string{pattern, long[0]}, Params: Params{Window: 64, Eps: 1},
			question: askPairs, predictor: "mr", limit: work{prepared: 2},
		},
		{
			name: "shard by position", inputs: short, Params: Params{Window: 32, Eps: 1.5},
			job:      engine.Job{PageSize: 2048, Exchange: engine.Exchange{Shard: engine.Shard{Count: 4}}},
			question: askPairs, predictor: "mr", limit: work{walked: 9_300_000, marked: 160},
		},
		{
			name: "shard by zone", inputs: long, Params: Params{Window: 16, Eps: 0.4},
			job:      engine.Job{Exchange: engine.Exchange{Shard: engine.Shard{Index: 1, Count: 4}}},
			question: askPairs, predictor: "sorted", limit: work{written: 1_900_000},
		},
		{
			name: "top of a zone", inputs: long, Params: Params{Window: 16, Eps: noThreshold},
			job:      engine.Job{Exchange: engine.Exchange{Shard: engine.Shard{Index: 1, Count: 4}}},
			question: askTopOfShard, predictor: "sorted", limit: work{written: 1_900_000},
		},
		{
			name:   "per pair skips a series with itself",
			inputs: []string{randomWalks(5, 2000, 2)}, Params: Params{Window: 32, Eps: 3},
			question: ask((*Joiner).PerPair, 5), predictor: "mr", limit: work{walked: 4_800_000},
		},
		{
			name: "top", inputs: long, Params: Params{Window: 32, Eps: noThreshold},
			question: ask((*Joiner).Top, 5), predictor: "sorted", limit: work{measured: 57_000, readCalls: 420},
		},
		{
			name: "top of few pages", inputs: short, metric: "l2", Params: Params{Window: 32, Eps: noThreshold},
			question: ask((*Joiner).Top, 5), predictor: "mr", limit: work{measured: 6100},
		},
		{
			name: "per pair", inputs: []string{randomWalks(4, 4000, 20)}, Params: Params{Window: 32, Eps: noThreshold},
			question: ask((*Joiner).PerPair, 5), predictor: "sorted", limit: work{measured: 50_000, readCalls: 410},
		},
		{
			name: "profile by walking", inputs: short, Params: Params{Window: 32, Eps: noThreshold},
			question: ask((*Joiner).Profile, 1), predictor: "mr",
			limit: work{walked: 39_000_000, measured: 86_000, readCalls: 12},
		},
		{
			name: "profile by sorting", inputs: short, Params: Params{Window: 128, Eps: noThreshold, Predictor: "sorted"},
			question: ask((*Joiner).Profile, 1), predictor: "sorted", limit: work{measured: 340_000},
		},
		{
			name: "profile by promises", inputs: []string{heartbeats(20_000)}, Params: Params{Window: 64, Eps: noThreshold},
			question: ask((*Joiner).Profile, 1), predictor: "mr", limit: work{measured: promisedOr(46_000, 80_000)},
		},
		{
			name: "profile of bursts", inputs: []string{bursts(6000)}, metric: "l2", Params: Params{Window: 32, Eps: noThreshold},
			question: ask((*Joiner).Profile, 1), predictor: "mr", limit: work{measured: 900_000},
		},
		{
			name: "profile of copies", inputs: []string{ramp(15_000)}, Params: Params{Window: 64, Eps: noThreshold},
			question: ask((*Joiner).Profile, 1), predictor: "mr", limit: work{measured: 650_000},
		},
		{
			name: "profile of ties", inputs: []string{ties}, metric: "l2", Params: Params{Window: 64, Eps: noThreshold},
			question: ask((*Joiner).Profile, 1), predictor: "mr", limit: work{walked: 60_000_000, measured: 65_000},
		},
		{
			name: "top of ties", inputs: []string{ties}, metric: "l2", Params: Params{Window: 64, Eps: noThreshold},
			question: ask((*Joiner).Top, 5), predictor: "mr", limit: work{walked: 9_000_000, measured: 1000},
		},
		{
			name: "discords", inputs: []string{heartbeats(20_000)}, Params: Params{Window: 64, Eps: noThreshold}, job: smallPages,
			question: ask((*Joiner).Discords, 3), predictor: "mr", limit: work{prepared: 200_000, walked: 4_600_000},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			got, predictor := c.run(t)
			if got.exceeds(c.limit) || predictor != c.predictor {
				t.Errorf("%s took %+v, want %s within %+v", predictor, got, c.predictor, c.limit)
			}
		})
	}
}
