package sequence

import (
	"bytes"
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// counts say what a join did. No filter changes a result, so only these show that one has stopped working.
type counts struct {
	marked   int64 // pairs of pages
	seeds    int64 // minimizers that were kept for the kernel, or hits of rare pieces
	screened int64 // steps of the screen
	scanned  int64 // steps of the scan, on single diagonals and in bands
	spans    int64 // that reach the sorter
}

// exceeds reports whether any count is above its limit. A limit of 0 is none.
func (c counts) exceeds(limit counts) bool {
	above := func(count, limit int64) bool { return limit > 0 && count > limit }
	return above(c.marked, limit.marked) || above(c.seeds, limit.seeds) || above(c.screened, limit.screened) ||
		above(c.scanned, limit.scanned) || above(c.spans, limit.spans)
}

// newDNAJoin returns a join on one thread and both strands, of one input or two. Each is one record.
func newDNAJoin(t *testing.T, params Params, pageSize int, inputs ...[]byte) *Joiner {
	t.Helper()
	job := seqtest.Job(t)
	job.Threads, job.PageSize = 1, pageSize
	params.Alphabet, params.BothStrands, params.Exclude = packed.DNA, true, params.Edits
	var sources []archive.Source
	for _, letters := range inputs {
		sources = append(sources, seqtest.Source(letters))
	}
	reading := collection.Options{Alphabet: packed.DNA, Window: params.Window}
	sides, err := collection.ReadAll(t.Context(), job, sources, [2]collection.Options{reading, reading})
	if err != nil {
		t.Fatal(err)
	}
	return New(job, params, sides...)
}

func countWork(t *testing.T, j *Joiner, listsPairs bool) counts {
	t.Helper()
	matrix, err := j.predict(t.Context(), listsPairs)
	if err != nil {
		t.Fatal(err)
	}
	found := spill.NewSorter(j.job.Dir, 1, j.job.Budget(), byDiagonal)
	k := newKernel(j, found.Writer(0), listsPairs)
	err = engine.Join(t.Context(), j.job, matrix, engine.PageJoin[*page]{
		FrameBytes: j.frameBytes(),
		NewFrame:   func() *page { return new(page) },
		NewWorker:  func(int) engine.Worker[*page] { return k },
	})
	if err != nil {
		t.Fatal(err)
	}
	c := counts{marked: int64(matrix.Len()), scanned: k.scanner.front.Steps}
	if band := k.scanner.band; band != nil {
		c.scanned += band.ahead.Steps + band.behind.Steps
	}
	switch f := k.finder.(type) {
	case *pieceFinder:
		c.seeds, c.screened = f.hits, f.screen.steps()
	case *minimizerFinder:
		c.screened = f.screen.ahead.Steps + f.screen.behind.Steps
		for number := 0; f.shared != nil && number < j.allPages(); number++ {
			c.seeds += int64(f.shared.extents[number].Records)
		}
	}
	err = found.Drain(t.Context(), func(pairSpan) error {
		c.spans++
		return nil
	})
	if err != nil || c.spans == 0 {
		t.Fatalf("%d spans of pairs; %v", c.spans, err)
	}
	return c
}

// withCopies returns random DNA that holds so many copies of a repeat, each with edits at the given rate.
func withCopies(random *rand.Rand, repeat []byte, copies int, rate float64, spacing int) (letters []byte) {
	for range copies {
		letters = append(append(letters, seqtest.Mutate(random, repeat, rate)...), seqtest.Random(random, spacing)...)
	}
	return letters
}

func TestFiltersSaveWork(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	gene, element := seqtest.Random(random, 3000), seqtest.Random(random, 300)
	genome := func(rate float64) []byte { return withCopies(random, gene, 1, rate, 60_000) }
	family := func(rate float64) []byte { return append(withCopies(random, element, 100, rate, 300), gene...) }
	microsatellite := func() []byte { return withCopies(random, bytes.Repeat([]byte("AC"), 2000), 1, 0.01, 1000) }
	long := seqtest.Random(random, 60_000)
	young := func(seed uint64) []byte { return withCopies(rand.New(rand.NewPCG(seed, 0)), gene, 30, 0.012, 2000) }
	// No count of a base differs by more than 3 between the windows of these two, but their frequency distance is 6.
	unit := bytes.Repeat([]byte("ACGT"), 50)
	random.Shuffle(len(unit), func(i, j int) { unit[i], unit[j] = unit[j], unit[i] })
	skewed := bytes.Replace(bytes.Replace(unit, []byte("G"), []byte("A"), 3), []byte("T"), []byte("C"), 3)
	arrays := slices.Concat(bytes.Repeat(unit, 20), bytes.Repeat(skewed, 20))
	for _, c := range []struct {
		name       string
		params     Params
		pageSize   int
		inputs     [][]byte
		listsPairs bool
		limit      counts
	}{
		{
			name: "shared seeds", params: Params{Window: 200, Edits: 3}, pageSize: 512,
			inputs: [][]byte{genome(0), genome(0.005)}, limit: counts{marked: 5, seeds: 420},
		},
		{
			name: "self-join", params: Params{Window: 200, Edits: 3}, pageSize: 512,
			inputs: [][]byte{append(genome(0), gene...)}, limit: counts{marked: 13, screened: 1},
		},
		{
			name: "self-join by frequency", params: Params{Window: 200, Edits: 4, ByFrequency: true}, pageSize: 128,
			inputs: [][]byte{arrays}, limit: counts{marked: 85},
		},
		{
			name: "long copies beyond the threshold", params: Params{Window: 3500, Edits: 70, Seeds: RarePieces},
			inputs: [][]byte{append(young(1), long[:3500]...), append(young(2), long[:3500]...)},
			limit:  counts{screened: 1_100_000},
		},
		{
			name: "short pieces", params: Params{Window: 100, Edits: 11, Seeds: Minimizers},
			inputs: [][]byte{genome(0), genome(0.05)}, limit: counts{screened: 7100, scanned: 34_000},
		},
		{
			name: "old repeats", params: Params{Window: 300, Edits: 9, Seeds: Minimizers},
			inputs: [][]byte{family(0.05), family(0.05)}, limit: counts{screened: 1_100_000, scanned: 1100},
		},
		{
			name: "close copy", params: Params{Window: 500, Edits: 10, Seeds: Minimizers},
			inputs: [][]byte{long, seqtest.Mutate(random, long, 0.0002)}, limit: counts{scanned: 9500},
		},
		{
			name: "distant copy", params: Params{Window: 500, Edits: 30, Seeds: RarePieces},
			inputs: [][]byte{long, seqtest.Mutate(random, long, 0.04)}, limit: counts{screened: 78_000, scanned: 770_000},
		},
		{
			name: "very distant copy", params: Params{Window: 500, Edits: 50, Seeds: RarePieces},
			inputs: [][]byte{long, seqtest.Mutate(random, long, 0.09)}, limit: counts{scanned: 2_900_000},
		},
		{
			name: "list of pairs", params: Params{Window: 200, Edits: 3}, listsPairs: true,
			inputs: [][]byte{genome(0), genome(0.005)}, limit: counts{scanned: 1900},
		},
		{
			name: "rare pieces", params: Params{Window: 300, Edits: 15, Seeds: RarePieces},
			inputs: [][]byte{family(0.06), family(0.06)}, limit: counts{seeds: 5800, screened: 67_000, scanned: 5000},
		},
		{
			name: "rare pieces in a self-join", params: Params{Window: 200, Edits: 10, Seeds: RarePieces},
			inputs: [][]byte{withCopies(random, gene, 2, 0, 300_000)}, limit: counts{marked: 17},
		},
		{
			name: "microsatellites by minimizers", params: Params{Window: 200, Edits: 4, Seeds: Minimizers},
			inputs: [][]byte{microsatellite(), microsatellite()}, limit: counts{screened: 790_000, spans: 22_000},
		},
		{
			name: "microsatellites by rare pieces", params: Params{Window: 200, Edits: 4, Seeds: RarePieces},
			inputs: [][]byte{microsatellite(), microsatellite()}, limit: counts{screened: 330, scanned: 1_800_000, spans: 23_000},
		},
		{
			name: "repeats beyond a loose threshold", params: Params{Window: 300, Edits: 30, Seeds: RarePieces},
			inputs: [][]byte{family(0.1), family(0.1)}, limit: counts{screened: 1_100_000},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			got := countWork(t, newDNAJoin(t, c.params, c.pageSize, c.inputs...), c.listsPairs)
			if got.exceeds(c.limit) {
				t.Errorf("took %+v, want at most %+v", got, c.limit)
			}
		})
	}
}

