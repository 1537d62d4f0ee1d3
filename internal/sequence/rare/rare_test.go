package rare

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
)

// The first of these has short keys, and the others have long ones with each stride.
var (
	schemes = append(NewScheme(packed.DNA, 300, 15).Strides(), NewScheme(packed.DNA, 300, 4).Strides()...)
	scheme  = schemes[0]
)

func pack(letters []byte) Letters {
	forward, mirror := new(packed.Seq), new(packed.Seq)
	forward.Reset(packed.DNA, len(letters), 0)
	packed.DNA.Pack(forward.Codes, make([]byte, len(forward.Codes)), letters, false)
	mirror.Mirror(forward)
	var planes packed.Planes
	planes.Split(forward)
	return Letters{forward, mirror, planes}
}

// indexOf cuts a target by the counts of a query.
func indexOf(scheme Scheme, target, query []byte) *Index {
	counts := NewCounts(scheme, int64(len(query)), 1<<20)
	counts.Add(pack(query).Forward, 0, len(query))
	counts.Finish(int64(len(query)))
	letters := pack(target)
	x := &Index{Borders: scheme.Cut([]uint32{0}, counts, letters.Forward, 0, len(target))}
	x.Build(scheme, letters)
	return x
}

func search(t *testing.T, x *Index, query []byte) (hits []Hit, blocks []RepeatBlock) {
	t.Helper()
	gather := func(block RepeatBlock) error {
		blocks = append(blocks, RepeatBlock{block.Query, slices.Clone(block.Target)})
		return nil
	}
	follow := func(some []Hit) error {
		hits = append(hits, some...)
		return nil
	}
	var s Searcher
	letters := pack(query)
	for from, end := 0, len(query)-x.keyLen+1; from < end; from += SearchedKeys * x.stride {
		if err := s.Search(x, letters, from, min(from+SearchedKeys*x.stride, end), gather, follow); err != nil {
			t.Fatal(err)
		}
	}
	return hits, blocks
}

// family returns diverged copies of one repeat, with random letters between them.
func family(random *rand.Rand, repeat []byte, copies int) (letters []byte) {
	for range copies {
		letters = slices.Concat(letters, seqtest.Mutate(random, repeat, 0.06), seqtest.Random(random, 200))
	}
	return letters
}

func TestEveryWindowHoldsEnoughWholePieces(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	repeat := seqtest.Random(random, 400)
	target := slices.Concat(family(random, repeat, 10), bytes.Repeat([]byte("CA"), 500), seqtest.Random(random, 500))
	for _, scheme := range schemes {
		borders := indexOf(scheme, target, slices.Concat(target, family(random, repeat, 100))).Borders
		for i := range borders[1:] {
			if length := int(borders[i+1] - borders[i]); length < scheme.MinLen() {
				t.Fatalf("piece %d has %d letters, fewer than its keys take", i, length)
			}
		}
		for start := range len(target) - scheme.Window + 1 {
			first, _ := slices.BinarySearch(borders, uint32(start))
			beyond, _ := slices.BinarySearch(borders, uint32(start+scheme.Window+1))
			if whole := beyond - 1 - first; whole < scheme.Edits+scheme.Surplus {
				t.Fatalf("the window at %d holds %d whole pieces", start, whole)
			}
		}
	}
}

func TestCountsOfTheQueryMakeHitsRare(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 0))
	repeat := seqtest.Random(random, 200)
	target, query := family(random, repeat, 30), family(random, repeat, 300)
	for _, scheme := range schemes {
		informed, _ := search(t, indexOf(scheme, target, query), query)
		blind, _ := search(t, indexOf(scheme, target, seqtest.Random(random, len(query))), query)
		if 3*len(informed) > len(blind) {
			t.Errorf("%+v: %d hits with the query's counts, and %d with those of random letters",
				scheme, len(informed), len(blind))
		}
	}
}

func TestSiftingDropsMostHitsBetweenDistantCopies(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 0))
	repeat := seqtest.Random(random, 300)
	var sides [2][]byte
	for i := range 100 {
		sides[i%2] = slices.Concat(sides[i%2], seqtest.Mutate(random, repeat, 0.1))
	}
	plain := NewScheme(packed.DNA, 500, 50)
	all, _ := search(t, indexOf(plain, sides[0], sides[1]), sides[1])
	sifted, _ := search(t, indexOf(plain.Sifted(), sides[0], sides[1]), sides[1])
	if len(sifted) == 0 || 3*len(sifted) > len(all) {
		t.Errorf("%d hits with sifting, and %d without", len(sifted), len(all))
	}
}

