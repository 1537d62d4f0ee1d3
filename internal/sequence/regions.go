package sequence

import (
	"cmp"
	"context"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/sequence/wavefront"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

const (
	// alignedTogether is how many regions the threads share at a time, and linkedTogether how many chains the linker
	// gets at a time.
	alignedTogether = 2048
	linkedTogether  = 8192
	tasksPerThread  = 32
	// Reading bytesPerCall bytes takes about as long as a system call.
	bytesPerCall = 1 << 10
)

// A Span is a stretch of a record's forward strand.
type Span struct {
	In         *collection.Collection
	Record     collection.Record
	Start, End int64
}

// A Region is a connected group of pairs, aligned.
type Region struct {
	Target, Query  Span
	Reverse        bool
	Equal, Columns int64
	Cigar, Letters string
}

func inOutputOrder(a, b bounds) int {
	if a.query.lo != b.query.lo {
		return cmp.Compare(a.query.lo, b.query.lo)
	}
	return cmp.Or(
		cmp.Compare(a.target.lo, b.target.lo), cmp.Compare(bit(a.reverse), bit(b.reverse)),
		cmp.Compare(a.query.hi, b.query.hi), cmp.Compare(a.target.hi, b.target.hi), cmp.Compare(a.diagonals.lo, b.diagonals.lo),
	)
}

// Regions passes each region to visit, in the order of the output, and stops at the first error.
func (j *Joiner) Regions(ctx context.Context, style pairwise.CigarStyle, visit func(Region) error) error {
	chains, err := j.collect(ctx, byDiagonal, false)
	if err != nil {
		return err
	}
	regions, count := spill.NewSorter(j.job.Dir, 1, j.job.Budget(), inOutputOrder), int64(0)
	keep := func(b bounds) {
		regions.Writer(0).Add(b)
		count++
	}
	err = j.job.Stage("merge", func() error {
		if !j.Circular {
			return j.link(ctx, chains, keep)
		}
		cutter := newOriginCutter(j, keep)
		if err := j.link(ctx, chains, cutter.add); err != nil {
			return err
		}
		return cutter.finish(ctx)
	})
	if err != nil {
		return err
	}
	return j.job.Stage("write", func() error {
		if err := j.holdLetters(count); err != nil {
			return err
		}
		ordered := regions.Drain
		if j.Trim {
			ordered = func(ctx context.Context, visit func(bounds) error) error { return j.drainTrimmed(ctx, regions, visit) }
		}
		return parallel.Ahead(j.job.Threads, 1, j.aligned(ordered, style))(ctx, func(batch []Region) (err error) {
			for i := 0; err == nil && i < len(batch); i++ {
				err = visit(batch[i])
			}
			return err
		})
	})
}

// holdLetters reads the sides whole, if they fit and that costs less than reading each of so many regions.
func (j *Joiner) holdLetters(regions int64) (err error) {
	for side, file := range j.letters {
		if side > 0 && j.self {
			j.letters[side] = j.letters[engine.A]
		} else if file.Codes.Size() <= min(j.job.Budget()/4, regions*bytesPerCall) {
			held := *file
			held.Codes, err = file.Codes.InMemory()
			if err != nil {
				return err
			}
			j.letters[side] = &held
		}
	}
	return nil
}

// link emits the regions that the chains form, if they are long enough.
func (j *Joiner) link(ctx context.Context, chains *spill.Sorter[pairSpan], emit func(bounds)) error {
	l := linker{window: int64(j.Window), edits: int64(j.Edits), emit: func(b bounds) {
		if j.longEnough(b) {
			emit(b)
		}
	}}
	defer l.finish()
	return parallel.Ahead(j.job.Threads, linkedTogether, chains.Drain)(ctx, func(r pairSpan) error {
		if !j.excludes(r) {
			l.add(r)
		}
		return nil
	})
}

func (j *Joiner) longEnough(b bounds) bool {
	return min(b.target.hi-b.target.lo, b.query.hi-b.query.lo)+int64(j.Window) >= j.MinLength
}

// aligned aligns regions on all threads, and passes them on in order, some at a time.
func (j *Joiner) aligned(ordered parallel.Stream[bounds], style pairwise.CigarStyle) parallel.Stream[[]Region] {
	return func(ctx context.Context, visit func([]Region) error) error {
		batch := alignBatch{Joiner: j, style: style, visit: visit, aligners: make([]wavefront.Aligner, j.job.Threads)}
		if err := ordered(ctx, func(b bounds) error { return batch.add(ctx, b) }); err != nil {
			return err
		}
		return batch.flush(ctx)
	}
}

type alignBatch struct {
	*Joiner
	style    pairwise.CigarStyle
	visit    func([]Region) error
	aligners []wavefront.Aligner
	waiting  []bounds
	size     int64 // the letters of those waiting, whose CIGARs take less than a byte for each
}

func (a *alignBatch) add(ctx context.Context, b bounds) error {
	a.size += a.lettersOf(b)
	a.waiting = append(a.waiting, b)
	if len(a.waiting) < alignedTogether && a.size < a.job.Budget()/3 { // two more batches may wait to be written
		return nil
	}
	return a.flush(ctx)
}

func (a *alignBatch) flush(ctx context.Context) error {
	tasks, regions := a.tasks(), make([]Region, len(a.waiting))
	err := parallel.For(ctx, a.job.Threads, len(tasks), func(thread, task int) (err error) {
		for i := tasks[task].first; i <= tasks[task].last && err == nil; i++ {
			regions[i], err = a.align(ctx, &a.aligners[thread], a.waiting[i])
		}
		return err
	})
	if err != nil {
		return err
	}
	a.waiting, a.size = a.waiting[:0], 0
	return a.visit(regions)
}

// tasks cuts the waiting regions into a few spans for each thread. The longest go first, so that the threads finish together.
func (a *alignBatch) tasks() []span {
	var long, short []span
	first, size, fair := 0, int64(0), a.size/int64(tasksPerThread*a.job.Threads)
	for i, b := range a.waiting {
		size += a.lettersOf(b)
		switch {
		case size > 2*fair:
			long = append(long, span{first, i})
		case size > fair || i == len(a.waiting)-1:
			short = append(short, span{first, i})
		default:
			continue
		}
		first, size = i+1, 0
	}
	return append(long, short...)
}

func (j *Joiner) lettersOf(b bounds) int64 { return b.target.hi - b.target.lo + int64(j.Window) }

func (a *alignBatch) align(ctx context.Context, aligner *wavefront.Aligner, b bounds) (Region, error) {
	aligned, b, err := a.lineOf(ctx, aligner, b)
	if err != nil {
		return Region{}, err
	}
	cigar, equal, columns := aligned.Describe(a.style)
	region := Region{Reverse: b.reverse, Cigar: cigar, Equal: int64(equal), Columns: int64(columns)}
	region.Target, region.Query = a.spans(b)
	if a.Letters {
		region.Letters, err = a.sides[engine.B].Text(b.query.lo, b.query.hi+int64(a.Window), b.reverse)
	}
	return region, cmp.Or(err, aligner.Err())
}

func (j *Joiner) alignment(ctx context.Context, aligner *wavefront.Aligner, b bounds) (pairwise.Alignment, error) {
	w, target, query := int64(j.Window), j.letters[engine.A], j.letters[engine.B]
	// Between two linked pairs lie at most the edits of both, and a change of diagonal.
	patience := 3*j.Edits + 16 + int(min(b.diagonals.hi-b.diagonals.lo, 1<<20))
	return aligner.Align(ctx,
		wavefront.Span{File: target, Start: b.target.lo, End: b.target.hi + w},
		wavefront.Span{File: query, Start: b.query.lo, End: b.query.hi + w, Mirrored: b.reverse}, patience)
}

func (j *Joiner) spans(b bounds) (target, query Span) {
	return spanOf(j.sides[engine.A], b.target, int64(j.Window)), spanOf(j.sides[engine.B], b.query, int64(j.Window))
}

func spanOf(c *collection.Collection, starts interval, window int64) Span {
	record, start := c.Locate(starts.lo)
	return Span{In: c, Record: record, Start: start, End: start + starts.hi - starts.lo + window}
}
