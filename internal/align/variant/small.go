package variant

import (
	"cmp"
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

// A Change replaces the target's letters of a box, Ref, by the query's, Alt. An insertion or a deletion
// starts with the column before it, as in VCF.
type Change struct {
	pairwise.Box
	Ref, Alt []byte
	Filter   Filter
}

// A lister passes on the changes of one line after another, and notes where the query is not known.
type lister struct {
	*Caller
	onChange   func(*Change) error
	onCallable func(pairwise.Interval) error
	change     Change
	witnesses  witnesses
	// unknown is the letters of the target, under the line in hand, that have no call that would pass.
	unknown  []pairwise.Interval
	callable pairwise.Interval // not yet passed on
	err      error
}

// Changes passes each to onChange, in the order of the target. None overlaps another, and their letters hold until
// it returns. It passes to onCallable, likewise, where the query has a change that passes or is known to have none.
func (c *Caller) Changes(ctx context.Context, onChange func(*Change) error, onCallable func(pairwise.Interval) error) error {
	l := lister{Caller: c, onChange: onChange, onCallable: onCallable, witnesses: newWitnesses(c)}
	order := c.byTarget(0, len(c.Lines))
	for i := 0; i < len(order) && l.err == nil; i++ {
		line := &c.Lines[order[i]]
		if line.Hidden {
			continue
		}
		path, err := c.Paths.Get(line.Ref)
		if err := cmp.Or(err, context.Cause(ctx)); err != nil {
			return err
		}
		l.list(line.Target(), line.Filter, func(visit visitor) { c.eachChange(path, visit) })
		if i+1 < len(order) && c.followEachOther(order[i], order[i+1]) {
			next := &c.Lines[order[i+1]]
			between := pairwise.Box{T0: line.T1, T1: next.T0, Q0: line.Q1, Q1: next.Q0}
			l.list(between.Target(), line.Filter|next.Filter, func(visit visitor) { c.eachBetween(between, visit) })
		}
	}
	l.addCallable(pairwise.Interval{Lo: -1})
	return cmp.Or(l.err, c.Letters.Err())
}

// followEachOther reports whether two neighbours on the target, given in its order, are such in the query too.
func (c *Caller) followEachOther(first, second int) bool {
	a, b := &c.Lines[first], &c.Lines[second]
	return a.Frame == b.Frame && !b.Hidden && (a.Reverse() && second == first-1 || !a.Reverse() && second == first+1)
}

// A visitor takes the box of a difference, and whether its letters are known.
type visitor func(b pairwise.Box, isKnown bool)

// eachDifference passes on the mismatches and the gaps of a path, in order. A gap includes the column before it.
func (c *Caller) eachDifference(path pairwise.Path, visit visitor) {
	for i, b := range path {
		if i > 0 {
			c.visitGap(pairwise.Between(path[i-1], b), visit)
		}
		c.eachMismatch(b, visit)
	}
}

// maxJunctionRun equal columns may lie between a long gap and a difference that belongs to it. Chance gives such runs.
const maxJunctionRun = 8

// eachChange is eachDifference, but it makes one replacement of a long gap and the differences that follow it closely
// or come closely before it. Letters that were lost or added at the same junction would otherwise look like substitutions.
func (c *Caller) eachChange(path pairwise.Path, visit visitor) {
	var cluster []pairwise.Box
	flush := func() {
		if len(cluster) > 1 && slices.ContainsFunc(cluster, func(b pairwise.Box) bool { return b.Longer() > gapped.LongGap }) {
			cluster = append(cluster[:0], c.trimmed(cluster[0].Hull(cluster[len(cluster)-1])))
		}
		for _, b := range cluster {
			visit(b, true)
		}
		cluster = cluster[:0]
	}
	c.eachDifference(path, func(b pairwise.Box, isKnown bool) {
		if len(cluster) > 0 && (!isKnown || b.T0-cluster[len(cluster)-1].T1 > maxJunctionRun) {
			flush()
		}
		if isKnown {
			cluster = append(cluster, b)
		} else {
			visit(b, false)
		}
	})
	flush()
}

// trimmed returns a replacement without the equal letters at its ends. It keeps a letter of each side.
func (c *Caller) trimmed(b pairwise.Box) pairwise.Box {
	for b.Shorter() > 1 && c.Letters.Equal(b.T1-1, b.Q1-1) {
		b.T1, b.Q1 = b.T1-1, b.Q1-1
	}
	for b.Shorter() > 1 && c.Letters.Equal(b.T0, b.Q0) {
		b.T0, b.Q0 = b.T0+1, b.Q0+1
	}
	return b
}

func (c *Caller) eachMismatch(b pairwise.Block, visit visitor) {
	c.Letters.Mismatches(b, func(column int) {
		t, q := b.T+column, b.Q+column
		visit(pairwise.Block{T: t, Q: q, Len: 1}.Box(), c.Letters.Known(t, q))
	})
}

func (c *Caller) visitGap(gap pairwise.Box, visit visitor) {
	isKnown := !c.Letters.TouchesHole(gap)
	gap.T0--
	gap.Q0--
	visit(gap, isKnown)
}

// eachBetween is eachChange for the letters between two lines: an indel that was too long for one line, or a replacement.
func (c *Caller) eachBetween(between pairwise.Box, visit visitor) {
	switch {
	case between.Longer() == 0:
	case between.Shorter() == 0:
		c.visitGap(between, visit)
	case c.Letters.TouchesHole(between):
		visit(between, false)
	case between.Longer() == between.Shorter() && between.Longer() < gapped.LongGap:
		c.eachMismatch(between.Diagonal(), visit)
	default:
		visit(c.trimmed(between), true)
	}
}

// list passes on the differences on an interval of the target, and what is callable of it.
func (l *lister) list(target pairwise.Interval, filter Filter, differences func(visitor)) {
	l.unknown = l.unknown[:0]
	l.err = cmp.Or(l.err, l.witnesses.gather(target))
	differences(func(b pairwise.Box, isKnown bool) {
		if !isKnown {
			l.addUnknown(b.Target())
			return
		}
		c := &l.change
		c.Box, c.Filter = b, filter
		c.Ref, c.Alt = l.Letters.AppendTarget(c.Ref[:0], b.T0, b.T1), l.Letters.AppendQuery(c.Alt[:0], b.Q0, b.Q1)
		if !l.witnesses.confirm(c) {
			c.Filter |= Conflict
			l.addUnknown(b.Target())
		}
		if l.err == nil {
			l.err = l.onChange(c)
		}
	})
	if filter == 0 {
		for _, known := range pairwise.Union(l.witnesses.appendUnconfirmed(l.unknown)).Free(target) {
			l.addCallable(known)
		}
	}
}

func (l *lister) addUnknown(target pairwise.Interval) {
	if last := len(l.unknown) - 1; last >= 0 && l.unknown[last].Hi == target.Lo {
		l.unknown[last].Hi = target.Hi
		return
	}
	l.unknown = append(l.unknown, target)
}

// addCallable holds an interval back until one comes that does not go on from it.
func (l *lister) addCallable(next pairwise.Interval) {
	if next.Lo == l.callable.Hi {
		l.callable.Hi = next.Hi
		return
	}
	if l.callable.Len() > 0 && l.err == nil {
		l.err = l.onCallable(l.callable)
	}
	l.callable = next
}
