package shapes

import (
	"cmp"
	"context"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/internal/spatial/geometry"
	"github.com/seqjoin/seqjoin/internal/spatial/methods"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/vectors"
)

const (
	// defaultPageBytes is small enough to make pairs of pages for all threads.
	defaultPageBytes = 96 << 10
	// The buffer holds at least minFrames pages, however large some shapes are.
	minFrames      = 8
	maxPageRecords = vectors.MaxPagePoints
)

// A rowFilter chooses the rows of a layer that take part. Nil chooses all.
type rowFilter func(row int64) bool

// A step is a join of two layers, which are one in a self-join.
type step struct {
	job *engine.Job
	test
	method methods.Method
	layers [2]*layer
	// The heaps of the part are those of the layers or, in a shard, some of their records.
	spatial.Part
	only rowFilter // of B
	// found returns what to collect for a match. It is called concurrently.
	found func(a, b int64, distance float64) rows
	out   *spill.Sorter[rows]
}

// otherSource returns the records of B, or nil if they are those of A.
func (s step) otherSource() spatial.Source {
	if s.Heaps[engine.A] == s.Heaps[engine.B] {
		return nil
	}
	return s.Heaps[engine.B].Source()
}

// pages returns the format of the step's pages, and the memory of a mean one.
func (s step) pages() (format spatial.Format, frameBytes int64) {
	a, b := s.layers[engine.A], s.layers[engine.B]
	totalBytes := a.outlines.frameBytes + b.outlines.frameBytes
	meanBytes := max(totalBytes/max(a.heap.Records()+b.heap.Records(), 1), 1)
	pageBytes := int64(s.job.PageSize)
	if pageBytes == 0 {
		pageBytes = min(defaultPageBytes, s.job.Budget()/16)
	}
	format = a.heap.Format
	format.PageRecords = int(min(max(pageBytes/meanBytes, 2), maxPageRecords))
	return format, meanBytes * int64(format.PageRecords)
}

func (s step) run(ctx context.Context) error {
	problem, err := s.newProblem(ctx)
	if problem == nil {
		return err
	}
	return s.method.Join(ctx, problem)
}

func (s step) newFigureCache() figureCache {
	return figureCache{room: s.job.Budget() / 2 / int64(s.job.Threads), figures: map[heavyShape]*geometry.Figure{}}
}

// newProblem returns nil if a side has no shapes, or if there is an error.
func (s step) newProblem(ctx context.Context) (*spatial.Problem, error) {
	a, b := s.layers[engine.A], s.layers[engine.B]
	totalBytes := a.outlines.frameBytes + b.outlines.frameBytes
	format, frameBytes := s.pages()
	room := totalBytes
	problem := &spatial.Problem{
		Job: s.job, Norm: simd.LInf, Reach: s.rule.Reach(),
		FrameBytes: frameBytes,
		NewPrepared: func() spatial.Prepared {
			return &page{format: format, room: room, sources: [2]*outlines{&a.outlines, &b.outlines}}
		},
		NewKernel: func(thread int, pairing spatial.Pairing) spatial.Kernel {
			if s.Across {
				pairing = spatial.Once
			}
			return &kernel{
				test: s.test, reach: s.rule.Reach(), pairing: pairing, found: s.found,
				out: s.out.Writer(thread), cache: s.newFigureCache(),
			}
		},
	}
	for side, only := range [...]rowFilter{engine.B: s.only} {
		if side > 0 && s.Heaps[engine.A] == s.Heaps[engine.B] && only == nil {
			problem.Heaps[engine.B] = problem.Heaps[engine.A]
			break
		}
		heap, heaviest, err := s.repage(ctx, s.Heaps[side], format, only)
		if err != nil || len(heap.Pages) == 0 {
			return nil, err
		}
		// Shapes differ in size. Unless all fit, the buffer is counted in heavy pages, and no page may hold more.
		problem.Heaps[side] = heap
		if totalBytes > s.job.Budget() {
			problem.FrameBytes = max(problem.FrameBytes, min(heaviest+heaviest/2, s.job.Budget()/minFrames))
			room = problem.FrameBytes
		}
	}
	return problem, nil
}

// repage copies the chosen records to pages of format, whose size could not be known while reading.
// It also returns the memory of the heaviest page, prepared.
func (s step) repage(
	ctx context.Context, from *spatial.File, format spatial.Format, only rowFilter,
) (*spatial.File, int64, error) {
	to, err := spatial.NewFile(s.job.Dir, format)
	if err != nil {
		return nil, 0, err
	}
	var weight, heaviest int64
	appender := to.Appender(1, nil)
	err = from.Each(ctx, func(record []float64) error {
		if only != nil && !only(format.RowOf(record)) {
			return nil
		}
		pages := len(to.Pages)
		weight += placeOf(format.ExtraOf(record)).frameBytes()
		heaviest = max(heaviest, weight)
		err := appender.Add(record...)
		if len(to.Pages) > pages {
			weight = 0
		}
		return err
	})
	return to, heaviest, cmp.Or(err, appender.Flush())
}
