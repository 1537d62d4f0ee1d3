package rare

import (
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// Letters are those of a page, forwards and mirrored. Only a scheme that sifts needs the Planes of Forward.
type Letters struct {
	Forward, Mirror *packed.Seq
	Planes          packed.Planes
}

// An Index finds the pieces of one page by their keys.
type Index struct {
	// Borders holds the start of each piece, and the end of the last.
	Borders []uint32

	letters        Letters
	keyLen, stride int
	keyMask        uint64
	factor         uint64 // of the hash
	// present has a bit for the high bits of each key's hash, and starts an entry for fewer of them.
	present                  []uint64
	starts                   []uint32
	presentShift, startShift uint
	flanks                   []simd.Flanks
	owners                   []owner // of each key in flanks
	// sequels has one for each key if hits are sifted. They must reach the given lead.
	sequels []sequel
	lead    int
}

// An owner is a piece, and how many letters before its end one of its keys ends.
type owner uint32

func (o owner) piece() uint32 { return uint32(o >> strideBits) }
func (o owner) offset() int   { return int(o % maxStride) }

// pieceEnd returns where the piece of an entry ends.
func (x *Index) pieceEnd(entry uint32) int { return int(x.Borders[x.owners[entry].piece()+1]) }

// IndexBytes returns about how much memory the Index of so many letters takes.
func (s Scheme) IndexBytes(letters int64) int64 {
	const border, flanks, owners, start, present = 4, 8, 4, 6, 4
	keyBytes := border/s.Stride + flanks + owners + start + present
	if s.Sifts() {
		keyBytes += store.SizeOf[sequel]()
	}
	return s.Keys(letters) * int64(keyBytes)
}

// Build indexes the pieces between the Borders of a page.
func (x *Index) Build(scheme Scheme, letters Letters) {
	x.letters = letters
	forward := letters.Forward
	keyBits := scheme.KeyLen << forward.Shift
	entryBits := bits.Len(uint(len(x.Borders) * scheme.Stride))
	presentBits, startBits := max(min(entryBits+4, keyBits, 31), 7), min(entryBits, keyBits)
	x.keyLen, x.stride, x.keyMask, x.factor = scheme.KeyLen, scheme.Stride, 1<<keyBits-1, 0x9e3779b97f4a7c15
	if forward.Alphabet == packed.DNA {
		x.factor = baseHashFactor << 32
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
	batched := batchedKeys / x.stride
	for from := 0; from < pieces; from += batched {
		batch.fill(x, scheme.Window, forward, from, min(from+batched, pieces))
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
	x.flanks, x.owners = store.Resize(x.flanks, pieces*x.stride/simd.FlankGroup+1), store.Resize(x.owners, pieces*x.stride)
	x.sequels, x.lead = x.sequels[:0], scheme.Surplus-1 // the hit's own piece gives the rest
	if scheme.Sifts() {
		x.sequels = store.Resize(x.sequels, len(x.owners))
	}
	for from := 0; from < pieces; from += batched {
		batch.fill(x, scheme.Window, forward, from, min(from+batched, pieces))
		entries := batch.hashes
		for i, hash := range batch.hashes {
			entries[i] = x.starts[hash>>x.startShift+1]
			x.starts[hash>>x.startShift+1]++
		}
		simd.Prefetch(x.flanks, entries, uint(bits.TrailingZeros(simd.FlankGroup)))
		simd.Prefetch(x.owners, entries, 0)
		simd.Prefetch(x.sequels, entries, 0)
		for i, key := range batch.owners {
			x.enter(int(entries[i]), key)
		}
	}
}

// batchedKeys is how many keys are entered together, so that their cache misses overlap.
const batchedKeys = 256

// A keyBatch is some keys, with their hashes.
type keyBatch struct {
	owners []owner
	hashes []uint32
}

// fill takes the keys of those of the pieces [from, to) that can be exact in a window.
func (b *keyBatch) fill(x *Index, window int, seq *packed.Seq, from, to int) {
	b.owners, b.hashes = b.owners[:0], b.hashes[:0]
	for piece := from; piece < to; piece++ {
		start, end := int(x.Borders[piece]), int(x.Borders[piece+1])
		if end-start > window || len(seq.Holes) > 0 && seq.HoleWord(end-x.keyLen)&x.keyMask != 0 {
			continue
		}
		for offset := range x.stride {
			b.owners = append(b.owners, owner(piece<<strideBits+offset))
			b.hashes = append(b.hashes, uint32(seq.Word(end-offset-x.keyLen)&x.keyMask*x.factor>>32))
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

// enter keeps a piece's letters from a key backwards, and forwards to the end of the next piece.
func (x *Index) enter(entry int, key owner) {
	borders := x.Borders[key.piece():]
	start, end, next := int(borders[0]), int(borders[1])-key.offset(), int(borders[2])
	before, after := uint32(x.letters.Mirror.Word(x.letters.Mirror.Len-end+x.keyLen)), uint32(x.letters.Forward.Word(end))
	x.flanks[entry/simd.FlankGroup].Set(entry%simd.FlankGroup, before, after,
		(end-x.keyLen-start)<<x.letters.Forward.Shift, (next-end)<<x.letters.Forward.Shift)
	x.owners[entry] = key
	if len(x.sequels) > 0 {
		x.sequels[entry] = sequelOf(x.letters.Planes, borders[1:])
	}
}
