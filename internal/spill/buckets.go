// Package spill collects fixed-size records without pointers from many
// threads, in memory while a budget lasts and in a temporary file after that.
package spill

import (
	"sync"
	"sync/atomic"

	"github.com/seqjoin/seqjoin/internal/store"
)

const mostChunkBytes = 64 << 10

// Buckets deals records into numbered heaps, which are then taken one at a time.
type Buckets[T comparable] struct {
	file    func() (*store.File, error)
	room    atomic.Int64 // bytes that full chunks may still take in memory
	chunk   int          // records in a chunk
	writers []BucketWriter[T]
}

// A BucketWriter adds records for one thread.
type BucketWriter[T comparable] struct {
	owner   *Buckets[T]
	open    [][]T
	held    [][][]T
	spilled [][]store.Extent
	err     error
}

// NewBuckets returns empty buckets for the given number of writers. Expected
// is a guess at the number of records, and budget is in bytes.
func NewBuckets[T comparable](dir *store.Dir, buckets, writers int, expected, budget int64) *Buckets[T] {
	size, streams := int64(store.SizeOf[T]()), int64(buckets*writers)
	chunk := min(max(min(expected/4, budget/2/size)/streams, 32), mostChunkBytes/size)
	b := &Buckets[T]{file: sync.OnceValues(dir.Create), chunk: int(chunk), writers: make([]BucketWriter[T], writers)}
	b.room.Store(budget - streams*chunk*size)
	for i := range b.writers {
		b.writers[i] = BucketWriter[T]{
			owner:   b,
			open:    make([][]T, buckets),
			held:    make([][][]T, buckets),
			spilled: make([][]store.Extent, buckets),
		}
	}
	return b
}

// Writer returns the i-th writer.
func (b *Buckets[T]) Writer(i int) *BucketWriter[T] { return &b.writers[i] }

// Add puts record into bucket. Err reports a failure.
func (w *BucketWriter[T]) Add(bucket int, record T) {
	if len(w.open[bucket]) == cap(w.open[bucket]) {
		w.renew(bucket)
	}
	w.open[bucket] = append(w.open[bucket], record)
}

// AddAll puts records into bucket, where they stay next to each other.
func (w *BucketWriter[T]) AddAll(bucket int, records []T) {
	for len(records) > 0 {
		if len(w.open[bucket]) == cap(w.open[bucket]) {
			w.renew(bucket)
		}
		n := min(len(records), cap(w.open[bucket])-len(w.open[bucket]))
		w.open[bucket], records = append(w.open[bucket], records[:n]...), records[n:]
	}
}

// Err returns the first failure of Add.
func (w *BucketWriter[T]) Err() error { return w.err }

// renew makes room in the bucket's open chunk.
func (w *BucketWriter[T]) renew(bucket int) {
	full := w.open[bucket]
	if full != nil {
		if w.owner.room.Add(-int64(len(store.Bytes(full)))) < 0 {
			if w.err == nil {
				w.err = w.spill(bucket)
			}
			w.open[bucket] = full[:0]
			return
		}
		w.held[bucket] = append(w.held[bucket], full)
	}
	w.open[bucket] = make([]T, 0, w.owner.chunk)
}

func (w *BucketWriter[T]) spill(bucket int) error {
	file, err := w.owner.file()
	if err != nil {
		return err
	}
	extent, err := store.Put(file, w.open[bucket])
	w.spilled[bucket] = append(w.spilled[bucket], extent)
	return err
}

// Take empties bucket into buffer, one writer's records after another's. Once all
// adding is over, different buckets may be taken concurrently.
func (b *Buckets[T]) Take(bucket int, buffer []T) ([]T, error) {
	buffer = buffer[:0]
	for i := range b.writers {
		w := &b.writers[i]
		if w.err != nil {
			return nil, w.err
		}
		for _, chunk := range w.held[bucket] {
			buffer = append(buffer, chunk...)
		}
		for _, extent := range w.spilled[bucket] {
			file, err := b.file()
			if err == nil {
				buffer, err = store.Get(file, extent, buffer)
			}
			if err != nil {
				return nil, err
			}
		}
		buffer = append(buffer, w.open[bucket]...)
		w.open[bucket], w.held[bucket], w.spilled[bucket] = nil, nil, nil
	}
	return buffer, nil
}
