package sequence_test

import (
	"cmp"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
)

// Each island stands between flanks that share no letter, so its trimmed spans are known exactly.
func TestTrimLeavesTheIslands(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 0))
	const flank = 100
	var target, query []byte
	var want []seqjoin.Region
	for i := range 12 {
		island := slices.Concat([]byte("GTGT"), seqtest.Random(random, 200), []byte("TGTG"))
		copied := slices.Concat(island[:50], seqtest.Mutate(random, island[50:150], 0.02), island[150:])
		want = append(want, seqjoin.Region{
			Reverse: i%2 == 1,
			Target:  seqjoin.Span{Start: int64(len(target) + flank), End: int64(len(target) + flank + len(island))},
			Query:   seqjoin.Span{Start: int64(len(query) + flank), End: int64(len(query) + flank + len(copied))},
		})
		holes := slices.Repeat([]byte("N"), flank)
		if i%2 == 1 {
			copied = seqtest.ReverseComplement(copied)
		}
		target, query = slices.Concat(target, holes, island, holes), slices.Concat(query, holes, copied, holes)
	}
	options := seqjoin.SequenceOptions{Window: 100, Edits: 8, Trim: true, Cigar: seqjoin.CigarEqX}
	equalEnds := regexp.MustCompile(`^\d+=(.*=)?$`)
	var got []seqjoin.Region
	for r, err := range seqjoin.DNA(t.Context(), options,
		seqjoin.Stream("t", seqtest.Source(target).Data), seqjoin.Stream("q", seqtest.Source(query).Data)) {
		if err != nil || !equalEnds.MatchString(r.Cigar) {
			t.Fatalf("%v, %v", r, err)
		}
		got = append(got, seqjoin.Region{
			Reverse: r.Reverse, Target: seqjoin.Span{Start: r.Target.Start, End: r.Target.End},
			Query: seqjoin.Span{Start: r.Query.Start, End: r.Query.End},
		})
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

// Copies that overhang by different amounts change places when they are trimmed.
func TestTrimmedLinesAreSorted(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 0))
	query := seqtest.Random(random, 400)
	var target []byte
	for range 30 {
		target = slices.Concat(target, seqtest.Random(random, 150), seqtest.Mutate(random, query[100+random.IntN(6):300], 0.03))
	}
	var got []seqjoin.Region
	options := seqjoin.SequenceOptions{Window: 100, Edits: 10, Trim: true}
	for r, err := range seqjoin.DNA(t.Context(), options,
		seqjoin.Stream("t", seqtest.Source(target).Data), seqjoin.Stream("q", seqtest.Source(query).Data)) {
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, r)
	}
	inOrder := func(a, b seqjoin.Region) int {
		return cmp.Or(cmp.Compare(a.Query.Start, b.Query.Start), cmp.Compare(a.Target.Start, b.Target.Start))
	}
	if len(got) != 30 || !slices.IsSortedFunc(got, inOrder) {
		t.Errorf("%d lines: %v", len(got), got)
	}
}
