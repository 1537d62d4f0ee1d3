package sketch

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/compare/genomes"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// bucketEntries are sorted at a time, in the second-level cache.
	bucketEntries = 32 << 10
	// maxBucketBits bounds the buckets, since each needs a buffer on every thread.
	maxBucketBits = 11
)

// A list is the inverted list of one length of k-mer. It serves the pairs whose smaller genome has a rank in [first, end).
type list struct {
	job *engine.Job
	set *genomes.Set
	// byRank has the genomes' numbers, from the smallest up.
	byRank     []int
	first, end int
	// sizes counts the distinct hashes in the sketch of each rank.
	sizes []atomic.Int64
	// Each bucket in file is sorted, and has only the hashes that two genomes share.
	file    *store.File
	buckets []store.Extent
}

func (l *list) genome(rank int) *genomes.Genome { return &l.set.Genomes[l.byRank[rank]] }

func (l *list) scheme(rank int) scheme { return schemeOf(l.genome(rank).Known) }

// isOwn reports whether an entry is in the sketch of its genome.
func (l *list) isOwn(entry uint64) bool {
	rank := int(entry & rankMask)
	return rank < l.end && entry <= l.scheme(rank).limit()
}

func (l *list) build(ctx context.Context) error {
	var expected int64
	for rank := l.first; rank < l.end; rank++ {
		expected += l.genome(rank).Known >> l.scheme(rank).level
	}
	l.sizes = make([]atomic.Int64, l.end)
	l.buckets = make([]store.Extent, 1<<min(bits.Len64(uint64(expected/bucketEntries)), maxBucketBits))
	dealt := spill.NewBuckets[uint64](l.job.Dir, len(l.buckets), l.job.Threads, expected, l.job.Budget())
	defer dealt.Close()
	if err := l.deal(ctx, dealt, newFilter(expected, l.job.Budget()/2)); err != nil {
		return err
	}
	l.file = l.job.Dir.CreateInMemory(l.job.Budget() / 8)
	buffers := make([][]uint64, l.job.Threads)
	return parallel.For(ctx, l.job.Threads, len(l.buckets), func(thread, bucket int) (err error) {
		buffers[thread], err = dealt.Take(bucket, buffers[thread])
		if err == nil {
			l.buckets[bucket], err = store.Put(l.file, l.keepShared(buffers[thread]))
		}
		return err
	})
}

// deal scans the genomes level by level, so that the filter has the sketches of all finer levels when a genome asks it.
func (l *list) deal(ctx context.Context, into *spill.Buckets[uint64], finer filter) (err error) {
	scanners, shift := make([]scanner, l.job.Threads), 65-bits.Len(uint(len(l.buckets)))
	for from := l.first; from < len(l.byRank) && err == nil; {
		count := sort.Search(len(l.byRank)-from, func(i int) bool { return l.scheme(from+i) != l.scheme(from) })
		limit, isOwn, isLast := l.scheme(from).limit(), from < l.end, from+count == len(l.byRank)
		err = parallel.For(ctx, l.job.Threads, count, l.job.Progress.Counted(count, func(thread, i int) error {
			letters, err := l.set.Open(ctx, l.job, l.genome(from+i))
			if err != nil {
				return err
			}
			out := into.Writer(thread)
			err = scanners[thread].scan(letters, l.scheme(l.first), func(hashes []uint64) {
				for _, hash := range hashes {
					isSampled := isOwn && hash <= limit
					if isSampled && !isLast {
						finer.add(hash)
					}
					if isSampled || finer.mayHold(hash) {
						out.Add(int(spread(hash)>>shift), hash|uint64(from+i))
					}
				}
			})
			return cmp.Or(err, out.Err())
		}))
		from += count
	}
	return err
}

// keepShared sorts a bucket, counts its part of each sketch, and drops the hashes that only one genome has.
func (l *list) keepShared(entries []uint64) []uint64 {
	slices.Sort(entries)
	entries = slices.Compact(entries)
	kept := entries[:0]
	for len(entries) > 0 {
		group := leadingGroup(entries)
		for _, entry := range group {
			if l.isOwn(entry) {
				l.sizes[entry&rankMask].Add(1)
			}
		}
		if len(group) > 1 {
			kept = append(kept, group...)
		}
		entries = entries[len(group):]
	}
	return kept
}

// leadingGroup returns the first entries, which have one hash.
func leadingGroup(entries []uint64) []uint64 {
	n := 1
	for n < len(entries) && entries[n]>>rankBits == entries[0]>>rankBits {
		n++
	}
	return entries[:n]
}
