package reference

import (
	"math/bits"
	"sync/atomic"
)

// A keySet holds every key that was added, and a few more: a Bloom filter with two bits of one word for each.
// A nil set holds all keys.
type keySet []atomic.Uint64

func newKeySet(keys, budget int64) keySet {
	return make(keySet, 1<<bits.Len64(uint64(min(keys/4, budget/16))))
}

func (s keySet) place(key uint32) (word *atomic.Uint64, mask uint64) {
	hash := uint64(key) * 0xff51afd7ed558ccd
	return &s[hash>>20&uint64(len(s)-1)], 1<<(hash>>58) | 1<<(hash>>52&63)
}

// add puts in the keys of seeds, and returns the seeds.
func (s keySet) add(seeds []seed) []seed {
	for i := 0; s != nil && i < len(seeds); i++ {
		word, mask := s.place(seeds[i].key)
		word.Or(mask)
	}
	return seeds
}

// filter drops, in place, the seeds whose keys are not in the set.
func (s keySet) filter(seeds []seed) []seed {
	if s == nil {
		return seeds
	}
	kept := 0
	for _, next := range seeds {
		// Without a branch, the reads of the set overlap.
		word, mask := s.place(next.key)
		found := 0
		if word.Load()&mask == mask {
			found = 1
		}
		seeds[kept] = next
		kept += found
	}
	return seeds[:kept]
}
