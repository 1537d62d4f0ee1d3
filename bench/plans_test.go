package main

import (
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/read/pagegraph"
	"github.com/seqjoin/seqjoin/internal/schedule"
)

func TestEdgeByEdgeDropsTheOldest(t *testing.T) {
	g, err := pagegraph.Read(t.Context(), strings.NewReader("0 0\n0 1\n1 0\n1 1\n"), pagegraph.Options{})
	if err != nil {
		t.Fatal(err)
	}
	g.Sizes = []int64{1, 1, 10, 20}
	for buffer, want := range map[int64]int64{21: 62, 31: 32} {
		if got := edgeByEdge(g, [][2]schedule.Page{{0, 2}, {0, 3}, {1, 2}, {1, 3}}, buffer); got != want {
			t.Errorf("buffer %d: read %d, want %d", buffer, got, want)
		}
	}
}

func TestALossOfAutoIsReported(t *testing.T) {
	tie := costs{"auto": {Size: 5}, "om": {Size: 5}}
	if err := (trial{optimal: tie, lru: tie}).losses(); err != nil {
		t.Error(err)
	}
	if (trial{optimal: tie, lru: costs{"auto": {Size: 5}, "om": {Size: 4}}}).losses() == nil {
		t.Error("a loss went unreported")
	}
}
