package rare

import (
	"encoding/binary"
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
)

// A sequel is the 64 bases after a piece, and the borders among them, as in a simd.SiftBlock. Sequels lie in the order of the
// keys, so that most hits are dropped without a look at the page.
type sequel struct{ low, high, borders uint64 }

// sequelOf returns the sequel from the first of some borders on.
func sequelOf(planes packed.Planes, borders []uint32) (s sequel) {
	s.low, s.high = planes.At(int(borders[0]))
	for _, border := range borders[1:] {
		if border-borders[0] > 64 {
			break
		}
		s.borders |= 1 << ((border - borders[0] - 1) % 64)
	}
	return s
}

// A sifter drops the matches of flanks whose score cannot reach the surplus before it falls to 0.
type sifter struct {
	blocks [simd.MaxFlankMatches / simd.SiftGroup]simd.SiftBlock
	passed [simd.MaxFlankMatches / simd.SiftGroup]byte
}

// sift moves those of the first n matches that pass to the front, and returns their number. Starts has the key of each probe.
func (f *sifter) sift(x *Index, query packed.Planes, matches *simd.FlankMatches, n int, starts []int32) (kept int) {
	simd.Prefetch(x.sequels, matches.Keys[:n], 0)
	sequels, keyLen := x.sequels, x.keyLen
	for i := range min(uint(n), simd.MaxFlankMatches) {
		block, lane, s := &f.blocks[i/simd.SiftGroup], i%simd.SiftGroup, &sequels[matches.Keys[i]]
		block.TargetLow[lane], block.TargetHigh[lane], block.Borders[lane] = s.low, s.high, s.borders
		block.QueryLow[lane], block.QueryHigh[lane] = query.At(int(starts[matches.Probes[i]]) + keyLen)
	}
	blocks := (n + simd.SiftGroup - 1) / simd.SiftGroup
	simd.SiftHits(f.passed[:], f.blocks[:blocks], x.lead)
	for first := 0; first < n; first += 64 {
		passed := binary.LittleEndian.Uint64(f.passed[first/8:]) & (1<<min(n-first, 64) - 1)
		for ; passed != 0; passed &= passed - 1 {
			i := first + bits.TrailingZeros64(passed)
			matches.Keys[kept], matches.Probes[kept] = matches.Keys[i], matches.Probes[i]
			kept++
		}
	}
	return kept
}
