package split

import (
	"slices"

	"github.com/seqjoin/seqjoin/internal/align/gapped"
)

// Between distant genomes the copies of a repeat decay at different speeds, so one of hundreds is often somewhat more
// alike than the ortholog is. So where a family with dominance times the score runs beside a candidate, the candidate's
// differences count extra: once more for each percent of the family's divergence beyond the first, up to maxHandicap.
// An exact match has no differences, and between close genomes nothing counts extra, so there the letters alone decide.
const (
	dominance   = 2
	maxHandicap = 3
)

// A family sums up its candidates in a section.
type family struct{ score, letters int }

// handicap returns the family's, in eighths. A difference loses about nine points.
func (f family) handicap() int {
	const pointsPerDifference = 9
	divergence := 8 * 100 * (gapped.Match*f.letters - f.score) / (pointsPerDifference * f.letters)
	return min(max(divergence-8, 0), 8*maxHandicap)
}

// handicapTracks lowers the scores by which the tracks are chosen, where a dominant family runs beside them.
func (c *Chooser) handicapTracks() {
	families := map[int]family{}
	for _, t := range c.tracks {
		f := families[t.Family]
		families[t.Family] = family{f.score + t.Score, f.letters + c.Axis.Of(t.Box).Len()}
	}
	c.heaviest = append(c.heaviest[:0], make([]family, len(c.borders))...)
	for _, t := range c.tracks {
		own := families[t.Family]
		for cell := t.first; cell < t.last(); cell++ {
			if own.score > c.heaviest[cell].score {
				c.heaviest[cell] = own
			}
		}
	}
	for i := range c.tracks {
		t := &c.tracks[i]
		own, extra := families[t.Family].score, 0
		t.handicapped = t.scores
		for cell := t.first; cell < t.last(); cell++ {
			if other := c.heaviest[cell]; other.score > max(dominance*own, 0) {
				loss := gapped.Match*(c.borders[cell+1]-c.borders[cell]) - t.scoreAt(cell+1) + t.scoreAt(cell)
				if extra == 0 {
					t.handicapped = slices.Clone(t.scores)
				}
				extra += max(loss, 0) * other.handicap()
			}
			t.handicapped[cell+1-t.first] -= int32(extra / 8)
		}
	}
}
