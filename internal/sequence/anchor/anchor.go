// Package anchor finds the k-mers that stretches of a query share with a target, as a join of pages:
// a predictor pairs the seeds and marks their pages, and a kernel weighs each hit by the letters around it.
// Unlike those of the exact join, anchors need not be complete, so frequent seeds are thinned or left out.
package anchor

import (
	"context"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/chain"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// A Stretch is the positions [Lo, Hi) of a collection's forward strand.
type Stretch struct{ Lo, Hi int }

// A Search says which anchors are wanted. They depend on it alone, and on no setting of the job.
type Search struct {
	Target, Query *collection.Collection
	// Stretches are where the query's k-mers start. They are sorted and apart.
	Stretches []Stretch
	// The seeds are the minimizers among Window k-mers of KmerLen letters, an even number up to 28.
	KmerLen, Window int
	// A seed with more than MostCopies in the target is paired with only the first KeptCopies.
	MostCopies, KeptCopies int
	// LeastOffset, if set, says that target and query are one. An anchor's query then lies at least so far after its target.
	LeastOffset int
	// Budget is the most bytes that each collection of seeds or hits holds in memory.
	Budget int64
}

const (
	defaultPageLetters = 1 << 18
	leastPageLetters   = 1 << 10
	mostPageLetters    = 1 << offsetBits
)

// A finder is one search under way.
type finder struct {
	Search
	job  *engine.Job
	step int // the letters of a page
	// hits holds those of each page of the query, by the page of the target.
	hits    *store.File
	extents []store.Extent
	total   int64
}

// Find passes each anchor to the function that emit gives for a thread.
func Find(ctx context.Context, job *engine.Job, search Search, emit func(thread int) func(chain.Anchor)) (err error) {
	f := &finder{Search: search, job: job, step: pageLetters(job, max(search.Target.Letters, search.Query.Letters))}
	if f.hits, err = job.Dir.Create(); err != nil {
		return err
	}
	defer func() { _ = f.hits.Close() }() // never fails
	var matrix *predmatrix.Matrix
	err = job.Stage("predict", func() (err error) {
		matrix, err = f.predict(ctx)
		return err
	})
	if err != nil {
		return err
	}
	hitBytes := f.total * int64(store.SizeOf[hit]()) / int64(max(matrix.Cols(), 1))
	return engine.Join(ctx, job, matrix, engine.PageJoin[*page]{
		FrameBytes: int64(packed.DNA.Bytes(2*(f.step+2*pageMargin))) + hitBytes,
		NewFrame:   func() *page { return new(page) },
		NewWorker:  func(thread int) engine.Worker[*page] { return &kernel{finder: f, emit: emit(thread)} },
	})
}

func pageLetters(job *engine.Job, letters int64) int {
	if job.PageSize > 0 {
		return max(packed.DNA.Letters(min(job.PageSize, packed.DNA.Bytes(mostPageLetters))), leastPageLetters)
	}
	step := defaultPageLetters
	for step < mostPageLetters && letters > int64(step)*job.MaxPages() {
		step *= 2
	}
	return step
}

func (f *finder) pages(c *collection.Collection) int { return (int(c.Letters) + f.step - 1) / f.step }

// A hit is two places with equal seeds:
//
//	63      27 26              2     1          0
//	| target | query, in its page | repeated | reverse |
type hit uint64

const (
	offsetBits  = 25
	hitReverse  = 1
	hitRepeated = 2
)

func newHit(target, offset int, flags hit) hit { return hit(target<<offsetBits|offset)<<2 | flags }

func (h hit) target() int { return int(h >> (offsetBits + 2)) }
func (h hit) offset() int { return int(h>>2) & (1<<offsetBits - 1) }
