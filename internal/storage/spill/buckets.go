// Package spill collects fixed-size records without pointers from many
// threads, in memory while a budget lasts and in a temporary file after that.
package spill

import (
	"encoding/binary"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const maxChunkBytes = 64 << 10

// Buckets distributes records among numbered buckets, which are then read one at a time.
type Buckets[T comparable] struct {
	dir     *store.Dir
	room    atomic.Int64 // bytes that full chunks may still take in memory
	chunk   int          // records in a chunk
	writers []BucketWriter[T]
}

// A BucketWriter adds records for one thread.
type BucketWriter[T comparable] struct {
	owner *Buckets[T]
	file  *store.File // its own, since the system lets one thread at a time write to a file
	open  [][]T
	held  [][][]T
	// spilled holds the last chunk of each bucket in the file. Each chunk ends with the offset of the one before.
	spilled []trail
	staging []byte
	err     error
}

type trail struct{ chunks, last int64 }

// NewBuckets returns empty buckets for the given number of writers. Expected
// is a guess at the number of records, and budget is in bytes.
func NewBuckets[T comparable](dir *store.Dir, buckets, writers int, expected, budget int64) *Buckets[T] {
	size, streams := int64(store.SizeOf[T]()), int64(buckets*writers)
	chunk := min(max(min(expected/4, budget/2/size)/streams, 32), maxChunkBytes/size)
	b := &Buckets[T]{dir: dir, chunk: int(chunk), writers: make([]BucketWriter[T], writers)}
	b.room.Store(budget - streams*chunk*size)
	for i := range b.writers {
		b.writers[i] = BucketWriter[T]{
			owner:   b,
			open:    make([][]T, buckets),
			held:    make([][][]T, buckets),
			spilled: make([]trail, buckets),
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

func (w *BucketWriter[T]) spill(bucket int) (err error) {
	if w.file == nil {
		w.file, err = w.owner.dir.Create()
		if err != nil {
			return err
		}
	}
	t := &w.spilled[bucket]
	w.staging = binary.LittleEndian.AppendUint64(append(w.staging[:0], store.Bytes(w.open[bucket])...), uint64(t.last))
	t.last, err = w.file.Append(w.staging)
	t.chunks++
	return err
}

// unspill appends the chunks of a trail to buffer, in the order of their writing.
func (b *Buckets[T]) unspill(file *store.File, t trail, buffer []T) (_ []T, err error) {
	if t.chunks == 0 {
		return buffer, nil
	}
	start, size := len(buffer), b.chunk*store.SizeOf[T]()
	buffer = slices.Grow(buffer, int(t.chunks)*b.chunk)[:start+int(t.chunks)*b.chunk]
	staging := make([]byte, size+8)
	for ; t.chunks > 0 && err == nil; t.chunks-- {
		err = file.Fill(staging, t.last)
		copy(store.Bytes(buffer[start+int(t.chunks-1)*b.chunk:]), staging[:size])
		t.last = int64(binary.LittleEndian.Uint64(staging[size:]))
	}
	return buffer, err
}

// Close gives back the disk space of buckets that have all been taken.
func (b *Buckets[T]) Close() {
	var closing sync.WaitGroup // the system takes a while to free a large file
	for i := range b.writers {
		if file := b.writers[i].file; file != nil {
			closing.Go(func() { _ = file.Close() }) // never fails
		}
	}
	closing.Wait()
}

// Len returns the number of records in bucket, once all adding is over.
func (b *Buckets[T]) Len(bucket int) (records int) {
	for i := range b.writers {
		w := &b.writers[i]
		records += (len(w.held[bucket])+int(w.spilled[bucket].chunks))*b.chunk + len(w.open[bucket])
	}
	return records
}

// Take empties bucket into buffer, one writer's records after another's. Once all
// adding is over, different buckets may be taken concurrently.
func (b *Buckets[T]) Take(bucket int, buffer []T) ([]T, error) {
	buffer, err := b.Read(bucket, buffer)
	for i := range b.writers {
		w := &b.writers[i]
		w.open[bucket], w.held[bucket], w.spilled[bucket] = nil, nil, trail{}
	}
	return buffer, err
}

// Read is Take, but leaves the records in the bucket.
func (b *Buckets[T]) Read(bucket int, buffer []T) ([]T, error) {
	buffer = slices.Grow(buffer[:0], b.Len(bucket))
	for i := range b.writers {
		w := &b.writers[i]
		if w.err != nil {
			return nil, w.err
		}
		for _, chunk := range w.held[bucket] {
			buffer = append(buffer, chunk...)
		}
		var err error
		buffer, err = b.unspill(w.file, w.spilled[bucket], buffer)
		if err != nil {
			return nil, err
		}
		buffer = append(buffer, w.open[bucket]...)
	}
	return buffer, nil
}
