package genomes

import (
	"context"
	"time"

	"github.com/seqjoin/seqjoin/internal/align"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/predmatrix"
)

const (
	// maxGap is the default of align, whose values these are to equal.
	maxGap = 10_000
	// pageOverhead is about the memory of a page beside its letters and its indexes.
	pageOverhead = 8 << 10
	// loadCost is about what indexing a bacterium takes, and so what a plan may spend to save one load.
	loadCost = 10 * time.Millisecond
)

// A Pair is two genomes in the buffer, by their numbers in the set. The reference has the number -1.
type Pair struct {
	TargetNumber, QueryNumber int
	Query                     *collection.Collection

	target, query *align.Reference
	kernel        *align.Kernel
}

// Align aligns the query, or some of it, with the target, one to one. The result holds until visit returns.
func (p Pair) Align(ctx context.Context, query *collection.Collection, visit func(*align.Comparison) error) error {
	return p.kernel.Compare(ctx, p.target, query, visit)
}

// AlignIndexed is Align for all of a query that may meet many targets.
func (p Pair) AlignIndexed(ctx context.Context, visit func(*align.Comparison) error) error {
	return p.kernel.CompareIndexed(ctx, p.target, p.query, visit)
}

// A page is a genome in the buffer. Its indexes are built when they are first needed.
type page struct {
	number int
	*align.Reference
	dir *store.Dir
}

func (p *page) release() {
	if p.Reference != nil {
		p.Close()
	}
	if p.dir != nil {
		p.dir.Close()
	}
	*p = page{}
}

// EachPair loads the marked pairs, and passes each to visit, on any thread. Without a reference, the matrix is
// that of a self-join, and the larger genome of a pair is its target. With one, the matrix has the reference for its only row.
func (s *Set) EachPair(
	ctx context.Context, job *engine.Job, matrix *predmatrix.Matrix, visit func(thread int, p Pair) error,
) error {
	held := s.holdRecords(job)
	defer job.Ledger.Release(held)
	if err := job.Ledger.Refusal("the alignments of a genome's records"); err != nil {
		return err
	}
	// The buffer takes one and a half of the job's three budgets, and the kernels share one.
	own := *job
	own.Ledger = nil // its share is taken after what is held
	own.Threads, own.Memory = 1, min(job.Memory, engine.ProgramBytes+engine.ThreadBytes+4*job.Budget()/int64(job.Threads))
	pages := &engine.Unequal[*page]{Capacity: 3 * job.Budget() / 2, LoadCost: loadCost, Release: (*page).release}
	// A kernel moves what an index has beyond half of its budget to disk, and a page has two indexes.
	indexBytes := func(g *Genome) int64 { return min(align.IndexBytes(g.Letters), own.Budget()) }
	if g := s.Reference; g != nil {
		pages.Bytes = append(pages.Bytes, pageOverhead+g.heldBytes(&own)+indexBytes(g))
	}
	for i := range s.Genomes {
		bytes := pageOverhead + s.Genomes[i].heldBytes(&own)
		if s.Reference == nil {
			bytes += indexBytes(&s.Genomes[i])
		}
		pages.Bytes = append(pages.Bytes, bytes)
	}
	return engine.Join(ctx, job, matrix, engine.PageJoin[*page]{
		Unequal: pages, NewFrame: func() *page { return new(page) },
		NewWorker: func(thread int) engine.Worker[*page] {
			return &worker{
				set: s, kernel: align.NewKernel(&own, align.Params{Keep: align.KeepOneToOne, MaxGap: maxGap}),
				load:  func(g *Genome, p *page) error { return s.load(ctx, own, g, p) },
				visit: func(p Pair) error { return visit(thread, p) },
			}
		},
	})
}

// holdRecords draws on the ledger for the genome with the most records, on as many threads as have room for it.
func (s *Set) holdRecords(job *engine.Job) (held int64) {
	for i := range s.Genomes {
		held = max(held, align.RecordBytes(s.Genomes[i].records))
	}
	if job.Ledger == nil || held < engine.ThreadBytes/4 { // the contigs of a usual draft fit into the scratch
		return 0
	}
	job.Threads = int(min(int64(job.Threads), max(job.Budget()/held, 1)))
	held *= int64(job.Threads)
	job.Ledger.Hold(held)
	return held
}

// heldBytes is the memory that the letters of a loaded genome take. Those of a very large one stay on disk.
func (g *Genome) heldBytes(job *engine.Job) int64 {
	if g.size > job.Budget()/2 {
		return 0
	}
	return g.size
}

func (s *Set) load(ctx context.Context, job engine.Job, g *Genome, p *page) (err error) {
	p.dir = job.Dir.Sibling()
	job.Dir = p.dir
	index := s.file.Slice(g.offset, g.size)
	if g.heldBytes(&job) > 0 {
		index, err = index.InMemory()
	}
	if err != nil {
		return err
	}
	letters, err := open(ctx, &job, index)
	if err == nil {
		p.Reference = align.NewReference(letters, job.PageSize)
	}
	return err
}

type worker struct {
	set    *Set
	kernel *align.Kernel
	load   func(*Genome, *page) error
	visit  func(Pair) error
}

// Load reads the letters of a genome.
func (w *worker) Load(side engine.Side, number int, p *page) error {
	if w.set.Reference != nil && side == engine.A {
		p.number = -1
		return w.load(w.set.Reference, p)
	}
	p.number = number
	return w.load(&w.set.Genomes[number], p)
}

// Join passes on two genomes. Their content decides which is the target, so the result does not depend on their order.
func (w *worker) Join(_ context.Context, target, query *page) error {
	if all := w.set.Genomes; target.number >= 0 && all[target.number].Compare(all[query.number].Content) < 0 {
		target, query = query, target
	}
	return w.visit(Pair{target.number, query.number, query.Target, target.Reference, query.Reference, w.kernel})
}

// AlignedLetters counts the letters of each side that the lines align, without long gaps and columns with an unknown letter.
func AlignedLetters(lines []align.Line) (target, query int64) {
	for _, l := range lines {
		t, q := l.Sides()
		target += int64(max(t-l.LongDeleted-l.Unknown, 0))
		query += int64(max(q-l.LongInserted-l.Unknown, 0))
	}
	return target, query
}

// Share returns so many of the known letters as a percentage. It is rounded down to four decimals, so that 100 means all.
func (c Content) Share(letters int64) float64 {
	return float64(min(letters, c.Known)*1e6/max(c.Known, 1)) / 1e4
}
