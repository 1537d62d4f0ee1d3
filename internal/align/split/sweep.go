package split

import (
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/align/chain"
)

const (
	// maxRecent tracks that have ended are remembered, so that a jump over them, as over an insertion, still counts as near.
	maxRecent = 12
	// cutCost is added for leaving a candidate before its end, and for entering one after its start. Without it, a
	// few mismatches in a tandem repeat would be traded for two jumps, which become two long gaps.
	cutCost = 50
	// A jump to the other strand costs inversionCost, if it stays within inversionReach letters.
	inversionCost  = 60
	inversionReach = 32 << 10
)

// An entry says that the best way entered a track at a border, from an exit.
type entry struct {
	track *track
	// The exit is given by its entry and its border. These are narrow, since a section of repeats has very many.
	border, fromEntry, fromBorder int32
}

// An exit is the end of a way: the latest entry, by its number from 1, and the border at which its track is left.
// The zero value is the way that has no part.
type exit struct{ score, entry, border int }

// A state is the best way that is on a track now, and the best that has left it.
type state struct {
	// offset is the way's score less the track's own.
	offset, entry int
	best          exit
}

// A choice is a track between two borders.
type choice struct {
	track    *track
	from, to int
}

// sweep finds the best way through the tracks, one border after another.
func (c *Chooser) sweep() (chosen []choice) {
	c.entries = c.entries[:0]
	var best exit
	var active, recent []*track
	next := 0
	for border := range c.borders {
		for _, t := range active {
			if score := t.offset + t.valueAt(border); score > t.best.score {
				t.best = exit{score, t.entry, border}
			}
			if t.best.score > best.score {
				best = t.best
			}
		}
		for ; next < len(c.tracks) && c.tracks[next].first == border; next++ {
			t := &c.tracks[next]
			t.offset, t.best.score = math.MinInt/2, math.MinInt/2
			at, _ := slices.BinarySearchFunc(active, t, byPriority)
			active = slices.Insert(active, at, t)
		}
		for _, t := range active {
			if t.last() > border && t.offset+t.valueAt(border) <= best.score {
				c.enter(t, border, best, active, recent)
			}
		}
		active = slices.DeleteFunc(active, func(t *track) bool {
			if t.last() == border && t.best.score > best.score-c.FarJump {
				recent = append(recent[max(len(recent)+1-maxRecent, 0):], t)
			}
			return t.last() == border
		})
	}
	for number, to := best.entry, best.border; number > 0; {
		e := c.entries[number-1]
		chosen = append(chosen, choice{e.track, int(e.border), to})
		number, to = int(e.fromEntry), int(e.fromBorder)
	}
	slices.Reverse(chosen)
	return chosen
}

// byPriority settles ties for the track nearest to the main diagonal, so that each of equal contigs meets itself.
func byPriority(a, b *track) int {
	if nearer := abs(a.T0-a.Q0) - abs(b.T0-b.Q0); nearer != 0 {
		return nearer
	}
	return a.number - b.number
}

// enter lets the best way onto a track jump there at a border, if that is better than staying on it.
func (c *Chooser) enter(t *track, border int, best exit, active, recent []*track) {
	from, score, isLate := best, best.score-c.FarJump, false
	for _, sources := range [2][]*track{active, recent} {
		for _, source := range sources {
			if source != t && source.best.score > score && source.Records == t.Records {
				if near := source.best.score - c.nearJump(source, t, border); near > score {
					from, score = source.best, near
				}
			}
		}
	}
	if from.entry > 0 {
		isLate = prefersLateSwitch(c.entries[from.entry-1].track.Box, t.Box)
	}
	if offset := score - t.valueAt(border); offset > t.offset || offset == t.offset && isLate {
		c.entries = append(c.entries, entry{t, int32(border), int32(from.entry), int32(from.border)})
		t.offset, t.entry = offset, len(c.entries)
	}
}

// nearJump is what it costs to go from the best exit of a track onto another in the same records.
// It is less than a far jump where the two are neighbours on the other sequence too, as around an indel or an inversion.
func (c *Chooser) nearJump(from, to *track, border int) int {
	left, entered := c.borders[from.best.border], c.borders[border]
	partnerLeft, partnerEntered := left+from.diagonalAt(from.best.border), entered+to.diagonalAt(border)
	if from.Reverse() != to.Reverse() {
		if abs(partnerLeft+partnerEntered) > inversionReach { // the two strands count in opposite directions
			return c.FarJump
		}
		return inversionCost
	}
	if left == entered && partnerLeft == partnerEntered {
		return 0
	}
	cost := chain.StepCost(partnerEntered-partnerLeft, entered-left)
	if from.best.border < from.last() {
		cost += cutCost
	}
	if border > to.first {
		cost += cutCost
	}
	return cost
}
