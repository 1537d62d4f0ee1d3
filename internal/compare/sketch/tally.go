package sketch

import (
	"context"
	"maps"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// countBytes is the memory that the count of one pair takes, and that of a group beside its members.
const countBytes = 48

// A tally counts the shared hashes of the pairs whose smaller genome has a rank in [from, to).
// It lowers to whenever the counts outgrow the budget, which leaves the rest to another pass.
type tally struct {
	*list
	across   bool
	from, to int
	counts   map[uint64]int32
	// Relatives share most hashes with the same few sets of genomes. So groups first counts the hashes of each set,
	// and its pairs are then visited once. A key is the bytes of some members.
	groups     map[string]*int32
	groupBytes int64
	members    []member
}

// A member is a genome that has a hash: its rank, and above that a bit if the hash is in its own sketch.
type member uint32

const inSketch member = 1 << rankBits

func (t *tally) countAll(ctx context.Context) (err error) {
	var entries []uint64
	for _, bucket := range t.buckets {
		entries, err = store.Get(t.file, bucket, entries[:0])
		if err != nil {
			return err
		}
		for rest := entries; len(rest) > 0 && ctx.Err() == nil; {
			group := leadingGroup(rest)
			t.addGroup(group)
			rest = rest[len(group):]
			if t.groupBytes > t.job.Budget()/2 {
				t.countGroups(ctx)
			}
		}
	}
	t.countGroups(ctx)
	return context.Cause(ctx)
}

func (t *tally) addGroup(entries []uint64) {
	t.members = t.members[:0]
	for _, entry := range entries {
		m := member(entry & rankMask)
		if t.isOwn(entry) {
			m |= inSketch
		}
		t.members = append(t.members, m)
	}
	key := store.Bytes(t.members)
	if hashes := t.groups[string(key)]; hashes != nil {
		*hashes++
		return
	}
	t.groups[string(key)] = new(int32(1))
	t.groupBytes += countBytes + int64(len(key))
}

// countGroups moves the counts of the groups to their pairs.
func (t *tally) countGroups(ctx context.Context) {
	for key, hashes := range t.groups {
		if ctx.Err() != nil {
			return
		}
		t.members = store.Resize(t.members, len(key)/store.SizeOf[member]())
		copy(store.Bytes(t.members), key)
		t.countPairs(t.members, *hashes)
	}
	t.groups, t.groupBytes = map[string]*int32{}, 0
}

func (t *tally) countPairs(members []member, hashes int32) {
	maxPairs := t.job.Budget() / 4 / countBytes // the counts are still held while their pairs are aligned
	for i, m := range members {
		smaller := int(m & rankMask)
		if smaller < t.from || smaller >= t.to || m&inSketch == 0 {
			continue
		}
		for _, other := range members[i+1:] {
			if larger := int(other & rankMask); !t.across || t.genome(smaller).IsAgainst != t.genome(larger).IsAgainst {
				t.counts[uint64(smaller)<<rankBits|uint64(larger)] += hashes
			}
		}
		for int64(len(t.counts)) > maxPairs && t.to > t.from+1 {
			t.to = (t.from + t.to) / 2
			maps.DeleteFunc(t.counts, func(pair uint64, _ int32) bool { return int(pair>>rankBits) >= t.to })
		}
	}
}
