package mincut

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/seqjoin/seqjoin/internal/base/rapidseed"
)

func upTo(n int) (nodes []int32) {
	for node := range int32(n) {
		nodes = append(nodes, node)
	}
	return nodes
}

func TestPartsAreFewestAndCutIsTrue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, size := rapid.IntRange(2, 200).Draw(t, "nodes"), rapid.IntRange(1, 30).Draw(t, "size")
		nets := &Nets{}
		for _, net := range rapid.SliceOfN(rapid.SliceOfNDistinct(rapid.Int32Range(0, int32(n-1)), 0, 6, rapid.ID),
			n, 2*n).Draw(t, "nets") {
			nets.Add(net...)
		}
		parts := Partition(upTo(n), nets, size)
		if len(parts) != (n+size-1)/size || slices.ContainsFunc(parts, func(part []int32) bool { return len(part) > size }) ||
			!slices.Equal(slices.Sorted(slices.Values(slices.Concat(parts...))), upTo(n)) {
			t.Fatalf("bad parts %v", parts)
		}
		sides := make([]uint8, n)
		got, want := newHypergraph(nets, slices.Repeat([]int{1}, n)).refine(sides, bounds{n / 2, n / 2}), 0
		for net := range nets.ends {
			if pins := nets.at(net); slices.ContainsFunc(pins, func(node int32) bool { return sides[node] != sides[pins[0]] }) {
				want++
			}
		}
		if got != want {
			t.Fatalf("a cut of %d is reported as %d", want, got)
		}
	})
}

func TestFindsShuffledCliquesInAChain(t *testing.T) {
	const size, n = 8, 128
	place, nets := rand.New(rand.NewPCG(1, 0)).Perm(n), &Nets{}
	for a := range int32(n) {
		for b := range int32(n) {
			if place[a] < place[b] && place[a]/size == place[b]/size || place[a]+1 == place[b] {
				nets.Add(a, b)
			}
		}
	}
	for _, part := range Partition(upTo(n), nets, size) {
		if slices.ContainsFunc(part, func(node int32) bool { return place[node]/size != place[part[0]]/size }) {
			t.Errorf("part %v mixes cliques", part)
		}
	}
}
