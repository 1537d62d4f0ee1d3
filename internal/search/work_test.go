package search

import (
	"context"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

func slice(t *testing.T, name string) string {
	t.Helper()
	fasta, err := os.ReadFile("../../testdata/genomes/" + name + ".fa")
	if err != nil {
		t.Fatal(err)
	}
	_, letters, _ := strings.Cut(string(fasta), "\n")
	return strings.ReplaceAll(letters, "\n", "")
}

// tablesOnly makes every plan a table, if one can be.
var tablesOnly = &prices{scan: 1e9, entry: 10, build: 80, mismatch: 1, column: 1e3}

func TestRealGenomes(t *testing.T) {
	t.Parallel()
	coli, human, g27 := slice(t, "ecoli-mg1655"), slice(t, "human-x"), slice(t, "pylori-g27")
	primers := []string{"GTGYCAGCMGCCGCGGTAA", "CCTACGGGNGGCWGCAG"}
	guides := []string{"AGAGTCTCGCTCCGTCACCC", human[20000:20020]}
	for name, c := range map[string]*trial{
		"primers":    {Params: Params{Edits: 3}, patterns: primers, texts: [][]string{{coli}}},
		"bulges":     {Params: Params{Edits: 4, PAM: []byte("NGG")}, patterns: guides, texts: [][]string{{human}}},
		"mismatches": {Params: Params{Edits: 5, Gapless: true, PAM: []byte("NGG")}, patterns: guides, texts: [][]string{{human}}},
		"gene":       {percent: 10, patterns: []string{g27[7288:7700]}, texts: [][]string{{slice(t, "pylori-sjm180")[:15000]}}},
		"peptide":    {Params: Params{Edits: 2}, protein: true, patterns: []string{"MSKEKFERTKPHVNV"}, texts: [][]string{{coli}}},
	} {
		hits, _ := checkHits(t, c, settings{threads: 2, pageSize: 4096, prices: tablesOnly})
		usual, _ := results(t, c, settings{}, (*Searcher).Hits)
		if requireSame(t, usual, hits); len(hits) == 0 {
			t.Errorf("%s has no hit", name)
		}
	}
}

// Each long run starts in one shard's unit and ends in another's, and only the first is a valley.
func TestShardsShareLongRuns(t *testing.T) {
	t.Parallel()
	run := strings.Repeat("A", maxPageLetters)
	text := "GGGG" + run + "GGGGC" + run + "GGGG"
	c := &trial{Params: Params{Edits: 1}, patterns: []string{"CAAAAAA"}, texts: [][]string{{text}}}
	if hits, _ := checkHits(t, c, settings{shards: 3, pageSize: 1 << 14}); len(hits) != 2 {
		t.Errorf("got %+v, want the end of the first run and the exact hit", hits)
	}
}

func workOf(t *testing.T, c *trial, o settings) (all work, s *Searcher) {
	t.Helper()
	_, s = results(t, c, o, (*Searcher).Counts)
	for _, k := range s.kernels {
		all = work{all.groups + k.work.groups, all.letters + k.work.letters, all.hits + k.work.hits}
	}
	return all, s
}

// Each bound is far below the work without the filter that its case names.
func TestFiltersSaveWork(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(3, 4))
	some := func(count, length int) (patterns []string) {
		for range count {
			patterns = append(patterns, randomLetters(random, bases, length))
		}
		return patterns
	}
	text, gap := [][]string{some(1, 200_000)}, [][]string{{"ACGT" + strings.Repeat("N", 200_000)}}
	cas9, cover := Params{Edits: 4, Gapless: true, PAM: []byte("NGG")}, Params{MinCover: 60}
	scanning := usualPrices()
	scanning.scan = 0.3 // without vectors, a table would be cheaper
	runs := []string{strings.Repeat("G", 20), strings.Repeat("A", 20)}
	for name, c := range map[string]struct {
		trial
		prices *prices
		bound  work
	}{
		"the scan":    {trial{Params: Params{Edits: 3}, patterns: some(1, 20), texts: text}, &scanning, work{0, 500, 0}},
		"the group":   {trial{Params: Params{Edits: 3}, patterns: some(100, 20), texts: text}, nil, work{20_000, 2000, 0}},
		"the flank":   {trial{percent: 10, patterns: some(200, 970), texts: text}, nil, work{20, 0, 0}},
		"even halves": {trial{percent: 10, patterns: some(200, 960), texts: text}, nil, work{20, 0, 0}},
		"the hash":    {trial{patterns: some(2000, 20), texts: text}, nil, work{5, 0, 0}},
		"runs of N":   {trial{Params: Params{Edits: 3}, patterns: runs, texts: gap}, tablesOnly, work{10_000, 100, 0}},
		"the PAM":     {trial{Params: cas9, patterns: some(200, 20), texts: text}, nil, work{5000, 100, 0}},
		"the ends":    {trial{Params: cover, percent: 10, patterns: some(50, 900), texts: text}, nil, work{20, 0, 0}},
	} {
		got, _ := workOf(t, &c.trial, settings{prices: c.prices})
		if got.groups > c.bound.groups || got.letters > c.bound.letters {
			t.Errorf("%s: the work is %+v, above %+v", name, got, c.bound)
		}
	}
}

