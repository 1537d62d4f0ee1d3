package search

import (
	"cmp"
	"math/bits"
	"slices"
)

const (
	// hashFactor is odd, so no two keys share a hash.
	hashFactor = 0x9e3779b1
	// sparseBits makes the set of hashes 32 times as large as the keys are many, so that few positions pass it by chance.
	// It has minPresentBits at least, which the fastest cache holds.
	sparseBits, minPresentBits = 5, 16
	// farPAM is the bit of pamDistances that stands for all greater distances.
	farPAM = 63
)

// A table finds the places of a key.
type table struct {
	// A key is the keyLength letters under mask, and its hash is that times factor.
	keyLength    int
	mask, factor uint32
	// present has the bit hash>>presentShift of each key, and its entries start at buckets[hash>>bucketShift].
	present                   []uint64
	buckets                   []uint32
	presentShift, bucketShift uint
	// The places of an entry end where those of the next begin. So alleles, which share most keys, are tested once.
	entries []entry
	places  []place
	// pamDistances has a bit for each distance from a key to a PAM.
	pamDistances uint64
}

type entry struct {
	hash       uint32
	flank      flank
	firstPlace uint32
}

func (m *keyMaker) table() *table {
	keyBits, countBits := m.length*m.letterBits, bits.Len(uint(len(m.seeds)))
	presentBits, bucketBits := min(keyBits, max(countBits+sparseBits, minPresentBits)), min(keyBits, countBits+1)
	t := &table{
		keyLength: m.length, mask: 1<<keyBits - 1, factor: uint32(hashFactor) << (32 - keyBits), pamDistances: m.pamDistances,
		present: make([]uint64, 1<<presentBits/64), presentShift: uint(32 - presentBits),
		buckets: make([]uint32, 1<<bucketBits+1), bucketShift: uint(32 - bucketBits),
		entries: make([]entry, len(m.seeds)+1), places: make([]place, len(m.seeds)),
	}
	for _, s := range m.seeds {
		hash := s.key * t.factor
		t.buckets[hash>>t.bucketShift]++
		t.present[hash>>t.presentShift/64] |= 1 << (hash >> t.presentShift % 64)
	}
	for b := 1; b < len(t.buckets); b++ {
		t.buckets[b] += t.buckets[b-1]
	}
	for i, s := range m.seeds {
		hash := s.key * t.factor
		at := &t.buckets[hash>>t.bucketShift]
		*at--
		t.entries[*at] = entry{hash, s.flank, uint32(i)}
	}
	t.unite(m.seeds)
	return t
}

// unite makes one entry of those that are equal. Until then each has the number of its seed for a place.
func (t *table) unite(seeds []seed) {
	kept := 0
	for b := range len(t.buckets) - 1 {
		first, bucket := t.buckets[b], t.entries[t.buckets[b]:t.buckets[b+1]]
		if len(bucket) > 1 {
			slices.SortFunc(bucket, func(x, y entry) int {
				return cmp.Compare(uint64(x.hash)<<32|uint64(x.flank), uint64(y.hash)<<32|uint64(y.flank))
			})
		}
		t.buckets[b] = uint32(kept)
		for i, e := range bucket {
			t.places[first+uint32(i)] = seeds[e.firstPlace].place
			if i == 0 || e.hash != t.entries[kept-1].hash || e.flank != t.entries[kept-1].flank {
				t.entries[kept] = entry{e.hash, e.flank, first + uint32(i)}
				kept++
			}
		}
	}
	t.buckets[len(t.buckets)-1] = uint32(kept)
	t.entries = append(t.entries[:kept], entry{firstPlace: uint32(len(seeds))})
}
