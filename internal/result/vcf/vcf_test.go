package vcf

import (
	"cmp"
	"io"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/base/fault/faulttest"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

func TestSampleNames(t *testing.T) {
	for _, c := range []struct {
		paths, want string
		ploidy      int
	}{
		{"x/a.fa,y/b c.fa,-", "a.fa,b_c.fa,-", 1},
		{"/d/x/run/a.fa,/d/y/run/a.fa,/d/b.fa", "x/run/a.fa,y/run/a.fa,b.fa", 1},
		{"x/a.fa,./x/a.fa,a.fa#2,x/a.fa", "a.fa,a.fa#3,a.fa#2,a.fa#4", 1},
		{"a b.fa,a_b.fa", "a_b.fa,a_b.fa#2", 1},
		{"a.fa,x/a.fa,strains/", "a.fa,x/a.fa,strains", 1},
		{"x/1.fa,x/2.fa,y/1.fa,y/2.fa", "x/1.fa+x/2.fa,y/1.fa+y/2.fa", 2},
		{"a+b,c,a,b+c", "a+b+c,a+b+c#2", 2},
	} {
		if got := strings.Join(sampleNames(strings.Split(c.paths, ","), c.ploidy), ","); got != c.want {
			t.Errorf("%s: got %s, want %s", c.paths, got, c.want)
		}
	}
}

func TestNamesInInfoAreEncoded(t *testing.T) {
	cases := map[string]string{"c:1-9|x.1": "c:1-9|x.1", "a;b=c,5% é": "a%3Bb%3Dc%2C5%25%20%C3%A9", ".": "%2E", "": "*"}
	for name, want := range cases {
		if got := string(appendName(nil, "", name)); got != want {
			t.Errorf("%q: got %s, want %s", name, got, want)
		}
	}
}

func TestHeaderDefinesWhatLinesUse(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, symbolic := range []bool{false, true} {
		genomes := make([]genome, 12)
		for query := range genomes {
			genomes[query] = randomGenome(random, query, symbolic)
		}
		text, err := write(random, Options{Symbolic: symbolic, Dir: newDir(t)}, genomes)
		if err != nil || strings.Contains(text, "-empty") {
			t.Fatal(text, err)
		}
		used := map[string]bool{}
		for _, line := range bodyOf(text) {
			cells := strings.Split(strings.ReplaceAll(line, ":", ";"), "\t")
			for key, column := range map[string]int{"contig": 0, "FILTER": 6, "INFO": 7, "FORMAT": 8} {
				for field := range strings.SplitSeq(cells[column], ";") {
					name, _, _ := strings.Cut(field, "=")
					used["##"+key+"=<ID="+name+","] = true
				}
			}
			if symbolic {
				used["##ALT=<ID="+strings.Trim(cells[4], "<>")+","] = true
			}
		}
		for start := range used {
			if strings.Count(text, start) != 1 {
				t.Errorf("%d lines start with %s", strings.Count(text, start), start)
			}
		}
	}
}

func TestWrongCallsAreRefused(t *testing.T) {
	good := Record{Query: 1, Contig: "a", Position: 5, Ref: "A", Alt: "C"}
	for want, spoil := range map[string]func(*Record){
		"out of order":     func(r *Record) { r.Contig = "z" },
		"after query":      func(r *Record) { r.Query = 0 },
		"none of number 2": func(r *Record) { r.Query = 2 },
		"no letter at b":   func(r *Record) { r.Contig = "b" },
		"no letter at a":   func(r *Record) { r.Position = contigLetters },
		"no filter":        func(r *Record) { r.Filter = "Rival;Long" },
		"empty allele":     func(r *Record) { r.Alt = "" },
		"symbolic":         func(r *Record) { r.Event = "INV" },
	} {
		w, bad := NewWriter(io.Discard, Options{Queries: []string{"p", "q"}, Contigs: testContigs, Dir: newDir(t)}), good
		spoil(&bad)
		if err := cmp.Or(w.Add(&good), w.Add(&bad)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestFaultsOfTheSpoolAreReported(t *testing.T) {
	faulttest.Sweep(t, func() (string, error) {
		random, dir := rand.New(rand.NewPCG(2, 0)), store.NewDir(t.TempDir())
		defer dir.Close()
		genomes := make([]genome, 4)
		for query := range genomes {
			genomes[query] = randomGenome(random, query, false)
		}
		return write(random, Options{Dir: dir}, genomes)
	})
}

// A heapWatcher notes the most memory that is live at any write.
type heapWatcher struct{ maxBytes uint64 }

func (h *heapWatcher) Write(data []byte) (int, error) {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	h.maxBytes = max(h.maxBytes, stats.HeapAlloc)
	return len(data), nil
}

// The queries' deletions together are far larger than the memory allowed.
func TestManyQueriesTakeLittleMemory(t *testing.T) {
	const queries, snps = 1000, 500
	var out heapWatcher
	w := NewWriter(&out, Options{
		Queries: slices.Repeat([]string{"q"}, queries), Contigs: maps.All(map[string]int64{"c": 1 << 20}),
		Dir: newDir(t), Budget: 1 << 20,
	})
	deleted := strings.Repeat("A", 50_000)
	for query := range queries {
		err := w.AddCallable(query, "c", 0, 1<<20)
		for i := range snps {
			err = cmp.Or(err, w.Add(&Record{Query: query, Contig: "c", Position: int64(2*i + query%2), Ref: "A", Alt: "C"}))
		}
		if err := cmp.Or(err, w.Add(&Record{Query: query, Contig: "c", Position: 2 * snps, Ref: deleted, Alt: "A"})); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil || out.maxBytes > 16<<20 {
		t.Errorf("%d MiB are live: %v", out.maxBytes>>20, err)
	}
}
