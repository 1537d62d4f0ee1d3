package gapped

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A letter is a byte: the code of a base or, for a hole, a bit of its side's own. So a hole equals nothing.
const (
	targetHole = 4
	queryHole  = 8
)

const (
	// A strand unpacks from minMargin to maxMargin letters beyond those that are asked for.
	minMargin = 1 << 10
	maxMargin = 16 << 10
	// wordBytes may be read after the end of any letters.
	wordBytes = 8
	lowBits   = 0x0101010101010101
)

// A strand unpacks the letters of a file around the place in use. Outside the file all are holes.
type strand struct {
	file   *packed.File
	hole   byte
	start  int
	held   []byte
	margin int
	seq    packed.Seq
	mirror packed.Seq
	window packedWindow
	err    error
}

// letters returns [lo, hi), which hold until the next call.
func (s *strand) letters(lo, hi int) []byte {
	if lo < s.start || hi > s.start+len(s.held) {
		s.load(lo, hi)
	}
	return s.held[lo-s.start : hi-s.start]
}

func (s *strand) at(position int) byte {
	if i := position - s.start; uint(i) < uint(len(s.held)) {
		return s.held[i]
	}
	return s.letters(position, position+1)[0]
}

// load takes a margin that grows while the places in use are neighbours.
func (s *strand) load(lo, hi int) {
	const alignment = 32 // of a packed word, so that a mirror starts where its source ends
	s.margin = min(2*s.margin, maxMargin)
	if s.margin == 0 || hi < s.start-s.margin || lo > s.start+len(s.held)+s.margin {
		s.margin = minMargin
	}
	reverse := lo < 0
	lo, hi = (lo-s.margin)&-alignment, (hi+s.margin+alignment)&-alignment
	size := s.file.Letters(int(s.file.Codes.Size()))
	from, to := max(lo, 0), min(hi, size)
	if reverse {
		from, to = max(lo, -size), min(hi, 0)
	}
	s.start, s.held = lo, store.Resize(s.held, hi-lo+wordBytes)[:hi-lo]
	if from >= to || !s.unpack(s.held[from-lo:to-lo], from) {
		from, to = lo, lo
	}
	fill(s.held[:from-lo], s.hole)
	fill(s.held[to-lo:], s.hole)
}

func (s *strand) unpack(letters []byte, from int) (ok bool) {
	source, start := &s.seq, from
	if from < 0 {
		start = -from - len(letters)
	}
	if _, err := s.file.Read(source, int64(start), len(letters), 0); err != nil {
		s.err = cmp.Or(s.err, err)
		return false
	}
	if from < 0 {
		s.mirror.Mirror(source)
		source = &s.mirror
	}
	simd.UnpackDNA(letters, source.Codes[:len(letters)/4])
	for i := 0; len(source.Holes) > 0 && i < len(letters); i += 32 {
		for holes := binary.LittleEndian.Uint64(source.Holes[i/4:]) & 0x5555555555555555; holes != 0; holes &= holes - 1 {
			letters[i+bits.TrailingZeros64(holes)/2] = s.hole
		}
	}
	return true
}

func fill[T byte | int16](cells []T, value T) {
	if len(cells) == 0 {
		return
	}
	cells[0] = value
	for done := 1; done < len(cells); done *= 2 {
		copy(cells[done:], cells[:done])
	}
}

func copyBackwards(to, from []byte) {
	for len(from) >= wordBytes {
		binary.BigEndian.PutUint64(to, binary.LittleEndian.Uint64(from[len(from)-wordBytes:]))
		to, from = to[wordBytes:], from[:len(from)-wordBytes]
	}
	for i, letter := range from {
		to[len(from)-1-i] = letter
	}
}

// differences returns the exclusive or of up to a word of letters, from the i-th on.
func differences(target, query []byte, i int) uint64 {
	word := binary.LittleEndian.Uint64(target[i:i+wordBytes]) ^ binary.LittleEndian.Uint64(query[i:i+wordBytes])
	if left := len(target) - i; left < wordBytes {
		word &= 1<<(8*left) - 1
	}
	return word
}

// unequal keeps the low bit of each byte of differences that is not zero.
func unequal(word uint64) uint64 {
	word |= word >> 2
	return (word | word>>1) & lowBits
}

// nextDifference returns the start of the first word, from the i-th letter on, in which two sides may differ.
// Once a run has proved to be long, it goes on by whole vectors.
func nextDifference(target, query []byte, i int) int {
	const longRun = 256
	for {
		for end := min(i+longRun, len(target)); i+wordBytes <= end; i += wordBytes {
			if binary.LittleEndian.Uint64(target[i:]) != binary.LittleEndian.Uint64(query[i:]) {
				return i
			}
		}
		for i+longRun <= len(target) && bytes.Equal(target[i:i+longRun], query[i:i+longRun]) {
			i += longRun
		}
		if i+wordBytes > len(target) {
			return i
		}
	}
}
