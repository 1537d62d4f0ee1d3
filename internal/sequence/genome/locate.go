package genome

import (
	"cmp"
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/sequence"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/gapped"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/sequence/variant"
)

// Spans returns the two sides of a box as spans of the inputs' records, which are those of a column beside it.
func (c *Comparison) Spans(b gapped.Box, beside gapped.Block) (target, query sequence.Span) {
	locate := func(in *collection.Collection, s span, position int) sequence.Span {
		record, offset := in.Locate(int64(position))
		return sequence.Span{In: in, Record: record, Start: offset + int64(s.lo-position), End: offset + int64(s.hi-position)}
	}
	return locate(c.Target, targetOf(b), beside.T), locate(c.Query, queryOf(b), max(beside.Q, -1-beside.Q))
}

// First is the line's first column.
func (l *Line) First() gapped.Block { return gapped.Block{T: l.T0, Q: l.Q0, Len: 1} }

// Cigars returns the columns of the first few lines as text, with = and X or with M for both.
// They are one at least, and no more than a few megabytes of text.
func (c *Comparison) Cigars(ctx context.Context, lines []Line, eqx bool) ([]string, error) {
	const mostChanges = 1 << 18
	n := 1
	for changes := lines[0].Unequal + lines[0].Gaps; n < len(lines) && changes < mostChanges; n++ {
		changes += lines[n].Unequal + lines[n].Gaps + 1
	}
	cigars := make([]string, n)
	return cigars, parallel.For(ctx, c.job.Threads, n, func(thread, i int) (err error) {
		cigars[i], err = c.workers[thread].cigar(&lines[i], eqx)
		return err
	})
}

func (w *worker) cigar(l *Line, eqx bool) (string, error) {
	path, err := w.Path(l)
	letters := w.aligner.Pair
	var text pairwise.CigarText
	for i, b := range path {
		if i > 0 {
			deleted, inserted := gapped.Between(path[i-1], b).Sides()
			text.Add('D', deleted)
			text.Add('I', inserted)
		}
		if !eqx {
			text.Add('M', b.Len)
			continue
		}
		done := 0
		letters.Mismatches(b, func(column int) {
			text.Add('=', column-done)
			text.Add('X', 1)
			done = column + 1
		})
		text.Add('=', b.Len-done)
	}
	return text.String(), cmp.Or(err, letters.Err())
}

// Changes passes those of one-to-one lines to visit, by their place on the target, with its record. A change's
// position counts in that record. The letters are the true ones, even under a mask.
func (c *Comparison) Changes(ctx context.Context, lines []Line, visit func(collection.Record, *variant.Change) error) error {
	letters := gapped.NewPair(c.Target.Unmasked(), c.Query.Unmasked())
	for _, l := range slices.SortedFunc(slices.Values(lines), func(a, b Line) int { return cmp.Compare(a.T0, b.T0) }) {
		path, err := c.Path(&l)
		if err := cmp.Or(err, context.Cause(ctx)); err != nil {
			return err
		}
		target, query := c.Spans(l.Box, l.First())
		inInput := func(s sequence.Span) span { return span{int(s.Record.Start + s.Start), int(s.Record.Start + s.End)} }
		moved := boxOf(inInput(target), inInput(query), l.Reverse())
		for i := range path {
			path[i].T += moved.T0 - l.T0
			path[i].Q += moved.Q0 - l.Q0
		}
		err = variant.Changes(letters, letters.Normalise(path, true), func(change *variant.Change) error {
			change.T -= int(target.Record.Start)
			return visit(target.Record, change)
		})
		if err := cmp.Or(err, letters.Err()); err != nil {
			return err
		}
	}
	return nil
}
