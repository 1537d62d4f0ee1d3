package spatial

import (
	"context"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/schedule"
	"github.com/seqjoin/seqjoin/internal/vectors"
	"github.com/seqjoin/seqjoin/mrindex"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// A Page is a frame of the buffer.
type Page struct {
	Side    engine.Side
	Records []float64
	// Prepared belongs to the kind. It stays with the frame, so that its memory can be reused.
	Prepared Prepared
}

// Prepare readies the page's records for the kernel, as those of the given side.
func (p *Page) Prepare(side engine.Side) error {
	p.Side = side
	return p.Prepared.Prepare(side, p.Records)
}

// Prepared is what a kind derives from a page's records for its kernel.
type Prepared interface {
	// Prepare replaces what was derived before.
	Prepare(side engine.Side, records []float64) error
}

// A Kernel finds and collects the results between a page of A and a page of B, on one thread.
// The pages may hold any of their inputs' records, in any order.
type Kernel interface {
	Join(ctx context.Context, a, b *Page) error
}

// A Pairing says how the pages that a kernel is given relate to a self-join.
type Pairing int

// The pairings.
const (
	// Distinct inputs: every pair counts as it comes.
	Distinct Pairing = iota
	// Once: a self-join in which two records meet once, in either order.
	// If both pages are one frame, each pair in it counts once.
	Once
	// Twice: a self-join that a method treats as two inputs. Only pairs whose first row is the lower count.
	Twice
)

// A Problem is a join as every method sees it.
type Problem struct {
	Job *engine.Job
	// Heaps hold the records in the order of the inputs, in one Format. They are one file in a self-join.
	Heaps [2]*File
	// No result has boxes more than Reach apart under Norm. The kind has allowed for all rounding in it.
	Norm  simd.Norm
	Reach float64
	// FrameBytes is the memory of a full page, prepared.
	FrameBytes  int64
	NewPrepared func() Prepared
	// NewKernel is called for threads below Job.Threads. A method may call it again once the earlier kernels are idle.
	NewKernel func(thread int, pairing Pairing) Kernel
}

// Self reports whether p is a self-join.
func (p *Problem) Self() bool { return p.Heaps[engine.A] == p.Heaps[engine.B] }

// AsTwoInputs returns the pairing for a method that makes no use of a self-join's symmetry.
func (p *Problem) AsTwoInputs() Pairing {
	if p.Self() {
		return Twice
	}
	return Distinct
}

// Near reports whether two boxes can hold a result. It never turns false as they grow.
func (p *Problem) Near(a, b mrindex.Box) bool {
	return vectors.BoxDistance(p.Norm, a, b, len(a.Lo)) <= p.Reach
}

// Buffer returns the number of pages that may be held at once.
func (p *Problem) Buffer() int { return p.Job.Frames(p.FrameBytes) }

// NewFrame returns an empty frame.
func (p *Problem) NewFrame() *Page { return &Page{Prepared: p.NewPrepared()} }

// Indexes returns both sides sorted under packed R-trees, which are one in a self-join.
func (p *Problem) Indexes(ctx context.Context) (files [2]*File, err error) {
	err = p.Job.Stage("index", func() error {
		files[engine.A], err = Index(ctx, p.Job, p.Heaps[engine.A])
		files[engine.B] = files[engine.A]
		if err == nil && !p.Self() {
			files[engine.B], err = Index(ctx, p.Job, p.Heaps[engine.B])
		}
		return err
	})
	return files, err
}

// ShapeOf returns the shape of the matrix of two files.
func ShapeOf(files [2]*File, self bool) engine.Shape {
	return engine.Shape{Rows: len(files[engine.A].Pages), Cols: len(files[engine.B].Pages), Self: self}
}

// Predict sweeps the trees of two files into a matrix. With self set they must be one file, and only half is marked.
func (p *Problem) Predict(files [2]*File, self bool) *predmatrix.Matrix {
	builder := ShapeOf(files, self).NewBuilder()
	rows := files[engine.A].Tree()
	cols := rows
	if !self {
		cols = files[engine.B].Tree()
	}
	builder.Sweep(rows, cols, p.Reach, p.Near)
	return builder.Matrix()
}

// Scheduled is the default method: packed R-trees, the plane sweep, and the job's plan.
func Scheduled(ctx context.Context, p *Problem) error {
	files, err := p.Indexes(ctx)
	if err != nil {
		return err
	}
	p.Job.Stats.Predictor.Add("rtree")
	shape := ShapeOf(files, p.Self())
	var matrix *predmatrix.Matrix
	var markRow RowMarker
	_ = p.Job.Stage("predict", func() error {
		markRow = p.oversized(files, shape)
		if markRow == nil {
			matrix = p.Predict(files, p.Self())
		}
		return nil
	})
	join := func(matrix *predmatrix.Matrix) error { return p.Join(ctx, files, matrix, nil) }
	if markRow != nil {
		return InStripes(ctx, p.Job, shape, markRow, join)
	}
	return join(matrix)
}

// Join joins the marked pages of two files through the engine's buffer: along the
// given route if there is one, and else by the job's plan.
func (p *Problem) Join(ctx context.Context, files [2]*File, matrix *predmatrix.Matrix, route *schedule.Route) error {
	pairing := p.AsTwoInputs()
	if matrix.Self() {
		pairing = Once
	}
	return engine.Join(ctx, p.Job, matrix, engine.PageJoin[*Page]{
		FrameBytes: p.FrameBytes,
		Route:      route,
		NewFrame:   p.NewFrame,
		NewWorker:  func(thread int) engine.Worker[*Page] { return worker{p.NewKernel(thread, pairing), files} },
	})
}

type worker struct {
	Kernel
	files [2]*File
}

// Load reads and prepares a page.
func (w worker) Load(side engine.Side, index int, page *Page) error {
	if err := w.files[side].Load(index, page); err != nil {
		return err
	}
	return page.Prepare(side)
}
