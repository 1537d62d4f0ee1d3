package sequence

import (
	"bytes"
	"cmp"
	"context"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/sequence/rare"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

func oneOf[T comparable](random *rand.Rand, choices ...T) T {
	return choices[random.IntN(len(choices))]
}

// A familyCase is a join of inputs that consist of diverged copies of a few repeats.
type familyCase struct {
	Params
	sides [][][]byte // records of one input or two
}

// diverge spreads edits evenly, or gathers them in bursts, which the screens must see through.
func diverge(random *rand.Rand, letters []byte, rate float64) (changed []byte) {
	burst, left := oneOf(random, 1, 1, 3, 8), 0
	for _, letter := range letters {
		if random.Float64() < rate/float64(burst) {
			left += burst
		}
		if left == 0 {
			changed = append(changed, letter)
			continue
		}
		left--
		other := string(seqtest.Random(random, 1))
		changed = append(changed, oneOf(random, other, other, other, "", other+string(letter), "N")...)
	}
	return changed
}

func newFamilyCase(random *rand.Rand, window, edits, letters int) familyCase {
	c := familyCase{Params: Params{
		Alphabet: oneOf(random, packed.DNA, packed.DNA, packed.Protein),
		Window:   window, Edits: edits, Exclude: oneOf(random, 0, edits),
	}}
	c.BothStrands = c.Alphabet == packed.DNA && random.IntN(5) > 0
	families := [][]byte{
		seqtest.Random(random, window/2), seqtest.Random(random, window+edits), seqtest.Random(random, 2*window),
		bytes.Repeat(seqtest.Random(random, 1+random.IntN(6)), 1+window/8),
	}
	for range oneOf(random, 1, 2, 2) {
		var text []byte
		for len(text) < letters {
			repeat := diverge(random, families[random.IntN(len(families))], random.Float64()*float64(edits+1)/float64(window))
			if random.IntN(3) == 0 {
				repeat = seqtest.ReverseComplement(repeat)
			}
			text = slices.Concat(text, repeat, seqtest.Random(random, random.IntN(edits+2)))
		}
		cut := random.IntN(letters)
		c.sides = append(c.sides, [][]byte{text[:cut], text[cut:]})
	}
	if c.Alphabet == packed.Protein {
		for _, record := range slices.Concat(c.sides...) {
			copy(record, bytes.ReplaceAll(record, []byte("N"), []byte("X")))
		}
	}
	return c
}

// A foundPair is a pair, by positions in the collections.
type foundPair struct {
	i, j     int64
	reverse  bool
	distance int32
}

func sortedPairs(pairs []foundPair) []foundPair {
	slices.SortFunc(pairs, func(a, b foundPair) int {
		return cmp.Or(cmp.Compare(a.i, b.i), cmp.Compare(a.j, b.j), cmp.Compare(bit(a.reverse), bit(b.reverse)))
	})
	return slices.Compact(pairs)
}

// naive measures every pair of windows.
func (c familyCase) naive() (pairs []foundPair) {
	target, query := bytes.Join(c.sides[0], []byte("|")), bytes.Join(c.sides[len(c.sides)-1], []byte("|"))
	target = bytes.ReplaceAll(bytes.ReplaceAll(target, []byte("N"), []byte("?")), []byte("X"), []byte("?"))
	w, self, row := c.Window, len(c.sides) == 1, make([]int, c.Window+1)
	for j := 0; j+w <= len(query); j++ {
		strands := [][]byte{query[j : j+w], seqtest.ReverseComplement(query[j : j+w])}[:1+bit(c.BothStrands)]
		for i := 0; i+w <= len(target); i++ {
			if bytes.IndexByte(target[i:i+w], '|') >= 0 || bytes.IndexByte(strands[0], '|') >= 0 {
				continue
			}
			for strand, window := range strands {
				if self && (i > j || strand == 0 && j-i <= c.Exclude) {
					continue
				}
				if d := seqtest.EditDistance(target[i:i+w], window, c.Edits, row); d <= c.Edits {
					pairs = append(pairs, foundPair{int64(i), int64(j), strand == 1, int32(d)})
				}
			}
		}
	}
	return sortedPairs(pairs)
}

// join returns the pairs that all shards find, each under settings of its own.
func (c familyCase) join(
	t *testing.T, random *rand.Rand, shards int, find func(*Joiner, *spill.Sorter[pairSpan]) error,
) (pairs []foundPair) {
	t.Helper()
	for shard := range shards {
		job := seqtest.Job(t)
		job.Shard, job.Threads = engine.Shard{Index: shard, Count: shards}, 1+random.IntN(3)
		job.PageSize = oneOf(random, 0, len(c.sides[0][0])/20+c.Window/2+random.IntN(c.Window))
		job.Schedule.Buffer = oneOf(random, 0, 2, 5)
		var inputs []archive.Source
		for _, records := range c.sides {
			inputs = append(inputs, seqtest.Source(records...))
		}
		reading := collection.Options{Alphabet: c.Alphabet, Window: c.Window}
		sides, err := collection.ReadAll(t.Context(), job, inputs, [2]collection.Options{reading, reading})
		if err != nil {
			t.Fatal(err)
		}
		j := New(job, c.Params, sides...)
		found := spill.NewSorter(job.Dir, job.Threads, job.Budget(), byDiagonal)
		err = cmp.Or(find(j, found), found.Drain(t.Context(), func(r pairSpan) error {
			for i := r.first; i <= r.last; i++ {
				pairs = append(pairs, foundPair{i, r.queryAt(i), r.reverse, r.distance})
			}
			return nil
		}))
		if err != nil {
			t.Fatal(err)
		}
		job.Dir.Close()
	}
	return sortedPairs(pairs)
}

func findWith(seeds Seeds) func(*Joiner, *spill.Sorter[pairSpan]) error {
	return func(j *Joiner, found *spill.Sorter[pairSpan]) error {
		j.Seeds = seeds
		return j.find(context.Background(), found, true)
	}
}

// findWithWrongCounts cuts the target by counts in which some of its stretches are very frequent, and all else is absent.
// It takes any stride.
func findWithWrongCounts(random *rand.Rand) func(*Joiner, *spill.Sorter[pairSpan]) error {
	return func(j *Joiner, found *spill.Sorter[pairSpan]) error {
		cut, target := newRarePieces(j), j.sides[engine.A]
		cut.scheme = oneOf(random, rare.NewScheme(j.Alphabet, j.Window, j.Edits).Sifted().Strides()...)
		j.seeding = cut
		j.layout = j.newLayout()
		var letters packed.Seq
		if _, err := target.File.Read(&letters, 0, int(target.Letters), 0); err != nil {
			return err
		}
		counts := rare.NewCounts(cut.scheme, 1<<random.IntN(16), 1<<20)
		for range random.IntN(12) {
			from := random.IntN(int(target.Letters))
			for range 1 << random.IntN(8) {
				counts.Add(&letters, from, min(from+j.Window/2, int(target.Letters)))
			}
		}
		counts.Finish(1 << random.IntN(40))
		if err := cut.cutTarget(context.Background(), counts); err != nil {
			return err
		}
		return j.joinPages(context.Background(), j.shape().Full(), found, true)
	}
}

// checkPieces compares the pairs of rare pieces, under true counts and wrong ones, with want.
func (c familyCase) checkPieces(t *testing.T, check *rapid.T, random *rand.Rand, want []foundPair) {
	t.Helper()
	if got := c.join(t, random, oneOf(random, 1, 1, 2, 3), findWith(RarePieces)); !slices.Equal(got, want) {
		check.Fatalf("%+v: %d pairs, want %d", c.Params, len(got), len(want))
	}
	if got := c.join(t, random, oneOf(random, 1, 1, 2), findWithWrongCounts(random)); !slices.Equal(got, want) {
		check.Fatalf("%+v, with wrong counts: %d pairs, want %d", c.Params, len(got), len(want))
	}
}

func TestRarePiecesEqualTheNaiveJoin(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(check *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(check, "seed"), 0))
		window := 12 + random.IntN(50)
		c := newFamilyCase(random, window, random.IntN(window/5), 3*window+60)
		c.checkPieces(t, check, random, c.naive())
	})
}

