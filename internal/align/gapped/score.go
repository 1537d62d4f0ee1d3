package gapped

import (
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

// Match is the score of two equal letters. The scores suit identities down to about 65%.
const (
	Match        = 4
	transition   = -3
	transversion = -6
	unknown      = -2 // a hole against anything
)

// A gap of n letters costs the lesser of 12+3n and 36+n, so that one long indel stays whole.
var scores = simd.BandScores{
	Pairs: [16]int8{
		Match, transversion, transversion, transition, unknown, unknown, unknown, unknown,
		unknown, unknown, unknown, unknown, unknown, unknown, unknown, unknown,
	},
	Open: [2]int16{12, 36}, Extend: [2]int16{3, 1},
}

// GapCost is what a gap of so many letters costs.
func GapCost(letters int) int {
	return min(int(scores.Open[0])+letters*int(scores.Extend[0]), int(scores.Open[1])+letters*int(scores.Extend[1]))
}

// LongGap is the least length of a gap that counts as a structural variant.
const LongGap = 50

// A Tally counts the columns of a path.
type Tally struct {
	Equal, Unequal   int
	Gaps, GapLetters int
	// LongDeleted and LongInserted count the letters of the gaps from LongGap on.
	LongDeleted, LongInserted int
	// Unknown counts the unequal columns that hold a hole, and the letters of the shorter gaps that hold or touch one.
	Unknown int
	Score   int
}

// Known counts the columns that bear on the identity.
func (t Tally) Known() int {
	return t.Equal + t.Unequal + t.GapLetters - t.LongDeleted - t.LongInserted - t.Unknown
}

// Tally counts a path without breaks.
func (p *Pair) Tally(whole path) (t Tally) {
	columns, transitions, holes := 0, 0, 0
	count := func(_ int, target, query []byte) bool {
		before := t.Unequal
		for i := nextDifference(target, query, 0); i < len(target); i = nextDifference(target, query, i+wordBytes) {
			word := differences(target, query, i)
			hole := (word>>2 | word>>3) & lowBits
			t.Unequal += bits.OnesCount64(unequal(word))
			holes += bits.OnesCount64(hole)
			transitions += bits.OnesCount64(word & (word >> 1) & lowBits &^ hole)
		}
		return t.Unequal > before
	}
	for i, b := range whole {
		if i > 0 {
			p.addGap(&t, pairwise.Between(whole[i-1], b))
		}
		columns += b.Len
		p.inSteps(b, count)
	}
	t.Equal, t.Unknown = columns-t.Unequal, t.Unknown+holes
	t.Score += t.Equal*Match + transitions*transition + holes*unknown + (t.Unequal-transitions-holes)*transversion
	return t
}

func (p *Pair) addGap(t *Tally, gap box) {
	deleted, inserted := gap.Sides()
	t.Gaps++
	t.GapLetters += deleted + inserted
	t.Score -= GapCost(deleted + inserted)
	if deleted+inserted >= LongGap {
		t.LongDeleted += deleted
		t.LongInserted += inserted
	} else if p.TouchesHole(gap) {
		t.Unknown += deleted + inserted
	}
}
