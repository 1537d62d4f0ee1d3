package vectors

import (
	"context"
	"math/bits"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// bucketBytes of records are arranged at a time, in cache.
	bucketBytes     = 2 << 20
	maxLevels       = 12
	samplePerBucket = 32
	// maxHeldBytes of records wait in memory: the system's file cache holds the rest about as fast.
	maxHeldBytes = 16 << 20
)

// A Builder sorts records into pages in bounded memory. The top of a KD-tree,
// made from a sample, deals them into buckets, and each bucket is split further alone.
type Builder struct {
	Layout
	job     *engine.Job
	levels  int
	nodes   []node // from 1, with the children of i at 2i and 2i+1
	buckets *spill.Buckets[uint32]
}

type node struct {
	dim    int
	border uint32
}

func (l Layout) levelsFor(expected int64) int {
	perBucket := max(bucketBytes/4/l.Width(), 4*l.PagePoints)
	return min(bits.Len64(uint64(expected)/uint64(perBucket)), maxLevels)
}

// SampleSize returns how many records NewBuilder wants to see, for the expected number.
func (l Layout) SampleSize(expected int64) int {
	return samplePerBucket<<l.levelsFor(expected) - samplePerBucket
}

// NewBuilder returns a Builder for about the expected number of records. Sample holds some from all over the input.
func NewBuilder(job *engine.Job, layout Layout, expected int64, sample []uint32) *Builder {
	b := &Builder{Layout: layout, job: job, levels: layout.levelsFor(expected)}
	b.nodes = make([]node, 1<<b.levels)
	b.grow(1, sample, newOrder(nil, len(sample)/b.Width()))
	b.buckets = spill.NewBuckets[uint32](job.Dir, 1<<b.levels, job.Threads,
		expected*int64(b.Width()-b.recordPacking().saved()), min(job.Budget(), maxHeldBytes))
	return b
}

func (b *Builder) grow(at int, sample []uint32, order []uint64) {
	if at >= len(b.nodes) || len(order) == 0 {
		return
	}
	half := len(order) / 2
	b.nodes[at].dim, b.nodes[at].border = b.split(sample, order, half)
	b.grow(2*at, sample, order[:half])
	b.grow(2*at+1, sample, order[half:])
}

// Add adds a record on the given thread, and may change it. The serial number breaks ties, so that equal records spread
// over the buckets.
func (b *Builder) Add(thread int, serial int64, record []uint32) error {
	at, tieBits := 1, uint64(serial)*0x9e3779b97f4a7c15
	for at < len(b.nodes) {
		n := b.nodes[at]
		// One comparison decides by the coordinate, and by a pseudo-random bit where that ties.
		_, below := bits.Sub64(uint64(ordered(record[n.dim]))<<1|tieBits>>63, uint64(n.border)<<1|1, 0)
		at, tieBits = 2*at+1-int(below), tieBits<<1
	}
	out := b.buckets.Writer(thread)
	out.AddAll(at-len(b.nodes), b.recordPacking().pack(record))
	return out.Err()
}

// Buckets returns the number of buckets.
func (b *Builder) Buckets() int { return len(b.nodes) }

// A Cell is the records of one page, in the order of its blocks.
type Cell struct {
	Width   int
	Records []uint32
	// order, if set, picks the records, as the low halves of its entries.
	order []uint64
}

// Len returns the number of records.
func (c Cell) Len() int {
	if c.order == nil {
		return len(c.Records) / c.Width
	}
	return len(c.order)
}

// Record returns the i-th record.
func (c Cell) Record(i int) []uint32 {
	if c.order != nil {
		i = int(uint32(c.order[i]))
	}
	return c.Records[i*c.Width:][:c.Width]
}

// Drain hands each cell to visit, on all threads. Cells that are near in space
// are near in the order of the buckets, and of the calls for one bucket.
func (b *Builder) Drain(ctx context.Context, visit func(thread, bucket int, cell Cell) error) error {
	defer b.buckets.Close()
	threads := make([]Cell, b.job.Threads)
	return parallel.For(ctx, len(threads), b.Buckets(), func(thread, bucket int) (err error) {
		t := &threads[thread]
		t.Records, err = b.buckets.Take(bucket, t.Records)
		if err != nil {
			return err
		}
		t.Records = b.unpackRecords(t.Records)
		t.order = newOrder(t.order, len(t.Records)/b.Width())
		b.arrange(t.Records, t.order, b.PagePoints)
		for members := range slices.Chunk(t.order, b.PagePoints) {
			b.arrange(t.Records, members, block)
			if err := visit(thread, bucket, Cell{b.Width(), t.Records, members}); err != nil {
				return err
			}
		}
		return nil
	})
}

// Finish drains b into a Set.
func (b *Builder) Finish(ctx context.Context) (*Set, error) {
	file, err := b.job.Dir.Create()
	if err != nil {
		return nil, err
	}
	frames, pages := make([]Page, b.job.Threads), make([][]storedPage, b.Buckets())
	err = b.Drain(ctx, func(thread, bucket int, cell Cell) (err error) {
		stored := storedPage{points: cell.Len(), box: frames[thread].Fill(b.Layout, cell)}
		stored.offset, err = file.Append(store.Bytes(frames[thread].packing().pack(frames[thread].words)))
		pages[bucket] = append(pages[bucket], stored)
		return err
	})
	return &Set{Layout: b.Layout, file: file, pages: slices.Concat(pages...)}, err
}