// Here the windows are too long for the naive join, and the screens have many pieces to weigh.
func TestRarePiecesEqualMinimizers(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(check *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(check, "seed"), 0))
		window := 80 + random.IntN(300)
		c := newFamilyCase(random, window, 2+random.IntN(window/oneOf(random, 10, 10, 50)), 5*window)
		c.checkPieces(t, check, random, c.join(t, random, 1, findWith(Minimizers)))
	})
}

// Copies of a long repeat lie on both sides of the threshold, and change along their lengths, so dead zones end inside them.
func TestLongCopiesEqualMinimizers(t *testing.T) {
	t.Parallel()
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		edits := 6 + random.IntN(20)
		window := edits * (16 + random.IntN(20))
		c := familyCase{Params: Params{Alphabet: packed.DNA, Window: window, Edits: edits, Exclude: edits, BothStrands: true}}
		repeat := seqtest.Random(random, 6*window)
		for range oneOf(random, 1, 2) {
			var text []byte
			for range 3 {
				for part := range slices.Chunk(repeat[random.IntN(window):], window/2+random.IntN(window)) {
					text = append(text, diverge(random, part, oneOf(random, 0.2, 0.5, 0.6, 2)*float64(edits)/float64(window))...)
				}
				if random.IntN(3) == 0 {
					text = seqtest.ReverseComplement(text)
				}
			}
			c.sides = append(c.sides, [][]byte{text})
		}
		got, want := c.join(t, random, oneOf(random, 1, 1, 2), findWith(RarePieces)), c.join(t, random, 1, findWith(Minimizers))
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d, %+v: %d pairs, want %d", seed, c.Params, len(got), len(want))
		}
	}
}

