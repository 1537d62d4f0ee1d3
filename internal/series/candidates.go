package series

import (
	"context"
	"math/bits"
	"sort"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/parallel"
	"github.com/seqjoin/seqjoin/internal/spill"
	"github.com/seqjoin/seqjoin/internal/store"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// mostHeldCandidateBytes wait in memory: the system's file cache holds the rest about as fast.
const mostHeldCandidateBytes = 16 << 20

// A candidate is a pair that a page of A is to try: its own window a, and window b of a page of B.
type candidate struct{ column, a, b uint32 }

// candidateLists collects candidates by their page of A.
type candidateLists struct {
	*Joiner
	byRow *spill.Buckets[candidate]
}

func (j *Joiner) newCandidateLists(job *engine.Job) *candidateLists {
	budget := min(job.Budget(), mostHeldCandidateBytes)
	return &candidateLists{j, spill.NewBuckets[candidate](job.Dir, max(j.pages(engine.A), 1), job.Threads, 4*j.starts(engine.A), budget)}
}

func (l *candidateLists) add(thread int, a, b int64) {
	row, i := bits.Div64(0, uint64(a), uint64(l.step))
	column, j := bits.Div64(0, uint64(b), uint64(l.step))
	l.byRow.Writer(thread).Add(int(row), candidate{uint32(column), uint32(i), uint32(j)})
}

// finish sorts each page's candidates by column, stores them, and marks the entries that have any.
func (l *candidateLists) finish(ctx context.Context, job *engine.Job) (prediction, error) {
	file, err := job.Dir.Create()
	if err != nil {
		return prediction{}, err
	}
	stored := &candidateFile{file: file, extents: make([]store.Extent, l.pages(engine.A))}
	type scratch struct {
		taken, sorted []candidate
		next          []int
		builder       *predmatrix.Builder
	}
	threads := make([]scratch, job.Threads)
	for i := range threads {
		threads[i] = scratch{next: make([]int, l.pages(engine.B)), builder: l.shape().NewBuilder()}
	}
	err = parallel.For(ctx, len(threads), len(stored.extents), func(thread, row int) (err error) {
		t := &threads[thread]
		if t.taken, err = l.byRow.Take(row, t.taken); err != nil || len(t.taken) == 0 {
			return err
		}
		clear(t.next)
		for _, c := range t.taken {
			t.next[c.column]++
		}
		before := 0
		for column, count := range t.next {
			if t.next[column], before = before, before+count; count > 0 {
				t.builder.Mark(row, column)
			}
		}
		t.sorted = store.Resize(t.sorted, len(t.taken))
		for _, c := range t.taken {
			t.sorted[t.next[c.column]] = c
			t.next[c.column]++
		}
		stored.extents[row], err = store.Put(file, t.sorted)
		return err
	})
	for _, t := range threads[1:] {
		threads[0].builder.Merge(t.builder)
	}
	return prediction{matrix: threads[0].builder.Matrix(), candidates: stored}, err
}

// A candidateFile holds the candidates of each page of A.
type candidateFile struct {
	file    *store.File
	extents []store.Extent
}

func (f *candidateFile) bytesPerPage() (bytes int64) {
	for _, extent := range f.extents {
		bytes += int64(extent.Records * store.SizeOf[candidate]())
	}
	return bytes / int64(max(len(f.extents), 1))
}

func (f *candidateFile) load(p *page) (err error) {
	if p.side == engine.A {
		p.candidates, err = store.Get(f.file, f.extents[p.index], p.candidates[:0])
	}
	return err
}

func (p *page) candidatesWith(other *page) []candidate {
	from := func(column int) int {
		return sort.Search(len(p.candidates), func(i int) bool { return int(p.candidates[i].column) >= column })
	}
	return p.candidates[from(other.index):from(other.index+1)]
}
