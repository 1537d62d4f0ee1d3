// Package align is the aligner of genomes, behind the command of that name.
//
//	reference index -> anchors -> chains -> candidates -> choice -> lines -> the floor -> calls
//
// The queries are cut into tiles, which are the units of threads and of shards. Each tile chains its anchors and aligns
// the chains that could win some of its letters, which gives candidates. All that follows needs every tile of a query.
// One rule, in package split, chooses among the candidates by their aligned letters. The chosen parts are linked into
// lines, and an exact join of what is still unaligned lays the floor. The same rule along the target gives the
// one-to-one lines, from which package variant reads the differences.
package align

import (
	"cmp"
	"context"
	"sync/atomic"

	"github.com/seqjoin/seqjoin/internal/align/chance"
	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/align/pathstore"
	"github.com/seqjoin/seqjoin/internal/align/reference"
	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

type (
	box      = pairwise.Box
	interval = pairwise.Interval
)

// Keep says which lines are wanted.
type Keep int

// The choices.
const (
	KeepQuery    Keep = iota // the best place of each part of the query
	KeepOneToOne             // and no letter of the target twice
	KeepAll                  // the lines of KeepQuery, and the other copies
)

// Params say what to align, and how. They must be valid.
type Params struct {
	Keep                  Keep
	MaxGap                int
	ForwardOnly, Circular bool
	// Window and Edits are those of the floor. A Window of 0 leaves it out.
	Window, Edits int
	// A line is left out if either span is shorter than MinLength, or if it is below MinIdentity percent or MinMapQ.
	MinLength, MinMapQ int
	MinIdentity        float64
}

const (
	// A batch of queries is aligned together, so that small ones share the threads, the searches and the floor.
	// What is kept of each alignment takes about a byte for every batchLettersPerByte letters.
	batchLettersPerByte = 4
	maxBatchLetters     = 256 << 20
	maxBatchQueries     = 4096
	// maxBudget bounds each collection of hits and paths. The system's cache serves the rest as fast as fresh memory would.
	maxBudget = 48 << 20
)

// MaxLetters is the most that an input may have.
const MaxLetters int64 = 1 << reference.PositionBits

// An Aligner is a target and its queries, read. A lone input is its own query.
type Aligner struct {
	Params
	*Reference
	Queries []*collection.Collection

	job  *engine.Job
	self bool
	// isShared says that the reference serves others too, so its indexes must hold all seeds, and stay.
	isShared bool
	// sparseQuery, if set, holds the sparse seeds of the only query.
	sparseQuery *reference.Index
	workers     []worker
}

// New takes a target and any number of queries, read for a window of 1.
func New(job *engine.Job, params Params, sides []*collection.Collection) *Aligner {
	return &Aligner{
		Params: params, Reference: NewReference(sides[0], job.PageSize), Queries: sides[min(len(sides)-1, 1):],
		job: job, self: len(sides) == 1, workers: make([]worker, job.Threads),
	}
}

// Run passes the Comparison of each query to visit, in order. It holds until visit returns.
func (a *Aligner) Run(ctx context.Context, visit func(*Comparison) error) error {
	if a.job.Export != nil || a.job.Imports != nil {
		return a.runSplit(ctx, visit)
	}
	return a.eachBatch(func(b *batch) error {
		if err := b.alignTiles(ctx); err != nil {
			return err
		}
		return b.finish(ctx, visit)
	})
}

func (a *Aligner) budget() int64 { return min(a.job.Budget()/2, maxBudget) }

func (a *Aligner) hasFloor() bool { return !a.self && a.Window > 0 }

// wantsCopies reports whether any line beside the best ones can be kept. Such a line has a mapping quality of 0.
func (a *Aligner) wantsCopies() bool { return a.self || a.Keep == KeepAll && a.MinMapQ == 0 }

// A batch is some consecutive queries. The results do not depend on which.
type batch struct {
	*Aligner
	comparisons []*Comparison
	paths       pathstore.Store
	// held are its bytes in the job's ledger, most of them for so many segments.
	held, segments atomic.Int64
}

func (a *Aligner) eachBatch(do func(*batch) error) (err error) {
	for first := 0; err == nil && first < len(a.Queries); {
		b := a.newBatch(first)
		err, first = do(b), first+len(b.comparisons)
		b.close()
	}
	return cmp.Or(err, a.refusal())
}

func (a *Aligner) newBatch(first int) *batch {
	b, records := &batch{Aligner: a}, 0
	room := min(a.job.Budget()*batchLettersPerByte, maxBatchLetters)
	for number := first; number < min(len(a.Queries), first+maxBatchQueries); number++ {
		query := a.Queries[number]
		room -= query.Letters + int64(query.Records.Len())*segmentBytes*batchLettersPerByte
		if room < 0 && number > first {
			break
		}
		records += query.Records.Len()
		b.comparisons = append(b.comparisons, &Comparison{
			batch: b, Number: number, Query: query, tiles: make([]tile, (query.Letters+tileLetters-1)/tileLetters),
			// A quarter more than random letters reach, since real ones are less even.
			minScore: 5*chance.Score(int(a.Target.Letters), int(query.Letters))/4 + 16,
		})
	}
	// The paths give way to the segments of many records, which cannot spill.
	pathBytes := a.budget()
	if RecordBytes(records) > 2*a.job.Budget() {
		pathBytes /= 8
	}
	b.paths = pathstore.Store{File: a.job.Dir.CreateInMemory(pathBytes)}
	return b
}

func (b *batch) close() {
	_ = b.paths.File.Close() // never fails
	b.job.Ledger.Release(b.held.Swap(0))
}

func (b *batch) isLast() bool { return b.comparisons[len(b.comparisons)-1].Number == len(b.Queries)-1 }

// finish does all that needs every tile. Without room it does nothing, and leaves the refusal until all batches are counted.
func (b *batch) finish(ctx context.Context, visit func(*Comparison) error) error {
	if !b.holdFloors() {
		return nil
	}
	b.shedScratch()
	err := b.job.Stage("choose", func() (err error) {
		for i := 0; err == nil && i < len(b.comparisons); i++ {
			err = b.comparisons[i].makeLines(ctx)
		}
		return err
	})
	if err == nil && b.hasFloor() {
		err = b.layFloors(ctx)
	}
	for i := 0; err == nil && b.job.Ledger.Fits() && i < len(b.comparisons); i++ {
		err = b.job.Stage("write", func() error { return visit(b.comparisons[i]) })
		*b.comparisons[i] = Comparison{}
	}
	return err
}

// A Comparison is the alignment of one query.
type Comparison struct {
	*batch
	// Number counts the queries from 0.
	Number int
	Query  *collection.Collection

	// minScore is the score that chance does not reach on these genomes.
	minScore int
	tiles    []tile
	// candidates are in the order of the query, and so are chosen, which do not overlap on it.
	candidates, chosen []segment
	// shelved are the candidates, once the choice is made.
	shelved store.Extent
	// typical is the divergence of most of the query.
	typical divergence
	// best are the lines of chosen, and copies the other lines.
	best, copies []Line
	oneToOne     *oneToOne // nil until it is asked for
}

// A worker does the work of one comparison after another, on one thread.
type worker struct {
	*Comparison
	aligner gapped.Aligner
	scratch
}

// workerOn returns a thread's worker, turned to the comparison.
func (c *Comparison) workerOn(thread int) *worker {
	w := &c.workers[thread]
	w.Comparison = c
	w.aligner.Use(c.Target.File, c.Query.File)
	if c.self {
		w.aligner.MinOffset = minSelfOffset
	}
	return w
}

// forEach does so many items on all threads.
func (c *Comparison) forEach(ctx context.Context, items int, do func(w *worker, item int) error) error {
	return parallel.For(ctx, c.job.Threads, items, c.job.Progress.Counted(items, func(thread, item int) error {
		w := c.workerOn(thread)
		return cmp.Or(do(w, item), w.aligner.Err())
	}))
}

// frameOf returns the records that hold a column, as a box, or false if it lies between records.
func (c *Comparison) frameOf(t, q int) (box, bool) {
	target, inTarget := recordAt(c.Target, t)
	query, inQuery := recordAt(c.Query, max(q, -1-q))
	return pairwise.BoxOf(target, query, q < 0), inTarget && inQuery
}

// frame returns the records of an alignment.
func (c *Comparison) frame(b box) box {
	frame, _ := c.frameOf(b.T0, b.Q0)
	return frame
}

func recordAt(c *collection.Collection, position int) (interval, bool) {
	i := c.Records.From(int64(position))
	if position < 0 || i == c.Records.Len() {
		return interval{}, false
	}
	record := c.Records.At(i)
	return interval{Lo: int(record.Start), Hi: int(record.End())}, int(record.Start) <= position
}
