package sequence

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

func TestPlantedCopiesAcrossPages(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	target, query := seqtest.Random(random, 5000), slices.Repeat([]byte("N"), 4000)
	copy(query[100:], target[700:1900])
	copy(query[2500:], seqtest.ReverseComplement(target[3000:3400]))
	for _, byFrequency := range []bool{false, true} {
		job := seqtest.Job(t)
		job.PageSize, job.Schedule.Buffer = 64, 3
		params := Params{Alphabet: packed.DNA, Window: 100, BothStrands: true, ByFrequency: byFrequency}
		reading := collection.Options{Alphabet: packed.DNA, Window: params.Window}
		sides, err := collection.ReadAll(t.Context(), job,
			[]archive.Source{seqtest.Source(target), seqtest.Source(query)}, [2]collection.Options{reading, reading})
		if err != nil {
			t.Fatal(err)
		}
		var got [][5]int64
		err = New(job, params, sides...).Regions(t.Context(), pairwise.NoCigar, func(r Region) error {
			got = append(got, [5]int64{r.Target.Start, r.Target.End, r.Query.Start, r.Query.End, int64(bit(r.Reverse))})
			return nil
		})
		if want := [][5]int64{{700, 1900, 100, 1300, 0}, {3000, 3400, 2500, 2900, 1}}; err != nil || !slices.Equal(got, want) {
			t.Errorf("by frequency %v: got %v, %v; want %v", byFrequency, got, err, want)
		}
	}
}

func TestLinkingEndsAtTheWindowAndTheEdits(t *testing.T) {
	for _, c := range []struct {
		second  pairSpan
		regions int
	}{
		{pairSpan{diagonal: 0, first: 110, last: 120}, 1},
		{pairSpan{diagonal: 0, first: 111, last: 120}, 2},
		{pairSpan{diagonal: 3, first: 107, last: 120}, 1},
		{pairSpan{diagonal: 3, first: 108, last: 120}, 2}, // the query's starts are 101 apart
		{pairSpan{diagonal: 4, first: 0, last: 10}, 2},
		{pairSpan{diagonal: 0, first: 0, last: 10, reverse: true}, 2},
	} {
		regions := 0
		l := linker{window: 100, edits: 3, emit: func(bounds) { regions++ }}
		l.add(pairSpan{first: 0, last: 10})
		l.add(c.second)
		l.finish()
		if regions != c.regions {
			t.Errorf("%+v: %d regions, want %d", c.second, regions, c.regions)
		}
	}
}