// Each copy is just the surplus of pieces, or has one more for each of some changes.
func TestSiftingKeepsAStretchThatJustReachesTheSurplus(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 0))
	sifted, target := NewScheme(packed.DNA, 500, 50).Sifted(), seqtest.Random(random, 3000)
	x := indexOf(sifted, target, target)
	for piece := range 200 {
		changes, start := piece%4, x.Borders[piece]
		query := slices.Concat(target[start:x.Borders[piece+sifted.Surplus+changes]], seqtest.Random(random, 100))
		for _, border := range x.Borders[piece+1:][:changes] {
			query[border-start] = seqtest.ReverseComplement(query[border-start:][:1])[0]
		}
		if hits, _ := search(t, x, query); !slices.Contains(hits, Hit{int32(piece), int32(x.Borders[piece+1] - start)}) {
			t.Fatalf("piece %d, with %d changes, has no hit", piece, changes)
		}
	}
}

func TestEachStrideHitsEveryPieceOfACopyOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 0))
	target := seqtest.Random(random, 20_000)
	for _, scheme := range schemes[1:] {
		x := indexOf(scheme, target, target)
		for shift := range maxStride {
			var want []Hit
			for piece, end := range x.Borders[1 : len(x.Borders)-1] {
				want = append(want, Hit{int32(piece), int32(end) + int32(shift)})
			}
			if hits, _ := search(t, x, slices.Concat(seqtest.Random(random, shift), target)); !slices.Equal(hits, want) {
				t.Fatalf("stride %d, shift %d: %d hits, want %d", scheme.Stride, shift, len(hits), len(want))
			}
		}
	}
}

func TestHitsNeedTheNextPieceWithinOneEdit(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 0))
	target := seqtest.Random(random, 3000)
	x := indexOf(scheme, target, target)
	const piece = 40
	end := int(x.Borders[piece+1])
	changed := func(offsets ...int) []byte {
		query := slices.Clone(target)
		for _, offset := range offsets {
			query[end+offset] = seqtest.ReverseComplement(query[end+offset:][:1])[0]
		}
		return query
	}
	for name, c := range map[string]struct {
		query []byte
		want  bool
	}{
		"a copy":                   {target, true},
		"a substitution after it":  {changed(3), true},
		"a deletion after it":      {slices.Delete(slices.Clone(target), end+3, end+4), true},
		"an insertion after it":    {slices.Insert(slices.Clone(target), end+3, 'A'), true},
		"several edits after it":   {changed(1, 4, 7), false},
		"a substitution within it": {changed(-2), false},
	} {
		if hits, _ := search(t, x, c.query); slices.Contains(hits, Hit{piece, int32(end)}) != c.want {
			t.Errorf("%s: hit is %v", name, !c.want)
		}
	}
}

func TestAbsentKeysAreDroppedBeforeTheirBuckets(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 0))
	target := seqtest.Random(random, 20_000)
	unrelated := pack(seqtest.Random(random, 2*SearchedKeys)).Forward
	if kept := len(new(Searcher).filter(indexOf(scheme, target, target), unrelated, 0, SearchedKeys)); kept > SearchedKeys/10 {
		t.Errorf("%d of %d unrelated keys pass", kept, SearchedKeys)
	}
}

func TestMicrosatellitesGiveBlocksInPlaceOfHits(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 0))
	array := bytes.Repeat([]byte("CA"), 1500)
	target := slices.Concat(seqtest.Random(random, 2000), array, seqtest.Random(random, 2000))
	hits, blocks := search(t, indexOf(scheme, target, array), array)
	if len(hits) > 0 || len(blocks) != 3 {
		t.Fatalf("%d hits and %d blocks, want a block for each of three searches", len(hits), len(blocks))
	}
	if !blocks[0].IsContinuedBy(blocks[1]) || blocks[0].IsContinuedBy(RepeatBlock{blocks[1].Query, []Range{{9000, 9900}}}) {
		t.Error("only a block in the same array continues another")
	}
	blocks[0].Add(blocks[1])
	if !blocks[0].Holds(3500, 1500) || blocks[0].Holds(1000, 1500) || blocks[0].Holds(3500, 2500) {
		t.Errorf("two searches give the block %v", blocks[0])
	}
}

func TestScatteredRepeatsGiveHitsAndNoBlock(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 0))
	array := bytes.Repeat([]byte("CA"), 1500)
	var target []byte
	for range 40 {
		target = slices.Concat(target, seqtest.Random(random, 4000), array[:40])
	}
	hits, blocks := search(t, indexOf(scheme, target, seqtest.Random(random, 1000)), array)
	if len(hits) == 0 || len(blocks) > 0 {
		t.Errorf("%d hits and %d blocks", len(hits), len(blocks))
	}
}
