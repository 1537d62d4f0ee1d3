package align

import (
	"slices"
	"strings"
	"testing"

	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

type block = pairwise.Block

// segmentsOf makes a segment of each block, in a family of its own.
func (c *Comparison) segmentsOf(t *testing.T, blocks ...block) (segments []segment) {
	t.Helper()
	var paths []pairwise.Path
	for i, b := range blocks {
		paths = append(paths, pairwise.Path{b})
		segments = append(segments, measure(&c.workerOn(0).aligner.Pair, paths[i]))
		segments[i].family = i
	}
	must(t, c.store(segments, paths))
	return segments
}

func TestACandidateThatIsChanceGivesItsLettersBack(t *testing.T) {
	c := comparisonOf(t, Params{}, "A2000 a*120/4 B20000 a*120", "A2000 a*120")
	c.candidates = c.segmentsOf(t, block{Len: 2120}, block{T: 22_120, Q: 2000, Len: 120})
	must(t, c.chooseBest(t.Context()))
	if len(c.chosen) != 1 || c.chosen[0].Q1 < 2100 || c.chosen[0].T0 != 0 {
		t.Errorf("got %+v", c.chosen)
	}
}

func TestARemnantThatIsChanceIsNotOneToOne(t *testing.T) {
	c := comparisonOf(t, Params{Keep: KeepOneToOne}, "A2000 a*60", "A1000 B500 A2000/9 a*60")
	c.chosen = c.segmentsOf(t, block{Len: 1000}, block{T: 2000, Q: 3500, Len: 60})
	if got := c.workerOn(0).withoutRemnants(slices.Clone(c.chosen[1:])); len(got) > 0 {
		t.Errorf("alone it is kept: %+v", got)
	}
	if got := c.workerOn(0).withoutRemnants(c.chosen); len(got) != 2 {
		t.Errorf("in order with a sure segment it is dropped: %+v", got)
	}
}

func TestSegmentsInOrderAndNearAreAGroup(t *testing.T) {
	at := func(target, query int) segment {
		var s segment
		s.Box = block{T: target, Q: query, Len: 500}.Box()
		return s
	}
	for _, c := range []struct {
		name       string
		isCircular bool
		segments   []segment
		want       []int
	}{
		{"near", false, []segment{at(0, 0), at(5000, 600)}, []int{0, 0}},
		{"far", false, []segment{at(0, 0), at(20_000, 600)}, []int{0, 1}},
		{"out of order", false, []segment{at(5000, 0), at(0, 600)}, []int{0, 1}},
		{"past copies", false, []segment{at(0, 0), at(39_000, 500), at(20_000, 1000), at(500, 1500)}, []int{0, 1, 2, 0}},
		{"across the target's origin", true, []segment{at(39_500, 15_000), at(0, 15_500)}, []int{0, 0}},
		{"across the query's", true, []segment{at(20_000, 0), at(19_500, 39_500)}, []int{0, 0}},
	} {
		got := comparisonOf(t, Params{Circular: c.isCircular}, "N40000", "N40000").groups(c.segments)
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

// Two sure segments enclose a deletion, and a third from elsewhere in the query lies in it.
func TestOnlyADoubtfulSegmentInAShortGapIsAStray(t *testing.T) {
	for _, test := range []struct {
		name     string
		flank    int
		hasRival bool
		want     int
	}{{"sure", 2000, false, 3}, {"with an equal rival", 2000, true, 2}, {"in a gap longer than its flanks", 300, true, 3}} {
		c := comparisonOf(t, Params{}, "A2000 R600 C2000", "R600 B15000 A2000 C2000")
		segments := c.segmentsOf(t, block{T: 2000, Len: 600},
			block{T: 2000 - test.flank, Q: 17_600 - test.flank, Len: test.flank}, block{T: 2600, Q: 17_600, Len: test.flank})
		if test.hasRival {
			segments[0].rival = segments[0].score
		}
		c.weighGroups(segments)
		if got := c.withoutStrays(segments); len(got) != test.want {
			t.Errorf("%s: %d are kept, want %d", test.name, len(got), test.want)
		}
	}
}

func TestEvidenceCountsEachAnchoredLetterOnce(t *testing.T) {
	anchors := anchorsAt(80, 0, 100, 110, 200, 500)
	anchors[3].Repeated = true
	got := evidenceOf(pairwise.Path{{T: 50, Q: 50, Len: 300}}, anchors, 7)
	if want := (evidence{family: 7, anchored: 50, repeated: 20}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestACopyIsAlignedOnce(t *testing.T) {
	f := copyFinder{worker: comparisonOf(t, Params{}, "A2000", "A2000").workerOn(0), known: pathIndex{}, depths: make([]int, 10)}
	f.own, f.reach = spanOfTile(0), spanOfTile(0)
	anchors := anchorsAt(80, 500, 600)
	if !f.isNew(anchors) {
		t.Error("the first anchors are not new")
	}
	f.align(anchors)
	if f.isNew(anchorsAt(80, 1500, 1600)) {
		t.Error("anchors on its path are new")
	}
	f.align(anchors)
	if len(f.found) != 1 {
		t.Errorf("%d copies", len(f.found))
	}
}

func TestFewAnchorsAreChainsByChance(t *testing.T) {
	c := comparisonOf(t, Params{}, "A100000", "B100000")
	must(t, c.alignTiles(t.Context()))
	if got := len(c.workers[0].chains) + len(c.workers[1].chains); got > 15 {
		t.Errorf("%d chains", got)
	}
}

func TestACandidateEndsWhereItFallsFarBehind(t *testing.T) {
	c := comparisonOf(t, Params{}, "A5000 A5000-5300/6 A5300-10000 | A5000/7 A5000-5300 A5300-10000/7", "A10000")
	must(t, c.alignTiles(t.Context()))
	if got := c.tiles[0].candidates; len(got) != 2 || got[1].Shorter() > 3000 {
		t.Errorf("got %+v", got)
	}
}

func TestEachOfManyEqualContigsMeetsItself(t *testing.T) {
	genome := strings.Repeat("A1000 | ", 9) + "A1000"
	must(t, alignerOf(t, Params{}, genome, genome).Run(t.Context(), func(c *Comparison) error {
		lines, err := c.Lines(t.Context())
		if len(lines) != 10 || slices.ContainsFunc(lines, func(l Line) bool { return l.T0 != l.Q0 || l.Equal != 1000 }) {
			t.Errorf("got %s", c.spellLines(t))
		}
		return err
	}))
}

// Two copies of a repeat have recombined. Only a gap between their middles leaves no mismatch.
func TestALongGapInARepeatStandsWhereTheCopiesRecombined(t *testing.T) {
	c := comparisonOf(t, Params{}, "A2000 R2000 B500 R2000/100 C2000", "A2000 R1000 R1000-2000/100 C2000")
	f := candidateFinder{worker: c.workerOn(0), known: pathIndex{}, own: interval{Hi: 6000}, reach: interval{Hi: 6000}}
	f.coverage.reset(f.reach)
	early := pairwise.Path{{Len: 2000}, {T: 4500, Q: 2000, Len: 4000}}
	f.enter(early, c.frame(early.Box()), nil)
	if len(f.found) != 2 || f.found[0].Q1 < 3000 {
		t.Errorf("got %+v", f.found)
	}
}

func TestOnlyAnchorsThatBeatTheCandidatesAreAligned(t *testing.T) {
	for anchored, want := range map[int16]int{40: 1, 120: 0} {
		f := candidateFinder{worker: comparisonOf(t, Params{}, "A320", "A320").workerOn(0), known: pathIndex{}}
		f.own, f.reach, f.coverage = interval{Hi: 320}, interval{Hi: 320}, coverageOf(60, 60, 60, 60, 60)
		for i := range f.coverage.anchored {
			f.coverage.anchored[i] = anchored
		}
		f.alignGains(anchorsAt(80, 80, 140, 200))
		if len(f.found) != want {
			t.Errorf("against %d a cell: %d candidates, want %d", anchored, len(f.found), want)
		}
	}
}
