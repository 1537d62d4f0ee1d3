package spatial

import (
	"cmp"
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// readWords is how many words of records are read at a time. They stay in cache.
const readWords = 1 << 14

// A Source is an input whose items can be read in any order, and concurrently. Each gives one record or none.
type Source interface {
	Len() int64
	// Get returns the records of the items [from, to), in buffer's memory if that is enough.
	Get(from, to int64, buffer []float64) ([]float64, error)
}

// heapSource is the Source of a file's records.
type heapSource struct {
	*File
	ends []int64 // the records up to the end of each page
}

// Source returns the records of f, in the order of its pages.
func (f *File) Source() Source {
	s := heapSource{File: f, ends: []int64{0}}
	for i, page := range f.Pages {
		s.ends = append(s.ends, s.ends[i]+int64(page.Records))
	}
	return s
}

func (s heapSource) Len() int64 { return s.ends[len(s.Pages)] }

func (s heapSource) Get(from, to int64, buffer []float64) (_ []float64, err error) {
	page, _ := slices.BinarySearch(s.ends[1:], from+1)
	width := int64(s.Width())
	for buffer = buffer[:0]; from < to && err == nil; page++ {
		end := min(to, s.ends[page+1])
		extent := store.Extent{Offset: s.Pages[page].offset + 8*width*(from-s.ends[page]), Records: int(width * (end - from))}
		buffer, err = store.Get(s.data, extent, buffer)
		from = end
	}
	return buffer, err
}

// A distributor adds some of the given records to some heaps, for one thread.
type distributor func(records []float64, heaps []*Appender) error

// distribute passes a source to a distributor on each thread. The heaps that it returns keep the source's order.
func distribute(
	ctx context.Context, job *engine.Job, source Source, format Format, heaps int, newDistributor func() distributor,
) (files []*File, err error) {
	for range heaps {
		file, err := NewFile(job.Dir, format)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	// One thread's failure does not stop another, so that the first is reported every time.
	threads, failures := make([][]*File, job.Threads), make([]error, job.Threads)
	err = parallel.For(ctx, job.Threads, job.Threads, func(_, i int) error {
		for _, file := range files {
			threads[i] = append(threads[i], &File{Format: format, data: file.data})
		}
		from, to := source.Len()*int64(i)/int64(job.Threads), source.Len()*int64(i+1)/int64(job.Threads)
		failures[i] = distributeRange(ctx, source, from, to, threads[i], newDistributor())
		return context.Cause(ctx)
	})
	for _, own := range threads {
		for i, file := range own {
			files[i].Pages = append(files[i].Pages, file.Pages...)
		}
	}
	return files, cmp.Or(err, cmp.Or(failures...))
}

func distributeRange(ctx context.Context, source Source, from, to int64, files []*File, add distributor) (err error) {
	heaps := make([]*Appender, len(files))
	for i, file := range files {
		heaps[i] = file.Appender(1, nil)
	}
	var records []float64
	for step := int64(readWords/files[0].Width() + 1); from < to && ctx.Err() == nil; from += step {
		records, err = source.Get(from, min(from+step, to), records)
		if err != nil {
			return err
		}
		if err := add(records, heaps); err != nil {
			return err
		}
	}
	for i := range heaps {
		err = cmp.Or(err, heaps[i].Flush())
	}
	return err
}

// Sample returns up to about n records from all over a source. They follow from its items alone.
func Sample(source Source, n int) (sample []float64, err error) {
	const together = 8
	var records []float64
	reads := min(int64(n), source.Len()+together-1) / together
	for i := range reads {
		from, to := source.Len()*i/reads, source.Len()*(i+1)/reads
		from += i * 2654435761 % max(to-from-together+1, 1)
		records, err = source.Get(from, min(from+together, to), records)
		if err != nil {
			return nil, err
		}
		sample = append(sample, records...)
	}
	return sample, nil
}
