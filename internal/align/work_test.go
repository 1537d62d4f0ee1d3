package align

import (
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/align/chain"
	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/align/reference"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

func TestFewCandidatesAreAligned(t *testing.T) {
	for _, c := range []struct {
		name, target, query string
		low, high           int
	}{
		{"one for one place", "A5000", "A5000~15", 1, 1},
		{"none by chance", "A50000", "B50000", 0, 0},
		{"none of microsatellites", "A2000 aac*25 B2000", "C2000 aac*25 D2000", 0, 0},
		{"a few of many copies", strings.Repeat("R2000~3 | ", 20) + "A10", "R2000", 3, 9},
		{"a few of many distant ones", strings.Repeat("R2000~15 | ", 20) + "A10", "R2000", 3, 12},
		{"no copies under a long line", "A4000 " + strings.Repeat("| A1000-1300 ", 3), "A4000", 1, 1},
	} {
		result := comparisonOf(t, Params{}, c.target, c.query)
		must(t, result.alignTiles(t.Context()))
		if got := len(result.tiles[0].candidates); got < c.low || got > c.high {
			t.Errorf("%s: %d candidates, want %d to %d", c.name, got, c.low, c.high)
		}
	}
}

func TestTheCopiesOfAFamilyAreBounded(t *testing.T) {
	for _, c := range []struct {
		name, target string
		params       Params
		low, high    int
	}{
		{"all of a few", strings.Repeat("R1000~3 | ", 10) + "A10", Params{}, 10, 10},
		{"not all of many", strings.Repeat("R1000~9 | ", 120) + "A10", Params{}, 30, maxDepth + 12},
		{"none that is too short", strings.Repeat("R400~3 | ", 10) + "A10", Params{MinLength: 900}, 0, 0},
		{"none if none can pass", "R1000 | R1000", Params{MinMapQ: 1}, 0, 0},
	} {
		c.params.Keep = KeepAll
		result := comparisonOf(t, c.params, c.target, "N3000 R1000")
		must(t, result.alignTiles(t.Context()))
		if got := len(result.tiles[0].copies); got < c.low || got > c.high {
			t.Errorf("%s: %d copies, want %d to %d", c.name, got, c.low, c.high)
		}
	}
}

// anchorsAt returns anchors of 20 letters on the main diagonal.
func anchorsAt(score int32, positions ...int) (anchors []chain.Anchor) {
	for _, at := range positions {
		anchors = append(anchors, chain.Anchor{T: at, Q: at, Len: 20, Score: score})
	}
	return anchors
}

func TestAChainOfCopiesIsFollowedOnlyBetweenLongClusters(t *testing.T) {
	for _, c := range []struct {
		name      string
		positions []int
		want      int
	}{
		{"one", []int{0, 300}, 1},
		{"two short ones", []int{0, 200, 2000, 2200}, 2},
		{"a long and a short one", []int{0, 300, 600, 2000}, 2},
		{"long ones around a short one", []int{0, 300, 600, 2000, 4000, 4300, 4600}, 1},
		{"long ones beyond reach", []int{0, 300, 600, 8000, 16_000, 16_300, 16_600}, 3},
	} {
		if got := clustersOf(anchorsAt(80, c.positions...)); len(got) != c.want {
			t.Errorf("%s: got %v, want %d", c.name, got, c.want)
		}
	}
}

func TestWhichAnchorsMayBeACopy(t *testing.T) {
	for _, c := range []struct {
		name      string
		minLength int
		anchors   []chain.Anchor
		want      bool
	}{
		{"two", 0, anchorsAt(80, 1000, 1100), true},
		{"two that overlap", 0, anchorsAt(60, 1000, 1002), false},
		{"of a microsatellite", 0, anchorsAt(80, 5100, 5120, 5140), false},
		{"too close for the length", 600, anchorsAt(150, 1000, 1100), false},
		{"too few for it", 3000, anchorsAt(80, 1000, 2100), false},
		{"as few at the edge of a tile", 3000, anchorsAt(80, 0, 100), true},
	} {
		w := comparisonOf(t, Params{MinLength: c.minLength}, "A9000", "A5000 ac*200 B3000").workerOn(0)
		if got := (&copyFinder{worker: w, reach: spanOfTile(0)}).mayBeKept(c.anchors); got != c.want {
			t.Errorf("%s: got %v", c.name, got)
		}
	}
}

func TestAnAnchorScoresMoreForAlikeFlanksAndLessForRivals(t *testing.T) {
	last := int32(0)
	for _, h := range []reference.Hit{
		{Before: 7, After: 7, Rivals: 1 << 20}, {Before: 7, After: 7, Rivals: 3}, {Before: 7, After: 7},
		{Before: 2, After: 14}, {Before: 14, After: 14},
	} {
		h.Target, h.Reverse, h.Repeated = 1<<36, h.Rivals == 3, h.Rivals > 3
		got := newHit(h, 500).anchor(2, 24)
		want := chain.Anchor{T: h.Target, Q: 2*tileLetters + 500, Len: 24, Score: got.Score, Repeated: h.Repeated}
		want.Exact = h.Before == 14
		if h.Reverse {
			want.Q = -want.Q - 24
		}
		if got != want || got.Score <= last {
			t.Errorf("%+v: got %+v, want %+v with a score above %d", h, got, want, last)
		}
		last = got.Score
	}
}

func TestSeedsSuitTheSizeOfTheTarget(t *testing.T) {
	for _, letters := range []int64{1, 5e4, 5e6, 1e8, 3e9} {
		_, dense := schemes(letters)
		if kmers := int64(1) << (2 * dense.KmerLen); kmers < 2*letters || kmers > max(32*letters, 1<<20) {
			t.Errorf("%d letters: %+v", letters, dense)
		}
	}
	if small, large := IndexBytes(1e5)/1e5, IndexBytes(1e8)/1e8; small < 2*large {
		t.Errorf("a small target takes %d bytes a letter, and a large one %d", small, large)
	}
}

// coverageOf returns one whose cells lose so many points each.
func coverageOf(losses ...int) (c coverage) {
	c.reset(interval{Hi: len(losses) * cellLetters})
	for i, loss := range losses {
		c.scores[i] = int16(fullCell - loss)
	}
	return c
}

func TestWeakLettersLoseMuchMoreThanIsUsual(t *testing.T) {
	for _, c := range []struct {
		name        string
		usual, loss int
		want        bool
	}{
		{"a few mismatches", 8, 60, false},
		{"many", 8, 150, true},
		{"any where all else is exact", 0, 60, true},
		{"as many between distant genomes", 20, 150, false},
		{"unaligned between very distant ones", 80, fullCell, true},
	} {
		all := coverageOf(c.usual, c.usual, c.loss, c.usual, c.usual, c.usual, c.usual)
		if got := all.weak(interval{Hi: 5 * cellLetters}); len(got) > 0 != c.want {
			t.Errorf("%s: got %v", c.name, got)
		}
	}
}

func TestWhichAnchorsMayGainOnTheCandidates(t *testing.T) {
	for _, c := range []struct {
		name                     string
		loss, depth              int
		exact, nearlyExact, want bool
	}{
		{name: "where little is lost", loss: 10, depth: 1},
		{name: "even with equal flanks", loss: 10, depth: 1, exact: true},
		{name: "unless the query is nearly exact", loss: 10, depth: 1, exact: true, nearlyExact: true, want: true},
		{name: "where much is lost", loss: 60, depth: 1, want: true},
		{name: "where there are enough", loss: 60, depth: 5},
		{name: "unless the flanks are equal", loss: 60, depth: 5, exact: true, want: true},
	} {
		f := candidateFinder{worker: new(worker)}
		f.coverage = coverageOf(c.loss, c.loss, c.loss, c.loss, c.loss)
		f.coverage.isNearlyExact = c.nearlyExact
		for i := range f.coverage.depths {
			f.coverage.depths[i] = uint8(c.depth)
		}
		anchors := anchorsAt(80, 100, 200)
		anchors[1].Exact = c.exact
		if got := f.mayGain(anchors); got != c.want {
			t.Errorf("%s: got %v", c.name, got)
		}
	}
}

func TestAHalfCoveredCellHasNoAnchorsToBeat(t *testing.T) {
	c := coverageOf(0, fullCell/2)
	c.anchored[0], c.anchored[1] = 100, 100
	if c.toBeat(0) != 100 || c.toBeat(1) != 0 {
		t.Errorf("got %d and %d", c.toBeat(0), c.toBeat(1))
	}
}

func TestHopsStayOnUnalignedLetters(t *testing.T) {
	c := coverageOf(0, 0, 0, fullCell, fullCell, fullCell, 0, 0, 0)
	if got, want := c.room(interval{Lo: 270, Hi: 300}), (interval{Lo: 2 * cellLetters, Hi: 7 * cellLetters}); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestWhatLowersTheMappingQuality(t *testing.T) {
	c := comparisonOf(t, Params{}, "A50000", "A50000")
	const exact = 1000 * gapped.Match
	for _, s := range []struct {
		name string
		standing
		typical divergence
		isSure  bool
	}{
		{"nothing", standing{score: exact, equal: 1000, anchored: 500}, 0, true},
		{"a score near chance", standing{score: c.minScore + 4, equal: c.minScore/gapped.Match + 1}, 0, false},
		{"copies that were not listed", standing{score: exact, equal: 1000, anchored: 500, repeated: 500}, 0, false},
		{"not if other anchors have none", standing{score: exact, equal: 1000, anchored: 500, repeated: 300}, 0, true},
		{
			"a true copy that may be missing",
			standing{score: exact - 400, equal: 1000, differences: 80, rival: exact - 850}, 0, false,
		},
		{
			"not between distant genomes",
			standing{score: 6*exact - 2400, equal: 6000, differences: 480, rival: 6*exact - 3600}, 8 * percent, true,
		},
		{
			"unless it is as short as a mobile element",
			standing{score: exact - 400, equal: 1000, differences: 80, rival: exact / 3}, 8 * percent, false,
		},
		{"or shorter than a gene", standing{score: exact/2 - 200, equal: 500, differences: 40}, 8 * percent, false},
		{"a gene with no rival is sure", standing{score: exact - 400, equal: 1000, differences: 80}, 8 * percent, true},
		{
			"a group vouches only for two jumps",
			standing{score: exact, equal: 1000, rival: exact + 300, group: place{groupLead: 9999, groupEqual: 9999}}, 0, false,
		},
	} {
		c.typical = s.typical
		if got := c.mapQ(s.standing); got >= minSureMapQ != s.isSure {
			t.Errorf("%s: got %d", s.name, got)
		}
	}
}

func TestTheFloorJoinsOnlyWindowsThatLinesLeaveOpen(t *testing.T) {
	a := alignerOf(t, Params{Window: 500}, "A10", "A5000")
	for hole, want := range map[int]int{0: 0, 25: 0, 26: 1} {
		covered := pairwise.Intervals{{Hi: 2000}, {Lo: 2000 + hole, Hi: 5000}}
		if got := a.openWindows(a.Queries[0], covered); len(got) != want {
			t.Errorf("%d letters uncovered: got %v", hole, got)
		}
	}
}

func TestAKernelGivesTheLinesOfAnAligner(t *testing.T) {
	a := alignerOf(t, Params{}, "A20000", "A1000-2000", "A9000-10000~20'", "A15000-16000")
	var want []string
	must(t, a.Run(t.Context(), func(c *Comparison) error {
		want = append(want, c.spellLines(t))
		return nil
	}))
	k := NewKernel(a.job, a.Params)
	defer a.Close()
	for i, query := range a.Queries {
		must(t, k.Compare(t.Context(), a.Reference, query, func(c *Comparison) error {
			if got := c.spellLines(t); got != want[i] || got == "" {
				t.Errorf("query %d: got %q, want %q", i, got, want[i])
			}
			return nil
		}))
	}
}
