// Package sequence is the kind of data for DNA and protein: pairs of windows
// within an edit distance, and the regions that they form.
//
// The records of an input are laid end to end, one spacer letter between
// neighbours, and a position is an offset in that whole. Windows of different
// records are thus more than a window apart, and never link into one region.
package sequence

import (
	"context"
	"io"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/packed"
	"github.com/seqjoin/seqjoin/internal/parallel"
	"github.com/seqjoin/seqjoin/internal/spill"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// Params say what a pair is, and how to look for one. They must be valid.
type Params struct {
	Alphabet      packed.Alphabet
	Window, Edits int
	// Exclude is the greatest difference of starts that a self-join leaves out.
	Exclude     int
	BothStrands bool
	MaskLower   bool
	// ByFrequency chooses the frequency predictor over the seed predictor.
	ByFrequency bool
}

// An Input is FASTA or FASTQ data, and the name that errors call it by.
type Input struct {
	Name string
	Data io.Reader
}

// A Joiner is one join of sequences, with its inputs read.
type Joiner struct {
	Params
	job    *engine.Job
	self   bool
	sides  [2]*collection // the target and the query, which are one in a self-join
	layout layout
	scheme scheme
	// shared holds each page's seeds if the seed predictor has run.
	shared *sharedSeeds
}

// Read packs one input, for a self-join, or a target and a query.
func Read(ctx context.Context, job *engine.Job, params Params, inputs []Input) (*Joiner, error) {
	j := &Joiner{Params: params, job: job, self: len(inputs) == 1}
	err := job.Stage("read", func() error {
		return parallel.For(ctx, job.Threads, len(inputs), func(_, i int) (err error) {
			j.sides[i], err = readCollection(ctx, job, params, inputs[i])
			return err
		})
	})
	if err != nil {
		return nil, err
	}
	for i, input := range inputs {
		j.sides[i].warn(job, params, input.Name)
	}
	if j.self {
		j.sides[engine.B] = j.sides[engine.A]
	}
	longest := max(j.sides[engine.A].letters, j.sides[engine.B].letters)
	j.layout = newLayout(params, job.PageSize, longest)
	j.scheme = newScheme(params, longest)
	return j, nil
}

// run takes the pages through the pipeline, and returns what the kernels found.
func (j *Joiner) run(ctx context.Context, order func(a, b run) int, measure bool) (*spill.Sorter[run], error) {
	var matrix *predmatrix.Matrix
	err := j.job.Stage("predict", func() (err error) {
		if j.ByFrequency {
			matrix, err = j.predictByFrequency(ctx)
		} else {
			matrix, err = j.predictBySeeds(ctx)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	found := spill.NewSorter(j.job.Dir, j.job.Threads, j.job.Budget(), order)
	return found, engine.Join(ctx, j.job, matrix, engine.Kind[*page]{
		FrameBytes: j.frameBytes(),
		NewFrame:   func() *page { return new(page) },
		NewWorker:  func(thread int) engine.Worker[*page] { return newKernel(j, found.Writer(thread), measure) },
	})
}

func (j *Joiner) shape() engine.Shape {
	return engine.Shape{Rows: j.pages(engine.A), Cols: j.pages(engine.B), Self: j.self}
}
