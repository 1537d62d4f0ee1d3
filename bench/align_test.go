package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/align/planted"
)

func TestPlacesAreScoredAgainstTheMAF(t *testing.T) {
	maf := []byte("a\ns t.1 0 4 + 9 AC-GT\ns q.1 0 4 + 9 A-TGT\n\na\ns t.1 0 2 + 9 CC\n\n" +
		"a\ns q.1 0 2 + 9 AA\ns t.1 0 2 + 9 AA\ns q.2 0 2 + 9 GG\n")
	if fasta, _ := speciesOf("q")(maf); string(fasta) != ">q\nATGTAA\n" {
		t.Errorf("the query is %q", fasta)
	}
	truth, _ := speciesTruth("t", "q")(maf)
	// Of five published pairs two are placed; of four aligned, one lies far away and one has no published partner.
	paf := writeFile(t, "q 6 0 3 + t 99 0 4 0 0 30 cg:Z:1M1D2M\nq 6 4 5 + t 99 50 51 0 0 0 cg:Z:1M\n"+
		"q 6 5 6 + t 99 7 8 0 0 60 tp:A:S cg:Z:1M\n")
	for minMapQ, want := range map[int]string{0: "placed 40.00%, misplaced 25.000%", 30: "placed 40.00%, misplaced 0.000%"} {
		if got, err := scorePlaces(paf, writeFile(t, string(truth)), minMapQ); got != want {
			t.Errorf("from mapping quality %d: got %q, %v", minMapQ, got, err)
		}
	}
}

func TestContigsKeepTheirPlacesAndStrands(t *testing.T) {
	maf := []byte("a\ns t.chr 1 4 - 9 AC-GT\ns q.b 1 3 + 5 A--Gt\ns q.a 0 2 - 3 A---C\n")
	if fasta, _ := assemblyOf("q")(maf); string(fasta) != ">a\nNGT\n>b\nNAGtN\n" {
		t.Errorf("the contigs are %q", fasta)
	}
	if paf, _ := assemblyTruth("t", "q")(maf); string(paf) != "b\t5\t1\t4\t-\tchr\t9\t4\t8\t0\t0\t255\tcg:Z:2M1D1M\n" {
		t.Errorf("the truth is %q", paf)
	}
}

func TestOnlyTrustedSmallVariantsCount(t *testing.T) {
	snp := planted.Variant{Position: 12, Ref: "A", Alt: "G"}
	got, err := readSmallVariants(writeFile(t,
		"#CHROM\nt 13 . A G . PASS .\nt 20 . A C . rival .\nt 30 . A ACGT . PASS SVTYPE=INS\n"))
	if !slices.Equal(got, []planted.Variant{snp}) {
		t.Errorf("the VCF has %v: %v", got, err)
	}
	got, longGaps, err := variantsOfLines(writeFile(t,
		"q 99 0 9 + t 99 10 19 0 0 5 cs:Z::2*ag-tt*an+"+strings.Repeat("a", 50)+":3+c:1\nq 99 0 1 + t 99 0 1 0 0 4 cs:Z:*ac\n"))
	if want := []planted.Variant{snp, {Position: 13, Ref: "TT"}, {Position: 19, Alt: "C"}}; !slices.Equal(got, want) {
		t.Errorf("the lines have %v: %v", got, err)
	}
	if longGaps != 1 || countSNPs(got) != 1 {
		t.Errorf("%d long gaps and %d SNPs", longGaps, countSNPs(got))
	}
}

func TestTandemArraysAreNoDuplications(t *testing.T) {
	pair := func(first, second, length int) match {
		return match{target: span{"x", first, first + length}, query: span{"x", second, second + length}}
	}
	regions := []match{pair(0, 50, 100), pair(100, 1000, 100)}
	if covered, duplicated := coverDuplications([]match{pair(140, 1040, 80)}, regions); covered != 110 || duplicated != 150 {
		t.Errorf("%d of %d letters are covered", covered, duplicated)
	}
}
