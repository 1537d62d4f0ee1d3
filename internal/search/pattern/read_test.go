package pattern

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

func read(t *testing.T, s *Set, primers bool, content string) (string, error) {
	t.Helper()
	dir := store.NewDir("")
	defer dir.Close()
	files, err := stream.Input{Name: "in", Data: strings.NewReader(content), Dir: dir}.List(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	add := s.Read
	if primers {
		add = s.ReadPrimers
	}
	err = add(t.Context(), files, func(string) {})
	return listed(s), err
}

func listed(s *Set) string {
	var all []string
	for i := range s.Len() {
		all = append(all, s.Name(i)+"="+string(s.At(i)))
	}
	return strings.Join(all, " ")
}

func TestPatternsAreReadAsMeant(t *testing.T) {
	const named = "gyrA=ACGTCANNGT b=TTGACCAYGA"
	for content, want := range map[string]string{
		">gyrA x\nacgucaINgt\n>b\nTTGAC\nCAYGA":                                             named,
		"; primers\r\n>gyrA\r\n5'-ACG TCA NNG T-3'\r\n>b\r\n5′ TTGACCAYGA 3′\r\n":           named,
		"gyrA\tACGTCANNGT\nb\tTTGACCAYGA\n":                                                 named,
		"gyrA ACGTCANNGT\nb   TTGACCAYGA\n":                                                 named,
		"gyrA 5'-ACG TCA NNG T-3'\nb TTG ACC AYG A\n":                                       named,
		"ACGTCANNGT,gyrA\nTTGACCAYGA,b\n":                                                   named,
		"\ufeffMy primers;;\nNo;Name;Sequence (5'-3')\n1;gyrA;ACGTCANNGT\n2;b;TTGACCAYGA\n": named,
		"id,site,sequence\ngyrA,GGATCC,ACGTCANNGT\nb,GAATTC,TTGACCAYGA\n":                   named,
		"@gyrA\nACGTCANNGT\n+\nIIIIIIIIII\n@b\nTTGACCAYGA\n+\nIIIIIIIIII\n":                 named,
		"# a list, of two\nGAATTC\n\nGTY RAC\n":                                             "GAATTC=GAATTC GTYRAC=GTYRAC",
		"sequence\nGATC\n":                                                                  "GATC=GATC",
		"1\tGAATTC\n2\tGGATCC\n":                                                            "1=GAATTC 2=GGATCC",
		"RGCY\nYACR\nGAATTC\n":                                                              "RGCY=RGCY YACR=YACR GAATTC=GAATTC",
	} {
		if got, err := read(t, NewSet(DNA, 0), false, content); got != want || err != nil {
			t.Errorf("%q gives %q and %v, want %q", content, got, err, want)
		}
	}
}

func TestPeptidesAreReadAsMeant(t *testing.T) {
	for _, content := range []string{
		">insulin\nGIVEQCC*\n>flag\ndykddddk\n", "insulin\tGIVEQCC\nflag\tDYKDDDDK\n",
		"name,peptide\ninsulin,GIVEQCC\nflag,DYKDDDDK\n",
		"GIVEQCC,insulin\nDYKDDDDK,flag\n",
	} {
		if got, err := read(t, NewSet(Protein, 0), false, content); got != "insulin=GIVEQCC flag=DYKDDDDK" || err != nil {
			t.Errorf("%q gives %q and %v", content, got, err)
		}
	}
}

func TestPrimersAreReadAsMeant(t *testing.T) {
	for _, content := range []string{
		"name\tforward\treverse\nV4\tGTGYCAGC\tGGACTACN\n", "V4 GTGYCAGC GGACTACN\n",
		"Rev,Fwd,Size,Name\nGGACTACN,GTGYCAGC,290,V4\n",
		"Assay;Forward primer (5'-3');Reverse primer (5'-3')\nV4;5'-GTG YCA GC-3';ggactacn\n",
	} {
		if got, err := read(t, NewSet(DNA, 0), true, content); got != "V4=GTGYCAGC V4=GGACTACN" || err != nil {
			t.Errorf("%q gives %q and %v", content, got, err)
		}
	}
}

func TestWhatIsNoPatternIsRefused(t *testing.T) {
	for content, want := range map[string]string{
		"":                         "in: it holds no patterns",
		">a\nACGT\n>b\n>c\nACGT\n": `line 3: the pattern "b": it has no letters`,
		">a\nMKVLEQ\n":             "add --protein",
		">a\nACG-T\n":              "'-' is no letter",
		">a\n" + strings.Repeat("A", MaxLetters+1): "a pattern may have 20000",
		"a\tACGTACGTAC?T\nb\tACGTACGTACGT\n":       `line 1: the pattern "a": '?'`,
		"a\t3'-ACGTACGTACGTACGTACGT-5'\n":          "write it from 5' to 3'",
		"a\tACGTACGT\nb\t\n":                       "line 2",
		"a ACGTACGT AC\n":                          "may be more of the pattern",
		"a\tACGTACGT\tTTGACCAG\n":                  "give pairs of primers to --primers",
		"name,sequence\na,see above\nb,ACGTACGT\n": "line 2",
		"x,y\n1,2\n":                               "no column holds the letters",
	} {
		if got, err := read(t, NewSet(DNA, 0), false, content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q gives %.40q and %v, want %q", content, got, err, want)
		}
	}
}

func TestRepeatedNames(t *testing.T) {
	s := NewSet(DNA, 0)
	if _, err := read(t, s, false, ">a\nAAAA\n>a#2\nCCCC\n>a\nGGGG\n"); err != nil {
		t.Fatal(err)
	}
	const want = `line 5 of in: the name "a" was already used at line 1 of in`
	if err := s.SettleNames(1, false); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
	if err := s.SettleNames(1, true); err != nil || listed(s) != "a=AAAA a#2=CCCC a#2#2=GGGG" {
		t.Errorf("got %s and %v", listed(s), err)
	}
}

func TestASetStaysUnderTheCap(t *testing.T) {
	var content strings.Builder
	for i := range 10_000 {
		fmt.Fprintf(&content, ">%d\nACGTACGTACGTACGTACGT\n", i)
	}
	if _, err := read(t, NewSet(DNA, 1<<20), false, content.String()); !errors.Is(err, stream.ErrWindow) {
		t.Errorf("got %v", err)
	}
}

func TestReverseComplement(t *testing.T) {
	if got := string(ReverseComplement([]byte("ACGTRYSWKMBDHVN"))); got != "NBDHVKMWSRYACGT" {
		t.Errorf("got %s", got)
	}
}
