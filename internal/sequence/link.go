package sequence

import (
	"cmp"

	"github.com/seqjoin/seqjoin/internal/base/unionfind"
	"github.com/seqjoin/seqjoin/internal/engine"
)

func byDiagonal(a, b pairSpan) int {
	switch {
	case a.reverse != b.reverse:
		return cmp.Compare(bit(a.reverse), bit(b.reverse))
	case a.diagonal != b.diagonal:
		return cmp.Compare(a.diagonal, b.diagonal)
	}
	return cmp.Compare(a.first, b.first)
}

// An interval is the integers from lo to hi, both included.
type interval struct{ lo, hi int64 }

func (a interval) hull(b interval) interval { return interval{min(a.lo, b.lo), max(a.hi, b.hi)} }

// A bounds holds the starts and diagonals of a region's pairs.
type bounds struct {
	target, query, diagonals interval
	reverse                  bool
}

func (b *bounds) cover(other bounds) {
	b.target, b.query, b.diagonals = b.target.hull(other.target), b.query.hull(other.query), b.diagonals.hull(other.diagonals)
}

// A group is the chains of a region so far.
type group struct {
	bounds
	emitted bool
}

// A chain is the pairs from first to last on some diagonal. Its group is nil until it is linked.
type chain struct {
	first, last int64
	group       *unionfind.Node[group]
}

// A diagonalChains is the chains of one diagonal, in order.
type diagonalChains struct {
	diagonal int64
	reverse  bool
	chains   []chain
}

func (l *diagonalChains) boundsOf(c *chain) bounds {
	queries := pairSpan{diagonal: l.diagonal, first: c.first, last: c.last, reverse: l.reverse}.queries()
	return bounds{
		target: interval{c.first, c.last}, query: queries, diagonals: interval{l.diagonal, l.diagonal}, reverse: l.reverse,
	}
}

// A linker joins chains, which must come in the order byDiagonal, into regions.
// It holds only the diagonals that later chains can still link to.
type linker struct {
	window, edits int64
	emit          func(bounds)
	current       diagonalChains
	earlier       []diagonalChains
}

func (l *linker) add(r pairSpan) {
	if n := len(l.current.chains); n > 0 {
		switch last := &l.current.chains[n-1]; {
		case l.current.diagonal != r.diagonal || l.current.reverse != r.reverse:
			l.finishDiagonal()
		case r.first-last.last <= l.window: // one chain, cut by a page's edge or shared by shards
			last.last = max(last.last, r.last)
			return
		}
	}
	l.current.diagonal, l.current.reverse = r.diagonal, r.reverse
	l.current.chains = append(l.current.chains, chain{first: r.first, last: r.last})
}

func (l *linker) finish() {
	if len(l.current.chains) > 0 {
		l.finishDiagonal()
	}
	for len(l.earlier) > 0 {
		l.retire()
	}
}

func (l *linker) finishDiagonal() {
	here := l.current
	l.current.chains = nil
	for len(l.earlier) > 0 && (l.earlier[0].reverse != here.reverse || here.diagonal-l.earlier[0].diagonal > l.edits) {
		l.current.chains = l.retire()[:0]
	}
	for i := range l.earlier {
		l.link(&l.earlier[len(l.earlier)-1-i], &here)
	}
	for i := range here.chains {
		c := &here.chains[i]
		if c.group == nil {
			c.group = &unionfind.Node[group]{Value: group{bounds: here.boundsOf(c)}}
		} else {
			c.group = c.group.Root()
			c.group.Value.cover(here.boundsOf(c))
		}
	}
	l.earlier = append(l.earlier, here)
}

// link unites the chains of two diagonals that have pairs within a window of each other on both sides. The offsets
// along the target that allow this span at least a window, so no gap within a chain can hide a link.
func (l *linker) link(earlier, later *diagonalChains) {
	apart := later.diagonal - earlier.diagonal
	steps := interval{-l.window, l.window - apart}
	if later.reverse {
		steps = interval{apart - l.window, l.window}
	}
	near := earlier.chains
	for i := range later.chains {
		b := &later.chains[i]
		for len(near) > 0 && b.first-near[0].last > steps.hi {
			near = near[1:]
		}
		for n := 0; n < len(near) && b.last-near[n].first >= steps.lo; n++ {
			if a := &near[n]; b.group == nil {
				b.group = a.group
			} else if a.group != b.group {
				unite(a, b)
			}
		}
	}
}

func unite(a, b *chain) {
	if kept, absorbed := a.group.Union(b.group); kept != nil {
		kept.cover(absorbed.bounds)
	}
	a.group = a.group.Root()
	b.group = a.group
}

// retire drops the oldest diagonal, emits the regions that end on it, and returns its memory.
func (l *linker) retire() []chain {
	oldest := l.earlier[0]
	l.earlier = l.earlier[1:]
	for _, c := range oldest.chains {
		if root := &c.group.Root().Value; root.diagonals.hi == oldest.diagonal && !root.emitted {
			root.emitted = true
			l.emit(root.bounds)
		}
	}
	return oldest.chains
}

// excludes reports whether a self-join leaves out pairs that the scanner cannot know to be too close: those between two
// excerpts of a record, and those that are close the other way round a circle.
func (j *Joiner) excludes(r pairSpan) bool {
	c := j.sides[engine.A]
	if !c.IsCut() || !j.self || r.reverse {
		return false
	}
	target, first := c.Locate(r.first)
	query, second := c.Locate(r.queryAt(r.first))
	apart := second - first
	if j.Circular {
		apart = min(apart, target.Length-apart)
	}
	return target == query && apart <= int64(j.Exclude)
}

func bit(set bool) uint64 {
	if set {
		return 1
	}
	return 0
}