func TestTheCheaperSeedingIsChosen(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 0))
	plain, repetitive := seqtest.Random(random, 400_000), withCopies(random, seqtest.Random(random, 300), 1300, 0.05, 10)
	for _, c := range []struct {
		name       string
		edits      int
		letters    []byte
		wantPieces bool
	}{
		{"close", 10, plain, false},
		{"distant", 60, plain, true},
		{"close among repeats", 10, repetitive, true},
	} {
		j := newDNAJoin(t, Params{Window: 500, Edits: c.edits}, 0, c.letters)
		if _, err := j.chooseSeeding(); err != nil {
			t.Fatal(err)
		}
		if _, pieces := j.seeding.(*rarePieces); pieces != c.wantPieces {
			t.Errorf("%s: chose %T", c.name, j.seeding)
		}
	}
}

func TestTrialSeesTheWorkBetweenRepeats(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 0))
	forecast := func(letters []byte) float64 {
		pieces := newRarePieces(newDNAJoin(t, Params{Window: 500, Edits: 20}, 0, letters))
		pieces.seeding = pieces
		w, err := pieces.forecast(t.Context(), pieces.work())
		if err != nil {
			t.Fatal(err)
		}
		return w.nanoseconds
	}
	plain := forecast(seqtest.Random(random, 200_000))
	array := forecast(withCopies(random, seqtest.Random(random, 500), 400, 0.01, 0))
	if array < 10*plain {
		t.Errorf("forecast %v for a tandem array, and %v for random letters", array, plain)
	}
}

