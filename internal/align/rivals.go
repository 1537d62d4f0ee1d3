package align

import (
	"slices"

	"github.com/seqjoin/seqjoin/internal/align/chain"
)

const (
	// maxRivals chains are aligned where another has been, for the mapping quality alone, if their anchors score half as much.
	maxRivals = 2
	// maxExactRivals more are aligned on a segment with differences, if their anchors show none.
	// They may lie between the anchors.
	maxExactRivals = 4
)

// A holder is the first alignment of some letters, with the score of its anchors and the rivals that have been aligned there.
type holder struct{ score, rivals int }

// A holding is the letters of one of its segments.
type holding struct {
	*holder
	exactRivalsLeft int
}

// hold gives a holder those letters of a segment that have none.
func (f *candidateFinder) hold(s *segment, by *holder) {
	for _, free := range f.held.Free(s.Query()) {
		at := f.held.From(free.Lo)
		own := holding{by, min(int(s.differences), 1) * maxExactRivals}
		f.held, f.holdings = slices.Insert(f.held, at, free), slices.Insert(f.holdings, at, own)
	}
}

// alignRival aligns anchors that score half as much as those of an alignment, on its letters. It reports whether it did.
func (f *candidateFinder) alignRival(anchors []chain.Anchor) bool {
	var last *holder
	var held interval
	sum := 0
	for _, a := range anchors {
		if at := middleOf(a); at < held.Lo || at >= held.Hi {
			i := f.held.From(at)
			if i == len(f.held) || f.held[i].Lo > at {
				continue
			}
			held = f.held[i]
			if f.holdings[i].holder != last {
				last, sum = f.holdings[i].holder, 0
			}
		}
		sum += int(a.Score)
		if last.rivals < maxRivals && 2*sum >= last.score {
			last.rivals++
			f.align(anchors)
			return true
		}
	}
	return false
}

// alignExactRivals aligns each run of exact anchors that spans most of a segment with differences. Among many close
// copies, each difference is matched by some other candidate, so the coverage shows no loss, though none of them is exact.
func (f *candidateFinder) alignExactRivals(anchors []chain.Anchor) {
	for start, end := 0, 0; start < len(anchors); start = end + 1 {
		end = start
		for end < len(anchors) && anchors[end].Exact {
			end++
		}
		if end == start {
			continue
		}
		query := spanOf(anchors[start:end])
		for i := f.held.From(query.Lo); i < len(f.held) && f.held[i].Lo < query.Hi; i++ {
			own := &f.holdings[i]
			if own.exactRivalsLeft > 0 && 3*query.Within(f.held[i]).Len() > 2*f.held[i].Len() && !f.known.holds(anchors[start]) {
				own.exactRivalsLeft--
				f.align(anchors[start:end])
				break
			}
		}
	}
}
