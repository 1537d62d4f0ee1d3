package sequence

import (
	"slices"

	"github.com/seqjoin/seqjoin/internal/sequence/packed"
)

// A screen rejects exact matches whose surroundings differ too much.
//
// The k+1 exact matches of a pair cover w letters, with the edits between them. Halve them, keep the half that covers
// more for its size, and repeat down to one match. Each group of m matches on the way covers at least m(w+1)/(k+1) - 1
// letters with m-1 edits. So every pair has a match that passes at each level, and only that match is needed to find
// it.
type screen struct {
	window, edits int
	// levels holds the sizes that a group can have after each halving, smallest first.
	levels []groupSizes
	// withinWord is set where chance hits are common, and a word on each side can reject them.
	withinWord    bool
	ahead, behind packed.Front
	after, before []int // letters gained on each side, by edits
}

type groupSizes struct{ min, max int }

func newScreen(params Params) screen {
	s := screen{
		window: params.Window, edits: params.Edits,
		ahead: packed.NewFront(params.Edits), behind: packed.NewFront(params.Edits),
	}
	for sizes := (groupSizes{params.Edits + 1, params.Edits + 1}); sizes.min > 1; {
		s.levels = append(s.levels, sizes)
		sizes = groupSizes{sizes.min / 2, (sizes.max + 1) / 2}
	}
	slices.Reverse(s.levels)
	s.withinWord = params.Alphabet == packed.DNA && s.edits > 0 && s.window/(s.edits+1) < packed.ShortReach
	return s
}

// passes tests the match of target letters [start, end) on diagonal, which cannot be grown.
func (s *screen) passes(st *strand, start, end, diagonal int) bool {
	missing := s.window - (end - start)
	if missing <= 0 {
		return true
	}
	if s.withinWord && !s.passesWithinWord(st, start, end, diagonal) {
		return false
	}
	missing = max(missing, s.edits) // so that no shift leads to before a sequence's start
	s.after = append(s.after[:0], s.ahead.Start(&st.ahead, end, end+diagonal, missing))
	s.before = append(s.before[:0],
		s.behind.Start(&st.behind, st.target.Mirror.Len-start, st.query.Mirror.Len-start-diagonal, missing))
	for _, level := range s.levels {
		passed := false
		for matches := level.min; matches <= level.max && !passed; matches++ {
			covered := end - start + s.gain(matches-1)
			if covered >= s.window {
				return true
			}
			passed = s.enough(covered, matches)
		}
		if !passed {
			return false
		}
	}
	return true
}

// enough reports whether a group of so many matches, which covers the given letters, has its share of the window.
func (s *screen) enough(covered, matches int) bool {
	return int64(covered+1)*int64(s.edits+1) >= int64(matches)*int64(s.window+1)
}

// passesWithinWord tests the lowest level, a group of two matches or three, from one word on each side.
func (s *screen) passesWithinWord(st *strand, start, end, diagonal int) bool {
	afterOne, afterTwo := st.ahead.ReachInWord(end, end+diagonal)
	beforeOne, beforeTwo := st.behind.ReachInWord(st.target.Mirror.Len-start, st.query.Mirror.Len-start-diagonal)
	return max(afterTwo, beforeTwo) >= packed.ShortReach || s.enough(end-start+max(afterOne, beforeOne), 2) ||
		s.enough(end-start+max(afterTwo, beforeTwo, afterOne+beforeOne), 3)
}

// gain returns the most letters that the given edits, shared between both sides, add to the match.
func (s *screen) gain(edits int) (best int) {
	for len(s.after) <= edits {
		s.after = append(s.after, s.ahead.Advance(len(s.after)))
		s.before = append(s.before, s.behind.Advance(len(s.before)))
	}
	for spent, after := range s.after[:edits+1] {
		best = max(best, after+s.before[edits-spent])
	}
	return best
}
