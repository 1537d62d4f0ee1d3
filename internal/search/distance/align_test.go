package distance

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin/internal/search/pattern"
)

func cigarOf(runs []Run) (cigar []byte) {
	for _, run := range runs {
		cigar = run.AppendTo(cigar)
	}
	return cigar
}

func TestGapsAreFewAndGoLeft(t *testing.T) {
	for _, c := range []struct {
		letters, text string
		edits, exact  int
		want          string
	}{
		{"ACGTTTTCA", "ACGTTTCA", 1, 0, "3=1I5="},
		{"ACGTTTCA", "ACGTTTTCA", 1, 0, "3=1D5="},
		{"GGACTT", "GGCATT", 2, 0, "2=2X2="},
		{"TTTTCGGGG", "TTTTACACGGGG", 3, 0, "4=3D5="},
		{"ACNTR", "ACGTN", 1, 0, "4=1X"},
		{"CCGA", "CCGTTA", 2, 1, "3=2D1="},
	} {
		a := Aligner{Alphabet: pattern.DNA}
		if got := string(cigarOf(a.Align([]byte(c.letters), []byte(c.text), c.edits, c.exact))); got != c.want {
			t.Errorf("%s on %s gives %s, want %s", c.letters, c.text, got, c.want)
		}
	}
}

// naiveCost returns the fewest edits, and the fewest gaps among alignments that have those.
func naiveCost(letters, text []byte) (edits, gaps int) {
	const edit, far = 1 << 20, 1 << 40
	best, inserted := make([]int, len(text)+1), slices.Repeat([]int{far}, len(text)+1)
	for j := range text {
		best[j+1] = (j+1)*edit + 1
	}
	for i, letter := range letters {
		diagonal, deleted := best[0], far
		best[0] = (i+1)*edit + 1
		for j := range text {
			if letter != text[j] {
				diagonal += edit
			}
			inserted[j+1], deleted = min(inserted[j+1], best[j+1]+1)+edit, min(deleted, best[j]+1)+edit
			diagonal, best[j+1] = best[j+1], min(diagonal, inserted[j+1], deleted)
		}
	}
	return best[len(text)] / edit, best[len(text)] % edit
}

func TestAlignmentsCostWhatTheWholeTableDoes(t *testing.T) {
	random, a := rand.New(rand.NewPCG(1, 2)), Aligner{Alphabet: pattern.DNA}
	for trial := range 500 {
		length, alphabet := 1+random.IntN(70), "ACGT"[:2+random.IntN(3)]
		if trial%250 == 0 {
			length, alphabet = 3000, "ACGT"
		}
		var letters, text []byte
		for range length {
			letters = append(letters, alphabet[random.IntN(len(alphabet))])
			if random.IntN(10) == 0 {
				text = append(text, alphabet[random.IntN(len(alphabet))])
			}
			if random.IntN(10) > 0 {
				text = append(text, letters[len(letters)-1])
			}
		}
		edits, gaps := naiveCost(letters, text)
		runs, i, j := a.Align(letters, text, edits, 0), 0, 0
		for _, run := range runs {
			if run.Op == '=' && !slices.Equal(letters[i:i+run.Length], text[j:j+run.Length]) {
				t.Fatalf("%s is wrong for %s on %s", cigarOf(runs), letters, text)
			}
			i, j = i+run.Length*int(flag(run.Op != 'D')), j+run.Length*int(flag(run.Op != 'I'))
			edits, gaps = edits-run.Length*int(flag(run.Op != '=')), gaps-int(flag(run.Op == 'I' || run.Op == 'D'))
		}
		if i != len(letters) || j != len(text) || edits != 0 || gaps != 0 {
			t.Fatalf("%s is not the best for %s on %s", cigarOf(runs), letters, text)
		}
		if length == 3000 && len(a.moves) > traceBytes {
			t.Errorf("the moves take %d bytes, so they were not cut into stripes", len(a.moves))
		}
	}
}
