package seqtest

import (
	"math/rand/v2"
	"testing"
)

func TestEditDistanceStopsAboveItsLimit(t *testing.T) {
	for _, c := range []struct {
		a, b           string
		maxEdits, want int
	}{
		{"ACGT", "ACGT", 0, 0}, {"ACGTAC", "CGTACG", 3, 2}, {"KITTEN", "SITTING", 3, 3}, {"AAAAAA", "CCCCCC", 2, 3},
	} {
		if got := EditDistance([]byte(c.a), []byte(c.b), c.maxEdits, make([]int, len(c.b)+1)); got != c.want {
			t.Errorf("%+v gives %d", c, got)
		}
	}
}

func TestMutateEditsAtItsRate(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	bases := Random(random, 10_000)
	changed := Mutate(random, bases, 0.02)
	if got := EditDistance(bases, changed, 300, make([]int, len(changed)+1)); got < 160 || got > 240 {
		t.Errorf("%d edits, want about 200", got)
	}
}

func TestReverseComplement(t *testing.T) {
	if got := string(ReverseComplement([]byte("AACGT?"))); got != "NACGTT" {
		t.Errorf("got %s", got)
	}
}
