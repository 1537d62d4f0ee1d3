package reference

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
)

func read(t *testing.T, letters []byte) *collection.Collection {
	t.Helper()
	reading := collection.Options{Alphabet: packed.DNA, Window: 1}
	in, err := collection.Read(t.Context(), seqtest.Job(t), seqtest.Source(letters), reading)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func whole(in *collection.Collection) []Stretch {
	return []Stretch{{In: in, Interval: pairwise.Interval{Hi: int(in.Letters)}}}
}

func byPlace(a, b Hit) int { return cmp.Or(a.Query-b.Query, a.Target-b.Target) }

func find(t *testing.T, x *Index, search Search) (hits []Hit) {
	t.Helper()
	var mutex sync.Mutex
	search.Emit = func(int) func(Hit) {
		return func(h Hit) {
			mutex.Lock()
			defer mutex.Unlock()
			hits = append(hits, h)
		}
	}
	if err := x.Find(t.Context(), seqtest.Job(t), search); err != nil {
		t.Fatal(err)
	}
	slices.SortFunc(hits, byPlace)
	return hits
}

// naiveHits lists the equal k-mers that have whole flanks, and flanks that are alike. It leaves out Rivals.
func naiveHits(target, query []byte, k int) (hits []Hit) {
	table := map[string][]int{}
	for at := FlankLetters; at+k+FlankLetters <= len(target); at++ {
		table[string(target[at:at+k])] = append(table[string(target[at:at+k])], at)
	}
	for strand, letters := range [][]byte{query, seqtest.ReverseComplement(query)} {
		for q := FlankLetters; q+k+FlankLetters <= len(letters); q++ {
			kmer := letters[q : q+k]
			for _, at := range table[string(kmer)] {
				var equal [2]int
				for i := range FlankLetters {
					for side, offset := range [2]int{-1 - i, k + i} {
						if target[at+offset] == letters[q+offset] {
							equal[side]++
						}
					}
				}
				isAlike := max(equal[0], equal[1]) >= 9 || equal[0]+equal[1] >= 14
				if isAlike && !slices.Equal(kmer, seqtest.ReverseComplement(kmer)) {
					h := Hit{Target: at, Query: [2]int{q, len(query) - q - k}[strand], Reverse: strand == 1}
					h.Before, h.After = min(equal[0], equal[1]), max(equal[0], equal[1])
					hits = append(hits, h)
				}
			}
		}
	}
	slices.SortFunc(hits, byPlace)
	return hits
}

func TestTheHitsAreThoseOfANaiveTable(t *testing.T) {
	const k = 12
	random := rand.New(rand.NewPCG(1, 0))
	target := seqtest.Random(random, unitLetters+3000)
	copy(target[500:], target[unitLetters+1000:][:300])
	query := slices.Concat(seqtest.Mutate(random, target[unitLetters-2000:], 0.03), seqtest.Random(random, 2000),
		seqtest.ReverseComplement(seqtest.Mutate(random, target[2000:12_000], 0.2)))
	want, inTarget, inQuery := naiveHits(target, query, k), read(t, target), read(t, query)
	for _, c := range []struct {
		pageBytes int
		isLast    bool
	}{{0, false}, {1 << 15, true}} {
		x := New(inTarget, Scheme{KmerLen: k, Window: 1}, c.pageBytes)
		got := slices.DeleteFunc(find(t, x, Search{Stretches: whole(inQuery), MaxCopies: 10, Last: c.isLast}), func(h Hit) bool {
			return min(h.Target, h.Query, len(target)-k-h.Target, len(query)-k-h.Query) < FlankLetters
		})
		x.Close()
		for i, h := range got {
			got[i].Before, got[i].After, got[i].Rivals = min(h.Before, h.After), max(h.Before, h.After), 0
		}
		if !slices.Equal(got, want) || len(want) < 3000 {
			t.Errorf("%+v: the %d hits are not the %d of the table", c, len(got), len(want))
		}
	}
}

func TestAnIndexServesManySearches(t *testing.T) {
	target := seqtest.Random(rand.New(rand.NewPCG(2, 0)), 20_000)
	x := New(read(t, target), Scheme{KmerLen: 16, Window: 10}, 0)
	defer x.Close()
	for i, start := range []int{1000, 9000, 15_000} {
		stretches := whole(read(t, target[start:][:1000]))
		stretches[0].Base = 1 << 33
		hits := find(t, x, Search{Stretches: stretches, Last: i == 2})
		isMisplaced := func(h Hit) bool { return h.Target != h.Query-1<<33+start }
		if len(hits) < 150 || len(hits) > 220 || slices.ContainsFunc(hits, isMisplaced) {
			t.Errorf("from %d: got %v", start, hits)
		}
	}
}

func TestTheLastSearchIndexesOnlyItsOwnSeeds(t *testing.T) {
	target := seqtest.Random(rand.New(rand.NewPCG(3, 0)), 50_000)
	x := New(read(t, target), Scheme{KmerLen: 16, Window: 10}, 0)
	hits := find(t, x, Search{Stretches: whole(read(t, target[:1000])), Last: true})
	if len(hits) < 150 || x.pages[0].Records > 3*len(hits) || x.table != nil {
		t.Errorf("%d hits from %d seeds, and the table is %v", len(hits), x.pages[0].Records, x.table)
	}
}

func TestWhichCopiesOfASeedAreListed(t *testing.T) {
	// Copy i stands at 100 i, and its flank differs from the query's in so many letters.
	type listed struct {
		copy, rivals int
		repeated     bool
	}
	far := make([]int, 300)
	for i := range 299 {
		far[i] = 3
	}
	for _, c := range []struct {
		name        string
		differences []int
		search      Search
		want        []listed
	}{
		{
			"all of a few",
			[]int{1, 0, 1}, Search{MaxCopies: 3, KeptCopies: 1}, []listed{{0, 2, false}, {1, 0, false}, {2, 2, false}},
		},
		{"the best of many", []int{3, 0, 2, 1}, Search{MaxCopies: 3, KeptCopies: 2}, []listed{{1, 0, false}, {3, 1, false}}},
		{"the nearest of ties", []int{1, 1, 1, 1, 0}, Search{MaxCopies: 3, KeptCopies: 2}, []listed{{2, 4, true}, {4, 0, false}}},
		{
			"a few ties",
			[]int{1, 2, 1, 2}, Search{MaxCopies: 3, KeptCopies: 1, MaxTies: 2}, []listed{{0, 1, false}, {2, 1, false}},
		},
		{"none of many ties", []int{1, 1, 1, 0}, Search{MaxCopies: 3, KeptCopies: 2, MaxTies: 3}, []listed{{3, 0, false}}},
		{"only the nearest are compared", far, Search{MaxCopies: 3, KeptCopies: 1}, []listed{{2, maxCompared - 1, true}}},
		{"none of a satellite", slices.Concat([]int{0}, far[:200]), Search{MaxCopies: 3, KeptCopies: 1, MaxTies: 4}, nil},
		{"only before itself", []int{0, 0, 0, 0}, Search{MaxCopies: 3, MinOffset: 50}, []listed{{0, 1, false}, {1, 1, false}}},
	} {
		var copies []seed
		for i, n := range c.differences {
			copies = append(copies, seed{position: uint32(100 * i), rest: (1<<(2*n) - 1) << 8})
		}
		var got []listed
		c.search.Stretches = []Stretch{{}}
		k := kernel{Search: &c.search, emit: func(h Hit) { got = append(got, listed{h.Target / 100, h.Rivals, h.Repeated}) }}
		k.list(seed{position: 210}, copies)
		slices.SortFunc(got, func(a, b listed) int { return a.copy - b.copy })
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestSimpleLettersGiveFewSeeds(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 0))
	weak, strong := seqtest.Random(random, 1200), make([]byte, 1200)
	for i := range weak {
		weak[i], strong[i] = "AT"[weak[i]>>1&1], "CG"[weak[i]>>1&1]
	}
	for _, c := range []struct {
		name        string
		letters     []byte
		skipsSimple bool
		low, high   int
	}{
		{"random", seqtest.Random(random, 1200), true, 1100, 1200},
		{"a microsatellite, once", slices.Repeat([]byte("ACG"), 400), false, 3, 3},
		{"of three letters", slices.Repeat([]byte("ACG"), 400), true, 0, 0},
		{"of four", slices.Repeat([]byte("AACG"), 300), true, 0, 0},
		{"only A and T", weak, false, 1100, 1200},
		{"only A and T, skipped", weak, true, 0, 0},
		{"only C and G, skipped", strong, true, 0, 0},
	} {
		s := newSampler(Scheme{KmerLen: 16, Window: 1, SkipsSimple: c.skipsSimple})
		seeds, err := s.sample(whole(read(t, c.letters))[0], keySet(nil).filter)
		if err != nil || len(seeds) < c.low || len(seeds) > c.high {
			t.Errorf("%s: %d seeds and %v, want %d to %d", c.name, len(seeds), err, c.low, c.high)
		}
	}
}

func TestAnIndexedQueryHasTheSameHitsUnlessItIsNearlyEqual(t *testing.T) {
	random, scheme := rand.New(rand.NewPCG(5, 0)), Scheme{KmerLen: 16, Window: 4}
	target := seqtest.Random(random, 100_000)
	copy(target[50_000:], target[:2000])
	inTarget := read(t, target)
	for rate, isThinned := range map[float64]bool{0.01: false, 0.0005: true} {
		inQuery := read(t, seqtest.Mutate(rand.New(rand.NewPCG(6, 0)), target, rate))
		var first []Hit
		for _, pageBytes := range [][2]int{{0, 0}, {1 << 12, 1 << 16}, {1 << 20, 1 << 13}} {
			x, search := New(inTarget, scheme, pageBytes[0]), Search{Stretches: whole(inQuery), MaxCopies: 4}
			all := find(t, x, search)
			search.Indexed = New(inQuery, scheme, pageBytes[1])
			got := find(t, x, search)
			if first == nil {
				first = slices.Clone(got)
			}
			if !slices.Equal(got, first) || isThinned != (4*len(got) < len(all)) || !isThinned && !slices.Equal(got, all) {
				t.Errorf("at %v with pages of %v: %d of %d hits", rate, pageBytes, len(got), len(all))
			}
			isPlain := func(h Hit) bool {
				return h.Before+h.After == 2*FlankLetters && (h.Target%50_000 > 1900 || h.Target%50_000 < 100)
			}
			if !slices.Equal(slices.DeleteFunc(got, isPlain), slices.DeleteFunc(all, isPlain)) {
				t.Errorf("at %v, a hit in a repeat or beside a difference is left out", rate)
			}
		}
	}
}
