package sequence

import (
	"cmp"
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/sequence/wavefront"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// An originCutter cuts the regions that run across an origin into parts that do not.
// A part is held as the bounds that give its spans, though it may be shorter than a window.
type originCutter struct {
	*Joiner
	emit    func(bounds)
	aligner wavefront.Aligner
	// near holds the regions that come within the edits of an origin. No other is cut, or repeated by a part.
	near *spill.Sorter[bounds]
	// whole and parts are those of one pair of records and one strand.
	whole, parts []bounds
}

func newOriginCutter(j *Joiner, emit func(bounds)) *originCutter {
	c := &originCutter{Joiner: j, emit: emit}
	c.near = spill.NewSorter(j.job.Dir, 1, j.job.Budget()/4, c.byRecords)
	return c
}

func (c *originCutter) excerpts(b bounds) (target, query collection.Excerpt) {
	return c.sides[engine.A].ExcerptAt(b.target.lo), c.sides[engine.B].ExcerptAt(b.query.lo)
}

func (c *originCutter) byRecords(a, b bounds) int {
	targetA, queryA := c.excerpts(a)
	targetB, queryB := c.excerpts(b)
	return cmp.Or(cmp.Compare(targetA.Head, targetB.Head),
		cmp.Compare(queryA.Head, queryB.Head), cmp.Compare(bit(a.reverse), bit(b.reverse)))
}

func (c *originCutter) add(b bounds) {
	target, query := c.spans(b)
	if min(target.Start, query.Start, target.Record.Length-target.End, query.Record.Length-query.End) <= int64(c.Edits) {
		c.near.Writer(0).Add(b)
	} else {
		c.emit(b)
	}
}

// finish emits all that add has held back.
func (c *originCutter) finish(ctx context.Context) error {
	var last *bounds
	defer c.flush()
	return c.near.Drain(ctx, func(b bounds) error {
		if last != nil && c.byRecords(*last, b) != 0 {
			c.flush()
		}
		last = &b
		if target, query := c.spans(b); target.End > target.Record.Length || query.End > query.Record.Length {
			return c.cut(ctx, b)
		}
		c.whole = append(c.whole, b)
		return nil
	})
}

// A cutPart is part of an alignment: letters [from, to) of each side, counted along the alignment.
type cutPart struct {
	target, query collection.Range
	equal         int64
}

// splitAt cuts an alignment after the given numbers of target and of query letters.
func splitAt(aligned pairwise.Alignment, targetCut, queryCut int64) (parts []cutPart) {
	var p cutPart
	for run := range aligned.Runs {
		onTarget, onQuery := int64(bit(run.Op != pairwise.Insertion)), int64(bit(run.Op != pairwise.Deletion))
		for left := int64(run.Longer()); left > 0; {
			n := left + 1
			for _, room := range []int64{onTarget * (targetCut - p.target.To), onQuery * (queryCut - p.query.To)} {
				if room > 0 {
					n = min(n, room)
				}
			}
			atCut := n <= left
			n = min(n, left)
			p.target.To, p.query.To, left = p.target.To+n*onTarget, p.query.To+n*onQuery, left-n
			p.equal += n * int64(bit(run.Op == pairwise.Equal))
			if atCut {
				parts = append(parts, p)
				p = cutPart{
					target: collection.Range{From: p.target.To, To: p.target.To},
					query:  collection.Range{From: p.query.To, To: p.query.To},
				}
			}
		}
	}
	return append(parts, p)
}

func (c *originCutter) cut(ctx context.Context, b bounds) error {
	aligned, err := c.alignment(ctx, &c.aligner, b)
	if err != nil {
		return err
	}
	w := int64(c.Window)
	target, query := c.excerpts(b)
	queryLetters, queryCut := b.query.hi+w-b.query.lo, query.End()-b.query.lo
	if b.reverse {
		queryCut = queryLetters - queryCut
	}
	parts := splitAt(aligned, target.End()-b.target.lo, queryCut)
	if err := c.aligner.Err(); err != nil {
		return err
	}
	best := slices.MaxFunc(parts, func(a, b cutPart) int { return cmp.Compare(a.equal, b.equal) })
	for _, p := range parts {
		// A pair's neighbours lie up to Edits/2 diagonals away, and leave slivers of that size over an origin.
		if p.equal <= int64(c.Edits/2) && p != best {
			continue
		}
		if b.reverse {
			p.query = collection.Range{From: queryLetters - p.query.To, To: queryLetters - p.query.From}
		}
		placed := b
		placed.target, placed.query = place(target, b.target.lo, p.target, w), place(query, b.query.lo, p.query, w)
		if c.self && placed.target.lo > placed.query.lo {
			placed.target, placed.query = placed.query, placed.target
		}
		if c.longEnough(placed) {
			c.parts = append(c.parts, placed)
		}
	}
	return nil
}

// place returns the starts whose span is the letters r, counted from base, and moves those after the origin to the record's head.
func place(e collection.Excerpt, base int64, r collection.Range, window int64) interval {
	if base+r.From >= e.End() {
		base += e.Head - e.End()
	}
	return interval{base + r.From, base + r.To - window}
}

// flush emits the whole regions, and then, longest first, each part that repeats nothing emitted.
func (c *originCutter) flush() {
	size := func(b bounds) int64 { return b.target.hi - b.target.lo + b.query.hi - b.query.lo }
	slices.SortFunc(c.parts, func(a, b bounds) int { return cmp.Or(cmp.Compare(size(b), size(a)), inOutputOrder(a, b)) })
	for _, p := range c.parts {
		if !slices.ContainsFunc(c.whole, func(other bounds) bool { return c.repeats(p, other) }) {
			c.whole = append(c.whole, p)
		}
	}
	for _, b := range c.whole {
		c.emit(b)
	}
	c.whole, c.parts = c.whole[:0], c.parts[:0]
}

// repeats reports whether p lies within other and shares an end with it, give or take the edits.
// Lying within is not enough: a line over two whole genomes holds the spans of all their repeats.
func (c *originCutter) repeats(p, other bounds) bool {
	target, query := c.spans(p)
	outerTarget, outerQuery := c.spans(other)
	targetBefore, targetAfter := target.Start-outerTarget.Start, outerTarget.End-target.End
	queryBefore, queryAfter := query.Start-outerQuery.Start, outerQuery.End-query.End
	if p.reverse {
		queryBefore, queryAfter = queryAfter, queryBefore
	}
	k := int64(c.Edits)
	return min(targetBefore, targetAfter, queryBefore, queryAfter) >= -k &&
		min(max(targetBefore, queryBefore), max(targetAfter, queryAfter)) <= k
}
