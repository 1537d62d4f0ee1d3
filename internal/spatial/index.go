package spatial

import (
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/internal/vectors"
)

// Index returns the records of heap, sorted by their centres into the cells of a KD-tree. Each page is a cell, and so
// is each block of simd.Block records on it.
func Index(ctx context.Context, job *engine.Job, heap *File) (*File, error) {
	sorted, err := NewFile(job.Dir, heap.Format)
	if err != nil {
		return nil, err
	}
	return sorted.with(ctx, job, heap)
}

// with returns the pages of f and, after them, those of the Index of heap.
func (f *File) with(ctx context.Context, job *engine.Job, heap *File) (*File, error) {
	if len(heap.Pages) == 0 {
		return f, nil
	}
	keys := newKeyEncoder(heap, f.PageRecords)
	sample, err := keys.sample(heap)
	if err != nil {
		return nil, err
	}
	builder, buffers := vectors.NewBuilder(job, keys.Layout, heap.Records(), sample), make([][]float64, job.Threads)
	err = parallel.InBlocks(ctx, job.Threads, len(heap.Pages), func(thread, page int) (err error) {
		buffers[thread], err = heap.Read(page, buffers[thread])
		keyed := make([]uint32, 0, keys.Width())
		for records := buffers[thread]; len(records) > 0 && err == nil; records = records[heap.Width():] {
			err = builder.Add(thread, heap.RowOf(records), keys.appendKeyed(keyed, records[:heap.Width()]))
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	pages := make([][]PageInfo, builder.Buckets())
	err = builder.Drain(ctx, func(thread, bucket int, cell vectors.Cell) error {
		records := store.Resize(buffers[thread], cell.Len()*heap.Width())
		for i := range cell.Len() {
			copy(store.Bytes(records[i*heap.Width():]), store.Bytes(cell.Record(i)[heap.Dims:]))
		}
		page, err := f.Write(records)
		buffers[thread], pages[bucket] = records, append(pages[bucket], page)
		return err
	})
	return &File{Format: f.Format, Pages: slices.Concat(f.Pages, slices.Concat(pages...)), data: f.data}, err
}

// A keyEncoder puts a sort key before each record: its centre in float32, shifted and scaled so that no precision is wasted.
type keyEncoder struct {
	vectors.Layout
	format Format
	origin []float64
	scale  float64
}

func newKeyEncoder(heap *File, pageRecords int) *keyEncoder {
	box, maxHalfWidth := heap.Box(), 1e-300
	for d := range box.Lo {
		maxHalfWidth = max(maxHalfWidth, box.Hi[d]/2-box.Lo[d]/2)
	}
	first := heap.Pages[0].Box // a page's corner lies among the data more often than the whole's
	return &keyEncoder{
		Layout: vectors.Layout{Dims: heap.Dims, Lead: heap.Dims, Payload: 2 * heap.Width(), PagePoints: pageRecords},
		format: heap.Format, origin: first.Lo, scale: 1e6 / maxHalfWidth,
	}
}

func (k *keyEncoder) appendKeyed(keyed []uint32, record []float64) []uint32 {
	lo, hi := k.format.cornersOf(record)
	for d, origin := range k.origin {
		keyed = append(keyed, vectors.Encode((lo[d]/4+hi[d]/4-origin/2)*k.scale))
	}
	keyed = slices.Grow(keyed, k.Payload)[:len(keyed)+k.Payload]
	copy(store.Bytes(keyed[len(keyed)-k.Payload:]), store.Bytes(record))
	return keyed
}

// sample returns keyed records from all over heap.
func (k *keyEncoder) sample(heap *File) (sample []uint32, err error) {
	wanted, width := int64(k.SampleSize(heap.Records())), heap.Width()
	var record []float64
	for i := range wanted {
		page := heap.Pages[i*int64(len(heap.Pages))/wanted]
		at := i * 2654435761 % int64(page.Records)
		record, err = store.Get(heap.data, store.Extent{Offset: page.offset + 8*at*int64(width), Records: width}, record[:0])
		if err != nil {
			return nil, err
		}
		sample = k.appendKeyed(sample, record)
	}
	return sample, nil
}
