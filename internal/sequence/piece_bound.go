package sequence

import (
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A grownHit is an exact match, with the number of its first whole piece.
type grownHit struct {
	stretch
	number int
}

// A windowBound rejects many matches at once, where no window around them has enough letters in common. Each letter of the
// target outside a longest common subsequence takes an edit. That is a third of unrelated letters, so the bound soon rules out
// two copies of a repeat that is shorter than a window. The fronts would go through the whole repeat.
type windowBound struct {
	window, edits int
	// steps counts the words of letters that were compared.
	steps int64

	sides [2][]commonLane // ahead of each match, and behind it
	// unmatched has a row for each lane: the letters without a partner after each simd.CommonStep of them, from none on.
	unmatched []uint8
	// open lists the lanes of one side that go on, and starts has where all begin in the target.
	open, starts []uint32
	blocks       []simd.CommonBlock
}

// A commonLane is one side of a match, as far as it has been compared.
type commonLane struct {
	x, y, end int32 // y is the start of the band
	// left is the unmatched letters, less the set bits of free.
	left int32
	// The lane's row in unmatched is filled in [first, next).
	first, next int32
	free        uint64
	// low and high are the query's bases from y on.
	low, high uint64
}

// canBoundWindows reports whether the band is wide enough. A pair has as many insertions as deletions.
func canBoundWindows(params Params) bool { return params.Edits/2*2+1 <= simd.CommonBand }

// keep returns those of the matches that can lie in a pair.
func (b *windowBound) keep(st *strand, matches []grownHit) []grownHit {
	b.unmatched = store.Resize(b.unmatched, 2*len(matches)*b.rowLen())
	along, against := st.queryPlanes()
	for side, query := range [2]packed.Planes{along, against} {
		b.start(st, side, query, matches)
		st.target.planes[side].Prefetch(b.starts)
		for len(b.open) > 0 {
			b.fill(b.sides[side], st.target.planes[side], query)
			simd.ExtendCommon(b.blocks)
			b.count(b.sides[side])
		}
	}
	kept := matches[:0]
	for i, m := range matches {
		ahead, behind := &b.sides[0][i], &b.sides[1][i]
		if b.fits(b.unmatched[ahead.first:ahead.next], b.unmatched[behind.first:behind.next], b.window-(m.end-m.start)) {
			kept = append(kept, m)
		}
	}
	return kept
}

func (b *windowBound) rowLen() int { return (b.window+64)/simd.CommonStep + 1 }

// start opens a lane for one side of each match.
func (b *windowBound) start(st *strand, side int, query packed.Planes, matches []grownHit) {
	b.sides[side], b.open, b.starts = store.Resize(b.sides[side], len(matches)), b.open[:0], b.starts[:0]
	reach := b.edits / 2
	for i := range matches {
		m, l := &matches[i], &b.sides[side][i]
		x, y := m.end, m.end+m.diagonal
		if side == 1 {
			x, y = st.target.Mirror.Len-m.start, st.query.Mirror.Len-m.start-m.diagonal
		}
		l.x, l.y, l.end = int32(x), int32(y-reach), int32(x+b.window-(m.end-m.start))
		l.first = int32((2*i + side) * b.rowLen())
		b.unmatched[l.first], l.next = 0, l.first+1
		l.left, l.free = int32(reach-64), ^uint64(0)<<reach // the query's letters before y count as taken
		l.low, l.high = query.At(y - reach)
		b.open, b.starts = append(b.open, uint32(i)), append(b.starts, uint32(x))
	}
}

func (b *windowBound) fill(lanes []commonLane, target, query packed.Planes) {
	b.steps += int64(len(b.open))
	blocks := store.Resize(b.blocks, (len(b.open)+simd.CommonGroup-1)/simd.CommonGroup)
	for i, lane := range b.open {
		l, block, at := &lanes[lane], &blocks[uint(i)/simd.CommonGroup], uint(i)%simd.CommonGroup
		block.TargetLow[at], block.TargetHigh[at] = target.At(int(l.x))
		block.QueryLow[at], block.QueryHigh[at] = l.low, l.high
		l.x, l.y = l.x+64, l.y+64
		l.low, l.high = query.At(int(l.y))
		block.NextLow[at], block.NextHigh[at], block.Free[at] = l.low, l.high, l.free
	}
	b.blocks = blocks
}

// count notes the results of the blocks, and closes the lanes that have too many edits or have covered a window.
func (b *windowBound) count(lanes []commonLane) {
	open, kept := b.open, uint64(0)
	for i, lane := range open {
		l, block, at := &lanes[lane], &b.blocks[uint(i)/simd.CommonGroup], uint(i)%simd.CommonGroup
		counts, left := (*[len(block.Frees)]uint8)(b.unmatched[l.next:]), block.Left[at]
		unmatched := func(step int) uint8 {
			passed := left << (64 - (step+1)*simd.CommonStep)
			return uint8(int(l.left) + bits.OnesCount64(passed) + bits.OnesCount64(block.Frees[step][at]))
		}
		counts[0], counts[1], counts[2], counts[3] = unmatched(0), unmatched(1), unmatched(2), unmatched(3)
		l.left, l.free, l.next = l.left+int32(bits.OnesCount64(left)), block.Frees[3][at], l.next+int32(len(counts))
		open[kept] = lane
		kept += bit(int(counts[3]) <= b.edits) & bit(l.x < l.end)
	}
	b.open = open[:kept]
}

// fits reports whether some way to share the missing letters between the two sides has few enough edits.
// One step may be split between them, and does not count.
func (b *windowBound) fits(ahead, behind []uint8, missing int) bool {
	steps := max(missing/simd.CommonStep-1, 0)
	for i := max(steps+1-len(behind), 0); i < min(steps+1, len(ahead)); i++ {
		if int(ahead[i])+int(behind[steps-i]) <= b.edits {
			return true
		}
	}
	return false
}
