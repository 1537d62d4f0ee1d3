package packed

import (
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// The limits of a Band, which follow from its cells.
const (
	MostLanes = 1 << simd.OriginBits
	MostReach = 1 << (30 - simd.OriginBits)
)

// A Band is a Front that starts from one letter of the first sequence on many neighbouring diagonals,
// its lanes, at no cost. It keeps every step. A cell holds the furthest reach of any path into its
// lane, and the lane on which that path began (see simd.OriginBits).
type Band struct {
	// Steps counts the cells that were worked out.
	Steps  int64
	cells  []int32
	stride int
	long   []uint8
	// inArray says that the repeats of both sequences are found.
	inArray            bool
	aRepeats, bRepeats repeats
}

// leastArrayLanes with long matches are the sign of a microsatellite.
const leastArrayLanes = 16

// BandPadding is the number of arbitrary cells before a Band's first lane, and after its last.
const BandPadding = simd.EditGroup

// Cells returns the cells after each number of edits, stride apart.
func (b *Band) Cells() (cells []int32, stride int) { return b.cells, b.stride }

// Spread fills the band for up to the given edits, 1 at least, and up to limit letters from x on. The first lane
// pairs x with y, and each next one with the letter after. The outer edits/2 lanes on each side are
// followed only while the remaining edits can lead back to the inner ones.
func (b *Band) Spread(pair *Pair, x, y, lanes, limit, edits int) {
	b.stride, b.Steps = lanes+2*BandPadding, b.Steps+int64(lanes*(edits+1))
	b.cells, b.long = store.Resize(b.cells, b.stride*(edits+1)), store.Resize(b.long, b.stride/simd.EditGroup+1)
	p := pair.within(x, y, limit, lanes+limit)
	// The paths begin as if by a change of the letter before, in the memory of the last row.
	row, before := b.cells[BandPadding-1:][:lanes+2], b.cells[edits*b.stride+BandPadding-1:][:lanes+2]
	before[0], before[lanes+1] = unreached, unreached
	for lane := range lanes {
		before[lane+1] = int32(-1<<simd.OriginBits | lane)
	}
	long := b.advance(&p, row[1:lanes+1], before, x, y, limit)
	b.inArray = !p.holes && countBits(long) >= leastArrayLanes
	if b.inArray {
		b.aRepeats.find(p.aSeq, x, limit)
		b.bRepeats.find(p.bSeq, y, lanes+limit)
	}
	b.extend(&p, row[1:lanes+1], long, x, y, 0, limit)
	for spent := 1; spent <= edits; spent++ {
		row[0], row[lanes+1] = unreached, unreached
		next := b.cells[spent*b.stride+BandPadding-1:][:lanes+2]
		dropped := max(edits/2-(edits-spent), 0)
		inner := next[dropped+1 : lanes+1-dropped]
		b.extend(&p, inner, b.advance(&p, inner, row[dropped:], x, y+dropped, limit), x, y, dropped, limit)
		row = next
	}
}

// advance fills row from the one before, which starts a lane earlier. It returns a bit for each cell that may reach further.
func (b *Band) advance(p *Pair, row, before []int32, x, y, limit int) (long []uint8) {
	simd.AdvanceEdits(row, before, b.long, p.aSeq.Codes, p.bSeq.Codes, x, y, limit, p.shift, p.holes)
	long = b.long[:(len(row)+simd.EditGroup-1)/simd.EditGroup]
	long[len(long)-1] &= 0xff >> (-len(row) & (simd.EditGroup - 1))
	return long
}

// extend takes the long cells of a row, which starts at the given lane, to the ends of their matches.
func (b *Band) extend(p *Pair, row []int32, long []uint8, x, y, first, limit int) {
	if b.inArray {
		simd.ExtendRepeats(row, long, b.aRepeats, b.bRepeats[first:])
	}
	for group, cells := range long {
		for ; cells != 0; cells &= cells - 1 {
			lane := group*simd.EditGroup + bits.TrailingZeros8(cells)
			t := int(row[lane] >> simd.OriginBits)
			row[lane] += int32(p.Match(x+t, y+first+lane+t, limit-t) << simd.OriginBits)
		}
	}
}

func countBits(bytes []uint8) (n int) {
	for _, b := range bytes {
		n += bits.OnesCount8(b)
	}
	return n
}
