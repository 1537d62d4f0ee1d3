package sequence

import (
	"math"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
)

const (
	// maxBandEdits keeps the cells of two bands within a thread's memory.
	maxBandEdits = 255
	// bandDiagonals is the most diagonals that are scanned together.
	bandDiagonals = packed.MostLanes/2 - simd.EditGroup
	// pivotTries is how many letters are tried for one that lies well within an exact match.
	pivotTries = 8

	probedWindows, fewEdits = 8, 5
)

// A track is the windows of one diagonal that start in [first, last] of the target page, while they are scanned.
type track struct {
	diagonal    int
	first, last int
	// chain is pairs that are not yet emitted, and unsure the windows after them that may be pairs.
	chain, unsure span
}

// A span is the offsets from first to last, both included.
type span struct{ first, last int }

var noSpan = span{0, -1}

func (s span) empty() bool { return s.first > s.last }

// A bandScanner settles the windows of neighbouring diagonals together, a block of starts at a time.
//
// All windows of a block share one letter of the target, the pivot. Two bands spread from it, ahead and behind, on
// every diagonal on which a pair can cross it. A window is no pair if no path ahead and path behind together cover it
// within the edits. It is a pair if two paths that began on the same diagonal do. The other windows are measured,
// unless they lie between two pairs of one chain.
type bandScanner struct {
	*scanner
	// margin is how far the pivot stays from both ends of a window: near an end, a path could hide edits by starting on
	// another diagonal. leeway is how far the pivot may move to lie in an exact match.
	margin, leeway int
	ahead, behind  packed.Band
	tracks         []track
	lanes          []*track // of one block, by diagonal
}

// newBandScanner returns nil where a band cannot hold the windows.
func newBandScanner(s *scanner) *bandScanner {
	margin := max(min(2*s.Edits, s.Window/5), s.Edits/2+1)
	leeway := min(s.Window/16, 32)
	if s.Edits == 0 || s.Edits > maxBandEdits || s.Window >= packed.MostReach || s.Window <= 2*margin+leeway {
		return nil
	}
	return &bandScanner{scanner: s, margin: margin, leeway: leeway}
}

// add takes the next track, whose diagonal is no less than the last one's.
func (b *bandScanner) add(diagonal, first, last int) {
	n := len(b.tracks)
	if n > 0 &&
		(n == bandDiagonals || diagonal-b.tracks[0].diagonal >= bandDiagonals || diagonal-b.tracks[n-1].diagonal > b.Edits) {
		b.flush()
	}
	b.tracks = append(b.tracks, track{diagonal: diagonal, first: first, last: last, chain: noSpan, unsure: noSpan})
}

// flush scans the tracks, and forgets them.
func (b *bandScanner) flush() {
	if len(b.tracks) < 2 || b.hasFewEdits(&b.tracks[len(b.tracks)/2]) {
		for _, t := range b.tracks {
			b.measureSpan(t.diagonal, span{t.first, t.last})
		}
		b.tracks = b.tracks[:0]
		return
	}
	next := math.MaxInt
	for i := range b.tracks {
		next = min(next, b.tracks[i].first)
	}
	for next < math.MaxInt {
		next = b.scanBlock(span{next, next + b.Window - 2*b.margin - b.leeway})
	}
	for i := range b.tracks {
		t := &b.tracks[i]
		b.measureSpan(t.diagonal, t.unsure)
		b.emitChain(t)
	}
	b.tracks = b.tracks[:0]
}

// hasFewEdits reports whether fewEdits edits cover several windows in the middle of a track, or all of it. Then single
// diagonals are cheaper to scan: one measurement settles as many windows as its edits reach, while a band starts afresh
// after each window's length.
func (b *bandScanner) hasFewEdits(t *track) bool {
	all := t.last - t.first + b.Window
	letters := min(probedWindows*b.Window, all)
	x := t.first + (all-letters)/2
	return b.front.Reach(&b.strand.ahead, x, x+t.diagonal, letters, min(b.Edits, fewEdits)) >= letters
}

