package packed

import (
	"encoding/binary"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// planeMargin is how many words of planes lie before a sequence's start, and after its slack.
const planeMargin = 2

// Planes holds DNA as pairs of words: the low bits of 64 bases, and their high bits. A hole is some base.
type Planes [][2]uint64

// Split makes p the planes of a sequence.
func (p *Planes) Split(t *Seq) {
	*p = store.Resize(*p, len(t.Codes)/16+2*planeMargin)
	for i := range len(t.Codes) / 16 {
		first, second := unzip(binary.LittleEndian.Uint64(t.Codes[16*i:])), unzip(binary.LittleEndian.Uint64(t.Codes[16*i+8:]))
		(*p)[planeMargin+i] = [2]uint64{first&(1<<32-1) | second<<32, first>>32 | second>>32<<32}
	}
}

// unzip moves the even bits into the low half, and the odd bits into the high half.
func unzip(word uint64) uint64 {
	for step, mask := range [...]uint64{
		0x2222222222222222, 0x0c0c0c0c0c0c0c0c, 0x00f000f000f000f0, 0x0000ff000000ff00, 0x00000000ffff0000,
	} {
		swapped := (word ^ word>>(1<<step)) & mask
		word ^= swapped | swapped<<(1<<step)
	}
	return word
}

// At returns the 64 bases from i on. Up to 64 before the start may be read, which are arbitrary.
func (p Planes) At(i int) (low, high uint64) {
	words, skipped := (*[2][2]uint64)(p[i>>6+planeMargin:]), uint(i)%64
	return words[0][0]>>skipped | words[1][0]<<1<<(63-skipped), words[0][1]>>skipped | words[1][1]<<1<<(63-skipped)
}

// Prefetch asks for the two cache lines from each of the given bases on.
func (p Planes) Prefetch(starts []uint32) {
	simd.Prefetch(p[planeMargin:], starts, 6)
	simd.Prefetch(p[planeMargin+4:], starts, 6)
}
