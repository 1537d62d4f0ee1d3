package seqjoin_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/biogo/biogo/alphabet"
	"github.com/biogo/biogo/seq"
	"github.com/biogo/biogo/seq/linear"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin"
)

// An index holds every name and letter, so equal indexes mean equal joins.
func TestSequencesEqualTheirFASTA(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		var records []seq.Sequence
		var fasta strings.Builder
		for i, length := range rapid.SliceOfN(rapid.SampledFrom([]int{1, 7, 500, 32768, 32769}), 1, 3).Draw(t, "lengths") {
			letters := make([]alphabet.Letter, length)
			for j := range letters {
				letters[j] = alphabet.Letter("ACGTacgtN"[random.IntN(9)])
			}
			name := fmt.Sprint("record", i)
			fmt.Fprintf(&fasta, ">%s\n%s\n", name, alphabet.Letters(letters))
			var record seq.Sequence = linear.NewSeq(name, letters, alphabet.DNA)
			if random.IntN(2) == 0 {
				read := linear.NewQSeq(name, nil, alphabet.DNA, alphabet.Sanger)
				if err := read.AppendLetters(letters...); err != nil {
					t.Fatal(err)
				}
				record = read
			}
			if err := record.SetOffset(random.IntN(21) - 10); err != nil {
				t.Fatal(err)
			}
			records = append(records, record)
		}
		index := func(input seqjoin.Input) string {
			var out bytes.Buffer
			if err := seqjoin.WriteIndex(t.Context(), &out, seqjoin.IndexOptions{Kind: "dna"}, input); err != nil {
				t.Fatal(err)
			}
			return out.String()
		}
		input, want := seqjoin.Sequences("in", records...), index(seqjoin.Stream("in", strings.NewReader(fasta.String())))
		for use := range 2 {
			if index(input) != want {
				t.Fatalf("use %d gives another index than the FASTA", use+1)
			}
		}
	})
}

func TestMatrixGivesTheDistancesOfItsRows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows, cols := rapid.IntRange(2, 8).Draw(t, "rows"), rapid.IntRange(2, 200).Draw(t, "cols")
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		whole := mat.NewDense(rows+1, cols+1, nil)
		whole.Apply(func(int, int, float64) float64 { return float64(random.IntN(100)) }, whole)
		view := whole.Slice(1, rows+1, 1, cols+1)
		var want []float64
		for a := range rows {
			for b := a + 1; b < rows; b++ {
				sum := 0.0
				for c := range cols {
					sum += math.Abs(view.At(a, c) - view.At(b, c))
				}
				want = append(want, sum)
			}
		}
		expect := func(how string, got []float64) {
			if fmt.Sprint(got) != fmt.Sprint(want) {
				t.Fatalf("%s: distances %v, want %v", how, got, want)
			}
		}
		var got []float64
		for pair, err := range seqjoin.Points(t.Context(),
			seqjoin.PointOptions{Metric: "l1", Eps: new(1e6)}, seqjoin.Matrix("m", view)) {
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, pair.Distance)
		}
		expect("points", got)
		options := seqjoin.SeriesOptions{Window: cols, Metric: "l1", Eps: new(1e6)}
		options.Read.Rows = rapid.Bool().Draw(t, "by row")
		if !options.Read.Rows {
			view = view.T()
		}
		got = nil
		for pair, err := range seqjoin.SeriesPairs(t.Context(), options, seqjoin.Matrix("m", view)) {
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, pair.Distance)
		}
		expect("series", got)
	})
}

func TestWrongInputsInMemoryAreNamed(t *testing.T) {
	record := func(name, letters string) seqjoin.Input {
		return seqjoin.Sequences("mine", linear.NewSeq(name, []alphabet.Letter(letters), alphabet.DNA))
	}
	for _, c := range []struct {
		kind  string
		input seqjoin.Input
		want  string
	}{
		{"dna", record("", "ACGT"), "rename the record"},
		{"dna", record("chr 1", "ACGT"), "rename the record"},
		{"dna", record("a", "AC\n>b\nGT"), "at position 2"},
		{"dna", record("a", strings.Repeat("A", 900_000)+" C"), "at position 900000"},
		{"dna", seqjoin.Sequences("mine", (*linear.Seq)(nil)), "record 1 is nil"},
		{"dna", seqjoin.Stream("mine", nil), "the reader is nil"},
		{"points", seqjoin.Matrix("mine", (*mat.Dense)(nil)), "the matrix is nil"},
		{"series", seqjoin.Matrix("mine", nil), "the matrix is nil"},
	} {
		err := seqjoin.WriteIndex(t.Context(), &bytes.Buffer{}, seqjoin.IndexOptions{Kind: c.kind}, c.input)
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), "mine") {
			t.Errorf("got %v, want the input's name and %q", err, c.want)
		}
	}
}
