package seqjoin_test

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin"
)

func randomDNA(seed uint64, n int) string {
	e := evolver{Rand: rand.New(rand.NewPCG(seed, 1)), alphabet: "ACGT"}
	return string(e.fresh(n))
}

func otherStrand(letters string) string { return string(reverseComplement([]byte(letters))) }

func dnaCase(w, k int, target, query []record) sequenceCase {
	return sequenceCase{options: seqjoin.SequenceOptions{Window: w, Edits: k, Cigar: seqjoin.CigarEqX}, target: target, query: query}
}

func TestInvertedCopyHasForwardCoordinates(t *testing.T) {
	left, right := randomDNA(1, 300)+"A", "G"+randomDNA(2, 700)
	target := strings.Repeat("N", 100) + left + "C" + right + strings.Repeat("N", 900)
	query := strings.Repeat("N", 2000) + otherStrand(left+right) + "NNNNNNNNNN"
	got := dnaCase(200, 2, []record{{"t", target}}, []record{{"q", query}}).regions(t)
	requireSame(t, "regions", got, []seqjoin.Region{{
		Target: seqjoin.Span{Name: "t", Length: 2003, Start: 98, End: 1105}, Query: seqjoin.Span{Name: "q", Length: 3012, Start: 1998, End: 3004},
		Reverse: true, Matches: 1002, Columns: 1007, Cigar: "2X301=1D701=2X",
	}})
}

func TestPalindromeMeetsItself(t *testing.T) {
	half := randomDNA(3, 100)
	got := dnaCase(50, 0, []record{{"p", "NN" + half + otherStrand(half) + "N"}}, nil).regions(t)
	requireSame(t, "regions", got, []seqjoin.Region{{
		Target: seqjoin.Span{Name: "p", Length: 203, Start: 2, End: 127}, Query: seqjoin.Span{Name: "p", Length: 203, Start: 77, End: 202},
		Reverse: true, Matches: 125, Columns: 125, Cigar: "125=",
	}})
}

func TestSwappedInputsGiveMirroredRegions(t *testing.T) {
	a, b := seqjoin.File("testdata/genomes/pylori-g27.fa"), seqjoin.File("testdata/genomes/pylori-sjm180.fa")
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
	requireSame(t, "regions", noisy.regions(t), clean.regions(t))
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

// Long sequences reach what the judge cannot: several sampling blocks, many buckets, and alignment in legs.
func TestLongCopyIsOneRegionUnderAnySettings(t *testing.T) {
	target := randomDNA(6, 2_500_000)
	var query strings.Builder
	for start := 0; start < len(target); start += 500 {
		piece := target[start : start+500]
		query.WriteString(piece[:100] + "N" + piece[100:250] + piece[251:400] + "N" + piece[401:])
	}
	c := dnaCase(500, 5, []record{{"t", target}}, []record{{"q", otherStrand(query.String())}})
	want := c.regions(t)
	if len(want) != 1 || want[0].Target.End != 2_500_000 || want[0].Query.Start != 0 || want[0].Columns-want[0].Matches != 15000 {
		t.Fatalf("got %d regions; the first is %v to %v with %d edits", len(want), want[0].Target, want[0].Query, want[0].Columns-want[0].Matches)
	}
	c.options.Options = seqjoin.Options{PageSize: 256, Buffer: 7, Memory: 1 << 20}
	if got := c.regions(t); len(got) != 1 || got[0] != want[0] {
		t.Error("small pages and little memory change the result")
	}
}

func TestBufferBoundsWhatIsHeld(t *testing.T) {
	reads := func(buffer int, plan string) (stats seqjoin.Stats) {
		options := seqjoin.SequenceOptions{Options: seqjoin.Options{PageSize: 256, Buffer: buffer, Plan: plan, Stats: &stats}}
		collect(t, seqjoin.DNA(t.Context(), options, seqjoin.File("testdata/genomes/human-x.fa")))
		return stats
	}
	roomy, tight, blind := reads(0, "auto"), reads(4, "square"), reads(4, "nlj")
	if roomy.PageReads > int64(roomy.PagesA) || tight.PageReads <= roomy.PageReads || blind.PageReads <= tight.PageReads {
		t.Errorf("%d pages took %d reads with room, %d by square and %d by nlj", roomy.PagesA, roomy.PageReads, tight.PageReads, blind.PageReads)
	}
	if extra := blind.BytesRead - roomy.BytesRead; extra < 256*(blind.PageReads-roomy.PageReads) {
		t.Errorf("the further reads fetched only %d bytes", extra)
	}
}

func TestCancellationAndEarlyStop(t *testing.T) {
	input := seqjoin.File("testdata/genomes/human-x.fa")
	options := seqjoin.SequenceOptions{Options: seqjoin.Options{TempDir: t.TempDir()}}
	for _, err := range seqjoin.DNAPairs(t.Context(), options, input) {
		if err != nil {
			t.Error(err)
		}
		break
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var last error
	for _, last = range seqjoin.DNA(ctx, options, input) {
		continue
	}
	if left, _ := os.ReadDir(options.TempDir); !errors.Is(last, context.Canceled) || len(left) > 0 {
		t.Errorf("got error %v, and files %v", last, left)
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
	long := io.MultiReader(strings.NewReader(">long\n"+shared), io.LimitReader(endlessN{}, gap), strings.NewReader(otherStrand(shared)))
	got := collect(t, seqjoin.DNA(t.Context(), seqjoin.SequenceOptions{}, seqjoin.Stream("long", long)))
	requireSame(t, "regions", got, []seqjoin.Region{{
		Target: seqjoin.Span{Name: "long", Length: gap + 2000, End: 1000}, Query: seqjoin.Span{Name: "long", Length: gap + 2000, Start: gap + 1000, End: gap + 2000},
		Reverse: true, Matches: 1000, Columns: 1000,
	}})
}
