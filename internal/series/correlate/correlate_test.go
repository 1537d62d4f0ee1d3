package correlate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/samples"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/seqio"
)

// traced returns the best pair of two noisy series of n values, of which the first has a gap at row 50.
func traced(t *testing.T, n int, p Params) (best Pair, trace Trace) {
	job := &engine.Job{Threads: 1, Memory: 1 << 30, Dir: store.NewDir(t.TempDir()), Warn: func(string) {}}
	defer job.Dir.Close()
	random, lines := rand.New(rand.NewPCG(1, 2)), []string{"x,y"}
	for range n {
		lines = append(lines, fmt.Sprint(random.NormFloat64(), ",", random.NormFloat64()))
	}
	lines[1+50] = "NaN,1"
	source := archive.Source{Name: "made", Data: strings.NewReader(strings.Join(lines, "\n"))}
	set, err := samples.Read(t.Context(), job, seqio.SeriesOptions{}, source)
	if err != nil {
		t.Fatal(err)
	}
	p.Top, p.MinValue = 1, -1
	ctx := WithObserver(t.Context(), &Observer{Traces: 1, Trace: func(got Trace) { trace = got }})
	if err := Run(ctx, job, p, []*samples.Set{set}, func(got Pair) error { best = got; return nil }); err != nil {
		t.Fatal(err)
	}
	return best, trace
}

func TestTraceHoldsThePairsWindows(t *testing.T) {
	best, trace := traced(t, 300, Params{Window: 10, Lags: 3})
	var values []float64
	sum := 0.0
	for point := range slices.Chunk(slices.Concat(trace.Lines...), 2) {
		values, sum = append(values, point[1]), sum+point[1]
	}
	if len(trace.Lines) != 2 || trace.Lines[1][0] != 60 || best.Lag == 0 || len(values) != int(best.Windows) {
		t.Fatalf("%+v has %d windows in the lines %v", best, len(values), trace.Lines)
	}
	for _, off := range []float64{
		sum/float64(len(values)) - best.Mean, slices.Min(values) - best.Min, slices.Max(values) - best.Max,
		values[len(values)-1] - best.Last,
	} {
		if math.Abs(off) > 1e-11 {
			t.Errorf("the trace is off by %g from %+v", off, best)
		}
	}
}

func TestTraceWithoutAWindowChoosesOneAndStaysShort(t *testing.T) {
	for n, window := range map[int]int{100: 25, 9000: 60} {
		_, trace := traced(t, n, Params{})
		if points := len(slices.Concat(trace.Lines...)) / 2; trace.Window != window || points == 0 || points > 2000 {
			t.Errorf("%d values give %d points, in windows of %d", n, points, trace.Window)
		}
	}
}

func joinerOf(job *engine.Job, p Params, series int, length int64) *Joiner {
	s := &side{Set: &samples.Set{Series: make([]samples.Series, series), MaxLen: length}}
	return &Joiner{Params: p, job: job, sides: [2]*side{s, s}, observer: new(Observer), unit: 1}
}

func TestFloorFollowsTheBestPairs(t *testing.T) {
	c := &collector{Joiner: joinerOf(nil, Params{Top: 10}, 2, 0), floor: -1, paired: [2][]bool{{false}, {false}}}
	var pairs []Pair
	for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(1000) {
		pairs = append(pairs, Pair{Windows: 1, Mean: float64(i) / 1000})
	}
	if floor, err := c.observe(pairs); err != nil || floor < 0.95 || floor > 0.99 || len(c.best) > 20 {
		t.Errorf("the floor is %v, from %d values: %v", floor, len(c.best), err)
	}
}

// fixedMean is a measure whose every pair has one mean.
type fixedMean struct {
	measure
	mean float64
}

func (f fixedMean) result(int, int) (Pair, int64) { return Pair{Windows: 1, Mean: f.mean}, 1 }

func TestLagsOneDecimalApartTie(t *testing.T) {
	for mean, lag := range map[float64]int64{0.500000000001: 0, 0.500000000002: 1} {
		w := &worker{Joiner: joinerOf(new(engine.Job), Params{}, 2, 0), measure: fixedMean{mean: mean}}
		w.cells, w.best = []cell{{0, 1}}, []Pair{{Windows: 1, Mean: 0.5}}
		w.keepBest(&page{end: 1}, &page{first: 1, end: 2}, 1)
		if w.best[0].Lag != lag {
			t.Errorf("%v against 0.5 gives lag %d", mean, w.best[0].Lag)
		}
	}
}

// Pages are large where they can be, and what the threads hold beside them stays within the job's budgets.
func TestPagesFitTheCap(t *testing.T) {
	for _, c := range []struct{ series, length, window, threads, minSeries int }{
		{5000, 2500, 60, 2, 128}, {500, 1250, 0, 16, 32}, {400, 50_000, 5000, 4, 8}, {3, 1e8, 100_000, 8, 1},
	} {
		job := &engine.Job{Threads: c.threads, Memory: 256 << 20}
		j := joinerOf(job, Params{Window: c.window}, c.series, int64(c.length))
		if err := j.layOutPages(); err != nil {
			t.Fatal(err)
		}
		n, pages := j.pageSeries, (c.series+j.pageSeries-1)/j.pageSeries
		stretches := int64(job.Threads * j.stretch * (n*store.SizeOf[terms]() + 6*lanes*8))
		sums := n * n * (store.SizeOf[Pair]() + 5*8)
		isShared := pages*(pages+1)/2 >= job.Threads
		if n < c.minSeries || !isShared || max(stretches, 4*j.frameBytes) > job.Budget() || sums > engine.ThreadBytes {
			t.Errorf("%+v: %d series in %d bytes a page, %d in stretches, %d in sums", c, n, j.frameBytes, stretches, sums)
		}
	}
}

func TestOverlapRoundsUp(t *testing.T) {
	for text, want := range map[string]int64{"": 51, "29%": 30, "100%": 101, "0%": 1, "0": 1, "7": 7, "1.5k": 1500} {
		if overlap, err := ParseOverlap(text); err != nil || overlap.of(101) != want {
			t.Errorf("%q of 101 is %d, want %d: %v", text, overlap.of(101), want, err)
		}
	}
}
