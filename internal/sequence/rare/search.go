package rare

import (
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// SearchedKeys is the most keys that one Search takes.
const SearchedKeys = 1024

// A Hit is a piece that may end at a letter of the query, with the next piece after it within one edit.
type Hit struct{ Piece, QueryEnd int32 }

// A Searcher looks up the keys of a query. It keeps its memory from one call to the next.
type Searcher struct {
	hashes  [SearchedKeys]uint32
	present [SearchedKeys]int32
	buckets [SearchedKeys]bucket
	probes  [SearchedKeys + simd.ProbesAhead]simd.FlankProbe
	matches simd.FlankMatches
	sifter  sifter
	hits    [simd.MaxFlankMatches]Hit

	frequent [maxFrequentKeys]frequentKey
	ranges   []Range
	repeats  RepeatBlock
}

type bucket struct{ start, end uint32 }

// Search looks up the keys that start in [from, to), a stride apart, of a query. It passes any block of
// repeats to gather, and then the other hits to follow, some at a time and in the order of the query. It stops at the
// first error.
//
// Each step is a loop of its own, so that its loads from memory overlap.
func (s *Searcher) Search(
	x *Index, query Letters, from, to int, gather func(RepeatBlock) error, follow func([]Hit) error,
) error {
	forward, mirror := query.Forward, query.Mirror
	present := s.filter(x, forward, from, to)
	hashes, buckets := s.hashes[:len(present)], s.buckets[:len(present)]
	starts, shift := x.starts, x.startShift&31
	simd.Prefetch(starts, hashes, shift)
	for i, hash := range hashes {
		buckets[i] = bucket{starts[hash>>shift], starts[hash>>shift+1]}
	}
	if left := s.takeRepeats(x, len(present)); left < len(present) {
		if err := gather(s.repeats); err != nil {
			return err
		}
		present = present[:left]
	}
	probes := s.probes[:len(present)]
	letterBits := uint32(1) << forward.Shift
	for i, at := range present {
		p, after := &probes[i], forward.Word(int(at)+x.keyLen)
		p.From, p.To = buckets[i].start, buckets[i].end
		p.Before, p.After, p.Later = uint32(mirror.Word(mirror.Len-int(at))), uint32(after), uint32(after>>(letterBits&63))
	}
	for next := 0; next < len(probes); {
		var matches int
		matches, next = simd.MatchFlanks(&s.matches, x.flanks, probes, next, letterBits)
		if len(x.sequels) > 0 {
			matches = s.sifter.sift(x, query.Planes, &s.matches, matches, present)
		}
		if err := follow(s.hitsOf(x, matches)); err != nil {
			return err
		}
	}
	return nil
}

// hitsOf returns the hits of the first n matches, and fetches their borders and letters meanwhile.
func (s *Searcher) hitsOf(x *Index, n int) []Hit {
	hits, indexes := s.hits[:n], s.matches.Keys[:n]
	for i, entry := range indexes {
		key := x.owners[entry]
		indexes[i], hits[i].QueryEnd = key.piece(), s.present[s.matches.Probes[i]]+int32(x.keyLen+key.offset())
	}
	simd.Prefetch(x.Borders, indexes, 0)
	for i, piece := range indexes {
		hits[i].Piece, indexes[i] = int32(piece), x.Borders[piece+1]
	}
	x.letters.Forward.Prefetch(indexes)
	for i, end := range indexes {
		indexes[i] = uint32(x.letters.Mirror.Len) - end
	}
	x.letters.Mirror.Prefetch(indexes)
	return hits
}

// filter returns the starts in [from, to) whose keys may be present, and leaves their hashes first in s.hashes.
func (s *Searcher) filter(x *Index, seq *packed.Seq, from, to int) []int32 {
	hashes, present, shift := s.hashes[:(to-from+x.stride-1)/x.stride], x.present, x.presentShift&31
	var found [SearchedKeys / 64]uint64
	if seq.Alphabet == packed.DNA {
		groups := (len(hashes) + simd.KeyGroup - 1) / simd.KeyGroup
		simd.FindKeys(s.hashes[:groups*simd.KeyGroup], store.Bytes(found[:]),
			seq.Codes, from, x.stride, uint32(x.keyMask), uint32(x.factor>>32), present, shift)
		found[(len(hashes)-1)/64] &= ^uint64(0) >> (-len(hashes) & 63)
	} else {
		x.hashKeys(hashes, seq, from)
		simd.Prefetch(present, hashes, shift+6)
		for i := 0; i < len(hashes); i += 64 {
			found[i/64] = presentAmong(present, hashes[i:min(i+64, len(hashes))], shift)
		}
	}
	n := 0
	for i, keys := range &found {
		for ; keys != 0; keys &= keys - 1 {
			at := 64*i + bits.TrailingZeros64(keys)
			s.present[n], hashes[n] = int32(from+at*x.stride), hashes[at]
			n++
		}
	}
	return s.present[:n]
}

// presentAmong returns a bit for each of up to 64 hashes, set if it is present.
func presentAmong(present []uint64, hashes []uint32, shift uint) (found uint64) {
	for i := len(hashes) - 1; i >= 0; i-- {
		bit := hashes[i] >> (shift & 31)
		found += found
		if present[bit/64]&(1<<(bit%64)) != 0 {
			found++
		}
	}
	return found
}