// scanBlock settles the windows that start in block, and returns the least start that is left.
func (b *bandScanner) scanBlock(block span) (next int) {
	next, b.lanes = math.MaxInt, b.lanes[:0]
	for i := range b.tracks {
		t := &b.tracks[i]
		if t.last > block.last {
			next = min(next, max(t.first, block.last+1))
		}
		if t.first > block.last || t.last < block.first {
			continue
		}
		if len(b.lanes) > 0 && t.diagonal-b.lanes[0].diagonal-len(b.lanes) > b.Edits {
			b.scanLanes(block)
		}
		for len(b.lanes) > 0 && b.lanes[0].diagonal+len(b.lanes) < t.diagonal {
			b.lanes = append(b.lanes, nil)
		}
		b.lanes = append(b.lanes, t)
	}
	b.scanLanes(block)
	return next
}

// scanLanes settles a block on the lanes, and forgets them.
func (b *bandScanner) scanLanes(block span) {
	st, outer, inner := b.strand, b.Edits/2, len(b.lanes)
	firstDiagonal, lanes := b.lanes[0].diagonal-outer, inner+2*outer
	x := b.pivot(block.last + b.margin)
	b.ahead.Spread(&st.ahead, x, x+firstDiagonal, lanes, block.last+b.Window-x, b.Edits)
	b.behind.Spread(&st.behind, st.target.Mirror.Len-x,
		st.query.Mirror.Len-x-(firstDiagonal+lanes-1), lanes, x-block.first, b.Edits)
	ahead, stride := b.ahead.Cells()
	behind, _ := b.behind.Cells()
	var covered, sure, wanted simd.WindowStarts
	for from := 0; from < inner; from += simd.EditGroup {
		group := b.lanes[from:min(from+simd.EditGroup, inner)]
		for i, t := range group {
			if t != nil {
				wanted.First[i], wanted.Last[i] = int32(max(t.first, block.first)-x), int32(min(t.last, block.last)-x)
			}
		}
		lane := outer + from
		simd.MeetEdits(&covered, &sure, &wanted, ahead[packed.BandPadding+lane:],
			behind[packed.BandPadding+lanes-lane-simd.EditGroup:],
			stride, b.Edits, b.Window, lanes-1)
		for i, t := range group {
			if t != nil && covered.First[i] <= covered.Last[i] {
				b.settle(t, span{x + int(covered.First[i]), x + int(covered.Last[i])},
					span{x + int(sure.First[i]), x + int(sure.Last[i])})
			}
		}
	}
	b.lanes = b.lanes[:0]
}

// pivot returns a letter within the leeway from x on. Amid equal letters, the best paths of both bands begin together.
func (b *bandScanner) pivot(x int) int {
	if len(b.lanes) > 8*b.Edits {
		return x // a tandem array has such letters everywhere
	}
	st, equal := b.strand, min(24>>b.Alphabet.Shift, 2*b.margin)
	for at := x; at <= x+b.leeway; at += b.leeway/pivotTries + 1 {
		for lane := range b.lanes {
			if st.ahead.Match(at-equal/2, at-equal/2+b.lanes[0].diagonal+lane, equal) == equal {
				return at
			}
		}
	}
	return x
}

// settle takes a track's next windows that may be pairs, and the first and last of those that surely are.
func (b *bandScanner) settle(t *track, covered, sure span) {
	if sure.empty() || b.measure {
		b.measureSpan(t.diagonal, t.unsure)
		t.unsure = covered
		return
	}
	if t.chain.empty() || sure.first-t.chain.last > b.Window {
		b.measureSpan(t.diagonal, t.unsure)
		b.measureSpan(t.diagonal, span{covered.first, sure.first - 1})
		b.emitChain(t)
		t.chain.first = sure.first
	}
	t.chain.last, t.unsure = sure.last, span{sure.last + 1, covered.last}
}

func (b *bandScanner) emitChain(t *track) {
	if !t.chain.empty() {
		b.emit(t.diagonal, t.chain.first, t.chain.last, 0)
	}
}
