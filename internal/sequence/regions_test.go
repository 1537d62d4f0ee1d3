package sequence_test

import (
	"fmt"
	"io"
	"iter"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
)

type record struct{ name, letters string }

// A dnaJoin is a call of seqjoin.DNA. A self-join has no query.
type dnaJoin struct {
	options       seqjoin.SequenceOptions
	target, query []record
}

func dnaCase(w, k int, target, query []record) dnaJoin {
	return dnaJoin{seqjoin.SequenceOptions{Window: w, Edits: k, Cigar: seqjoin.CigarEqX}, target, query}
}

func (c dnaJoin) regions(t *testing.T) []seqjoin.Region {
	t.Helper()
	var inputs []seqjoin.Input
	for _, records := range [][]record{c.target, c.query} {
		var text strings.Builder
		for _, r := range records {
			fmt.Fprintf(&text, ">%s\n%s\n", r.name, r.letters)
		}
		if records != nil {
			inputs = append(inputs, seqjoin.Stream("test.fa", strings.NewReader(text.String())))
		}
	}
	return collect(t, seqjoin.DNA(t.Context(), c.options, inputs...))
}

func collect(t *testing.T, regions iter.Seq2[seqjoin.Region, error]) (all []seqjoin.Region) {
	t.Helper()
	for region, err := range regions {
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, region)
	}
	return all
}

func requireRegions(t *testing.T, got, want []seqjoin.Region) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Fatalf("got %+v, want %+v", got, want)
	}
}

func randomDNA(seed uint64, n int) string {
	return string(seqtest.Random(rand.New(rand.NewPCG(seed, 1)), n))
}

func otherStrand(letters string) string { return string(seqtest.ReverseComplement([]byte(letters))) }

func TestInvertedCopyHasForwardCoordinates(t *testing.T) {
	left, right := randomDNA(1, 300)+"A", "G"+randomDNA(2, 700)
	target := strings.Repeat("N", 100) + left + "C" + right + strings.Repeat("N", 900)
	query := strings.Repeat("N", 2000) + otherStrand(left+right) + "NNNNNNNNNN"
	got := dnaCase(200, 2, []record{{"t", target}}, []record{{"q", query}}).regions(t)
	requireRegions(t, got, []seqjoin.Region{{
		Target:  seqjoin.Span{Name: "t", Length: 2003, Start: 98, End: 1105},
		Query:   seqjoin.Span{Name: "q", Length: 3012, Start: 1998, End: 3004},
		Reverse: true, Matches: 1002, Columns: 1007, Cigar: "2X301=1D701=2X",
	}})
}

func TestPalindromeMeetsItself(t *testing.T) {
	half := randomDNA(3, 100)
	got := dnaCase(50, 0, []record{{"p", "NN" + half + otherStrand(half) + "N"}}, nil).regions(t)
	requireRegions(t, got, []seqjoin.Region{{
		Target:  seqjoin.Span{Name: "p", Length: 203, Start: 2, End: 127},
		Query:   seqjoin.Span{Name: "p", Length: 203, Start: 77, End: 202},
		Reverse: true, Matches: 125, Columns: 125, Cigar: "125=",
	}})
}

func TestSwappedInputsGiveMirroredRegions(t *testing.T) {
	a, b := seqjoin.File("../../testdata/genomes/pylori-g27.fa"), seqjoin.File("../../testdata/genomes/pylori-sjm180.fa")
	options := seqjoin.SequenceOptions{Window: 100, Edits: 6}
	want := map[seqjoin.Region]bool{}
	for _, r := range collect(t, seqjoin.DNA(t.Context(), options, a, b)) {
		want[seqjoin.Region{Target: r.Query, Query: r.Target, Reverse: r.Reverse}] = true
	}
	got := collect(t, seqjoin.DNA(t.Context(), options, b, a))
	if len(got) != len(want) || len(got) < 10 {
		t.Fatalf("%d regions one way and %d the other", len(want), len(got))
	}
	for _, r := range got {
		if !want[seqjoin.Region{Target: r.Target, Query: r.Query, Reverse: r.Reverse}] {
			t.Errorf("%+v has no mirror", r)
		}
	}
}

