package seqfile

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/seqjoin/seqjoin/internal/read/seqfile/seqfiletest"
)

var writers = map[string]seqfiletest.Format{
	"GenBank": seqfiletest.GenBank, "EMBL": seqfiletest.EMBL, "GFA": seqfiletest.GFA, "GFF": seqfiletest.GFF,
	"2bit": seqfiletest.TwoBit(binary.LittleEndian, 0), "2bit, big-endian and long": seqfiletest.TwoBit(binary.BigEndian, 1),
}

func written(format string, records []record) string {
	return writers[format].Text(func(yield func(string, []byte) bool) {
		for _, r := range records {
			if !yield(r.name, []byte(r.letters)) {
				return
			}
		}
	})
}

// asKept returns records as a format keeps them, without their lines.
func asKept(format string, records []record) (kept []record) {
	for _, r := range records {
		if format == "GenBank" || format == "EMBL" {
			r.letters = strings.ToUpper(r.letters)
		}
		kept = append(kept, record{name: r.name, letters: r.letters})
	}
	return kept
}

func TestEachFormatGivesItsRecordsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var records []record
		for i := range rapid.IntRange(1, 4).Draw(t, "records") {
			letters := rapid.StringMatching(`([ACGT]{1,90}|[acgt]{1,9}|N{1,9}|n){1,11}`).Draw(t, "letters")
			records = append(records, record{name: fmt.Sprint("NC_", i, ".1"), letters: letters})
		}
		end := rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "line end")
		chunk := rapid.SampledFrom([]int{1, 3, 64, 4096}).Draw(t, "chunk")
		for format := range writers {
			text := written(format, records)
			if !strings.HasPrefix(format, "2bit") {
				text = strings.ReplaceAll(text, "\n", end)
			}
			got, err := readAll(strings.NewReader(text), 67, chunk)
			if err != nil || !slices.Equal(asKept("", got), asKept(format, records)) {
				t.Fatalf("%s: got %v, %v", format, got, err)
			}
		}
	})
}

// GFA and GFF have no end mark, so only their compression can show a cut.
func TestCutIsRefusedOrLeavesWholeRecords(t *testing.T) {
	records := []record{{name: "a", letters: strings.Repeat("ACGTN", 14)}, {name: "b", letters: "GATTACA"}}
	for _, format := range []string{"GenBank", "EMBL", "2bit"} {
		text := strings.TrimSuffix(written(format, records), "//\n")
		for cut := 1; cut < len(text); cut++ {
			got, err := readAll(strings.NewReader(text[:cut]), bufferSize, 16)
			if err == nil &&
				(!slices.Equal(asKept("", got), records[:1]) || !strings.HasSuffix(strings.TrimSpace(text[:cut]), "\n//")) {
				t.Errorf("%s: %q gave %v", format, text[:cut], got)
			}
		}
	}
}

