package search

import (
	"bytes"
	"encoding/binary"
	"math/bits"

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

	hashes  [lookupBlock]uint32
	found   [lookupBlock / 8]byte
	buckets [lookupBlock]meeting
	passed  []meeting
}

// A meeting is a position of a block, with the entries or the places [first, end) that it is yet to be tested against.
type meeting struct{ position, first, end uint32 }

// lookUp adds the candidates that a table finds in the view.
func (k *kernel) lookUp(b *builtBatch) {
	l, t, v := &k.lookup, b.table, &k.view
	padded := v.padded((len(v.letters)/lookupBlock + 2) * lookupBlock)
	if !k.isProtein() {
		l.pack(padded)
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
			simd.FindKeys(l.hashes[:], l.found[:], l.codes, start, t.mask, t.factor, t.present, t.presentShift)
		}
		for _, m := range l.testEntries(t, start, l.findBuckets(t, start)) {
			for _, place := range t.places[m.first:m.end] {
				k.testPlace(start+int(m.position), place, &b.groups[place.group])
			}
		}
	}
}

func isAll(letters []byte, letter byte) bool {
	return letters[0] == letter && bytes.Equal(letters[1:], letters[:len(letters)-1])
}

// sameBases maps each base to itself.
var sameBases = [32]byte{'A' & 31: 'A', 'C' & 31: 'C', 'G' & 31: 'G', 'T' & 31: 'T'}

func (l *lookup) pack(padded []byte) {
	n := len(padded)
	l.codes, l.spare, l.mirrored = store.Resize(l.codes, n/2+8), store.Resize(l.spare, n+n/4), 2*n
	backward, holes := l.spare[:n], l.spare[n:]
	simd.PackDNA(l.codes, holes, padded, 0xff)
	simd.MapLetters(backward, padded, &sameBases, true)
	simd.PackDNA(l.codes[n/4:], holes, backward, 0xff)
}

// findAcids is simd.FindKeys for amino acids.
func (l *lookup) findAcids(t *table, letters []byte) {
	codes, top := keyCodes[true], uint(5*(t.keyLength-1))&31
	var key uint32
	for _, letter := range letters[:t.keyLength-1] {
		key = key>>5 | uint32(codes[letter&31])<<top
	}
	clear(l.found[:])
	for i, letter := range letters[t.keyLength-1:][:lookupBlock] {
		key = key>>5 | uint32(codes[letter&31])<<top
		l.hashes[i] = key * t.factor
		bit := l.hashes[i] >> (t.presentShift & 31)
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
	for i := range len(l.pams) - 2 {
		all, next := uint64(0x0101010101010101), (*[16]byte)(l.spare[8*i:])
		for j := range pam {
			all &= binary.LittleEndian.Uint64(next[j&7:]) >> (j & 7)
		}
		l.pams[i] = byte(all * 0x0102040810204080 >> 56)
	}
}

// pamsFrom returns the bits of 64 positions.
func (l *lookup) pamsFrom(position int) uint64 {
	at, shift := (*[9]byte)(l.pams[position>>3:]), uint(position&7)
	return binary.LittleEndian.Uint64(at[:])>>shift | uint64(at[8])<<1<<(63-shift)
}

// findBuckets returns the positions of a block that may have a key, and a PAM where some key needs it.
func (l *lookup) findBuckets(t *table, start int) []meeting {
	n, buckets, shift := 0, t.buckets, t.bucketShift&31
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
			position := uint32(word+bits.TrailingZeros64(found)) % lookupBlock
			bucket := l.hashes[position] >> shift
			l.buckets[uint(n)%lookupBlock] = meeting{position, buckets[bucket], buckets[bucket+1]}
			n++
		}
	}
	return l.buckets[:n]
}

// testEntries returns the places of the entries that have their position's key and flank. It takes one entry of each bucket
// in turn, which spares the processor from guessing how many each has.
func (l *lookup) testEntries(t *table, start int, buckets []meeting) []meeting {
	passed, entries, codes, mirrored := l.passed[:0], t.entries, l.codes, l.mirrored
	for len(buckets) > 0 {
		left := 0
		for _, m := range buckets {
			e := &entries[m.first]
			if e.flank == 0 || e.flank.passes(basesBeside(codes, mirrored, start+int(m.position), e.flank.after())) {
				if e.hash == l.hashes[m.position%lookupBlock] {
					passed = append(passed, meeting{m.position, e.firstPlace, entries[m.first+1].firstPlace})
				}
			}
			buckets[left] = meeting{m.position, m.first + 1, m.end}
			left += int((m.first + 1 - m.end) >> 31)
		}
		buckets = buckets[:left]
	}
	l.passed = passed
	return passed
}

// basesBeside returns the bases that begin so far after a position, or at 0 those that run backwards from just before it.
func basesBeside(codes []byte, mirrored, position, after int) uint32 {
	isBackward := (after - 1) >> 63
	at := uint(position + after + (mirrored-2*position)&isBackward)
	return binary.LittleEndian.Uint32(codes[at/4:at/4+4]) >> (at % 4 * 2)
}

// testPlace adds the candidate of a key at a position, if the PAM and the key's group allow it.
func (k *kernel) testPlace(position int, p place, g *group) {
	letters, start := k.view.letters, position-int(p.offset)
	stop := start + int(g.length)
	end, slack := stop+int(g.after), k.slack(int(g.limit))
	if from, count := end-int(p.slack), 2*p.slack+1; len(k.PAM) > 0 && from >= 0 && count < 64 {
		if from >= len(letters) || k.lookup.pamsFrom(from)&(1<<count-1) == 0 {
			return
		}
	}
	if k.candidates.holds(g.member, end-slack, end+slack) {
		return
	}
	k.work.groups++
	var passes bool
	if own := k.slack(int(g.edits)); own > 0 {
		passes = g.isWithin(letters[min(max(start-own, 0), len(letters)):min(stop+own, len(letters))])
	} else if start >= 0 && stop <= len(letters) {
		passes = g.isWithinGapless(letters[start:stop])
	}
	// Where a pattern hangs over an end, the group of its best part may too.
	if passes || g.hangs && k.view.hasEndIn(start-int(g.before)-slack, end+slack) {
		k.candidates.add(g.member, end-slack, end+slack)
	}
}
