package simd

const (
	// CommonGroup is how many comparisons a CommonBlock holds.
	CommonGroup = 16
	// CommonBand is how many bases of the query each base of the target is sure to be compared with.
	CommonBand = 57
	// CommonStep is how many bases of the target lie between two results.
	CommonStep = 16
)

// A CommonBlock takes several longest common subsequences 64 bases further, each within a band. It uses the bit vectors of
// Crochemore, Iliopoulos, Pinzon and Reid, "A fast and practical bit-vector algorithm for the longest common subsequence
// problem". Bases are given as a word of their low bits and one of their high bits.
type CommonBlock struct {
	TargetLow, TargetHigh [CommonGroup]uint64
	// The query's 128 bases begin with the band of the target's first.
	QueryLow, QueryHigh, NextLow, NextHigh [CommonGroup]uint64
	// Free has a bit for each of the query's first 64 bases, which is clear if the subsequence grows by one there.
	Free [CommonGroup]uint64
	// Left receives those bits, finished. Frees receives the 64 bits that follow each CommonStep of them, at that time.
	Left  [CommonGroup]uint64
	Frees [64 / CommonStep][CommonGroup]uint64
}

// ExtendCommon fills the results of the blocks, and spoils the rest.
func ExtendCommon(blocks []CommonBlock) {
	switch {
	case len(blocks) == 0:
	case active == avx512:
		extendCommonAVX512(&blocks[0].TargetLow[0], len(blocks))
	case active == avx2:
		extendCommonAVX2(&blocks[0].TargetLow[0], len(blocks))
	default:
		for i := range len(blocks) * CommonGroup {
			blocks[i/CommonGroup].extend(i % CommonGroup)
		}
	}
}

// extend moves the word along the query by a byte after each eight bases.
func (b *CommonBlock) extend(lane int) {
	free, left := b.Free[lane], uint64(0)
	for done := 0; done < 64; done += 8 {
		low, high := b.QueryLow[lane]>>done|b.NextLow[lane]<<(64-done), b.QueryHigh[lane]>>done|b.NextHigh[lane]<<(64-done)
		for row := done; row < done+8; row++ {
			differ := (low ^ -(b.TargetLow[lane] >> row & 1)) | (high ^ -(b.TargetHigh[lane] >> row & 1))
			free = (free + free&^differ) | free&differ
		}
		left, free = left>>8|free<<56, free>>8|0xff<<56
		b.Frees[done/CommonStep][lane] = free
	}
	b.Left[lane] = left
}