// Here hits are sifted, and bounded up to the edits that the band holds. Long gaps take paths to its edges.
func TestSiftedPiecesEqualMinimizers(t *testing.T) {
	t.Parallel()
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 0))
		edits := 12 + random.IntN(52)
		window := edits*7 + random.IntN(edits*8)
		c := familyCase{Params: Params{Alphabet: packed.DNA, Window: window, Edits: edits, BothStrands: true}}
		repeat, gap := seqtest.Random(random, window+random.IntN(20)), oneOf(random, 0, random.IntN(edits/2), edits/2)
		at := random.IntN(window / 2)
		gapped := slices.Concat(repeat[:at], repeat[at+gap:window*4/5], seqtest.Random(random, gap), repeat[window*4/5:])
		changed := diverge(random, gapped, float64(edits-2*gap)/float64(window))
		if random.IntN(2) == 0 {
			changed = seqtest.ReverseComplement(changed)
		}
		flank := func() []byte { return seqtest.Random(random, oneOf(random, 0, 100)) }
		c.sides = [][][]byte{{slices.Concat(flank(), repeat, flank())}, {slices.Concat(flank(), changed, flank())}}
		random.Shuffle(2, reflect.Swapper(c.sides))
		got, want := c.join(t, random, 1, findWith(RarePieces)), c.join(t, random, 1, findWith(Minimizers))
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d, %+v: %d pairs, want %d", seed, c.Params, len(got), len(want))
		}
	}
}

// The target's window has a match at its start, and then changes that are far enough from its end to count.
func TestWindowBoundIsTightForScatteredChanges(t *testing.T) {
	const window, edits, start = 500, 50, 800
	for changes, want := range map[int]int{edits: 1, edits + 1: 0} {
		random := rand.New(rand.NewPCG(1, 0))
		target := seqtest.Random(random, 2048)
		query := slices.Concat(seqtest.Random(random, start), target[start:])
		for i := range changes {
			at := start + 20 + 8*i
			query[at] = seqtest.ReverseComplement(query[at:][:1])[0]
		}
		// Only unrelated letters lie before the match, and they must not make a window of their own.
		copy(query[start-200:start], bytes.Repeat([]byte("A"), 200))
		copy(target[start-200:start], bytes.Repeat([]byte("C"), 200))
		pages := [2]page{pageOf(target), pageOf(query)}
		for side := range pages {
			pages[side].indexPieces(rare.NewScheme(packed.DNA, window, edits).Sifted())
		}
		var st strand
		st.lay(&pages[0], &pages[1])
		bound := windowBound{window: window, edits: edits}
		if kept := bound.keep(&st, []grownHit{{stretch: stretch{0, start, start + 20}}}); len(kept) != want {
			t.Errorf("%d matches are kept at %d changes", len(kept), changes)
		}
	}
}

