package compare

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin/internal/align"
	"github.com/seqjoin/seqjoin/internal/compare/genomes"
	"github.com/seqjoin/seqjoin/internal/compare/sketch"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
)

var usual = sketch.Screen{MinIdentity: 80, MinAligned: 15}

func setOf(t *testing.T, job *engine.Job, letters ...[]byte) *genomes.Set {
	t.Helper()
	var inputs genomes.Inputs
	for i, one := range letters {
		source := seqtest.Source(one)
		source.Name = fmt.Sprint("g", i)
		inputs.Sources = append(inputs.Sources, source)
	}
	set, err := genomes.Read(t.Context(), job, inputs)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

// marks returns the pairs that the sketches mark, each as its two numbers.
func marks(t *testing.T, job *engine.Job, letters ...[]byte) (pairs [][2]int) {
	t.Helper()
	set := setOf(t, job, letters...)
	byRank := (&Join{Set: set}).byRank()
	err := usual.Mark(t.Context(), job, set, byRank, func(p sketch.Pair) error {
		a, b := byRank[p.Smaller], byRank[p.Larger]
		pairs = append(pairs, [2]int{min(a, b), max(a, b)})
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	slices.SortFunc(pairs, func(x, y [2]int) int { return slices.Compare(x[:], y[:]) })
	return pairs
}

// withPart returns random letters that start with so many of another genome's, changed at the given rate.
func withPart(random *rand.Rand, of []byte, part int, rate float64) []byte {
	return append(seqtest.Mutate(random, of[:part], rate), seqtest.Random(random, len(of)-part)...)
}

func TestSketchesFindVirusesAtTheLeastIdentity(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var letters [][]byte
	var want [][2]int
	for i := range 60 {
		virus := seqtest.Random(random, 1500+1500*(i%2))
		letters = append(letters, virus, seqtest.ReverseComplement(seqtest.Mutate(random, virus, 0.2)))
		want = append(want, [2]int{2 * i, 2*i + 1})
	}
	got := marks(t, seqtest.Job(t), letters...)
	missed := slices.DeleteFunc(slices.Clone(want), func(pair [2]int) bool { return slices.Contains(got, pair) })
	if len(missed) > 0 || len(got) > len(want)+10 {
		t.Errorf("%d pairs are marked for %d, and %v are missed", len(got), len(want), missed)
	}
}

func TestSketchesFindLargeGenomesAtBothThresholds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	genome := seqtest.Random(random, 300_000)
	letters := [][]byte{genome, withPart(random, genome, 45_000, 0.2), seqtest.Random(random, 3_000_000)}
	// A plasmid and a smaller chromosome lie inside the largest genome, whose own sketch has few of their k-mers.
	letters = append(letters, seqtest.Mutate(random, letters[2][5000:8000], 0.2),
		withPart(random, letters[2][100_000:170_000], 14_000, 0.2))
	got := slices.DeleteFunc(marks(t, seqtest.Job(t), letters...), func(pair [2]int) bool { return pair[1] == 3 && pair[0] != 2 })
	if want := [][2]int{{0, 1}, {2, 3}, {2, 4}}; !slices.Equal(got, want) {
		t.Errorf("marked %v, want %v", got, want)
	}
}

func TestMarksDoNotDependOnTheMemory(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 3))
	letters := [][]byte{seqtest.Random(random, 300)}
	for range 29 {
		letters = append(letters, seqtest.Mutate(random, letters[0], 0.02))
	}
	small := seqtest.Job(t)
	small.Memory = 1 << 17
	if got := marks(t, small, letters...); len(slices.Compact(got)) != 30*29/2 || len(got) != 30*29/2 {
		t.Errorf("marked %d pairs of 30 relatives", len(got))
	}
}

func TestATrialGivesUpOnlyDistantPairs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 4))
	genome := seqtest.Random(random, minTrialLetters+50_000)
	distant := withPart(random, genome, 250_000, 0.01)
	for i := range 250_000 { // substitutions alone, which the aligner follows further than indels
		if i > 3000 && random.Float64() < 0.38 {
			distant[i] = "ACGT"[random.IntN(4)]
		}
	}
	// Its conserved genes share more k-mers than a whole genome at 80% does.
	clustered := slices.Clone(genome)
	for i := range clustered {
		if i%1000 >= 40 && random.Float64() < 0.36 {
			clustered[i] = "ACGT"[random.IntN(4)]
		}
	}
	for name, c := range map[string]struct {
		other       []byte
		whole, rows int
	}{
		"distant": {distant, 0, 0}, "nearer, with conserved genes": {clustered, 0, 0},
		"barely related": {withPart(random, genome, 200_000, 0.18), 1, 1},
	} {
		job, samples, whole, rows := seqtest.Job(t), 0, 0, 0
		j := Join{Set: setOf(t, job, genome, c.other), Screen: usual}
		j.Measure = func(ctx context.Context, c *align.Comparison) (float64, int64, []align.Line, error) {
			if c.Query.Held < minTrialLetters {
				samples++
			} else {
				whole++
			}
			lines, _, err := c.Caller(ctx)
			equal, columns := 0, 1
			for _, l := range lines {
				equal, columns = equal+l.Equal, columns+l.Known()
			}
			return float64(100*equal) / float64(columns), 0, lines, err
		}
		job.Warn = func(string) {}
		err := j.Run(t.Context(), job, func(Row) error { rows++; return nil })
		if err != nil || samples != 1 || whole != c.whole || rows != c.rows {
			t.Errorf("%s: %d trials, %d whole alignments and %d rows, %v", name, samples, whole, rows, err)
		}
	}
}
