package spill

import (
	"context"
	"slices"
	"sync"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	minRun = 64
	// Longer runs would sort no faster, and growing them would copy much.
	maxRunBytes = 16 << 20
	// Records that come in order, minNaturalRun at a time on average, are merged as they are.
	minNaturalRun = 1 << 12
)

// A Sorter is an external merge sort.
type Sorter[T comparable] struct {
	compare func(a, b T) int
	file    func() (*store.File, error)
	budget  int64
	// maxRuns is how many runs of one writer can be merged with reads of a fair size. Beyond that, all its runs are full.
	maxRuns int
	writers []SortWriter[T]
}

// A SortWriter adds records for one thread.
type SortWriter[T comparable] struct {
	owner   *Sorter[T]
	open    []T
	sorted  [][]T // the runs within open
	runSize int
	spilled []store.Extent
	err     error
	_       [64]byte // keeps the writers off each other's cache lines
}

// NewSorter returns an empty Sorter for the given number of writers. Budget is in bytes.
func NewSorter[T comparable](dir *store.Dir, writers int, budget int64, compare func(a, b T) int) *Sorter[T] {
	s := &Sorter[T]{compare: compare, file: sync.OnceValues(dir.Create), budget: budget}
	s.maxRuns = int(s.mergeBytes() / minReadBytes / int64(writers))
	runSize := max(int(min(budget/2/int64(writers), maxRunBytes))/store.SizeOf[T](), minRun)
	for range writers {
		s.writers = append(s.writers, SortWriter[T]{owner: s, runSize: runSize})
	}
	return s
}

// Writer returns the i-th writer.
func (s *Sorter[T]) Writer(i int) *SortWriter[T] { return &s.writers[i] }

// Add adds record. Err reports a failure.
func (w *SortWriter[T]) Add(record T) {
	if len(w.open) == w.runSize {
		if w.err == nil {
			w.err = w.spill()
		}
		w.open = w.open[:0]
	}
	if len(w.open) == cap(w.open) { // doubling leaves less garbage than append
		w.open = append(make([]T, 0, min(max(2*len(w.open), minRun), w.runSize)), w.open...)
	}
	w.open = append(w.open, record)
}

// Err returns the first failure of Add.
func (w *SortWriter[T]) Err() error { return w.err }

func (w *SortWriter[T]) spill() error {
	file, err := w.owner.file()
	if err != nil {
		return err
	}
	w.sort()
	all, err := store.Put(file, w.open)
	for _, records := range w.sorted {
		w.spilled = append(w.spilled, store.Extent{Offset: all.Offset, Records: len(records)})
		all.Offset += int64(len(store.Bytes(records)))
	}
	return err
}

// sort makes sorted runs of the open records.
func (w *SortWriter[T]) sort() {
	w.sorted = w.sorted[:0]
	start := 0
	for i := 1; i < len(w.open); i++ {
		if w.owner.compare(w.open[i-1], w.open[i]) <= 0 {
			continue
		}
		w.sorted, start = append(w.sorted, w.open[start:i]), i
		if len(w.sorted) >= min(len(w.open)/minNaturalRun, w.owner.maxRuns-len(w.spilled)) {
			slices.SortFunc(w.open, w.owner.compare)
			w.sorted, start = w.sorted[:0], 0
			break
		}
	}
	w.sorted = append(w.sorted, w.open[start:])
}

// Drain empties s into visit, in order, and stops at the first error.
func (s *Sorter[T]) Drain(ctx context.Context, visit func(T) error) error {
	err := parallel.For(ctx, len(s.writers), len(s.writers), func(_, i int) error {
		s.writers[i].sort()
		return s.writers[i].err
	})
	if err != nil {
		return err
	}
	var runs []run[T]
	for i := range s.writers {
		w := &s.writers[i]
		for _, records := range w.sorted {
			runs = append(runs, run[T]{ahead: records})
		}
		for _, extent := range w.spilled {
			runs = append(runs, run[T]{rest: extent})
		}
		w.open, w.sorted, w.spilled = nil, nil, nil
	}
	return s.merge(ctx, runs, visit)
}
