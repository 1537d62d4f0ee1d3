package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

// With measureVariable set, the test binary runs its arguments and prints their exit code and peak in KiB. Linux starts
// a child's peak at that of its parent, so the parent must be a process that has done nothing else.
const measureVariable = "SEQJOIN_TEST_MEASURE"

func init() {
	if os.Getenv(measureVariable) == "" {
		return
	}
	cmd := exec.Command(os.Args[1], os.Args[2:]...) //nolint:noctx // it is all that this process does
	cmd.Stderr = os.Stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		panic(err)
	}
	fmt.Println(cmd.ProcessState.ExitCode(), cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	os.Exit(0)
}

// A cappedCall is a command line whose inputs are in ../, and whose outputs go to its own folder.
type cappedCall struct {
	shape, line string
	// fitsFrom is the cap in MiB from which it may not be refused, or 0 if it may be under all caps of the grid.
	fitsFrom int
}

var gridCaps = []int{32, 64}

const allAlignOutputs = " --format bam --vcf v.vcf --sv sv.tsv --sv-vcf sv.vcf --callable c.bed --report r.tsv --plot p.png"

var cappedCalls = []cappedCall{
	{"many records", "align ../contigs.fa ../contigs.fa --vcf v.vcf", 32},
	{"many records", "align ../reads.fa ../reads.fa --vcf v.vcf", 0},
	{"many records", "align ../long-a.fa ../reads.fa", 0},
	{"many records", "dna ../reads.fa ../contigs.fa -w 50", 32},
	{"many records", "protein ../proteins.fa -w 30", 32},
	{"many records", "index dna ../reads.fa", 32},
	{"many records", "search ../reads.fa --pattern ACGTACGTAC -k 1", 32},
	{"many records", "search ../long-a.fa --patterns ../guides.fa", 0},
	{"many records", "compare ../families", 32},
	{"many records", "snps ../ancestor.fa ../outbreak --tree t.nwk", 32},
	{"many records", "series ../pattern.csv ../tickers.csv -w 5 --top 5", 64},
	{"many records", "series ../pattern.csv ../sorted-tickers.csv -w 5 --top 5", 64},
	{"many records", "series ../rows.csv --rows -w 8 --top 5", 0},
	{"many records", "analogs ../pattern.csv ../tickers.csv -w 3 --horizon 1", 64},
	{"many records", "index series ../tickers.csv", 64},
	{"many records", "correlate ../wide.csv", 32},
	{"many records", "correlate ../wide.csv -w 20 --top 100", 32},
	{"many records", "series ../rows.csv ../rows.csv --rows -w 9 --top 5", 0},
	{"many records", "compare ../contigs.fa ../contigs.fa --rename", 0},
	{"many records", "snps ../contigs.fa ../contigs.fa --rename", 0},
	{"many records", "points ../points.csv --knn 1", 32},
	{"many records", "shapes ../squares.csv", 32},
	{"many records", "schedule ../edges.tsv --buffer 50", 0},

	{"many columns", "series ../pattern.csv ../wide.parquet -w 5 --top 5", 0},
	{"many columns", "points ../wide.parquet --knn 1", 0},
	{"many columns", "series ../pattern.csv ../less-wide.parquet -w 5 --top 5", 64},
	{"many columns", "series ../sparse.xlsx -w 8", 32},
	{"many columns", "points ../sparse.xlsx --knn 1", 32},

	{"long records", "align ../long-a.fa ../long-b.fa -c", 32},
	{"long records", "align ../at-a.fa ../at-b.fa", 32},
	{"long records", "dna ../long-a.fa ../long-b.fa -c", 32},
	{"long records", "search ../long-a.fa --pattern ACGTACGTACGTACGTAAGG -k 4", 32},
	{"long records", "compare ../long-a.fa ../long-b.fa", 32},
	{"long records", "snps ../long-a.fa ../long-b.fa ../long-a.fa --rename --full f.fa", 32},
	{"long records", "series ../walk.csv -w 64 --top 10", 32},
	{"long records", "profile ../walk.csv -w 32 --discords 2", 32},
	{"long records", "motifs ../walk.csv -w 32 --top 2", 32},
	{"long records", "analogs ../walk.csv -w 32 --knn 1000", 32},
	{"long records", "correlate ../walk.csv ../walk.csv -w 60000", 0},
	{"long records", "shapes ../ring.csv ../squares.csv", 0},

	{"many results", "align ../repeats.fa", 0},
	{"many results", "align ../repeats.fa ../repeats.fa --keep all", 0},
	{"many results", "dna ../repeats.fa -w 50 -k 2 -c", 32},
	{"many results", "search ../long-a.fa --pattern ACG", 32},
	{"many results", "series ../narrow.csv -w 60 --corr 0.01", 32},
	{"many results", "correlate ../narrow.csv --all", 32},
	{"many results", "profile ../narrow.csv -w 55 --knn 100", 32},
	{"many results", "points ../points.csv --eps 0.003", 32},

	{"many outputs", "align ../long-a.fa ../long-b.fa" + allAlignOutputs, 32},
	{"many outputs", "align ../contigs.fa ../contigs.fa" + allAlignOutputs, 32},
	{"many outputs", "dna ../repeats.fa -w 100 --format bam --plot p.png --stats s.json", 32},
	{"many outputs", "search ../long-a.fa --pattern ACGTAC --format sam --plot p.png", 32},
	{"many outputs", "compare ../families --matrix m.tsv --tree t.nwk --clusters c.tsv --plot p.png", 0},
	{"many outputs", "snps ../ancestor.fa ../outbreak --vcf v.vcf --core c.fa --full f.fa --matrix m.phy --plot p.html", 32},
	{"many outputs", "correlate ../narrow.csv --matrix m.csv.gz --tree t.nwk --clusters c.tsv --plot p.png", 0},
	{"many outputs", "series ../pattern.csv ../tickers.csv -w 5 --top 5 --plot p.png", 0},
	{"many outputs", "points ../points.csv --eps 0.001 --plot p.png --format jsonl", 32},
}

