package rare

import (
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// An Index finds the pieces of one page by their keys.
type Index struct {
	// Borders holds the start of each piece, and the end of the last.
	Borders []uint32

	forward, mirror *packed.Seq
	keyLen          int
	keyMask         uint64
	factor          uint64 // of the hash
	// present has a bit for the high bits of each key's hash, and starts an entry for fewer of them.
	present                  []uint64
	starts                   []uint32
	presentShift, startShift uint
	flanks                   []simd.Flanks
	owners                   []uint32 // the piece of each key in flanks
}

// IndexBytes returns about how much memory the Index of so many letters takes.
func (s Scheme) IndexBytes(letters int64) int64 {
	const border, flanks, owner, start, present = 4, 8, 4, 6, 4
	return s.ExpectedPieces(letters) * (border + flanks + owner + start + present)
}

// Build indexes the pieces between the Borders of a page, given forwards and mirrored.
func (x *Index) Build(scheme Scheme, forward, mirror *packed.Seq) {
	x.forward, x.mirror = forward, mirror
	keyBits := scheme.KeyLen << forward.Shift
	pieceBits := bits.Len(uint(len(x.Borders)))
	presentBits, startBits := max(min(pieceBits+4, keyBits, 31), 7), min(pieceBits, keyBits)
	x.keyLen, x.keyMask, x.factor = scheme.KeyLen, 1<<keyBits-1, 0x9e3779b97f4a7c15
	if forward.Alphabet == packed.DNA {
		x.factor = 0x9e3779b1 << 32 // a vector can multiply by it
		if keyBits <= presentBits {
			x.factor = 1 << (64 - keyBits) // no two keys share a bit
		}
	}
	x.presentShift, x.startShift = uint(32-presentBits), uint(32-startBits)
	x.present, x.starts = store.Resize(x.present, 1<<(presentBits-6)), store.Resize(x.starts, 1<<startBits+2)
	clear(x.present)
	clear(x.starts)

	// The last piece has none to follow it.
	pieces := max(len(x.Borders)-2, 0)
	var batch keyBatch
	for from := 0; from < pieces; from += batchedKeys {
		batch.fill(x, scheme.Window, forward, from, min(from+batchedKeys, pieces))
		simd.Prefetch(x.present, batch.hashes, x.presentShift+6)
		for _, hash := range batch.hashes {
			bit := hash >> x.presentShift
			x.present[bit/64] |= 1 << (bit % 64)
			x.starts[hash>>x.startShift+2]++
		}
	}
	for i := 1; i < len(x.starts); i++ {
		x.starts[i] += x.starts[i-1]
	}
	x.flanks, x.owners = store.Resize(x.flanks, pieces/simd.FlankGroup+1), store.Resize(x.owners, pieces)
	for from := 0; from < pieces; from += batchedKeys {
		batch.fill(x, scheme.Window, forward, from, min(from+batchedKeys, pieces))
		entries := batch.hashes
		for i, hash := range batch.hashes {
			entries[i] = x.starts[hash>>x.startShift+1]
			x.starts[hash>>x.startShift+1]++
		}
		simd.Prefetch(x.flanks, entries, uint(bits.TrailingZeros(simd.FlankGroup)))
		simd.Prefetch(x.owners, entries, 0)
		for i, piece := range batch.pieces {
			x.enter(int(entries[i]), piece)
		}
	}
}

// batchedKeys is how many keys are entered together, so that their cache misses overlap.
const batchedKeys = 256

// A keyBatch is some pieces, and the hashes of their keys.
type keyBatch struct {
	pieces []int
	hashes []uint32
}

// fill takes those of the pieces [from, to) that can be exact in a window.
func (b *keyBatch) fill(x *Index, window int, seq *packed.Seq, from, to int) {
	b.pieces, b.hashes = b.pieces[:0], b.hashes[:0]
	for piece := from; piece < to; piece++ {
		start, end := int(x.Borders[piece]), int(x.Borders[piece+1])
		if end-start <= window && (len(seq.Holes) == 0 || seq.HoleWord(end-x.keyLen)&x.keyMask == 0) {
			b.pieces, b.hashes = append(b.pieces, piece), append(b.hashes, uint32(seq.Word(end-x.keyLen)&x.keyMask*x.factor>>32))
		}
	}
	simd.Prefetch(x.starts, b.hashes, x.startShift)
}

// hashKeys hashes the keys that start at from, from+1 and so on.
func (x *Index) hashKeys(hashes []uint32, seq *packed.Seq, from int) {
	together := packed.WordBits>>seq.Shift - x.keyLen + 1
	for i := 0; i < len(hashes); i += together {
		hashWord(hashes[i:min(i+together, len(hashes))], seq.Word(from+i), x.keyMask, x.factor, 1<<seq.Shift)
	}
}

// Inlined, this loop would keep its variables in memory.
//
//go:noinline
func hashWord(hashes []uint32, word, mask, factor uint64, letterBits uint) {
	for i := range hashes {
		hashes[i] = uint32(word & mask * factor >> 32)
		word >>= letterBits & 63
	}
}

// enter keeps a piece's letters from its key backwards, and those of the next piece forwards.
func (x *Index) enter(entry, piece int) {
	start, end, next := int(x.Borders[piece]), int(x.Borders[piece+1]), int(x.Borders[piece+2])
	before, after := uint32(x.mirror.Word(x.mirror.Len-end+x.keyLen)), uint32(x.forward.Word(end))
	x.flanks[entry/simd.FlankGroup].Set(entry%simd.FlankGroup, before, after,
		(end-x.keyLen-start)<<x.forward.Shift, (next-end)<<x.forward.Shift)
	x.owners[entry] = uint32(piece)
}
