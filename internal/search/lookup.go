package search

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// lookupBlock is how many positions pass each step together, so that their reads of the table overlap.
const lookupBlock = 1024

// A lookup is the scratch memory for finding a view's keys in a table.
type lookup struct {
	// codes has the view's packed bases, and then the same from the last to the first, which has the number mirrored.
	codes    []byte
	mirrored int
	spare    []byte
	// pams has a bit for each position at which the first letters of the PAM stand.
	pams []byte

	hashes [lookupBlock]uint32
	found  [lookupBlock / 8]byte
	ranges [lookupBlock]meeting
	// Each step of a block leaves its pairs for the next.
	entries, places []pair
}

// A meeting is a position of a block, with the items [first, end) of an array of the table.
type meeting struct{ position, first, end uint32 }

// A pair is a position of a block, with one item.
type pair struct{ position, item uint32 }

// lookUp adds the candidates that a table finds in the view.
func (k *kernel) lookUp(b *builtBatch) {
	l, t, v := &k.lookup, b.table, &k.view
	padded := v.padded((len(v.letters)/lookupBlock + 2) * lookupBlock)
	if !k.isProtein() {
		l.pack(padded, t.flanks != nil)
	}
	if len(k.PAM) > 0 {
		k.markPAMs(padded)
	}
	for start := 0; start < len(v.letters); start += lookupBlock {
		if letters := padded[start : start+lookupBlock+t.keyLength]; isAll(letters, k.Patterns.Unknown) {
			continue // a part that starts here has more edits than any is allowed
		}
		if k.isProtein() {
			l.findAcids(t, padded[start:])
		} else {
			simd.FindKeys(l.hashes[:], l.found[:], l.codes, start, 1, t.mask, t.factor, t.present, t.shift)
		}
		k.testPlaces(b, start, l.placesOf(t, l.testEntries(t, start, l.findEntries(t, start))))
	}
}

func isAll(letters []byte, letter byte) bool {
	return letters[0] == letter && bytes.Equal(letters[1:], letters[:len(letters)-1])
}

// sameBases maps each base to itself.
var sameBases = [32]byte{'A' & 31: 'A', 'C' & 31: 'C', 'G' & 31: 'G', 'T' & 31: 'T'}

func (l *lookup) pack(padded []byte, bothWays bool) {
	n := len(padded)
	l.codes, l.spare, l.mirrored = store.Resize(l.codes, n/2+32), store.Resize(l.spare, n+n/4), 2*n
	backward, holes := l.spare[:n], l.spare[n:]
	simd.PackDNA(l.codes, holes, padded, 0xff)
	if bothWays {
		simd.MapLetters(backward, padded, &sameBases, true)
		simd.PackDNA(l.codes[n/4:], holes, backward, 0xff)
	}
}

// findAcids is simd.FindKeys for amino acids.
func (l *lookup) findAcids(t *table, letters []byte) {
	codes, top := acidCodes, uint(5*(t.keyLength-1))&31
	var key uint32
	for _, letter := range letters[:t.keyLength-1] {
		key = key>>5 | uint32(codes[letter&31])<<top
	}
	clear(l.found[:])
	for i, letter := range letters[t.keyLength-1:][:lookupBlock] {
		key = key>>5 | uint32(codes[letter&31])<<top
		l.hashes[i] = key * t.factor
		bit := l.hashes[i] >> (t.shift & 31)
		l.found[i/8] |= byte(t.present[bit/64]>>(bit%64)&1) << (i % 8)
	}
}

// markPAMs tests eight positions at a time, by a byte for each letter that says which letters of the PAM it matches.
func (k *kernel) markPAMs(padded []byte) {
	l, pam := &k.lookup, k.PAM[:min(len(k.PAM), 8)]
	var matches [32]byte
	for letter := range matches {
		for i, code := range pam {
			matches[letter] |= byte(k.Patterns.Set(code)>>letter&1) << i
		}
	}
	l.spare, l.pams = store.Resize(l.spare, len(padded)), store.Resize(l.pams, len(padded)/8)
	simd.MapLetters(l.spare, padded, &matches, false)
	for i, letters := 0, l.spare; len(letters) >= 16; i, letters = i+1, letters[8:] {
		all := uint64(0x0101010101010101)
		for j := range uint(len(pam)) {
			all &= binary.LittleEndian.Uint64((*[16]byte)(letters)[j&7:]) >> (j & 7)
		}
		l.pams[i] = byte(all * 0x0102040810204080 >> 56)
	}
}

