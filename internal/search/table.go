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

// A table finds the places of a key. Its arrays are apart and narrow, since a lookup mostly waits for memory.
type table struct {
	// A key is the keyLength letters under mask, and its hash is that times factor.
	keyLength    int
	mask, factor uint32
	// present has the bit hash>>shift of each key, and ranks counts the bits before each word.
	present []uint64
	ranks   []uint32
	shift   uint
	// The n-th bit that is set has the entries from starts[n] to starts[n+1].
	starts []uint32
	// An entry has a hash, unless its bit says it all, and a flank, unless all are empty.
	hashes []uint32
	flanks []flank
	// An entry's numbers in places are in lists from firsts[e] to firsts[e+1]. So alleles, which share most keys and flanks,
	// are tested once. Without flanks there are no firsts, and each entry has one number.
	firsts, lists []uint32
	places        []place
	// pamDistances has a bit for each distance from a key to a PAM.
	pamDistances uint64
}

// slot returns how many bits of present come before that of a hash.
func (t *table) slot(hash uint32) uint32 {
	bit := hash >> (t.shift & 31)
	return t.ranks[bit/64] + uint32(bits.OnesCount64(t.present[bit/64]&(1<<(bit%64)-1)))
}

func (m *keyMaker) table() *table {
	keyBits := m.length * m.letterBits
	presentBits := min(keyBits, max(bits.Len(uint(len(m.seeds)))+sparseBits, minPresentBits))
	t := &table{
		keyLength: m.length, mask: 1<<keyBits - 1, factor: uint32(hashFactor) << (32 - keyBits), shift: uint(32 - presentBits),
		present: make([]uint64, 1<<presentBits/64), ranks: make([]uint32, 1<<presentBits/64),
		places: m.places, pamDistances: m.pamDistances,
	}
	for _, s := range m.seeds {
		bit := s.key * t.factor >> t.shift
		t.present[bit/64] |= 1 << (bit % 64)
	}
	slots := 0
	for i, word := range t.present {
		t.ranks[i], slots = uint32(slots), slots+bits.OnesCount64(word)
	}
	t.starts, t.lists = make([]uint32, slots+1), make([]uint32, len(m.seeds))
	for _, s := range m.seeds {
		t.starts[t.slot(s.key*t.factor)]++
	}
	for i := range slots {
		t.starts[i+1] += t.starts[i]
	}
	for i, s := range m.seeds { // until the entries are made, lists has the numbers of seeds
		at := &t.starts[t.slot(s.key*t.factor)]
		*at--
		t.lists[*at] = uint32(i)
	}
	t.makeEntries(m, presentBits < keyBits)
	return t
}

func (t *table) makeEntries(m *keyMaker, withHashes bool) {
	withFlanks := slices.ContainsFunc(m.flanks, func(f flank) bool { return f != 0 })
	type identified struct {
		identity uint64 // the key above the flank
		place    uint32
	}
	if withHashes {
		t.hashes = make([]uint32, 0, len(m.seeds))
	}
	if withFlanks {
		t.flanks, t.firsts = make([]flank, 0, len(m.seeds)), make([]uint32, 0, len(m.seeds)+1)
	}
	var entries uint32
	var sorted []identified
	for slot := range len(t.starts) - 1 {
		first, list := t.starts[slot], t.lists[t.starts[slot]:t.starts[slot+1]]
		sorted = sorted[:0]
		for _, number := range list {
			s := m.seeds[number]
			sorted = append(sorted, identified{uint64(s.key)<<32 | uint64(m.flanks[s.place]), s.place})
		}
		if withFlanks && len(list) > 1 {
			slices.SortFunc(sorted, func(a, b identified) int { return cmp.Compare(a.identity, b.identity) })
		}
		t.starts[slot] = entries
		for i, s := range sorted {
			list[i] = s.place
			if withFlanks && i > 0 && s.identity == sorted[i-1].identity {
				continue
			}
			entries++
			if withHashes {
				t.hashes = append(t.hashes, uint32(s.identity>>32)*t.factor)
			}
			if withFlanks {
				t.flanks, t.firsts = append(t.flanks, flank(s.identity)), append(t.firsts, first+uint32(i))
			}
		}
	}
	t.starts[len(t.starts)-1] = entries
	if withFlanks {
		t.firsts = append(t.firsts, uint32(len(t.lists)))
	}
}
