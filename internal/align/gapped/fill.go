package gapped

import (
	"github.com/seqjoin/seqjoin/internal/align/chain"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

const (
	// MaxBridge is the most letters, on the shorter side of a box, that are aligned whether they are alike or not.
	// Between two anchors so few letters are nearly always related, and Segments cuts them out if they are not.
	MaxBridge = 200
	// A box goes straight into a table if its sides are within smallBox, or one is within thinBox.
	// Up to there the table is quicker than a search for matches.
	smallBox = 320
	thinBox  = 40
	// maxDepth bounds the searches for matches between matches, which in a tandem array might not end.
	maxDepth = 3
	// anchorEdge letters at each end of an anchor may match by chance beyond a gap, so the table places them.
	anchorEdge = 12
	// minGain is what a chain of local matches must gain over none, to be followed.
	minGain = 8
	// minWaypointDistance keeps a path from being forced through each of many overlapping anchors.
	minWaypointDistance = 64
	// slack diagonals on either side of a box's own are open to its alignment.
	slack = 24
)

// Others are alignments of the same query.
type Others interface {
	// Score returns the best that they have on an interval of the query.
	Score(query pairwise.Interval) int
	// Pass reports whether one of them goes through a column.
	Pass(t, q int) bool
}

// An Aligner aligns on one goroutine, and keeps its memory from one call to the next.
type Aligner struct {
	Pair
	// MinOffset, if set, says that target and query are one, and keeps paths so far from the main diagonal.
	MinOffset int
	// Others, if set, are the alignments so far. An extension ends once it runs along one, or is far behind them.
	Others Others

	table   table
	matcher matcher
	chainer chain.Chainer
	spliced []byte
	runs    []Run
	starts  []int32
}

func (a *Aligner) isItself(t, q int) bool { return a.MinOffset > 0 && q >= 0 && q-t < a.MinOffset }

// through appends to a path, which ends at the box's start, the way through anchors to its end.
func (a *Aligner) through(p path, b box, anchors []chain.Anchor, depth int) path {
	for _, anchor := range anchors {
		core := coreOf(anchor)
		core = core.From(max(b.T0-core.T, b.Q0-core.Q, 0))
		core.Len = min(core.Len, b.T1-core.T, b.Q1-core.Q)
		if core.Len <= 0 || min(core.TEnd()-b.T0, core.QEnd()-b.Q0) < minWaypointDistance && depth == 0 {
			continue
		}
		p = a.fill(p, b.Before(core.Box()), depth).Add(core)
		b = b.After(core.Box())
	}
	return a.fill(p, b, depth)
}

// coreOf returns the middle of an anchor.
func coreOf(anchor chain.Anchor) block {
	edge := min((int(anchor.Len)-1)/2, anchorEdge)
	return block{T: anchor.T + edge, Q: anchor.Q + edge, Len: int(anchor.Len) - 2*edge}
}

// fill appends the alignment of a box. It leaves a break where long stretches of both sides are unlike.
// Between close genomes most of a box needs no gap, and only what lies around its indels takes a table.
func (a *Aligner) fill(p path, b box, depth int) path {
	if b.Shorter() == 0 {
		return p
	}
	target, query := a.letters(b)
	start := gaplessStart(target, query)
	if start == b.Longer() {
		return p.Add(b.Diagonal())
	}
	// In a tandem repeat both diagonals go on past the gap. The table then chooses its place among the letters that both reach.
	end := gaplessEnd(target, query)
	start, end = min(start, b.Shorter()-end), min(end, b.Shorter()-start)
	head, tail := block{T: b.T0, Q: b.Q0, Len: start}, block{T: b.T1 - end, Q: b.Q1 - end, Len: end}
	return a.fillGapped(p.Add(head), pairwise.Between(head, tail), depth).Add(tail)
}

func (a *Aligner) fillGapped(p path, b box, depth int) path {
	if b.Longer() <= smallBox || b.Shorter() <= thinBox {
		return a.Bridge(p, b)
	}
	if depth < maxDepth {
		best := a.chainer.Between(a.matches(b), &chain.Corner{T: b.T0, Q: b.Q0}, &chain.Corner{T: b.T1, Q: b.Q1})
		if best.Score >= minGain {
			return a.through(p, b, chain.WithoutDetours(best.Anchors), depth+1)
		}
	}
	return a.fromBothEnds(p, b)
}

// fromBothEnds extends into a box from its corners, and bridges what is left if that is little.
func (a *Aligner) fromBothEnds(p path, b box) path {
	if b.Shorter() <= MaxBridge {
		return a.Bridge(p, b)
	}
	head := a.extend(b, false)
	tail := a.extend(between(b, head, nil), true)
	rest := between(b, head, tail)
	if rest.Shorter() > MaxBridge {
		return p.Join(head).Join(tail)
	}
	rest = rest.Grown(2 * anchorEdge).Within(b)
	head, tail = head.Within(b.Before(rest)), tail.Within(b.After(rest))
	p, rest = p.Join(head), between(b, head, tail)
	if rest.Shorter() <= maxLanes-2*slack {
		p = a.Bridge(p, rest)
	}
	return p.Join(tail)
}

// between returns the part of a box after one path and before another. Either may be empty.
func between(b box, head, tail path) box {
	if len(head) > 0 {
		b = b.After(head.Box())
	}
	if len(tail) > 0 {
		b = b.Before(tail.Box())
	}
	return b
}

// Bridge appends the best alignment of all of a box, which is small or has a short side.
func (a *Aligner) Bridge(p pairwise.Path, b box) pairwise.Path {
	n, m := b.Sides()
	if n == 0 || m == 0 {
		return p
	}
	// Of a much longer side only the ends can take part. Its middle is left out, and put back as a gap.
	end := min(n, m) + 2*slack
	cutTarget, cutQuery := max(n-2*end, 0), max(m-2*end, 0)
	var target, query []byte
	switch {
	case cutTarget > 0:
		target, query = a.ends(&a.target, b.T0, b.T1, end), a.queryStrand(b.Q0).letters(b.Q0, b.Q1)
	case cutQuery > 0:
		target, query = a.target.letters(b.T0, b.T1), a.ends(a.queryStrand(b.Q0), b.Q0, b.Q1, end)
	default:
		target, query = a.letters(b)
	}
	for _, found := range a.table.endToEnd(target, query, slack) {
		before := found.Len
		if cutTarget > 0 {
			before = min(max(end-found.T, 0), found.Len)
		} else if cutQuery > 0 {
			before = min(max(end-found.Q, 0), found.Len)
		}
		after := found.From(before)
		p = p.Add(block{T: b.T0 + found.T, Q: b.Q0 + found.Q, Len: before})
		p = p.Add(block{T: b.T0 + cutTarget + after.T, Q: b.Q0 + cutQuery + after.Q, Len: after.Len})
	}
	return p
}

// ends returns so many letters from each end of [lo, hi).
func (a *Aligner) ends(s *strand, lo, hi, letters int) []byte {
	a.spliced = append(a.spliced[:0], s.letters(lo, lo+letters)...)
	a.spliced = append(a.spliced, s.letters(hi-letters, hi)...)
	return a.spliced
}
