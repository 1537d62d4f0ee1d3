package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/result/alignment"
)

func lettersOf(fasta string) string {
	_, body, _ := strings.Cut(fasta, "\n")
	return strings.ReplaceAll(body, "\n", "")
}

func TestToolsTakeAlignments(t *testing.T) {
	_, call := withTools(t)
	for _, keep := range []string{"t.fa q.fa", "t.fa q.fa --eqx --keep all", "x.fa"} {
		target, _, _ := strings.Cut(keep, " ")
		lines := strings.Count(call("seqjoin align -q "+keep), "\n")
		call("seqjoin align -q -o out.bam " + keep)
		call("samtools index out.bam")
		call("samtools view -F 256 -o primary.bam out.bam") // a secondary record has no letters to check
		call("samtools calmd primary.bam " + target)
		if got := strings.Count(call("samtools view out.bam"), "\n"); got != lines || got == 0 {
			t.Errorf("%s: samtools gives %d lines for %d", keep, got, lines)
		}
	}
}

func TestToolsCallAndApplyVariants(t *testing.T) {
	dir, call := withTools(t)
	target := lettersOf(string(readFile(t, filepath.Join(dir, "t.fa"))))
	snp := map[byte]string{'A': "C", 'C': "G", 'G': "T", 'T': "A"}[target[9000]]
	query := target[:9000] + snp + target[9001:20000] + target[20007:30000] + "ACGTACGGT" + target[30000:40000] + target[40900:]
	for name, text := range map[string]string{"t.fa": ">t\n" + target + "\n", "planted.fa": ">q\n" + query + "\n"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	call("samtools faidx t.fa")
	for _, name := range []string{"q.fa", "planted.fa"} {
		call("seqjoin align -q t.fa " + name + " -o out.bam --vcf out.vcf.gz")
		report := call("bcftools norm --check-ref e -f t.fa out.vcf.gz -o /dev/null 2>")
		if !regexp.MustCompile(`realigned.*\t[1-9]\d*(/0)+\n`).MatchString(report) {
			t.Errorf("%s: bcftools norm says %s", name, report)
		}
	}
	call("bcftools index out.vcf.gz")
	call("bcftools consensus -s planted.fa -f t.fa out.vcf.gz -o consensus.fa 2>")
	if lettersOf(string(readFile(t, filepath.Join(dir, "consensus.fa")))) != query {
		t.Error("the consensus is not the query")
	}
	call("bcftools mpileup -B -Q 0 -f t.fa out.bam -o pile.vcf 2>")
	calls := call("bcftools call --ploidy 1 -mv pile.vcf")
	if !strings.Contains(calls, fmt.Sprintf("t\t9001\t.\t%c\t%s\t", target[9000], snp)) {
		t.Errorf("the planted SNP is not among\n%s", calls)
	}
}

// A chain counts a reverse query from its end, so both formats run upwards on both sides.
func TestAChainLiftsPositionsAsTheCigarDoes(t *testing.T) {
	written := func(format string) string {
		out := filepath.Join(t.TempDir(), "out")
		genomes := []string{"../../testdata/genomes/pylori-g27.fa", "../../testdata/genomes/pylori-sjm180.fa"}
		if err := runInto(t, out, []string{"align", "--format", format}, genomes); err != nil {
			t.Fatal(err)
		}
		return string(readFile(t, out))
	}
	number := func(cell string) int64 {
		n, _ := strconv.ParseInt(cell, 10, 64)
		return n
	}
	type column struct {
		target, query int64
		strand        string
	}
	lifted := map[column]int{}
	var at column
	advance := func(columns int64, sign int) {
		for range columns {
			lifted[at] += sign
			at.target, at.query = at.target+1, at.query+1
		}
	}
	for line := range strings.Lines(written("paf")) {
		cells := strings.Fields(line)
		at = column{number(cells[7]), number(cells[2]), cells[4]}
		if at.strand == "-" {
			at.query = number(cells[1]) - number(cells[3])
		}
		for op, length := range alignment.Runs(strings.TrimPrefix(cells[len(cells)-1], "cg:Z:")) {
			switch op {
			case 'M':
				advance(length, 1)
			case 'D':
				at.target += length
			default:
				at.query += length
			}
		}
	}
	for line := range strings.Lines(written("chain")) {
		if cells := append(strings.Fields(line), "0", "0", "0"); cells[0] == "chain" {
			at = column{number(cells[5]), number(cells[10]), cells[9]}
		} else {
			advance(number(cells[0]), -1)
			at.target, at.query = at.target+number(cells[1]), at.query+number(cells[2])
		}
	}
	for c, balance := range lifted {
		if balance != 0 {
			t.Fatalf("only one format has %+v", c)
		}
	}
	if len(lifted) < 50_000 {
		t.Errorf("only %d letters are lifted", len(lifted))
	}
}

func TestToolsSpellExactPiecesOfARepeat(t *testing.T) {
	dir, call := withTools(t)
	target := lettersOf(string(readFile(t, filepath.Join(dir, "x.fa"))))
	// The target has an ambiguity code where the query has a plain letter, and the query has a gap of a scaffold.
	pieces := target[:9000] + target[8200:21000] + target[21700:30000] + target[42000:]
	files := map[string]string{
		"t.fa": target[:5000] + "R" + target[5001:], "pieces.fa": pieces, "gap.fa": target[:3000] + "NNNNNNNNNN" + target[3100:],
	}
	for name, letters := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(">"+name[:1]+"\n"+letters+"\n"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	call("seqjoin align -q t.fa pieces.fa gap.fa -o out.paf --vcf out.vcf.gz --sv-vcf events.vcf --callable known.bed 2>")
	call("bcftools index out.vcf.gz")
	call("bcftools norm --check-ref e -f t.fa events.vcf -o /dev/null 2>")
	call("bedtools sort -i known.bed")
	for sample, want := range map[string]string{"pieces.fa": pieces[:5000] + "R" + pieces[5001:], "gap.fa": files["t.fa"]} {
		call("bcftools consensus -s " + sample + " -f t.fa out.vcf.gz -o consensus.fa 2>")
		if lettersOf(string(readFile(t, filepath.Join(dir, "consensus.fa")))) != want {
			t.Errorf("the consensus of %s is wrong", sample)
		}
	}
}