func TestAHitInsideACandidateIsNotGrownAgain(t *testing.T) {
	letters := seqtest.Random(rand.New(rand.NewPCG(5, 0)), 5000)
	j := newDNAJoin(t, Params{Window: 200, Edits: 3, Seeds: Minimizers}, 0, letters, letters)
	var p page
	_, err := j.predict(t.Context(), false)
	if err := cmp.Or(err, j.readLetters(engine.A, 0, &p)); err != nil {
		t.Fatal(err)
	}
	k := newKernel(j, nil, false)
	s := &k.strands[0]
	s.lay(&p, &p)
	// The candidate is shorter than the match, so growing the hit would show.
	s.candidates.add(0, 1000, 2000)
	k.finder.(*minimizerFinder).hit(s, 1500, 1500)
	if got := s.candidates.hulls[0]; got != (hull{0, 1000, 2000}) {
		t.Errorf("the candidate has become %v", got)
	}
}

func TestLettersAreHeldOnlyForManyRegions(t *testing.T) {
	for regions, wantHeld := range map[int64]bool{1: false, 1000: true} {
		j := newDNAJoin(t, Params{Window: 100}, 0, seqtest.Random(rand.New(rand.NewPCG(3, 0)), 100_000))
		if err := j.holdLetters(regions); err != nil {
			t.Fatal(err)
		}
		before := j.job.Dir.ReadCalls()
		if _, err := j.letters[engine.B].Read(new(packed.Seq), 50_000, 100, 0); err != nil {
			t.Fatal(err)
		}
		if held := j.job.Dir.ReadCalls() == before; held != wantHeld {
			t.Errorf("for %d regions, held is %v", regions, held)
		}
	}
}

func TestLongRegionsAreAlignedFirst(t *testing.T) {
	batch := alignBatch{Joiner: newDNAJoin(t, Params{Window: 4}, 0, []byte("ACGT"))}
	for _, letters := range []int64{2000, 2000, 100, 100, 50_000, 100} {
		batch.waiting, batch.size = append(batch.waiting, bounds{target: interval{0, letters}}), batch.size+letters
	}
	if got, want := batch.tasks(), []span{{2, 4}, {0, 0}, {1, 1}, {5, 5}}; !slices.Equal(got, want) {
		t.Errorf("got the tasks %v, want %v", got, want)
	}
}