func pageOf(letters []byte) (p page) {
	p.Letters = len(letters)
	p.Forward.Reset(packed.DNA, len(letters), len(letters))
	packed.DNA.Pack(p.Forward.Codes, make([]byte, len(letters)), letters, false)
	p.Mirror.Mirror(&p.Forward)
	return p
}

func TestOnlyStretchesBeyondTheThresholdRuleOutStarts(t *testing.T) {
	const size, edits = 2048, 10
	letters := seqtest.Random(rand.New(rand.NewPCG(1, 0)), size)
	var pages [2]page
	for side := range pages {
		pages[side] = pageOf(letters)
		for i := 500; i <= 1500; i += 100 {
			letters[i] = "CGTA"[bytes.IndexByte([]byte("ACGT"), letters[i])]
		}
	}
	var st strand
	st.lay(&pages[0], &pages[1])
	zones := newDeadZones(Params{Window: 1200, Edits: edits})
	// The windows that start from 301 to 500 hold all eleven changes.
	for first, want := range map[int]int{300: 0, 301: 200, 500: 1, 501: 0} {
		if got := zones.gain(&st, first, 3); got != want {
			t.Errorf("from %d on, %d starts are ruled out, want %d", first, got, want)
		}
	}
}

// Microsatellites this long are taken as blocks of repeats. Copies of one repeat run into them and out of them.
func TestRepeatBlocksEqualMinimizers(t *testing.T) {
	t.Parallel()
	for seed := range uint64(24) {
		random := rand.New(rand.NewPCG(seed, 0))
		window := 30 + random.IntN(50) + int(seed%2)*150 // the longer ones allow strides
		c := familyCase{Params: Params{Alphabet: packed.DNA, Window: window, Edits: 1 + random.IntN(3), BothStrands: true}}
		flank, unit := seqtest.Random(random, 2*window), seqtest.Random(random, 1+random.IntN(3))
		for range oneOf(random, 1, 2) {
			array := diverge(random, bytes.Repeat(unit, (900+random.IntN(600))/len(unit)), 1.5*float64(c.Edits)/float64(window))
			c.sides = append(c.sides,
				[][]byte{slices.Concat(seqtest.Random(random, random.IntN(1000)), flank, array, flank, unit, unit)})
		}
		find := [...]func(*Joiner, *spill.Sorter[pairSpan]) error{findWith(RarePieces), findWithWrongCounts(random)}[seed%2]
		got, want := c.join(t, random, oneOf(random, 1, 1, 2), find), c.join(t, random, 1, findWith(Minimizers))
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d, %+v: %d pairs, want %d", seed, c.Params, len(got), len(want))
		}
	}
}

func TestAShardOfLargeGenomesTakesAStrideAndWholeBlocks(t *testing.T) {
	cutOf := func(letters int64, shard engine.Shard) *rarePieces {
		job := seqtest.Job(t)
		job.Shard, job.Threads, job.Memory = shard, 2, 8<<30
		side := &collection.Collection{Letters: letters, Reach: letters, Long: 1}
		return newRarePieces(New(job, Params{Alphabet: packed.DNA, Window: 500, Edits: 5, BothStrands: true}, side, side))
	}
	for index := range 60 {
		cut := cutOf(3e9, engine.Shard{Index: index, Count: 60})
		if pages := cut.ownPages(cut.targetStep()); cut.scheme.Stride < 4 || pages > 1 && index > 5 {
			t.Errorf("shard %d has the stride %d and %d pages", index, cut.scheme.Stride, pages)
		}
	}
	if stride := cutOf(70e6, engine.Shard{}).scheme.Stride; stride > 2 {
		t.Errorf("two chromosomes have the stride %d", stride)
	}
}