func TestNamesAsToolsWriteThem(t *testing.T) {
	const letters, lettersOfEMBL = "ORIGIN\n        1 acgt\n//\n", "SQ   Sequence 4 BP;\n     acgt   4\n//"
	for text, want := range map[string]string{
		"LOCUS       NC_1 4 bp DNA\nVERSION     NC_1.3  GI:49175990\n" + letters: "NC_1.3",
		"LOCUS       contig_1 4 bp DNA\nACCESSION   \nVERSION\n" + letters:       "contig_1",
		"LOCUS       Exported 4 bp ds-DNA circular\nVERSION     .\n" + letters:   "Exported",
		"LOCUS       NODE_1_cov_12.34 bp DNA\nFEATURES\n     source          1..4\n" +
			letters: "NODE_1_cov_12.3",
		"GBBCT1.SEQ          Genetic Sequence Data Bank\n   1 loci\n\nLOCUS       A1 4 bp DNA\n" + letters:        "A1",
		"ID   X56734; SV 1; linear; mRNA; STD; PLN; 4 BP.\n" + lettersOfEMBL:                                      "X56734.1",
		"ID   AA03518    standard; DNA; FUN; 4 BP.\nSV   U03518.2\n" + lettersOfEMBL:                              "U03518.2",
		"ID   XXX; XXX; linear; genomic DNA; XXX; XXX; 4 BP.\nAC   XXX;\nAC * _c7\n" + lettersOfEMBL:              "c7",
		"ID   CYC_HUMAN               Reviewed;         4 AA.\nSQ   SEQUENCE   4 AA;  11749 MW;\n     ACGT\n//\n": "CYC_HUMAN",
		"H\tVN:Z:2.0\nS\t11\t4\tACGT\n":                          "11",
		"# made by hand\nS\tutg1\tACGT\tdp:f:3\nA\tx\n":          "utg1",
		"c\tsrc\tgene\t1\t9\t.\t+\t.\tID=g\n>c\nACGT\n":          "c",
		";old\n#new\n>c\u00a0title\n;more\nAC\u00a0GT\xa0\n\x1a": "c",
		">c\n  601 AC\n  603 GT\n":                               "c",
		">c\nAC  2\nGT  4\n":                                     "c",
	} {
		got, err := readAll(strings.NewReader(text), bufferSize, 16)
		if err != nil || !slices.Equal(asKept("", got), []record{{name: want, letters: "ACGT"}}) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestOddities(t *testing.T) {
	line := strings.Repeat("ACGT", 15) + "\n"
	for text, want := range map[string]Oddities{
		">a Escherichia coli\n" + line + line + "ACNRY\n": {},
		">" + line + line:                         {},
		">a\n" + line + "--\n>b\nA-C\n":           {Gap: 3},
		">a coli,\ncomplete genome\n" + line:      {Prose: 2},
		">a\n" + line + ">b\t" + line:             {Header: 3},
		">a\n" + line + ">b" + line + ">c\nACG\n": {Header: 3},
	} {
		r, err := NewReader(strings.NewReader(text))
		for err == nil {
			_, err = r.Next()
		}
		if r.Oddities != want {
			t.Errorf("%q: got %+v, want %+v", text, r.Oddities, want)
		}
	}
}

// fuzzFormat checks that a result depends on no size of buffer, and that what is read can be written and read again.
func fuzzFormat(f *testing.F, format string) {
	f.Add(written(format, []record{{name: "a", letters: strings.Repeat("ACGTNnacgt", 7)}, {name: "b", letters: "GATTACA"}}))
	f.Fuzz(func(t *testing.T, text string) {
		got := readBothWays(t, text)
		plain := slices.DeleteFunc(got, func(r record) bool {
			return r.name == "" || len(r.name) > 200 || strings.Trim(r.name, "abcdefgh") != "" ||
				r.letters == "" || strings.Trim(r.letters, "ACGTNacgtn") != ""
		})
		again, err := readAll(strings.NewReader(written(format, plain)), 4096, 256)
		if len(plain) > 0 && (err != nil || !slices.Equal(asKept("", again), asKept(format, plain))) {
			t.Fatalf("%v came back as %v, %v", plain, again, err)
		}
	})
}

func FuzzGenBank(f *testing.F) { fuzzFormat(f, "GenBank") }
func FuzzEMBL(f *testing.F)    { fuzzFormat(f, "EMBL") }
func FuzzGFA(f *testing.F)     { fuzzFormat(f, "GFA") }
func FuzzGFF(f *testing.F)     { fuzzFormat(f, "GFF") }
func FuzzTwoBit(f *testing.F)  { fuzzFormat(f, "2bit") }

func TestFlatNamePastTheLimitIsRefused(t *testing.T) {
	for _, format := range []string{"GenBank", "EMBL"} {
		text := written(format, []record{{name: strings.Repeat("a", maxNameSize+1), letters: "ACGT"}})
		if _, err := readAll(strings.NewReader(text), bufferSize, 64); err == nil || !strings.Contains(err.Error(), "the limit") {
			t.Errorf("%s: got %.100v", format, err)
		}
	}
}

func TestTwoBitLengthMustAgreeWithTheOffsets(t *testing.T) {
	letters := strings.Repeat("ACGT", 10)
	whole := written("2bit", []record{{name: "a", letters: letters}, {name: "b", letters: letters}})
	const firstOffsetAt = 16 + 2 // after the header and the first name
	for _, length := range []byte{20, 60} {
		data := []byte(whole)
		data[data[firstOffsetAt]] = length
		_, err := readAll(strings.NewReader(string(data)), bufferSize, 64)
		if err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("a length of %d for 40: got %v", length, err)
		}
	}
}
