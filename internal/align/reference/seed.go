package reference

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	minimizer "github.com/seqjoin/seqjoin/internal/sequence/seed"
)

const (
	// FlankLetters on each side of a k-mer are stored with it. Both flanks fill a word, but for the byte that holds the rest.
	FlankLetters = 14
	flankBits    = 2 * FlankLetters
	// PositionBits is the width of a seed's position.
	PositionBits = 37
	// unitLetters are sampled at a time, which then stay in the second-level cache.
	unitLetters = 1 << 16
	lowBits     = 0x5555555555555555
)

// A seed is a minimizer, read on the strand where its k-mer is the lesser number. It carries the letters
// around it, so that a hit is weighed without reading either genome. The word rest is:
//
//	63           36 35            8 7                    1      0
//	| flank after  |  flank before | position, bits 32-36 | reverse |
type seed struct {
	key      uint32 // a hash of the k-mer
	position uint32
	rest     uint64
}

func (s seed) at() int { return int(s.rest>>1&127)<<32 | int(s.position) }

// equalFlanks counts the equal letters in the flanks before and after two seeds.
func equalFlanks(a, b seed) (before, after int) {
	differences := (a.rest ^ b.rest) >> 8
	differences = (differences | differences>>1) & lowBits
	return FlankLetters - bits.OnesCount64(differences&(1<<flankBits-1)), FlankLetters - bits.OnesCount64(differences>>flankBits)
}

// A Scheme makes seeds of the minimizers among Window k-mers of KmerLen letters, an even number up to 28.
type Scheme struct {
	KmerLen, Window int
	// SkipsSimple leaves out the k-mers of microsatellites, and those that have next to no G and C or next to nothing else.
	SkipsSimple bool
}

func (s Scheme) isSimple(kmer uint64) bool {
	const maxOdd = 2 // letters that break the pattern
	differences := func(period int) int {
		word := (kmer ^ kmer>>(2*period)) & (1<<(2*(s.KmerLen-period)) - 1)
		return bits.OnesCount64((word | word>>1) & lowBits)
	}
	strong := bits.OnesCount64(kmer & lowBits) // the codes of C and G are odd
	return min(strong, s.KmerLen-strong, differences(3), differences(4)) <= maxOdd
}

func (s Scheme) minimizers() minimizer.Scheme {
	return minimizer.Scheme{ExactLen: s.KmerLen + s.Window - 1, KmerLen: s.KmerLen, Window: s.Window}
}

// A sampler makes seeds on one goroutine.
type sampler struct {
	Scheme
	minimizers      *minimizer.Sampler
	forward, mirror packed.Seq
	seeds           []seed
	// recent holds the latest seed of each low byte of a key.
	recent [256]struct{ key, end uint32 }
}

func newSampler(scheme Scheme) *sampler {
	return &sampler{Scheme: scheme, minimizers: minimizer.NewSampler(packed.DNA, scheme.minimizers(), true, engine.Shard{})}
}

// sample returns the seeds of a stretch that keep returns. Keep sees only their keys. They hold until the next call.
func (s *sampler) sample(in Stretch, keep func([]seed) []seed) ([]seed, error) {
	first := max(in.Lo-s.Window-FlankLetters, 0) &^ 3
	letters := min(in.Hi+s.KmerLen+s.Window+FlankLetters, int(in.In.Letters)) - first
	if _, err := in.In.File.Read(&s.forward, int64(first), letters, 0); err != nil {
		return nil, err
	}
	s.mirror.Mirror(&s.forward)
	s.seeds = s.seeds[:0]
	clear(s.recent[:])
	s.minimizers.Minimizers(&s.forward, letters, func(offsets []int32) {
		for len(offsets) > 0 && int(offsets[0]) < in.Lo-first {
			offsets = offsets[1:]
		}
		for len(offsets) > 0 && int(offsets[len(offsets)-1]) >= in.Hi-first {
			offsets = offsets[:len(offsets)-1]
		}
		s.addKeys(offsets)
	})
	kept := keep(s.seeds)
	s.complete(kept, in.Base+first)
	return kept, nil
}

func wordAt(codes []byte, letter uint) uint64 {
	return binary.LittleEndian.Uint64(codes[letter/4:letter/4+8]) >> (letter % 4 * 2)
}

// addKeys adds seeds that have their key, their strand, and for a position their offset.
func (s *sampler) addKeys(offsets []int32) {
	k, last, mask := uint32(s.KmerLen), uint(s.mirror.Len-s.KmerLen), uint64(1)<<(2*s.KmerLen)-1
	forward, mirror, n := s.forward.Codes, s.mirror.Codes, len(s.seeds)
	seeds := slices.Grow(s.seeds, len(offsets))[:n+len(offsets)]
	for _, at := range offsets {
		written, mirrored := wordAt(forward, uint(at))&mask, wordAt(mirror, last-uint(at))&mask
		key := uint32(min(written, mirrored) * 0x9e3779b97f4a7c15 >> 32)
		// A microsatellite would give the same k-mer at each period. Only the first of such a series is kept.
		recent := &s.recent[byte(key)]
		inSeries := recent.key == key && uint32(at) <= recent.end
		recent.key, recent.end = key, uint32(at)+k
		seeds[n] = seed{key, uint32(at), (mirrored - written) >> 63}
		// A palindrome has no strand to read its flanks on.
		if !inSeries && written != mirrored && (!s.SkipsSimple || !s.isSimple(written)) {
			n++
		}
	}
	s.seeds = seeds[:n]
}

// complete gives such seeds their flanks, and their positions from base on.
func (s *sampler) complete(seeds []seed, base int) {
	k, last := uint(s.KmerLen), uint(s.mirror.Len-s.KmerLen)
	strands := [2][]byte{s.forward.Codes, s.mirror.Codes}
	for i := range seeds {
		next := &seeds[i]
		reverse, position := next.rest&1, base+int(next.position)
		codes, start := strands[reverse], [2]uint{uint(next.position), last - uint(next.position)}[reverse]
		from := max(start, FlankLetters) - FlankLetters
		before := wordAt(codes, from) << (2 * (from + FlankLetters - start) & 63) & (1<<flankBits - 1)
		next.position, next.rest = uint32(position), (before|wordAt(codes, start+k)<<flankBits)<<8|uint64(position>>32<<1)|reverse
	}
}

// units cuts an interval on a fixed grid, so that the seeds do not depend on how the work is divided.
func units(all pairwise.Interval) (parts []pairwise.Interval) {
	for lo := all.Lo; lo < all.Hi; lo = lo&-unitLetters + unitLetters {
		parts = append(parts, pairwise.Interval{Lo: lo, Hi: min(lo&-unitLetters+unitLetters, all.Hi)})
	}
	return parts
}
