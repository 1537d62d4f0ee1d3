package spatial

import (
	"context"
	"iter"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/mrindex"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// A RowMarker passes to mark each column of a row, once.
type RowMarker func(row int, mark func(col int))

// InStripes predicts a matrix row by row, and joins the rows so far whenever they fill the memory that a matrix may have.
func InStripes(
	ctx context.Context, job *engine.Job, shape engine.Shape, markRow RowMarker, join func(*predmatrix.Matrix) error,
) error {
	next, stop := iter.Pull(predmatrix.Stripes(shape.NewBuilder, job.MaxEntries(), func(row int, mark func(int)) {
		if ctx.Err() == nil {
			markRow(row, mark)
		}
	}))
	defer stop()
	var marked, clusters int
	for {
		var stripe *predmatrix.Matrix
		err := job.Stage("predict", func() error {
			stripe, _ = next()
			return context.Cause(ctx)
		})
		if err != nil {
			return err
		}
		if stripe == nil {
			break
		}
		if err := join(stripe); err != nil {
			return err
		}
		marked, clusters = marked+job.Stats.Marked, clusters+job.Stats.Clusters
	}
	job.Stats.Marked, job.Stats.Clusters = marked, clusters
	return nil
}

// oversized returns the rows of the matrix of two files if it has too many entries to be held whole, and else nil.
func (p *Problem) oversized(files [2]*File, shape engine.Shape) RowMarker {
	room := p.Job.MaxEntries()
	if int64(shape.Rows)*int64(shape.Cols) <= room {
		return nil
	}
	tree := files[engine.B].Tree()
	markRow := func(row int, mark func(int)) {
		own := files[engine.A].Pages[row].Box
		for col := range tree.Search(func(n mrindex.Node, _ int) bool { return p.Near(own, tree.Box(n)) }) {
			if !shape.Self || row <= col {
				mark(col)
			}
		}
	}
	for row := range shape.Rows {
		markRow(row, func(int) { room-- })
		if room < 0 {
			return markRow
		}
	}
	return nil
}