func TestRecordsWithoutWindowsChangeNothing(t *testing.T) {
	shared := randomDNA(4, 900)
	clean := dnaCase(100, 3, []record{{"t", shared}}, []record{{"q", shared}})
	noisy := dnaCase(100, 3,
		[]record{{"empty", ""}, {"short", shared[:99]}, {"t", shared}, {"gap", strings.Repeat("N", 3<<20)}},
		[]record{{"gap", strings.Repeat("N", 3<<20)}, {"q", shared}, {"short", shared[1:100]}, {"empty", ""}})
	requireRegions(t, noisy.regions(t), clean.regions(t))
	if got := clean.regions(t); len(got) != 1 || got[0].Cigar != "900=" {
		t.Errorf("got %+v, want one whole match", got)
	}
}

func TestLowComplexityIsComplete(t *testing.T) {
	for name, test := range map[string]struct {
		letters string
		regions int
	}{
		"poly-A":    {strings.Repeat("A", 20000), 1},
		"(AT)n":     {strings.Repeat("AT", 10000), 2},
		"satellite": {strings.Repeat(randomDNA(5, 171), 200), 197},
	} {
		c := dnaCase(500, 5, []record{{"s", test.letters}}, nil)
		c.options.PageSize = 1500
		got := c.regions(t)
		if len(got) != test.regions || got[0].Target.Start != 0 || got[0].Query.End != int64(len(test.letters)) {
			t.Errorf("%s: %d regions, want %d from end to end; the first is %+v", name, len(got), test.regions, got[0])
		}
	}
}

// Long sequences reach what the naive join cannot: several sampling blocks, many buckets, and alignment in legs.
func TestLongCopyIsOneRegionUnderAnySettings(t *testing.T) {
	target := randomDNA(6, 2_500_000)
	var query strings.Builder
	for start := 0; start < len(target); start += 500 {
		part := target[start : start+500]
		query.WriteString(part[:100] + "N" + part[100:250] + part[251:400] + "N" + part[401:])
	}
	c := dnaCase(500, 5, []record{{"t", target}}, []record{{"q", otherStrand(query.String())}})
	want := c.regions(t)
	if len(want) != 1 || want[0].Target.End != 2_500_000 || want[0].Query.Start != 0 || want[0].Columns-want[0].Matches != 15000 {
		t.Fatalf("got %d regions; the first is %v to %v with %d edits",
			len(want), want[0].Target, want[0].Query, want[0].Columns-want[0].Matches)
	}
	c.options.Options = seqjoin.Options{PageSize: 256, Buffer: 7, Memory: 1 << 20}
	if got := c.regions(t); len(got) != 1 || got[0] != want[0] {
		t.Error("small pages and little memory change the result")
	}
}

type endlessN struct{}

func (endlessN) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = 'N'
	}
	return len(p), nil
}

func TestRecordLongerThan32Bits(t *testing.T) {
	if os.Getenv("SEQJOIN_LARGE") == "" {
		t.Skip("writes 2 GB of temporary files; set SEQJOIN_LARGE=1 to run it")
	}
	const gap = 1<<32 + 5
	shared := randomDNA(7, 1000)
	long := io.MultiReader(strings.NewReader(">long\n"+shared),
		io.LimitReader(endlessN{}, gap), strings.NewReader(otherStrand(shared)))
	got := collect(t, seqjoin.DNA(t.Context(), seqjoin.SequenceOptions{}, seqjoin.Stream("long", long)))
	requireRegions(t, got, []seqjoin.Region{{
		Target:  seqjoin.Span{Name: "long", Length: gap + 2000, End: 1000},
		Query:   seqjoin.Span{Name: "long", Length: gap + 2000, Start: gap + 1000, End: gap + 2000},
		Reverse: true, Matches: 1000, Columns: 1000,
	}})
}
