package methods

import (
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/mrindex"
)

// A hashTable keeps its buckets in the buffer for as long as it can. They must be fewer than the frames.
type hashTable struct {
	*pager
	buckets []bucket
}

// partition hashes input into n buckets that overflow into file. Choose appends a box's buckets to a list.
func (p *pager) partition(
	ctx context.Context, input *bucket, file *spatial.File, n int, choose func([]int, mrindex.Box) []int,
) (*hashTable, error) {
	t := &hashTable{pager: p, buckets: slices.Repeat([]bucket{{file: file}}, n)}
	var chosen []int
	return t, p.scanRecords(ctx, input, func(record []float64) error {
		chosen = choose(chosen[:0], p.BoxOf(record))
		for _, i := range chosen {
			if err := t.add(&t.buckets[i], record); err != nil {
				return err
			}
		}
		return nil
	})
}

// replicate hashes each record to all extents near it, and so filters out those near none. An extent
// covers its share of the other input, so no pair is lost; the shares are disjoint, so none is doubled.
func (p *pager) replicate(ctx context.Context, input *bucket, file *spatial.File, extents []mrindex.Box) (*hashTable, error) {
	return p.partition(ctx, input, file, len(extents), func(chosen []int, box mrindex.Box) []int {
		for i, extent := range extents {
			if p.Near(extent, box) {
				chosen = append(chosen, i)
			}
		}
		return chosen
	})
}

func (t *hashTable) add(b *bucket, record []float64) error {
	if t.fullPages(b) == len(b.held) && t.buffer.Free() == 0 {
		// Some page is full, since b has no open page and the others have one at most.
		fullest := b
		for i := range t.buckets {
			if t.fullPages(&t.buckets[i]) > t.fullPages(fullest) {
				fullest = &t.buckets[i]
			}
		}
		if err := t.flush(fullest, t.fullPages(fullest)); err != nil {
			return err
		}
	}
	t.hold(b, record)
	return nil
}

// free flushes pages of the buckets in order, from the last one back, until so many frames are free or none of them is held.
func (t *hashTable) free(order []int, frames int) error {
	for i := len(order) - 1; i >= 0 && t.buffer.Free() < frames; i-- {
		b := &t.buckets[order[i]]
		if err := t.flush(b, min(len(b.held), frames-t.buffer.Free())); err != nil {
			return err
		}
	}
	return nil
}

func (t *hashTable) flushAll() error { return t.free(t.byStoredPages(), t.room+1) }

// byStoredPages lists the buckets, those with the least on disk first.
func (t *hashTable) byStoredPages() []int {
	order := make([]int, len(t.buckets))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return len(t.buckets[i].stored) - len(t.buckets[j].stored) })
	return order
}
