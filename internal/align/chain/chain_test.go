package chain

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// naiveBest tries every subset of a few anchors.
func naiveBest(anchors []Anchor) (best int) {
	for subset := 1; subset < 1<<len(anchors); subset++ {
		score, last := 0, (*Anchor)(nil)
		for i := range anchors {
			switch b := &anchors[i]; {
			case subset>>i&1 == 0:
			case last == nil:
				score, last = int(b.Score), b
			case last.T < b.T && last.Q < b.Q:
				score, last = score+gain(last, b), b
			default:
				score = -1 << 30
			}
		}
		best = max(best, score)
	}
	return best
}

func TestTheBestChainIsTheBestSubset(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	var c Chainer
	for range 500 {
		anchors := make([]Anchor, 1+random.IntN(10))
		for i := range anchors {
			at, length := random.IntN(2000), 10+random.IntN(60)
			anchors[i] = Anchor{T: at, Q: at + random.IntN(3)*random.IntN(400), Len: uint16(length), Score: int32(3 * length)}
		}
		slices.SortFunc(anchors, ByTarget)
		want := naiveBest(anchors)
		chains := c.Chains(nil, slices.Clone(anchors), 1)
		if chains[0].Score != want || c.Between(anchors, nil, nil).Score != want {
			t.Fatalf("%v: got %v, want the score %d", anchors, chains, want)
		}
		var kept []Anchor
		for _, found := range chains {
			kept = append(kept, found.Anchors...)
		}
		slices.SortFunc(kept, ByTarget)
		if len(slices.Compact(kept)) != len(kept) {
			t.Fatalf("%v: an anchor is in two of %v", anchors, chains)
		}
	}
}

func TestAChainEndsAtItsReach(t *testing.T) {
	for distance, want := range map[int]int{Reach: 1, Reach + 1: 2} {
		anchors := []Anchor{{Len: 50, Score: 200}, {T: distance, Q: distance, Len: 50, Score: 200}}
		if chains := new(Chainer).Chains(nil, slices.Clone(anchors), 100); len(chains) != want {
			t.Errorf("%d apart: %d chains, want %d", distance, len(chains), want)
		}
	}
}

func TestOnlyAShortDetourIsDropped(t *testing.T) {
	for _, c := range []struct{ middle, last, length, kept int }{
		{12, 0, 20, 2}, {12, 0, 300, 3}, {12, 12, 20, 3}, {12, 30, 20, 3}, {3, 0, 20, 3}, {12, 0, 80, 2}, {60, 0, 250, 3},
	} {
		anchors := []Anchor{{Len: 50}, {T: 100 + c.middle, Q: 100, Len: uint16(c.length)}, {T: 500 + c.last, Q: 500, Len: 50}}
		if got := WithoutDetours(anchors); len(got) != c.kept {
			t.Errorf("%+v: kept %v", c, got)
		}
	}
}

func TestWhichAnchorsMakeTheBestChain(t *testing.T) {
	at := func(t, q int) Anchor { return Anchor{T: t, Q: q, Len: 20, Score: 80} }
	crowd := func(n int) []Anchor {
		anchors := []Anchor{at(0, 0)}
		for i := range n {
			anchors = append(anchors, at(1+i, 100_000-i))
		}
		return append(anchors, at(500, 500))
	}
	for _, c := range []struct {
		name    string
		anchors []Anchor
		want    []Anchor
	}{
		{"the same diagonal", []Anchor{at(0, 0), at(300, 300), at(300, 310)}, []Anchor{at(0, 0), at(300, 300)}},
		{"the shorter gap", []Anchor{at(0, 0), at(300, 310), at(300, 700)}, []Anchor{at(0, 0), at(300, 310)}},
		{"the shorter of two long gaps", []Anchor{at(0, 0), at(300, 4600), at(300, 8000)}, []Anchor{at(0, 0), at(300, 4600)}},
		{"beyond reach on the query", []Anchor{{Len: 50, Score: 200}, at(Reach, Reach+1)}, []Anchor{{Len: 50, Score: 200}}},
		{"past other anchors", crowd(60), []Anchor{at(0, 0), at(500, 500)}},
		{"not past any number of them", crowd(200), []Anchor{at(500, 500)}},
	} {
		chains := new(Chainer).Chains(nil, slices.Clone(c.anchors), 1)
		if !slices.Equal(chains[0].Anchors, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, chains[0].Anchors, c.want)
		}
	}
}

func TestTheScoresOfChains(t *testing.T) {
	first := Anchor{Len: 20, Score: 80}
	for _, c := range []struct {
		name   string
		others []Anchor
		want   []int
	}{
		{"shared letters count once", []Anchor{{T: 5, Q: 5, Len: 20, Score: 80}}, []int{100}},
		{"a weak anchor far along is chance", []Anchor{{T: 9000, Q: 9000, Len: 6, Score: 24}}, []int{80}},
		{
			"a branch has only its own score",
			[]Anchor{{T: 20, Q: 20, Len: 20, Score: 80}, {T: 20, Q: 21, Len: 20, Score: 80}}, []int{160, 69},
		},
		{
			"a weak branch is no chain",
			[]Anchor{{T: 20, Q: 20, Len: 20, Score: 80}, {T: 20, Q: 21, Len: 10, Score: 40}}, []int{160},
		},
	} {
		anchors := append([]Anchor{first}, c.others...)
		chains := new(Chainer).Chains(nil, slices.Clone(anchors), 50)
		var got []int
		for _, found := range chains {
			got = append(got, found.Score)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestAnAnchorBetweenCornersMustPayForItsGaps(t *testing.T) {
	for off, want := range map[int]int{0: 1, 300: 0} {
		anchors := []Anchor{{T: 400 + off, Q: 400, Len: 12, Score: 48}}
		if got := new(Chainer).Between(anchors, &Corner{}, &Corner{T: 1000, Q: 1000}); len(got.Anchors) != want {
			t.Errorf("%d off the diagonal: got %v", off, got)
		}
	}
}