// pamsFrom returns the bits of 64 positions.
func (l *lookup) pamsFrom(position int) uint64 {
	at, shift := (*[9]byte)(l.pams[position>>3:]), uint(position&7)
	return binary.LittleEndian.Uint64(at[:])>>shift | uint64(at[8])<<1<<(63-shift)
}

// findEntries returns the entries of the positions of a block that may have a key, and a PAM where some key needs it.
// No loop here or in the next steps branches on what it reads of the table, so many reads are under way at once.
func (l *lookup) findEntries(t *table, start int) []pair {
	n := 0
	for word := 0; word < lookupBlock; word += 64 {
		found := binary.LittleEndian.Uint64(l.found[word/8:])
		if distances := t.pamDistances; distances != 0 && distances>>farPAM == 0 {
			var near uint64
			for ; distances != 0; distances &= distances - 1 {
				near |= l.pamsFrom(start + word + bits.TrailingZeros64(distances))
			}
			found &= near
		}
		for ; found != 0; found &= found - 1 {
			l.ranges[uint(n)%lookupBlock].position = uint32(word + bits.TrailingZeros64(found))
			n++
		}
	}
	ranges, starts := l.ranges[:n], t.starts
	for i := range ranges {
		ranges[i].first = t.slot(l.hashes[ranges[i].position%lookupBlock])
	}
	for i := range ranges {
		slot := ranges[i].first
		ranges[i].first, ranges[i].end = starts[slot], starts[slot+1]
	}
	l.entries = spread(l.entries[:0], ranges)
	return l.entries
}

// spread appends a pair for each item of ranges, none of which is empty. It takes one of each range in turn,
// which spares the processor from guessing how many each has.
func spread(pairs []pair, ranges []meeting) []pair {
	for len(ranges) > 0 {
		at, left := len(pairs), 0
		pairs = slices.Grow(pairs, len(ranges))[:at+len(ranges)]
		for i, m := range ranges {
			pairs[at+i], ranges[left] = pair{m.position, m.first}, meeting{m.position, m.first + 1, m.end}
			left += int((m.first + 1 - m.end) >> 31)
		}
		ranges = ranges[:left]
	}
	return pairs
}

// testEntries keeps the entries that have their position's key and flank.
func (l *lookup) testEntries(t *table, start int, entries []pair) []pair {
	if t.flanks != nil {
		l.places = store.Resize(l.places, len(entries))
		flanks, kept := l.places, 0
		for i, e := range entries {
			flanks[i] = pair{e.position, uint32(t.flanks[e.item])}
		}
		codes, mirrored := l.codes, l.mirrored
		for i, p := range flanks {
			if f := flank(p.item); f.passes(basesBeside(codes, mirrored, start+int(p.position), f.after())) {
				entries[kept] = entries[i]
				kept++
			}
		}
		entries = entries[:kept]
	}
	if t.hashes == nil {
		return entries
	}
	return slices.DeleteFunc(entries, func(e pair) bool { return t.hashes[e.item] != l.hashes[e.position%lookupBlock] })
}

// placesOf returns the places of entries.
func (l *lookup) placesOf(t *table, entries []pair) []pair {
	if t.firsts == nil {
		for i, e := range entries {
			entries[i].item = t.lists[e.item]
		}
		return entries
	}
	l.places = l.places[:0]
	for _, e := range entries {
		for _, place := range t.lists[t.firsts[e.item]:t.firsts[e.item+1]] {
			l.places = append(l.places, pair{e.position, place})
		}
	}
	return l.places
}

// basesBeside returns the bases that begin so far after a position, or at 0 those that run backwards from just before it.
func basesBeside(codes []byte, mirrored, position, after int) uint32 {
	isBackward := (after - 1) >> 63
	at := uint(position + after + (mirrored-2*position)&isBackward)
	return binary.LittleEndian.Uint32(codes[at/4:at/4+4]) >> (at % 4 * 2)
}
