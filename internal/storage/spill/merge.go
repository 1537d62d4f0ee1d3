package spill

import (
	"context"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	minReadBytes, maxReadBytes = 8 << 10, 256 << 10
	maxMergeBytes              = 32 << 20
)

// mergeBytes returns what the runs of a merge may hold together.
func (s *Sorter[T]) mergeBytes() int64 { return min(s.budget/2, maxMergeBytes) }

// A run is what is left of a sorted sequence of records: some in memory, then the rest in the file.
type run[T comparable] struct {
	ahead, buffer []T
	rest          store.Extent
}

// refill reads up to block records if none are in memory.
func (s *Sorter[T]) refill(r *run[T], block int) error {
	if len(r.ahead) > 0 || r.rest.Records == 0 {
		return nil
	}
	file, err := s.file()
	if err != nil {
		return err
	}
	next := store.Extent{Offset: r.rest.Offset, Records: min(block, r.rest.Records)}
	r.buffer, err = store.Get(file, next, r.buffer[:0])
	r.ahead = r.buffer
	r.rest.Offset += int64(len(store.Bytes(r.buffer)))
	r.rest.Records -= next.Records
	return err
}

func (s *Sorter[T]) merge(ctx context.Context, runs []run[T], visit func(T) error) error {
	block := max(int(min(s.mergeBytes()/int64(len(runs)), maxReadBytes))/store.SizeOf[T](), 16)
	var heap []*run[T]
	for i := range runs {
		if err := s.refill(&runs[i], block); err != nil {
			return err
		}
		if len(runs[i].ahead) > 0 {
			heap = append(heap, &runs[i])
		}
	}
	for i := len(heap) / 2; i >= 0; i-- {
		s.sink(heap, i)
	}
	for done := 0; len(heap) > 0; done++ {
		if done%4096 == 0 && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		next := heap[0]
		if err := visit(next.ahead[0]); err != nil {
			return err
		}
		next.ahead = next.ahead[1:]
		if err := s.refill(next, block); err != nil {
			return err
		}
		if len(next.ahead) == 0 {
			heap[0], heap = heap[len(heap)-1], heap[:len(heap)-1]
		}
		s.sink(heap, 0)
	}
	return nil
}

// sink restores the heap below i.
func (s *Sorter[T]) sink(heap []*run[T], i int) {
	for child := 2*i + 1; child < len(heap); i, child = child, 2*child+1 {
		if child+1 < len(heap) && s.compare(heap[child+1].ahead[0], heap[child].ahead[0]) < 0 {
			child++
		}
		if s.compare(heap[child].ahead[0], heap[i].ahead[0]) >= 0 {
			return
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
}
