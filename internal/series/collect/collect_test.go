package collect

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

func newJob(t *testing.T) *engine.Job {
	job := &engine.Job{Threads: 2, Memory: 64 << 20, Dir: store.NewDir(t.TempDir())}
	t.Cleanup(job.Dir.Close)
	return job
}

func drain[T comparable](t *testing.T, sorter *spill.Sorter[T]) (all []T) {
	t.Helper()
	err := sorter.Drain(t.Context(), func(item T) error {
		all = append(all, item)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

// shuffledPairs returns every pair of n windows a side. Their distances have many ties.
func shuffledPairs(n int64) (pairs []Pair) {
	random := rand.New(rand.NewPCG(1, 0))
	for i := range n * n {
		pairs = append(pairs, Pair{i / n, i % n, float64(1 + random.IntN(int(n*n/4)))})
	}
	random.Shuffle(len(pairs), func(i, j int) { pairs[i], pairs[j] = pairs[j], pairs[i] })
	return pairs
}

// offer hands the pairs to the collectors in turn, as kernels would, and returns how many were within their limits.
func offer(pairs []Pair, collectors ...Collector) (added int) {
	for i, p := range pairs {
		if c := collectors[i%len(collectors)]; p.Distance <= c.Limit(p.A, p.B) {
			c.Add(p)
			added++
		}
	}
	return added
}

func TestUpToLeavesOutLaterTies(t *testing.T) {
	job := newJob(t)
	found := spill.NewSorter(job.Dir, 1, job.Budget(), ByPosition)
	offer([]Pair{{1, 1, 2}, {5, 5, 2}, {5, 6, 2}, {9, 9, 1}, {0, 0, 3}}, UpTo(found, Pair{5, 5, 2})(0))
	if got, want := drain(t, found), []Pair{{1, 1, 2}, {5, 5, 2}, {9, 9, 1}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if exact := UpTo(found, Pair{5, 5, 0})(0); exact.Limit(5, 5) != 0 || exact.Limit(5, 6) >= 0 {
		t.Error("at a bound of 0, only the pairs up to the bound's position are worth measuring")
	}
}

func TestRoundKeepsWhatTopTakesAndLittleElse(t *testing.T) {
	const n, window = 5, 4
	pairs := shuffledPairs(150)
	var want []Pair
	for _, p := range slices.SortedFunc(slices.Values(pairs), ByDistance) {
		overlaps := func(q Pair) bool { return max(p.A-q.A, q.A-p.A, p.B-q.B, q.B-p.B) < window }
		if len(want) < n && !slices.ContainsFunc(want, overlaps) {
			want = append(want, p)
		}
	}
	top := NewTop(n, window)
	round := top.NewRound(newJob(t))
	if added := offer(pairs, round.NewCollector(0), round.NewCollector(1)); added > len(pairs)/20 {
		t.Errorf("%d of %d pairs were within the bound, which should fall early", added, len(pairs))
	}
	gathered := round.Gather()
	if got := slices.DeleteFunc(gathered, func(p Pair) bool { return !top.Take(p) }); !slices.Equal(got, want) {
		t.Errorf("took %v, want %v", got, want)
	}
	if next := top.NewRound(newJob(t)).NewCollector(0); next.Limit(want[0].A+window-1, want[0].B) >= 0 {
		t.Error("the next round wants a pair that overlaps one taken")
	}
}

func TestPerPairKeepsTheClosestOfEachTwoSeries(t *testing.T) {
	const n, seriesLen = 7, 5
	finder := func(position int64) (int, int64, int64) {
		number := position / seriesLen
		return int(number), number * seriesLen, (number + 1) * seriesLen
	}
	closest := func(pairs []Pair) (kept []Pair) {
		seen := map[[2]int64]bool{}
		for _, p := range slices.SortedFunc(slices.Values(pairs), ByDistance) {
			if key := [2]int64{p.A / seriesLen, p.B / seriesLen}; key[0] != key[1] && !seen[key] {
				seen[key], kept = true, append(kept, p)
			}
		}
		return kept[:n]
	}
	job, finders, pairs := newJob(t), [2]SeriesFinder{finder, finder}, shuffledPairs(150)
	found := spill.NewSorter(job.Dir, job.Threads, job.Budget(), BySeries(finders))
	perPair := NewPerPair(job, finders, true, n, math.Inf(1), found)
	if added := offer(pairs, perPair.Collector(0), perPair.Collector(1)); added > len(pairs)/20 {
		t.Errorf("%d of %d pairs were within the bound, which should fall early", added, len(pairs))
	}
	if err := perPair.Flush(); err != nil {
		t.Fatal(err)
	}
	if got, want := closest(drain(t, found)), closest(pairs); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPerPairWantsNothingBeyondItsBestOfTwoSeries(t *testing.T) {
	job, whole := newJob(t), func(int64) (int, int64, int64) { return 0, 0, 100 }
	found := spill.NewSorter(job.Dir, job.Threads, job.Budget(), ByDistance)
	c := NewPerPair(job, [2]SeriesFinder{whole, whole}, false, 10, math.Inf(1), found).Collector(0)
	c.Add(Pair{1, 2, 3})
	if reach := c.Reach(50, 60); reach != 3 {
		t.Errorf("the reach is %v, want 3", reach)
	}
}

func TestNearestKeepsTheClosestOfEachWindow(t *testing.T) {
	const first, end, k = 10, 20, 3
	pairs := shuffledPairs(30)
	var nearest Nearest
	nearest.Reset(first, end, k)
	for position := range int64(end - first) {
		nearest.Admit(first + position)
	}
	offer(slices.Concat(pairs, pairs), &nearest)
	slices.SortFunc(pairs, ByNearness)
	for position := int64(first); position < end; position++ {
		want := pairs[30*position:][:k]
		if got := nearest.AppendPairs(nil, position); !slices.Equal(got, want) || nearest.Bound(position) != want[k-1].Distance {
			t.Errorf("got %v within %v, want %v", got, nearest.Bound(position), want)
		}
	}
	nearest.Floor = math.Inf(1)
	if nearest.Bound(end) >= 0 || nearest.Bound(first) >= 0 {
		t.Error("a window outside the range, or below the floor, still wants neighbours")
	}
}

func TestNearestSkipsLaterTiesAtZero(t *testing.T) {
	nearest := Nearest{Mutual: true}
	nearest.Reset(0, 10, 1)
	nearest.Admit(2)
	nearest.Add(Pair{A: 6, B: 2})
	if earlier, later := nearest.Limit(2, 5), nearest.Limit(2, 7); earlier != 0 || later >= 0 {
		t.Errorf("the limits are %v before the neighbour and %v after it", earlier, later)
	}
}

func TestLinkUnitesPairsThatTouch(t *testing.T) {
	picture := []string{
		"3.5...1",
		"4.4....",
		".2...7.",
		".......",
		".....89",
	}
	job := newJob(t)
	pairs := spill.NewSorter(job.Dir, 1, job.Budget(), ByPosition)
	for a, row := range picture {
		for b, cell := range row {
			if cell != '.' {
				pairs.Writer(0).Add(Pair{int64(a), int64(b), float64(cell - '0')})
			}
		}
	}
	regions, err := Link(t.Context(), job, pairs)
	if err != nil {
		t.Fatal(err)
	}
	want := []Region{
		{FirstA: 0, LastA: 2, FirstB: 0, LastB: 2, Best: Pair{2, 1, 2}, Pairs: 5},
		{FirstA: 0, LastA: 0, FirstB: 6, LastB: 6, Best: Pair{0, 6, 1}, Pairs: 1},
		{FirstA: 2, LastA: 2, FirstB: 5, LastB: 5, Best: Pair{2, 5, 7}, Pairs: 1},
		{FirstA: 4, LastA: 4, FirstB: 5, LastB: 6, Best: Pair{4, 5, 8}, Pairs: 2},
	}
	if got := drain(t, regions); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
