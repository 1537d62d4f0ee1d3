package split

import (
	"slices"

	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

// An Axis is the sequence whose letters are shared out.
type Axis int

// The axes.
const (
	Query Axis = iota
	Target
)

// Of returns a box's interval on the axis.
func (a Axis) Of(b pairwise.Box) pairwise.Interval {
	if a == Target {
		return b.Target()
	}
	return b.Query()
}

// Clip returns the part of a box that lies on an interval of the axis.
func (a Axis) Clip(b pairwise.Box, to pairwise.Interval) pairwise.Box {
	if a == Target {
		return b.OnTarget(to)
	}
	return b.OnQuery(to)
}

// isMirrored reports whether an alignment runs down the axis.
func (a Axis) isMirrored(b pairwise.Box) bool { return a == Query && b.Reverse() }

// diagonal is what a position on the axis adds to give its partner, counted in the direction in which both rise.
func (a Axis) diagonal(t, q int, reverse bool) int {
	if a == Query && !reverse {
		return t - q
	}
	return q - t
}

// A step is a run of equal columns, as it lies on the axis.
type step struct {
	pairwise.Interval
	// before is the score up to the run, and after that up to the next.
	before, after int
	diagonal      int
}

// scoreAt returns the score up to a position in the step, or between it and the next.
func (s step) scoreAt(position int) int {
	if position > s.Hi {
		return s.after
	}
	return s.before + gapped.Match*max(position-s.Lo, 0)
}

// profile replaces steps with those of a path on an interval, in the order of the axis.
// A column with a hole scores nothing, since it says nothing of where the letters belong.
func (c *Chooser) profile(steps []step, path pairwise.Path, on pairwise.Interval) []step {
	steps = steps[:0]
	all := path.Box()
	c.Letters.EachRun(path.Within(c.Axis.Clip(all, on)), func(r gapped.Run) {
		// For now, after is the loss that comes before the run on its path.
		loss := (1 + c.ExtraLoss) * int(r.Loss)
		steps = append(steps, step{c.Axis.Of(r.Box()), 0, loss, c.Axis.diagonal(r.T, r.Q, all.Reverse())})
	})
	lossAfter := 1
	if c.Axis.isMirrored(all) {
		slices.Reverse(steps)
		lossAfter = 0
	}
	score := 0
	for i := range steps {
		s := &steps[i]
		s.before = score
		score += gapped.Match * s.Len()
		if i+1 < len(steps) {
			score -= steps[i+lossAfter].after
		}
		s.after = score
	}
	return steps
}

// Switch returns where to leave one path within an interval of the axis, and where to enter a second within another,
// for the greatest score. Both places are at equal columns. It reports false if there are no such places in order.
func (c *Chooser) Switch(first, second pairwise.Path, leaving, entering pairwise.Interval) (exit, entry int, ok bool) {
	c.steps, c.others = c.profile(c.steps, first, leaving), c.profile(c.others, second, entering)
	isLate := prefersLateSwitch(first.Box(), second.Box())
	best := 0
	consider := func(a, b step, from, to int) {
		if score := a.scoreAt(from) - b.scoreAt(to); !ok || score > best || score == best && isLate {
			best, exit, entry, ok = score, from, to, true
		}
	}
	// Of the first path's steps that have ended, only the one with the highest score matters.
	ended, highest := 0, -1
	for _, b := range c.others {
		for ; ended < len(c.steps) && c.steps[ended].Hi <= b.Lo; ended++ {
			if a := c.steps[ended]; highest < 0 || a.scoreAt(a.Hi) > c.steps[highest].scoreAt(c.steps[highest].Hi) {
				highest = ended
			}
		}
		if highest >= 0 {
			consider(c.steps[highest], b, c.steps[highest].Hi, b.Lo)
		}
		for _, a := range c.steps[ended:] {
			both := pairwise.Interval{Lo: max(a.Lo+1, b.Lo), Hi: min(a.Hi, b.Hi-1)}
			if a.Lo >= b.Hi {
				break
			}
			if both.Len() >= 0 {
				consider(a, b, both.Lo, both.Lo)
				consider(a, b, both.Hi, both.Hi)
			}
		}
	}
	return exit, entry, ok
}

// prefersLateSwitch settles ties in favour of the forward strand. The two ends of an inversion in inverted repeats
// are then both at the inner edges of the repeats or both at the outer ones, and no letter of the target is used twice.
func prefersLateSwitch(from, to pairwise.Box) bool { return !from.Reverse() && to.Reverse() }
