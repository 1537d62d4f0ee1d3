package points

import (
	"cmp"
	"context"
	"math/bits"

	"golang.org/x/sync/errgroup"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	maxBucketBits = 9
	digitBits     = 11
	// maxHeldBytes limits the results in memory. The system's file cache holds the rest about as fast.
	maxHeldBytes = 8 << 20
)

// A result is also what a shard stores, so its layout never changes.
type result struct {
	a, b     int64
	distance float64
}

func byRows(x, y result) int {
	if x.a != y.a {
		return cmp.Compare(x.a, y.a)
	}
	return cmp.Compare(x.b, y.b)
}

// results sorts by rows in linear time: it distributes results into buckets by their first row, and sorts each by
// radix. What would make a bucket too large for memory goes to a merge sort.
type results struct {
	count        int // of buckets
	aBits, bBits int // that tell apart the rows in one bucket
	buckets      *spill.Buckets[result]
	overflow     *spill.Sorter[result]
	writers      []*resultWriter
}

// A resultWriter adds results for one thread.
type resultWriter struct {
	shift    int
	room     []int64 // by bucket
	buckets  *spill.BucketWriter[result]
	overflow *spill.SortWriter[result]
}

func newResults(job *engine.Job, rowsA, rowsB int64) *results {
	budget, size := job.Budget(), int64(store.SizeOf[result]())
	// Each thread has an open chunk for each bucket, so little memory allows few buckets.
	bucketBits := min(bits.Len64(uint64(budget/int64(job.Threads)>>14)), maxBucketBits)
	r := &results{aBits: max(bits.Len64(uint64(rowsA))-bucketBits, 0), bBits: bits.Len64(uint64(rowsB))}
	r.count = int(rowsA>>r.aBits) + 1
	r.buckets = spill.NewBuckets[result](job.Dir, r.count, job.Threads, max(4*rowsA, 1<<19), min(budget/4, maxHeldBytes))
	r.overflow = spill.NewSorter(job.Dir, job.Threads, budget/2, byRows)
	for thread := range job.Threads {
		w := &resultWriter{
			shift: r.aBits, room: make([]int64, r.count), buckets: r.buckets.Writer(thread), overflow: r.overflow.Writer(thread),
		}
		for bucket := range w.room {
			w.room[bucket] = budget / 4 / size / int64(job.Threads)
		}
		r.writers = append(r.writers, w)
	}
	return r
}

func (r *results) writer(thread int) *resultWriter { return r.writers[thread] }

func (w *resultWriter) add(r result) {
	if bucket := int(r.a >> w.shift); w.room[bucket] > 0 {
		w.room[bucket]--
		w.buckets.Add(bucket, r)
	} else {
		w.overflow.Add(r)
	}
}

func (w *resultWriter) err() error { return cmp.Or(w.buckets.Err(), w.overflow.Err()) }

// drain passes on all results in order of their rows. The next bucket is sorted meanwhile.
func (r *results) drain(ctx context.Context, visit func(result) error) error {
	ctx, cancel := context.WithCancel(ctx)
	var sorter errgroup.Group
	sorted := make(chan []result)
	sorter.Go(func() error {
		defer close(sorted)
		return r.sortBuckets(ctx, sorted)
	})
	defer func() {
		cancel()
		_ = sorter.Wait() // either already reported, or caused by the cancellation
	}()

	var ahead []result
	visitBefore := func(limit result) error {
		for {
			for ; len(ahead) > 0; ahead = ahead[1:] {
				if ahead[0].a >= limit.a && byRows(ahead[0], limit) > 0 {
					return nil
				}
				if err := visit(ahead[0]); err != nil {
					return err
				}
			}
			ahead = <-sorted
			if ahead == nil {
				return sorter.Wait()
			}
		}
	}
	err := r.overflow.Drain(ctx, func(next result) error {
		if err := visitBefore(next); err != nil {
			return err
		}
		return visit(next)
	})
	if err != nil {
		return err
	}
	return visitBefore(result{a: int64(r.count) << r.aBits})
}

// sortBuckets sends each bucket that is not empty. Its memory is reused once the next has been received.
func (r *results) sortBuckets(ctx context.Context, sorted chan<- []result) (err error) {
	var current, spare, sent []result
	for bucket := range r.count {
		current, err = r.buckets.Take(bucket, current)
		if err != nil {
			return err
		}
		if len(current) == 0 {
			continue
		}
		spare = store.Resize(spare, len(current))
		current, spare = r.radixSort(current, spare)
		select {
		case sorted <- current:
			current, sent = sent, current
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	return nil
}

// radixSort sorts by the low bits of a followed by the bits of b, the lowest digit first.
func (r *results) radixSort(from, to []result) (sorted, spare []result) {
	keyBits := r.aBits + r.bBits
	passes := (keyBits + digitBits - 1) / digitBits
	width := (keyBits + passes - 1) / passes
	var table [1 << digitBits]int
	starts, mask := table[:1<<width], int64(1)<<width-1
	for low := 0; low < keyBits; low += width {
		up, down := uint(max(r.bBits-low, 0)), uint(max(low-r.bBits, 0))
		digit := func(x *result) int64 { return (x.a>>down<<up | x.b>>uint(low)) & mask }
		clear(starts)
		for i := range from {
			starts[digit(&from[i])]++
		}
		sum := 0
		for d, n := range starts {
			starts[d], sum = sum, sum+n
		}
		for i := range from {
			at := &starts[digit(&from[i])]
			to[*at] = from[i]
			*at++
		}
		from, to = to, from
	}
	return from, to
}
