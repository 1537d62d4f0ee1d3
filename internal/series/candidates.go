package series

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
	"sort"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/collect"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/predmatrix"
)

const (
	// maxHeldCandidateBytes limits the candidates in memory. The system's file cache holds the rest about as fast.
	maxHeldCandidateBytes = 16 << 20
	// minListed is how many candidates of a page each thread may list, however small the memory.
	minListed = 256
	// Reading the two windows of one candidate takes about as long as reading windowsPerLoneRead windows of a page.
	windowsPerLoneRead = 256
)

// A candidate is a pair that a page of A is to try: its own window a, and window b of a page of B.
type candidate struct{ column, a, b uint32 }

// candidateLists collects candidates by their page of A. A candidate is measured at once instead if all windows are in
// memory, if its page's list is full, or if its pair of pages has too few candidates to be worth reading.
type candidateLists struct {
	*Joiner
	byRow   *spill.Buckets[candidate]
	writers []candidateWriter
}

// A candidateWriter lists the candidates of one thread.
type candidateWriter struct {
	*kernel
	bucket *spill.BucketWriter[candidate]
	room   []int64 // by page of A
	failed error
}

func (j *Joiner) newCandidateLists(job *engine.Job, collectors collect.PerThread) *candidateLists {
	rows, budget := max(j.pages(engine.A), 1), min(job.Budget()/2, maxHeldCandidateBytes)
	l := &candidateLists{Joiner: j, byRow: spill.NewBuckets[candidate](job.Dir, rows, job.Threads, 4*j.share.size(), budget)}
	// In finish, each thread holds a page's candidates from all threads twice over.
	room := max(job.Budget()/int64(2*job.Threads*job.Threads*store.SizeOf[candidate]()), minListed)
	for thread := range job.Threads {
		l.writers = append(l.writers, candidateWriter{
			kernel: j.newKernel(prediction{}, collectors(thread)),
			bucket: l.byRow.Writer(thread), room: slices.Repeat([]int64{room}, rows),
		})
	}
	return l
}

func (w *candidateWriter) add(a, b int64) {
	if listed := w.held[engine.A] == nil && w.list(a, b); !listed && w.failed == nil {
		w.failed = w.decideAlone(a, b)
	}
}

// list reports whether there was room.
func (w *candidateWriter) list(a, b int64) bool {
	row, i := bits.Div64(0, uint64(a), uint64(w.step))
	if w.room[row] == 0 {
		return false
	}
	w.room[row]--
	column, j := bits.Div64(0, uint64(b), uint64(w.step))
	w.bucket.Add(int(row), candidate{uint32(column), uint32(i), uint32(j)})
	return true
}

func (w *candidateWriter) err() error { return cmp.Or(w.failed, w.bucket.Err()) }

// finish sorts each page's candidates by column, stores them, and marks the entries that have any.
func (l *candidateLists) finish(ctx context.Context, job *engine.Job) (prediction, error) {
	file, err := job.Dir.Create()
	if err != nil {
		return prediction{}, err
	}
	stored := &candidateFile{file: file, extents: make([]store.Extent, l.pages(engine.A))}
	// A page that is read serves about as many entries as the buffer has frames.
	tooFew := l.step / windowsPerLoneRead / job.Frames(l.valueBytes())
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
		t.taken, err = l.byRow.Take(row, t.taken)
		if err != nil || len(t.taken) == 0 {
			return err
		}
		clear(t.next)
		for _, c := range t.taken {
			t.next[c.column]++
		}
		before := 0
		for column, count := range t.next {
			t.next[column] = -1
			if count > tooFew {
				t.next[column], before = before, before+count
				t.builder.Mark(row, column)
			}
		}
		t.sorted = store.Resize(t.sorted, before)
		for _, c := range t.taken {
			if at := t.next[c.column]; at >= 0 {
				t.sorted[at], t.next[c.column] = c, at+1
				continue
			}
			a, b := int64(row)*int64(l.step)+int64(c.a), int64(c.column)*int64(l.step)+int64(c.b)
			if err := l.writers[thread].decideAlone(a, b); err != nil {
				return err
			}
		}
		stored.extents[row], err = store.Put(file, t.sorted)
		return err
	})
	l.byRow.Close()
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

// maxBytes returns the size of the longest list, which any frame may have to hold.
func (f *candidateFile) maxBytes() (bytes int64) {
	for _, extent := range f.extents {
		bytes = max(bytes, int64(extent.Records*store.SizeOf[candidate]()))
	}
	return bytes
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
