package sequence

import (
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
)

// A pieceScreen rejects an exact match that cannot begin the best-scoring stretch of a pair (see package rare).
//
// Say that stretch scores R. The whole window scores at least the surplus S. Going ahead from the match, the score stays above 0
// until it reaches R. No stretch scores more than R, so the rest of the window cannot make up for a fall below S-R
// ahead of the match, or below S-2R behind it. Around chance matches R is small, and both searches end soon.
// That holds for each path, so the searches also drop the shifts that have fallen so far.
type pieceScreen struct {
	window, edits int
	surplus       int
	ahead, behind packed.Front
	after         []int // letters gained ahead, by edits
	// If bounded is set, a match must first pass with a bound in place of the fronts.
	bounded bool
	bound   packed.FrontBound
	zones   deadZones
}

// A reacher tells how many letters, at most, an alignment covers with each further edit.
type reacher interface {
	Start(pair *packed.Pair, x, y, limit int) int
	Advance(edits int) int
	Drop(least int)
}

const (
	// From minBoundedPiece letters for each edit on, a bound rejects nearly all that fronts do. It gains six letters
	// for each edit even between unrelated ones.
	minBoundedPiece = 16
	// A match that takes minZoneSteps to reject lies in a long copy, where more will follow.
	minZoneSteps = 16
)

func newPieceScreen(params Params, surplus int) pieceScreen {
	return pieceScreen{
		window: params.Window, edits: params.Edits, surplus: surplus,
		ahead: packed.NewFront(params.Edits), behind: packed.NewFront(params.Edits),
		// A pair has as many insertions as deletions.
		bound: packed.FrontBound{MaxShift: params.Edits / 2}, zones: newDeadZones(params),
		bounded: params.Alphabet == packed.DNA && params.Window >= minBoundedPiece*params.Edits,
	}
}

func (s *pieceScreen) steps() int64 {
	return s.ahead.Steps + s.behind.Steps + s.bound.Steps + s.zones.bound.Steps
}

// passes tests the match of target letters [start, end) on diagonal, whose first whole piece has the given number.
func (s *pieceScreen) passes(st *strand, number, start, end, diagonal int) bool {
	if s.bounded {
		if s.zones.ruleOut(st, start, end, diagonal) {
			return false
		}
		before := s.bound.Steps
		if !s.passesBy(&s.bound, &s.bound, st, number, start, end, diagonal) {
			if s.bound.Steps-before >= minZoneSteps {
				s.zones.open(start, diagonal)
			}
			return false
		}
	}
	return s.passesBy(&s.ahead, &s.behind, st, number, start, end, diagonal)
}

// passesBy is done with ahead before it starts behind. Greater reaches only let more pass.
func (s *pieceScreen) passesBy(ahead, behind reacher, st *strand, number, start, end, diagonal int) bool {
	missing := s.window - (end - start)
	if missing <= 0 {
		return true
	}
	limit := max(missing, s.edits) // so that no shift leads to before a sequence's start
	borders := st.target.pieces.Borders

	s.after = s.after[:0]
	best, last := 0, number
	for gained := ahead.Start(&st.ahead, end, end+diagonal, limit); ; gained = ahead.Advance(len(s.after)) {
		for last+1 < len(borders) && int(borders[last+1]) <= end+gained {
			last++
		}
		score := last - number - len(s.after)
		best = max(best, score)
		spare := score - min(s.surplus-best, 1)
		if spare < 0 {
			break
		}
		if gained >= missing {
			return true
		}
		s.after = append(s.after, gained)
		if len(s.after) > s.edits {
			break
		}
		ahead.Drop(int(borders[max(last-spare, number)]) - end)
	}
	if best < s.surplus {
		return false
	}

	first := number
	gained := behind.Start(&st.behind, st.target.Mirror.Len-start, st.query.Mirror.Len-start-diagonal, limit)
	for spent := 0; ; spent++ {
		if gained+s.after[min(s.edits-spent, len(s.after)-1)] >= missing {
			return true
		}
		for first > 0 && int(borders[first-1]) >= start-gained {
			first--
		}
		spare := number - first - spent - (s.surplus - 2*best)
		if spent == s.edits || spare < 0 {
			return false
		}
		behind.Drop(start - int(borders[min(first+spare, number)]))
		gained = behind.Advance(spent + 1)
	}
}
