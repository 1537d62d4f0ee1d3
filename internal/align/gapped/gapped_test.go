package gapped

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

func alignerOf(t *testing.T, target, query []byte) *Aligner {
	t.Helper()
	reading := collection.Options{Alphabet: packed.DNA, Window: 1}
	sources := []archive.Source{seqtest.Source(target), seqtest.Source(query)}
	sides, err := collection.ReadAll(t.Context(), seqtest.Job(t), sources, [2]collection.Options{reading, reading})
	if err != nil {
		t.Fatal(err)
	}
	a := new(Aligner)
	a.Use(sides[0].File, sides[1].File)
	return a
}

func naivePair(a, b byte) int {
	switch pair := string([]byte{min(a, b), max(a, b)}); {
	case a == 'N' || b == 'N':
		return unknown
	case a == b:
		return Match
	case pair == "AG" || pair == "CT":
		return transition
	}
	return transversion
}

// naiveBest tries every length of gap before every cell.
func naiveBest(target, query []byte) int {
	best := make([][]int, len(target)+1)
	for i := range best {
		best[i] = make([]int, len(query)+1)
		for j := range best[i] {
			if i+j == 0 {
				continue
			}
			score := -1 << 30
			if i > 0 && j > 0 {
				score = best[i-1][j-1] + naivePair(target[i-1], query[j-1])
			}
			for n := 1; n <= i; n++ {
				score = max(score, best[i-n][j]-GapCost(n))
			}
			for n := 1; n <= j; n++ {
				score = max(score, best[i][j-n]-GapCost(n))
			}
			best[i][j] = score
		}
	}
	return best[len(target)][len(query)]
}

// naiveScore counts the gaps at both ends too.
func naiveScore(found path, target, query []byte) (score int) {
	last := block{}
	for _, b := range append(slices.Clone(found), block{T: len(target), Q: len(query), Len: 0}) {
		for _, letters := range []int{b.T - last.TEnd(), b.Q - last.QEnd()} {
			if letters > 0 {
				score -= GapCost(letters)
			}
		}
		for i := range b.Len {
			score += naivePair(target[b.T+i], query[b.Q+i])
		}
		last = b
	}
	return score
}

// relatives differ by a tenth, one indel of up to 60 letters and a hole.
func relatives(random *rand.Rand) (target, query []byte) {
	target = seqtest.Random(random, 20+random.IntN(120))
	query = seqtest.Mutate(random, target, 0.1)
	query = slices.Insert(query, random.IntN(len(query)), seqtest.Random(random, random.IntN(60))...)
	query[random.IntN(len(query))] = 'N'
	if random.IntN(2) == 0 {
		return query, target
	}
	return target, query
}

func TestBridgeScoresAsTheFullTable(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 200 {
		target, query := relatives(random)
		found := alignerOf(t, target, query).Bridge(nil, box{T0: 0, T1: len(target), Q0: 0, Q1: len(query)})
		if got, want := naiveScore(found, target, query), naiveBest(target, query); got != want {
			t.Fatalf("%s against %s: %v scores %d, want %d", target, query, found, got, want)
		}
	}
}

func TestTheReverseStrandIsNegative(t *testing.T) {
	target, query := relatives(rand.New(rand.NewPCG(2, 0)))
	forward := alignerOf(t, target, query).Bridge(nil, box{T0: 0, T1: len(target), Q0: 0, Q1: len(query)})
	reverse := alignerOf(t, target, seqtest.ReverseComplement(query)).Bridge(nil, box{T1: len(target), Q0: -len(query)})
	for i := range reverse {
		reverse[i].Q += len(query)
	}
	if !slices.Equal(forward, reverse) {
		t.Errorf("got %v, want %v", reverse, forward)
	}
}

func TestTallyCountsWhatThePathSpells(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 0))
	for range 50 {
		target, query := relatives(random)
		head, tail := []byte("ACGTTGCA"), []byte("GGATCCAT")
		target, query = slices.Concat(head, target, tail), slices.Concat(head, query, tail)
		a := alignerOf(t, target, query)
		first, last := block{Len: 8}, block{T: len(target) - 8, Q: len(query) - 8, Len: 8}
		found := pairwise.LeftAlign(a, a.Bridge(path{first}, pairwise.Between(first, last)).Add(last), true)
		tally := a.Tally(found)
		want := naiveScore(found, target, query)
		if tally.Score != want || 2*(tally.Equal+tally.Unequal)+tally.GapLetters != len(target)+len(query) {
			t.Fatalf("%s against %s: got %+v, want the score %d", target, query, tally, want)
		}
	}
}
