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
		chains, kept := c.Chains(nil, make([]Anchor, 0, len(anchors)), anchors, 1)
		if chains[0].Score != want || c.Between(anchors, nil, nil).Score != want {
			t.Fatalf("%v: got %v, want the score %d", anchors, chains, want)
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
		if chains, _ := new(Chainer).Chains(nil, make([]Anchor, 0, 2), anchors, 100); len(chains) != want {
			t.Errorf("%d apart: %d chains, want %d", distance, len(chains), want)
		}
	}
}

func TestOnlyAShortDetourIsDropped(t *testing.T) {
	for _, c := range []struct{ middle, last, length, kept int }{{12, 0, 20, 2}, {12, 0, 300, 3}, {12, 12, 20, 3}, {12, 30, 20, 3}} {
		anchors := []Anchor{{Len: 50}, {T: 100 + c.middle, Q: 100, Len: uint16(c.length)}, {T: 500 + c.last, Q: 500, Len: 50}}
		if got := WithoutDetours(anchors); len(got) != c.kept {
			t.Errorf("%+v: kept %v", c, got)
		}
	}
}