func TestPlansFollowTheWork(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(5, 6))
	c := &trial{Params: Params{Edits: 3}, texts: [][]string{{"ACGT"}}}
	vector := usualPrices()
	vector.scan = 0.3
	for _, want := range []struct{ patterns, keyLength int }{{1, 0}, {100, 10}} {
		for len(c.patterns) < want.patterns {
			c.patterns = append(c.patterns, randomLetters(random, bases, 20))
		}
		if _, s := workOf(t, c, settings{prices: &vector}); len(s.batches) != 1 || s.batches[0].keyLength != want.keyLength {
			t.Errorf("%d guides make %d batches, with keys of %d", want.patterns, len(s.batches), s.batches[0].keyLength)
		}
	}
	_, s := workOf(t, c, settings{memory: 1 << 20})
	if len(s.passes) < 2 || s.batches[0].bytes > float64(s.job.Budget()) || s.texts[0].isStreamed {
		t.Errorf("a budget of %d gives %d passes, and a batch of %.0f bytes", s.job.Budget(), len(s.passes), s.batches[0].bytes)
	}
}

func TestAlleleKeysAreTestedOnce(t *testing.T) {
	gene := randomLetters(rand.New(rand.NewPCG(7, 8)), bases, 990)
	c := &trial{percent: 10}
	for _, base := range bases {
		c.patterns = append(c.patterns, gene+string(base))
	}
	dir := store.NewDir("")
	defer dir.Close()
	s := c.searcher(t, settings{prices: tablesOnly}, dir, engine.Exchange{})
	s.planBatches(1e8)
	if err := s.buildAll(t.Context(), s.batches); err != nil {
		t.Fatal(err)
	}
	if table := s.batches[0].built.table; table.flanks == nil || 3*len(table.flanks) > len(table.lists) {
		t.Errorf("%d entries for %d keys", len(table.flanks), len(table.lists))
	}
}

func TestCandidatesAreBounded(t *testing.T) {
	var c candidates
	c.reset(2)
	for i := range 2 * maxCandidates {
		c.add(0, 3*i, 3*i)
	}
	c.add(1, 5, 6)
	own := c.of(0, 1)
	if len(c.list) > maxCandidates+2 || own[0].first != 0 ||
		own[len(own)-1].last != 3*(2*maxCandidates-1) || c.of(1, 1)[0].first != 5 {
		t.Errorf("%d candidates, from %+v to %+v", len(c.list), own[0], own[len(own)-1])
	}
}

func TestAStreamLeavesNoCopy(t *testing.T) {
	t.Parallel()
	genome := randomLetters(rand.New(rand.NewPCG(9, 10)), bases, 1<<20)
	c := &trial{Params: Params{Edits: 2}, patterns: []string{genome[500_000:500_020]}, texts: [][]string{{genome}}}
	hits, s := results(t, c, settings{threads: 2, pageSize: 1 << 12}, (*Searcher).Hits)
	_, written := s.job.Dir.Traffic()
	if len(hits) != 1 || hits[0].Letters != c.patterns[0] || written > 0 || s.kept.offset > 1000 {
		t.Errorf("got %+v, with %d bytes written and %d kept", hits, written, s.kept.offset)
	}
}

func TestAHugeResultWarnsFirst(t *testing.T) {
	for letters, wantsWarning := range map[int64]bool{3e6: false, 3e9: true} {
		dir := store.NewDir("")
		c := &trial{Params: Params{Edits: 2, Gapless: true}, patterns: []string{"GAATTC"}, texts: [][]string{{"GAATTC"}}}
		s, warnings := c.searcher(t, settings{}, dir, engine.Exchange{}), ""
		s.sources[0].Letters, s.job.Warn = letters, func(message string) { warnings += message }
		err := s.Hits(context.Background(), func(Hit) error {
			if strings.Contains(warnings, "expect about 230 million hits") != wantsWarning {
				t.Errorf("%d letters draw %q", letters, warnings)
			}
			return nil
		})
		if dir.Close(); err != nil {
			t.Fatal(err)
		}
	}
}

func TestGeneticCodes(t *testing.T) {
	const codons = "TGAAGAATATAGCTGANA"
	for number, want := range map[int]string{1: "XRIXLX", 2: "WXMXLX", 4: "WRIXLX", 6: "XRIQLX", 11: "XRIXLX", 12: "XRIXSX"} {
		if got := string(CodeOf(number).translate(nil, []byte(codons))); got != want {
			t.Errorf("code %d gives %s, want %s", number, got, want)
		}
	}
}
