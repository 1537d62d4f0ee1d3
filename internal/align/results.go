package align

import (
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/align/split"
	"github.com/seqjoin/seqjoin/internal/align/variant"
	"github.com/seqjoin/seqjoin/internal/sequence"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

// minSureLetters equal letters, in a line and those in order with it, let its variants pass. Shorter
// contigs are mostly repeats or errors of the assembler.
const minSureLetters = 500

// SpanIn returns an interval of an input as a span of one of its records. An empty interval may stand at the record's end.
func SpanIn(in *collection.Collection, i pairwise.Interval) sequence.Span {
	inside := i.Lo
	if _, ok := recordAt(in, inside); !ok {
		inside--
	}
	record, offset := in.Locate(int64(inside))
	return sequence.Span{In: in, Record: record, Start: offset + int64(i.Lo-inside), End: offset + int64(i.Hi-inside)}
}

// Cigars returns the columns of the first few lines as text, with = and X or with M for both.
// They are one at least, and no more than a few megabytes of text.
func (c *Comparison) Cigars(ctx context.Context, lines []Line, eqx bool) ([]string, error) {
	const maxChanges = 1 << 18
	n := 1
	for changes := lines[0].Unequal + lines[0].Gaps; n < len(lines) && changes < maxChanges; n++ {
		changes += lines[n].Unequal + lines[n].Gaps + 1
	}
	cigars := make([]string, n)
	return cigars, c.forEach(ctx, n, func(w *worker, i int) (err error) {
		cigars[i], err = w.cigar(&lines[i], eqx)
		return err
	})
}

func (w *worker) cigar(l *Line, eqx bool) (string, error) {
	path, err := w.paths.Get(l.Ref)
	var text pairwise.CigarText
	for i, b := range path {
		if i > 0 {
			deleted, inserted := pairwise.Between(path[i-1], b).Sides()
			text.Add('D', deleted)
			text.Add('I', inserted)
		}
		if !eqx {
			text.Add('M', b.Len)
			continue
		}
		done := 0
		w.aligner.Mismatches(b, func(column int) {
			text.Add('=', column-done)
			text.Add('X', 1)
			done = column + 1
		})
		text.Add('=', b.Len-done)
	}
	return text.String(), err
}

// Caller returns the one-to-one lines that the parameters keep, and what reads the variants off them.
// The Caller serves until the comparison is asked for anything else.
func (c *Comparison) Caller(ctx context.Context) (kept []Line, caller *variant.Caller, err error) {
	if err := c.chooseOneToOne(ctx); err != nil {
		return nil, nil, err
	}
	caller = &variant.Caller{Letters: &c.workerOn(0).aligner.Pair, Paths: c.paths, Circular: c.Circular}
	kept, caller.Lines = c.oneToOne.lines, make([]variant.Line, 0, len(c.oneToOne.lines))
	if slices.ContainsFunc(kept, c.isLeftOut) {
		kept = slices.DeleteFunc(slices.Clone(kept), c.isLeftOut)
	}
	for _, l := range c.oneToOne.lines {
		caller.Lines = append(caller.Lines, variant.Line{
			Ref: l.Ref, Frame: c.frame(l.Box), Filter: c.filterOf(&l), Hidden: c.isLeftOut(l),
			HasLongGap: l.LongDeleted+l.LongInserted >= gapped.LongGap,
		})
	}
	for _, s := range c.oneToOne.lost {
		caller.Copies = append(caller.Copies, variant.Copy{
			Ref: s.Ref, Frame: c.frame(s.Box), IsDivergent: c.isDivergent(s.differences, s.equal),
		})
	}
	return kept, caller, nil
}

func (c *Comparison) filterOf(l *Line) (filter variant.Filter) {
	if l.MapQ < minSureMapQ {
		filter |= variant.Rival
	}
	// A gene that is given alone is short, but it is all that there is.
	if 2*int64(l.group.groupEqual) < min(2*minSureLetters, c.Target.Held, c.Query.Held) {
		filter |= variant.Short
	}
	if c.isForeign(l.group) {
		filter |= variant.Divergent
	}
	return filter
}

// CoversTwice reports whether the query covers much of the target twice or more, as two haplotypes or several strains do.
// No duplication within one genome covers a third of it.
func (c *Comparison) CoversTwice() bool {
	return 3*sharedOnTarget(c.chosen).Len() > max(heldOf(c.chosen, split.Target).Len(), int(c.Target.Held)/2)
}
