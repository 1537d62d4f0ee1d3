package sequence

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
)

// A Pair is two windows within the edits.
type Pair struct {
	Target, Query           collection.Record
	TargetStart, QueryStart int64
	Reverse                 bool
	Distance                int
}

// Pairs passes each pair to visit, in the order of the output, and stops at the first error.
func (j *Joiner) Pairs(ctx context.Context, visit func(Pair) error) error {
	spans, err := j.collect(ctx, func(a, b pairSpan) int { return cmp.Compare(a.queries().lo, b.queries().lo) }, true)
	if err != nil {
		return err
	}
	return j.job.Stage("write", func() error {
		lister := pairLister{Joiner: j, visit: visit}
		err := spans.Drain(ctx, func(r pairSpan) error {
			if j.excludes(r) {
				return nil
			}
			err := lister.listBefore(ctx, r.queries().lo)
			lister.open(r)
			return err
		})
		if err != nil {
			return err
		}
		return lister.listBefore(ctx, math.MaxInt64)
	})
}

// A pairLister sweeps along the query, and lists the pairs of the spans that it is crossing.
type pairLister struct {
	*Joiner
	visit    func(Pair) error
	position int64
	cursors  []cursor
}

// A cursor is the next pair of a pairSpan.
type cursor struct {
	Pair
	at, left int64 // target position, and pairs to go
}

func (l *pairLister) open(r pairSpan) {
	c := cursor{Pair: Pair{Reverse: r.reverse, Distance: int(r.distance)}, at: r.first, left: r.last - r.first + 1}
	if r.reverse {
		c.at = r.last
	}
	c.Target, c.TargetStart = l.sides[engine.A].Locate(c.at)
	c.Query, c.QueryStart = l.sides[engine.B].Locate(l.position)
	l.cursors = append(l.cursors, c)
}

// listBefore moves the sweep to the given query position.
func (l *pairLister) listBefore(ctx context.Context, end int64) error {
	for ; l.position < end && len(l.cursors) > 0; l.position++ {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		l.sortCursors()
		kept, listed := 0, int64(-1)
		for i := range l.cursors {
			c := &l.cursors[i]
			if c.rank() != listed { // two shards may have found it
				if err := l.visit(c.Pair); err != nil {
					return err
				}
				listed = c.rank()
			}
			step := 1 - 2*int64(bit(c.Reverse))
			c.at, c.TargetStart, c.QueryStart, c.left = c.at+step, c.TargetStart+step, c.QueryStart+1, c.left-1
			if c.left > 0 {
				if kept < i {
					l.cursors[kept] = *c
				}
				kept++
			}
		}
		l.cursors = l.cursors[:kept]
	}
	l.position = end
	return nil
}

func (c *cursor) rank() int64 { return 2*c.at + int64(bit(c.Reverse)) }

// sortCursors sorts the cursors by target. They are out of order only where a span starts or two cross.
func (l *pairLister) sortCursors() {
	for i := 1; i < len(l.cursors); i++ {
		if l.cursors[i].rank() < l.cursors[i-1].rank() {
			slices.SortFunc(l.cursors, func(a, b cursor) int { return cmp.Compare(a.rank(), b.rank()) })
			return
		}
	}
}
