package spans

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func readAll(text string) (all []Span, err error) {
	err = Read(strings.NewReader(text), func(s Span) error {
		all = append(all, Span{Name: s.Name, From: s.From, To: s.To})
		return nil
	})
	return all, err
}

var forms = []string{
	"a,1\t0\t10\ntrack\t10\t20\n",
	"\ufeffbrowser position a\r\ntrack name=\"x y\"\r\n#c\r\n\r\n" +
		"a,1\t0\t10\tn\t0\t-\t0\t10\t0\t1\t10,\t0,\r\ntrack\t10\t20\t1\t2",
	"chrom chromStart chromEnd\ra,1 00 010\rtrack  10  20\r",
	"##gff-version 3\n##sequence-region a 1 99\na%2C1\t.\tgene\t1\t10\t.\t?\t.\tID=a;Note=b c\n" +
		"###\ntrack\t.\tCDS\t011\t20\t1e-5\t-\t0\n##FASTA\n>a\nAC\n",
	"a,1\tsource name\texon\t1\t10\t.\t+\t.\tgene_id \"g\";\ntrack\ts\texon\t11\t20\t.\t+\t.\tgene_id \"h\";",
}

func TestFormsOfTheSameSpans(t *testing.T) {
	for _, text := range forms {
		if got, err := readAll(text); err != nil || !slices.Equal(got, []Span{{"a,1", 0, 10, 0}, {"track", 10, 20, 0}}) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		">a\nACGT\n":                       `line 1: found ">a"`,
		"a\t0\t10\nb\t1":                   "line 2: found",
		"a\t0x10\t20\n":                    "line 1: found",
		"a\t9\t3\n":                        "ends before it starts",
		"a\t0\t99999999999999999999\n":     "too large",
		"a\t.\tgene\t0\t10\t.\t+\t.\tID\n": "counts from 1",
		"##gff-version 3\na\t.\tgene\t1":   "line 2: this is no feature",
	} {
		if _, err := readAll(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzSpans(f *testing.F) {
	for _, text := range forms {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, _ := readAll(text)
		var asBED strings.Builder
		for i, s := range got {
			if s.From < 0 || s.From > s.To {
				t.Fatalf("accepted %v", s)
			}
			got[i].Name = fmt.Sprintf("r%x", s.Name)
			fmt.Fprintf(&asBED, "%s\t%d\t%d\n", got[i].Name, s.From, s.To)
		}
		if again, err := readAll(asBED.String()); err != nil || !slices.Equal(again, got) {
			t.Fatalf("%v came back as %v, %v", got, again, err)
		}
	})
}
