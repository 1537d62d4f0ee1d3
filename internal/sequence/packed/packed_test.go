package packed

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
)

// similarSeqs returns two DNA sequences that differ at their first letter, and at random after it.
func similarSeqs(random *rand.Rand) (a, b *Seq) {
	first, second := []byte{'A'}, []byte{'C'}
	for rate := 2 + random.IntN(20); min(len(first), len(second)) < 64; {
		letter, edit := "ACGT"[random.IntN(4)], random.IntN(rate)
		if edit != 0 {
			first = append(first, letter)
		}
		if edit != 1 {
			second = append(second, letter)
		}
	}
	pack := func(text []byte) *Seq {
		seq := new(Seq)
		seq.Reset(DNA, 64, 64)
		DNA.Pack(seq.Codes, make([]byte, 16), text[:64], false)
		return seq
	}
	return pack(first), pack(second)
}

func TestReachInWordEqualsFront(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for range 100 {
			pair, front := NewPair(similarSeqs(random)), NewFront(2)
			front.Start(&pair, 0, 0, ShortReach)
			wantOne, wantTwo := front.Advance(1), front.Advance(2)
			if one, two := pair.ReachInWord(0, 0); min(one, ShortReach) != wantOne || min(two, ShortReach) != wantTwo {
				t.Fatalf("one word gives %d and %d, want %d and %d", one, two, wantOne, wantTwo)
			}
		}
	})
}

func TestFrontBoundIsNeverBelowFront(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		const size, edits = 2048, 40
		unit := changedArray(random, []byte("ACGT")[:1+random.IntN(4)], "ACGT", 1+random.IntN(size))
		var seqs [2]Seq
		for side := range seqs {
			seqs[side].Reset(DNA, size, 64)
			DNA.Pack(seqs[side].Codes, make([]byte, size), changedArray(random, unit, "ACGT", size), false)
		}
		pair, front, bound := NewPair(&seqs[0], &seqs[1]), NewFront(edits), FrontBound{MaxShift: edits}
		limit := edits + random.IntN(size-3*edits)
		reach, atMost := front.Start(&pair, edits, edits, limit), bound.Start(&pair, edits, edits, limit)
		for spent := 1; spent <= edits && reach <= atMost; spent++ {
			reach, atMost = front.Advance(spent), bound.Advance(spent)
		}
		if fromAnyShift := bound.Reach(&pair, edits, edits, limit, edits); reach > min(atMost, fromAnyShift) || atMost > limit {
			t.Fatalf("the front reaches %d, and its bounds are %d and %d", reach, atMost, fromAnyShift)
		}
	})
}
