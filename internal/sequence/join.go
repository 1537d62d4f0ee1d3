package sequence

import (
	"context"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// Params say what a pair is, and how to look for one. They must be valid.
type Params struct {
	Alphabet      packed.Alphabet
	Window, Edits int
	// Exclude is the greatest difference of starts that a self-join leaves out.
	Exclude     int
	BothStrands bool
	// ByFrequency chooses the frequency predictor over the seed predictor.
	ByFrequency bool
	// Seeds overrules the choice that the data would make. All shards must agree in it.
	Seeds Seeds
	// Circular says that the collections were read as circles.
	Circular bool
	// MinLength is the least length of both spans of a region.
	MinLength int64
	// Trim cuts each region to the best-scoring part of its alignment.
	Trim bool
	// Letters asks for Region.Letters.
	Letters bool
}

// A Joiner is one join of sequences, with its inputs read.
type Joiner struct {
	Params
	job     *engine.Job
	self    bool
	sides   [2]*collection.Collection // the target and the query, which are one in a self-join
	letters [2]*packed.File           // of the sides, for aligning regions
	// The seeding and its pages are chosen when the kernels are to run.
	seeding seeding
	layout  layout
}

// New returns the join of a target and a query, or of one collection with itself. They were read for the window of params.
func New(job *engine.Job, params Params, sides ...*collection.Collection) *Joiner {
	target, query := sides[0], sides[len(sides)-1]
	return &Joiner{
		Params: params, job: job, self: len(sides) == 1,
		sides: [2]*collection.Collection{target, query}, letters: [2]*packed.File{target.File, query.File},
	}
}

// collect returns the pairs of the whole join. Spans that come from different shards may overlap.
func (j *Joiner) collect(ctx context.Context, order func(a, b pairSpan) int, measure bool) (*spill.Sorter[pairSpan], error) {
	return engine.Collect(ctx, j.job, engine.Findings[pairSpan]{
		Order: order,
		Find:  func(found *spill.Sorter[pairSpan]) error { return j.find(ctx, found, measure) },
		Valid: func(r pairSpan) bool {
			return r.distance >= 0 && int(r.distance) <= j.Edits && (j.BothStrands || !r.reverse) &&
				j.sides[engine.A].Holds(r.first, r.last) && j.sides[engine.B].Holds(r.queries().lo, r.queries().hi)
		},
	})
}

// find takes the pages through the pipeline.
func (j *Joiner) find(ctx context.Context, found *spill.Sorter[pairSpan], measure bool) error {
	matrix, err := engine.InStage(j.job, "predict", func() (*predmatrix.Matrix, error) { return j.predict(ctx, measure) })
	if err != nil {
		return err
	}
	return j.joinPages(ctx, matrix, found, measure)
}

func (j *Joiner) joinPages(ctx context.Context, matrix *predmatrix.Matrix, found *spill.Sorter[pairSpan], measure bool) error {
	return engine.Join(ctx, j.job, matrix, engine.PageJoin[*page]{
		FrameBytes: j.frameBytes(),
		NewFrame:   func() *page { return new(page) },
		NewWorker:  func(thread int) engine.Worker[*page] { return newKernel(j, found.Writer(thread), measure) },
	})
}

func (j *Joiner) predict(ctx context.Context, listsPairs bool) (*predmatrix.Matrix, error) {
	work, err := j.chooseSeeding()
	if err != nil {
		return nil, err
	}
	j.layout = j.newLayout()
	work, err = j.seeding.forecast(ctx, work)
	if err != nil {
		return nil, err
	}
	j.warnOf(work, listsPairs)
	if err := j.seeding.prepare(ctx); err != nil {
		return nil, err
	}
	if j.ByFrequency && j.layout.steps[engine.A] == j.layout.steps[engine.B] {
		return j.predictByFrequency(ctx)
	}
	return j.seeding.predict(ctx)
}

func (j *Joiner) shape() engine.Shape {
	return engine.Shape{Rows: j.pages(engine.A), Cols: j.pages(engine.B), Self: j.sharesPages()}
}