var namedCap = regexp.MustCompile(`(\d+)M will do|will do is (\d+)M|--memory (\d+)M|needs (\d+)M`)

// TestCapGrid runs the real binary over commands, shapes of input and small caps. Each call ends under its cap, or
// is refused under it with a size that then works. The results are the same under every cap.
func TestCapGrid(t *testing.T) {
	if os.Getenv("SEQJOIN_CAPS") == "" {
		t.Skip("takes about two minutes; set SEQJOIN_CAPS=1")
	}
	folder := t.TempDir()
	binary := filepath.Join(folder, "seqjoin")
	if said, err := exec.CommandContext(t.Context(), "go", "build", "-o", binary, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, said)
	}
	writeCapInputs(t, folder)
	for i, c := range cappedCalls {
		t.Run(fmt.Sprint(i, " ", c.shape, " ", strings.Fields(c.line)[0]), func(t *testing.T) {
			t.Parallel()
			c.check(t, binary)
		})
	}
}

func (c cappedCall) check(t *testing.T, binary string) {
	results, named := map[string][]int{}, 0
	for _, limit := range gridCaps {
		if limit == named {
			continue
		}
		result, refusal := c.runUnder(t, binary, limit)
		if refusal == "" {
			results[result] = append(results[result], limit)
			continue
		}
		found := namedCap.FindStringSubmatch(refusal)
		if found == nil || c.fitsFrom > 0 && limit >= c.fitsFrom {
			t.Fatalf("%s is refused at %dM: %s", c.line, limit, refusal)
		}
		size, _ := strconv.Atoi(strings.Join(found[1:], "")) // one group has matched digits
		if size == named {
			continue
		}
		named = size
		result, refusal = c.runUnder(t, binary, size)
		if refusal != "" {
			t.Fatalf("%s asks for %dM at %dM, and then says: %s", c.line, size, limit, refusal)
		}
		results[result] = append(results[result], size)
	}
	if len(results) > 1 {
		t.Errorf("%s gives different results under these caps: %v", c.line, results)
	}
}

// capTries runs in a row must pass the cap for a call to fail. A single run may do so by a few megabytes whatever the
// program holds, if the system keeps the garbage collector waiting or maps the program's code in large pieces.
const capTries = 3

// runUnder fails if the call passes the cap. It returns a digest of the outputs, or else the message of the refusal.
func (c cappedCall) runUnder(t *testing.T, binary string, limit int) (result, refusal string) {
	for range capTries {
		var peak int
		result, refusal, peak = c.measure(t, binary, limit)
		if peak <= limit<<10 {
			return result, refusal
		}
	}
	t.Errorf("%s passes its cap of %dM", c.line, limit)
	return result, refusal
}

// measure runs the call once. The peak is in KiB.
func (c cappedCall) measure(t *testing.T, binary string, limit int) (result, refusal string, peak int) {
	self, err := os.Executable()
	succeed(t, err)
	folder, err := os.MkdirTemp(filepath.Dir(binary), "call")
	succeed(t, err)
	defer func() { succeed(t, os.RemoveAll(folder)) }()
	// Four threads, whatever the machine, so that each cap runs as many as it allows.
	line := fmt.Sprintf("%s -q -o out -t 4 --memory %dM", c.line, limit)
	cmd := exec.CommandContext(t.Context(), self, append([]string{binary}, strings.Fields(line)...)...)
	var said bytes.Buffer
	cmd.Dir, cmd.Env, cmd.Stderr = folder, append(os.Environ(), measureVariable+"=1"), &said
	measured, err := cmd.Output()
	succeed(t, err)
	var code int
	_, err = fmt.Sscan(string(measured), &code, &peak)
	succeed(t, err)
	t.Logf("%s: exit code %d, peak %.1f MiB", line, code, float64(peak)/1024)
	if code != 0 {
		return "", fmt.Sprintf("exit code %d: %s", code, withoutWarnings(said.String())), peak
	}
	return digestOfOutputs(t, folder), "", peak
}

// digestOfOutputs leaves out the statistics, and the picture, which thins what it draws to fit the cap.
func digestOfOutputs(t *testing.T, folder string) string {
	entries, err := os.ReadDir(folder)
	succeed(t, err)
	digest := sha256.New()
	for _, entry := range entries {
		if entry.Name() == "s.json" || strings.HasPrefix(entry.Name(), "p.") {
			continue
		}
		file, err := os.Open(filepath.Join(folder, entry.Name()))
		succeed(t, err)
		_, err = io.Copy(digest, file)
		succeed(t, err)
		succeed(t, file.Close())
	}
	return fmt.Sprintf("%.4x", digest.Sum(nil))
}
