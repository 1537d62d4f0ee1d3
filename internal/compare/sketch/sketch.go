// Package sketch finds the pairs of genomes that share enough k-mers to be worth aligning.
//
// A genome's sketch is its k-mers whose hashes lie below a limit (FracMinHash). The limit follows from its size, so a virus
// keeps every k-mer and a bacterium one in some hundred. A pair is judged by how much of the smaller genome's sketch lies
// anywhere in the larger one. That depends on the two genomes alone, and finds a plasmid inside a chromosome.
//
// Genomes are scanned from the smallest up. Each adds its own sketch to an inverted list, and also any other k-mer
// that a smaller genome has added. Pairs are counted from that list, so genomes that share nothing cost nothing.
package sketch

import (
	"math"
	"math/bits"
	"sync/atomic"

	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
)

const (
	// A sketch has from minHashes to twice as many, or every k-mer of a genome with fewer. Two genomes at the default
	// thresholds then share 14 or more on average.
	minHashes = 8 << 10
	// Genomes from largeLetters on use k-mers of longKmer letters, which two bacteria seldom share by chance.
	// Smaller ones use shortKmer, since at 80% identity they may have no exact match that is longer.
	largeLetters        = 64 << 10
	shortKmer, longKmer = 16, 20

	// An entry of the inverted list is:
	//
	//	63          24 23                          0
	//	|    hash     | the genome's rank by size  |
	rankBits = 64 - 2*longKmer
	rankMask = 1<<rankBits - 1

	// chunkLetters are scanned at a time, which then stay in the second-level cache.
	chunkLetters = 1 << 18
)

// A scheme says which k-mers are in a sketch: one in 2^level.
type scheme struct{ kmerLen, level int }

func schemeOf(known int64) scheme {
	s := scheme{longKmer, bits.Len64(uint64(known / (2 * minHashes)))}
	if known < largeLetters {
		s.kmerLen = shortKmer
	}
	return s
}

func (s scheme) limit() uint64 { return math.MaxUint64 >> s.level }

// A scanner hashes k-mers on one goroutine.
type scanner struct {
	chunk  packed.Seq
	hashes []uint64
}

// scan passes the hashes of a genome's k-mers under a scheme to visit, some at a time. No k-mer spans two records.
func (s *scanner) scan(c *collection.Collection, by scheme, visit func(hashes []uint64)) error {
	for record := range c.Records.All() {
		for start := record.Start; start+int64(by.kmerLen) <= record.End(); start += chunkLetters {
			letters := int(min(record.End()-start, int64(chunkLetters+by.kmerLen-1)))
			first, err := c.File.Read(&s.chunk, start, letters, 0)
			if err != nil {
				return err
			}
			s.hashes = s.hashes[:0]
			for from, to := range s.chunk.Solid(first + letters) {
				s.hashes = appendHashes(s.hashes, s.chunk.Codes, max(from, first), to, by)
			}
			visit(s.hashes)
		}
	}
	return nil
}

// appendHashes appends those of the k-mers in the letters [from, to), each on the strand where it is the lesser number.
// No two k-mers have one hash, and its low rankBits are clear.
func appendHashes(hashes []uint64, codes []byte, from, to int, by scheme) []uint64 {
	const odd, salt = 0x9e3779b97f4a7c15 << rankBits & math.MaxUint64, 0x5bd1e995
	mask, top, limit := uint64(1)<<(2*by.kmerLen)-1, uint(2*by.kmerLen-2), by.limit()
	var forward, reverse uint64
	for i, whole := from, from+by.kmerLen-1; i < to; i++ {
		code := uint64(codes[i>>2]>>(i&3*2)) & 3
		forward, reverse = (forward<<2|code)&mask, reverse>>2|(code^2)<<(top&63)
		if hash := (min(forward, reverse) ^ salt) * odd; hash <= limit && i >= whole {
			hashes = append(hashes, hash)
		}
	}
	return hashes
}

// spread mixes a hash again, since those of a sketch all begin with zeros.
func spread(hash uint64) uint64 { return hash >> rankBits * 0xff51afd7ed558ccd }

// A filter holds every hash that was added, and a few more: a Bloom filter with two bits of one word for each.
// The few more only lengthen the inverted list.
type filter []atomic.Uint64

func newFilter(hashes, budget int64) filter {
	return make(filter, 1<<bits.Len64(uint64(min(hashes/2, budget/16))))
}

func (f filter) place(hash uint64) (word *atomic.Uint64, mask uint64) {
	hash = spread(hash)
	return &f[hash>>20&uint64(len(f)-1)], 1<<(hash>>58) | 1<<(hash>>52&63)
}

func (f filter) add(hash uint64) {
	word, mask := f.place(hash)
	word.Or(mask)
}

func (f filter) mayHold(hash uint64) bool {
	word, mask := f.place(hash)
	return word.Load()&mask == mask
}
