package engine

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A Shard is one of Count parts of a join's work, from 0. The zero value is all of it.
// What a shard owns must follow from the data alone, since shards may run under different settings.
type Shard struct{ Index, Count int }

// Owns reports whether the unit of work with the given number is this shard's.
func (s Shard) Owns(number uint64) bool {
	return s.Count <= 1 || number%uint64(s.Count) == uint64(s.Index)
}

// An Exchange cuts a join in two, just after the kernels. Each shard runs the first half and
// exports what its kernels found. A merge imports all that, and runs the second half.
type Exchange struct {
	Shard Shard
	// Indexes stand in for the inputs, one each.
	Indexes []*archive.Reader
	// Attachments hold the files that the join reads beside its inputs, such as masks.
	Attachments []*archive.Reader
	Export      io.Writer
	Imports     []*store.File
}

// ErrExported ends a shard that has done its half.
var ErrExported = errors.New("the shard's findings are exported")

// exchangedBytes is how many bytes of findings are read or written at a time.
const exchangedBytes = 64 << 10

// Findings describes what a kind's kernels find. The memory of a T is part of the
// stored format: it has no pointer and no implicit padding, and never changes.
type Findings[T comparable] struct {
	Order func(a, b T) int
	// Find runs the pipeline up to the kernels, for the job's shard, with a writer for each thread.
	Find func(*spill.Sorter[T]) error
	// Valid reports whether an imported finding is safe to go on with.
	Valid func(T) bool
	// Surplus, if set, sees a shard's findings in order, and reports those that no merge can want.
	Surplus func(T) bool
}

// Collect returns the findings of a join or of a merge. In a shard it exports them, and returns ErrExported.
func Collect[T comparable](ctx context.Context, job *Job, findings Findings[T]) (*spill.Sorter[T], error) {
	sorter := spill.NewSorter(job.Dir, job.Threads, job.Budget(), findings.Order)
	if job.Imports != nil {
		return sorter, job.Stage("import", func() error { return findings.load(ctx, job, sorter) })
	}
	if err := findings.Find(sorter); err != nil || job.Export == nil {
		return sorter, err
	}
	err := job.Stage("export", func() error {
		out, one := bufio.NewWriterSize(job.Export, exchangedBytes), make([]T, 1)
		err := sorter.Drain(ctx, func(finding T) error {
			if findings.Surplus != nil && findings.Surplus(finding) {
				return nil
			}
			one[0] = finding
			_, err := out.Write(store.Bytes(one))
			return err
		})
		return cmp.Or(err, out.Flush())
	})
	return nil, cmp.Or(err, ErrExported)
}

func (f Findings[T]) load(ctx context.Context, job *Job, sorter *spill.Sorter[T]) error {
	size := int64(store.SizeOf[T]())
	block := make([]T, exchangedBytes/size+1)
	for i, file := range job.Imports {
		out := sorter.Writer(i % job.Threads)
		if file.Size()%size != 0 {
			return archive.Damaged("its findings are not whole")
		}
		for at := int64(0); at < file.Size(); at += int64(len(block)) * size {
			some := block[:min(int64(len(block)), (file.Size()-at)/size)]
			if err := cmp.Or(context.Cause(ctx), file.Fill(store.Bytes(some), at), out.Err()); err != nil {
				return err
			}
			for _, finding := range some {
				if !f.Valid(finding) {
					return archive.Damaged("a finding lies outside the inputs")
				}
				out.Add(finding)
			}
		}
	}
	return nil
}
