package pairwise

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

func TestPathIsCut(t *testing.T) {
	path := Path{{0, 0, 5}, {8, 5, 4}, {12, 19, 3}, {16, 23, 2}}
	for name, c := range map[string][2]Path{
		"within":        {path.Within(Box{2, 14, 3, 30}), {{3, 3, 2}, {8, 5, 4}, {12, 19, 2}}},
		"within a gap":  {path.Within(Box{5, 8, 0, 30}), nil},
		"before":        {slices.Clone(path).Before(10), {{0, 0, 5}, {8, 5, 2}}},
		"before a gap":  {slices.Clone(path).Before(8), {{0, 0, 5}}},
		"joined up":     {Path{{0, 0, 2}}.Join(Path{{2, 2, 3}, {8, 5, 4}}), path[:2]},
		"added nothing": {path.Add(Block{30, 30, 0}), path},
	} {
		if !slices.Equal(c[0], c[1]) {
			t.Errorf("%s: got %v, want %v", name, c[0], c[1])
		}
	}
	for longestGap, want := range map[int][]Path{10: {path[:3], path[3:]}, 9: {path[:2], path[2:3], path[3:]}} {
		if got := path.Split(longestGap); !reflect.DeepEqual(got, want) {
			t.Errorf("split beyond %d: %v", longestGap, got)
		}
	}
}

func TestReverseBoxKeepsForwardIntervals(t *testing.T) {
	b := BoxOf(Interval{10, 20}, Interval{0, 8}, true)
	if !b.Reverse() || b.Query() != (Interval{0, 8}) || b.Flipped() != (Box{10, 20, 0, 8}) {
		t.Errorf("%v has the query %v", b, b.Query())
	}
	if got := b.OnQuery(Interval{5, 50}); got != (Box{10, 20, -8, -5}) {
		t.Errorf("its part is %v", got)
	}
}

func TestIntervalsActAsSets(t *testing.T) {
	const positions = 60
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 2))
		var all []Interval
		var grown Intervals
		var held [positions]bool
		for range random.IntN(10) {
			lo := random.IntN(positions - 10)
			i := Interval{lo, lo + 1 + random.IntN(9)}
			all, grown = append(all, i), grown.With(i)
			copy(held[i.Lo:i.Hi], slices.Repeat([]bool{true}, i.Len()))
		}
		united, free := Union(all), grown.Free(Interval{0, positions})
		if !slices.Equal(united, grown) || united.Len()+free.Len() != positions {
			t.Fatalf("seed %d: united %v, grown %v, free %v", seed, united, grown, free)
		}
		for at, want := range held {
			one := Interval{at, at + 1}
			if (len(united.Overlapping(one)) == 1) != want || (len(free.Overlapping(one)) == 1) == want {
				t.Fatalf("seed %d: position %d in %v and %v", seed, at, united, free)
			}
		}
	}
}
