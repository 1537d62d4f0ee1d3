package seqjoin

import (
	"cmp"
	"context"
	"fmt"
	"iter"

	"github.com/seqjoin/seqjoin/internal/align"
	"github.com/seqjoin/seqjoin/internal/engine"
)

// An Alignment is a long match of two spans, which begins and ends with equal letters.
// One indel is one operation, as far left on the target as it goes.
type Alignment struct {
	// QueryInput says which query it is of, from 0.
	QueryInput    int
	Target, Query Span
	// Reverse is set if the query's reverse complement matches.
	Reverse bool
	// Secondary is set for another copy, under Keep "all".
	Secondary bool
	// Matches counts the equal columns, and Columns all of them.
	Matches, Columns int64
	// LongDeleted and LongInserted count the columns that lie in gaps of 50 letters or more.
	LongDeleted, LongInserted int64
	// Unknown counts those that hold a letter which matches nothing, such as N, and those of the shorter gaps
	// beside one. The identity is Matches over the columns that are neither unknown nor in a long gap.
	Unknown int64
	// Score is 4 for each equal column, less 3 for a transition, 6 for a transversion, 2 for
	// a letter that matches nothing, and the lesser of 12+3n and 36+n for a gap of n letters.
	Score int64
	// Support counts its equal letters, and Rival about how many the best other place of its query span has.
	Support, Rival int64
	// MappingQuality goes from 0, where another place is as good, to 60.
	// Of the alignments with a quality of Q, about one in 10^(Q/10) is in the wrong place.
	MappingQuality int
	// Cigar walks the target forwards. It is empty unless asked for.
	Cigar string
	// Readers is nil unless asked for.
	Readers *SpanReaders
}

// Align compares genomes, from identical to about 70% identity. The first input is the target, and each
// other is a query, aligned on its own. A lone input is aligned with itself, and yields each duplication once.
// The alignments are sorted by query input, and then as those of [DNA] are.
//
// Unlike the joins, Align chooses among places by a heuristic. It is complete only down to
// its floor: see [AlignOptions].
func Align(ctx context.Context, options AlignOptions, inputs ...Input) iter.Seq2[Alignment, error] {
	c := options.Reading.call("align", "dna", options.Options, options)
	return join(ctx, c, inputs, func(ctx context.Context, job *engine.Job, inputs []Input, emit func(Alignment) error) error {
		params, err := options.params(inputs)
		if err != nil {
			return err
		}
		sides, err := options.Reading.read(ctx, job, inputs, options.sides())
		if err != nil {
			return err
		}
		for i, side := range sides {
			if side.Letters > align.MaxLetters {
				return fmt.Errorf("%s has over %d letters, which is too many to align; give a range",
					inputs[i].label(), align.MaxLetters)
			}
			if side.Long == 0 {
				job.Warn(inputs[i].label() + " holds no letters to align")
			}
		}
		return align.New(job, params, sides).Run(ctx, func(c *align.Comparison) error {
			if len(inputs) > 1 && c.CoversTwice() {
				job.Warn(inputs[1+c.Number].label() + " covers much of the target twice, so its variants are in doubt; " +
					"give two haplotypes as two queries with --diploid, and to compare strains use seqjoin compare")
			}
			if err := options.emitLines(ctx, c, emit); err != nil {
				return err
			}
			return options.describeDifferences(ctx, c)
		})
	})
}

func (o AlignOptions) emitLines(ctx context.Context, c *align.Comparison, emit func(Alignment) error) error {
	lines, err := c.Lines(ctx)
	if err != nil {
		return err
	}
	var cigars []string // of the lines from this one on
	for i := range lines {
		a, err := o.alignmentOf(c, &lines[i])
		if err == nil && o.Cigar != NoCigar && len(cigars) == 0 {
			cigars, err = c.Cigars(ctx, lines[i:], o.Cigar == CigarEqX)
		}
		if err := cmp.Or(err, context.Cause(ctx)); err != nil {
			return err
		}
		if len(cigars) > 0 {
			a.Cigar, cigars = cigars[0], cigars[1:]
		}
		if err := emit(a); err != nil {
			return err
		}
	}
	return nil
}

func (o AlignOptions) alignmentOf(c *align.Comparison, l *align.Line) (a Alignment, err error) {
	target, query := align.SpanIn(c.Target, l.Target()), align.SpanIn(c.Query, l.Query())
	a = Alignment{
		QueryInput: c.Number, Reverse: l.Reverse(), Secondary: l.Secondary,
		Matches: int64(l.Equal), Columns: int64(l.Equal + l.Unequal + l.GapLetters),
		LongDeleted: int64(l.LongDeleted), LongInserted: int64(l.LongInserted), Unknown: int64(l.Unknown),
		Score: int64(l.Score), Support: int64(l.Equal), Rival: int64(l.Rival), MappingQuality: l.MapQ,
	}
	a.Target, a.Query, err = spansOf(target, query)
	if o.Readers && err == nil {
		a.Readers, err = readersOf(target, query)
	}
	return a, err
}
