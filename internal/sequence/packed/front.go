package packed

import "math/bits"

const unreached = -1 << 30

// A Front measures edit distance by furthest-reaching diagonals (Landau and
// Vishkin): for each shift of the second sequence against the first, it holds the
// most letters of the first that an alignment with Edits edits can cover.
// Comparing n letters with k edits takes about k² + n/28 word operations.
type Front struct {
	Edits int
	// Steps counts the reaches that were worked out.
	Steps int64

	pair        *Pair
	x, y, limit int
	reach       []int // by shift, with shift 0 in the middle
	middle      int
	lo, hi      int // the places in reach of the shifts that are followed
}

// NewFront returns a Front for up to the given number of edits.
func NewFront(edits int) Front {
	return Front{reach: make([]int, 2*edits+5), middle: edits + 2}
}

// Start begins an alignment at x and y that will cover at most limit letters of
// the first sequence, and returns how many it covers without an edit. Up to limit
// plus Edits letters of the second sequence are read.
func (f *Front) Start(pair *Pair, x, y, limit int) int {
	f.Edits, f.pair, f.x, f.y, f.limit = 0, pair, x, y, limit
	run := pair.Match(x, y, limit)
	f.reach[f.middle], f.lo, f.hi = run, f.middle, f.middle
	return run
}

// Drop gives up the outermost shifts whose reach is below least. Later reaches leave out the paths through them.
func (f *Front) Drop(least int) {
	lo, hi := f.lo, f.hi
	for lo < hi && f.reach[lo] < least {
		lo++
	}
	for lo < hi && f.reach[hi] < least {
		hi--
	}
	f.lo, f.hi = lo, hi
}

// Advance allows one more edit, follows the shifts from -width to width, and returns the furthest reach among them.
// Once width has shrunk it must go on doing so. After a Drop it may not shrink.
func (f *Front) Advance(width int) (furthest int) {
	f.Edits++
	f.reach[f.lo-2], f.reach[f.lo-1], f.reach[f.hi+1], f.reach[f.hi+2] = unreached, unreached, unreached, unreached
	f.lo, f.hi = max(f.lo-1, f.middle-width), min(f.hi+1, f.middle+width)
	f.Steps += int64(f.hi - f.lo + 1)
	row := f.reach[f.lo-1 : f.hi+2]
	p, limit := f.pair, f.limit
	a, b, s, holes := p.a, p.b, p.shift&7, p.holes
	x, y := f.x, f.y+f.lo-f.middle-1
	below, here := row[0], row[1]
	for i := 1; i < len(row)-1; i++ {
		above := row[i+1]
		t := min(max(below, here+1, above+1), limit)
		differ := load(a, (x+t)<<s) ^ load(b, (y+i+t)<<s)
		if holes {
			differ |= p.holesAt((x+t)<<s, (y+i+t)<<s)
		}
		if run := bits.TrailingZeros64(differ); run < WordBits {
			t = min(t+run>>s, limit)
		} else {
			t += p.matchLong(x+t, y+i+t, limit-t)
		}
		row[i], furthest = t, max(furthest, t)
		below, here = here, above
	}
	return furthest
}

// Square returns the reach at shift 0: the greatest n for which n letters of each sequence are within Edits edits.
func (f *Front) Square() int { return f.reach[f.middle] }

// Reach returns the greatest n, up to limit, for which the n letters at x and
// the n letters at y are within the given number of edits. The distance never
// falls as n grows, so every smaller n is within them too.
func (f *Front) Reach(pair *Pair, x, y, limit, edits int) int {
	furthest := f.Start(pair, x, y, limit)
	// Only shifts that the remaining edits can undo matter; so one that is at the limit settles the answer.
	for f.Edits < edits && furthest < limit {
		furthest = f.Advance(min(f.Edits+1, edits-f.Edits-1))
	}
	return furthest
}

// Distance returns the edit distance of the n letters at x and at y, and the
// greatest length up to limit that has the same. If the distance is above edits,
// it returns edits+1 and what Reach does.
func (f *Front) Distance(pair *Pair, x, y, n, limit, edits int) (distance, reach int) {
	f.Start(pair, x, y, limit)
	for f.Square() < n {
		if f.Edits == edits {
			return edits + 1, f.Square()
		}
		f.Advance(min(f.Edits+1, edits-f.Edits-1))
	}
	return f.Edits, f.Square()
}
