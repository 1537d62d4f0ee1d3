package wavefront_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
	"github.com/seqjoin/seqjoin/internal/sequence/wavefront"
)

func spanOf(t *testing.T, bases []byte, mirrored bool) wavefront.Span {
	if mirrored {
		bases = seqtest.ReverseComplement(bases)
	}
	c, err := collection.Read(t.Context(), seqtest.Job(t), seqtest.Source(bases), collection.Options{Alphabet: packed.DNA})
	if err != nil {
		t.Fatal(err)
	}
	return wavefront.Span{File: c.File, End: int64(len(bases)), Mirrored: mirrored}
}

func editDistance(a, b []byte) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		corner := row[0]
		row[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				corner++
			}
			corner, row[j+1] = row[j+1], min(corner, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

// checkColumns fails unless aligned is a true alignment of all of a with all of b.
func checkColumns(t *testing.T, aligned pairwise.Alignment, a, b []byte) {
	t.Helper()
	for run := range aligned.Runs {
		for range run.Longer() {
			if (run.Op == pairwise.Equal || run.Op == pairwise.Mismatch) && (a[0] == b[0]) != (run.Op == pairwise.Equal) {
				t.Fatalf("%c pairs %c with %c", run.Op, a[0], b[0])
			}
			if run.Op != pairwise.Insertion {
				a = a[1:]
			}
			if run.Op != pairwise.Deletion {
				b = b[1:]
			}
		}
	}
	if len(a)+len(b) > 0 {
		t.Fatalf("%d and %d letters are left over", len(a), len(b))
	}
}

func TestAlignmentIsOptimal(t *testing.T) {
	var aligner wavefront.Aligner
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		a := seqtest.Random(random, 1+random.IntN(400))
		b := seqtest.Mutate(random, a, 0.2*random.Float64())
		aligned, err := aligner.Align(t.Context(), spanOf(t, a, false), spanOf(t, b, seed%2 == 1), 400)
		if err != nil {
			t.Fatal(err)
		}
		checkColumns(t, aligned, a, b)
		if _, equal, columns := aligned.Describe(pairwise.NoCigar); columns-equal != editDistance(a, b) {
			t.Fatalf("seed %d: %d edits, want %d", seed, columns-equal, editDistance(a, b))
		}
	}
}

func TestAlignmentLongerThanMemory(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	a := seqtest.Random(random, 2_500_000)
	b := seqtest.Mutate(random, a, 0.001)
	aligned, err := new(wavefront.Aligner).Align(t.Context(), spanOf(t, a, false), spanOf(t, b, true), 30)
	if err != nil {
		t.Fatal(err)
	}
	checkColumns(t, aligned, a, b)
	if _, equal, columns := aligned.Describe(pairwise.NoCigar); columns-equal > 2700 {
		t.Fatalf("%d edits, where about 2,500 were made", columns-equal)
	}
}

// The letters of a long alignment are read again when it is described.
func TestLaterFailureToReadIsReported(t *testing.T) {
	var aligner wavefront.Aligner
	span := spanOf(t, seqtest.Random(rand.New(rand.NewPCG(2, 0)), 1_100_000), false)
	aligned, err := aligner.Align(t.Context(), span, span, 30)
	if err != nil {
		t.Fatal(err)
	}
	_ = span.File.Codes.Close()
	aligned.Describe(pairwise.NoCigar)
	if aligner.Err() == nil {
		t.Error("no error")
	}
}

// fewestGaps returns the least edits of any alignment, and the least gaps of those that have them.
func fewestGaps(a, b []byte) (edits, gaps int) {
	const edit, never = 1 << 16, 1 << 40
	type cell struct{ best, deleting, inserting int }
	above := make([]cell, len(b)+1)
	for i := range len(a) + 1 {
		row := make([]cell, len(b)+1)
		for j := range row {
			c := cell{never * min(i+j, 1), never, never}
			if i > 0 {
				c.deleting = min(above[j].deleting, above[j].best+1) + edit
			}
			if j > 0 {
				c.inserting = min(row[j-1].inserting, row[j-1].best+1) + edit
			}
			if i > 0 && j > 0 {
				c.best = above[j-1].best + edit*min(int(a[i-1]^b[j-1]), 1)
			}
			c.best = min(c.best, c.deleting, c.inserting)
			row[j] = c
		}
		above = row
	}
	return above[len(b)].best / edit, above[len(b)].best % edit
}

// repetitive returns bases with short tandem repeats, and a copy with substitutions and indels of up to 6.
func repetitive(random *rand.Rand) (a, b []byte) {
	for len(a) < 250 {
		a = append(a, seqtest.Random(random, random.IntN(40))...)
		a = append(a, bytes.Repeat(seqtest.Random(random, 1+random.IntN(3)), random.IntN(16))...)
	}
	b = seqtest.Mutate(random, a, 0.02)
	for range 3 {
		at, n := random.IntN(len(b)-6), 1+random.IntN(6)
		if random.IntN(2) == 0 {
			b = slices.Delete(b, at, at+n)
		} else {
			b = slices.Insert(b, at, seqtest.Random(random, n)...)
		}
	}
	return a, b
}

func TestGapsAreFewestAndLeftmost(t *testing.T) {
	var aligner wavefront.Aligner
	for seed := range uint64(100) {
		a, b := repetitive(rand.New(rand.NewPCG(seed, 1)))
		aligned, err := aligner.Align(t.Context(), spanOf(t, a, false), spanOf(t, b, seed%2 == 1), 400)
		if err != nil {
			t.Fatal(err)
		}
		checkColumns(t, aligned, a, b)
		cigar, equal, columns := aligned.Describe(pairwise.CigarEqX)
		gaps := 0
		for run := range aligned.Runs {
			if run.Op == pairwise.Equal || run.Op == pairwise.Mismatch {
				continue
			}
			gaps++
			x, y, movedX, movedY := run.T0, run.Q0, run.T1, run.Q1
			if min(x, y) > 0 && (a[x-1] != b[y-1] || a[movedX-1] == b[movedY-1]) {
				t.Errorf("seed %d: the gap at %d of %s can move left", seed, x, cigar)
			}
		}
		if wantEdits, wantGaps := fewestGaps(a, b); columns-equal != wantEdits || gaps != wantGaps {
			t.Errorf("seed %d: %s, want %d edits in %d gaps", seed, cigar, wantEdits, wantGaps)
		}
	}
}
