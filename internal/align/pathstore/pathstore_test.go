package pathstore

import (
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
)

func TestPathsComeBackFromMemoryAndFromDisk(t *testing.T) {
	paths := []pairwise.Path{
		{{T: 5, Q: 7, Len: 10}, {T: 20, Q: 17, Len: 5}},
		{{T: 1 << 35, Q: -100, Len: 60}},
		{{Len: 1}, {T: 1, Q: 2, Len: 3}, {T: 9, Q: 5, Len: 4}},
	}
	for _, budget := range []int64{0, 1 << 20} {
		s := Store{File: seqtest.Job(t).Dir.CreateInMemory(budget)}
		for n := range len(paths) + 1 {
			refs, err := s.Put(paths[:n]...)
			if err != nil || len(refs) != n {
				t.Fatalf("%d paths give %v and %v", n, refs, err)
			}
			for i, ref := range slices.Concat(refs, refs) {
				got, err := s.Get(ref)
				if want := paths[i%n]; err != nil || !slices.Equal(got, want) || ref.Box != want.Box() {
					t.Errorf("budget %d: %v gives %v and %v, want %v", budget, ref, got, err, want)
				}
				clear(got) // The second reading must not see this.
			}
		}
	}
}

func TestANarrowedRefIsTheColumnsInItsBox(t *testing.T) {
	s := Store{File: seqtest.Job(t).Dir.CreateInMemory(1 << 20)}
	refs, err := s.Put(pairwise.Path{{Len: 10}, {T: 15, Q: 10, Len: 10}, {T: 25, Q: 30, Len: 10}})
	if err != nil {
		t.Fatal(err)
	}
	got, err := s.Get(refs[0].Narrowed(pairwise.Box{T0: 4, T1: 18, Q0: 4, Q1: 13}))
	if want := (pairwise.Path{{T: 4, Q: 4, Len: 6}, {T: 15, Q: 10, Len: 3}}); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v and %v, want %v", got, err, want)
	}
}
