package gapped

import (
	"slices"

	"github.com/seqjoin/seqjoin/internal/align/chain"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

const (
	// Past the end of a path, matches are sought within hopQuery letters of the query and hopTarget of the target.
	// So a path goes on over an indel, where the letters behind it share no seed.
	hopQuery  = 1500
	hopTarget = 10_000
	// minHop is what a chain of them must gain. Chance seldom reaches it in a box of that size.
	minHop = 20
)

// Along aligns through the anchors of a chain, which it may overwrite, and extends both ends within bounds.
// The path may have long gaps and breaks.
func (a *Aligner) Along(anchors []chain.Anchor, bounds box) pairwise.Path {
	anchors = chain.WithoutDetours(anchors)
	p := path{coreOf(anchors[0])}.Within(bounds)
	last := path{coreOf(anchors[len(anchors)-1])}.Within(bounds)
	if len(p) == 0 || len(last) == 0 {
		return nil
	}
	if inner := pairwise.Between(p[0], last[0]); inner.Shorter() >= 0 {
		p = a.through(p, inner, anchors, 0).Join(last)
	}
	return a.Extend(p, bounds)
}

// Hop goes on from both ends of a path to the matches that lie near them within bounds, for as long as there are any.
func (a *Aligner) Hop(p pairwise.Path, bounds box) pairwise.Path {
	for hopped := true; hopped; {
		p, hopped = a.hopOn(p, bounds)
	}
	var earlier []path
	for start := a.hopBack(p[0], bounds); len(start) > 0; start = a.hopBack(start[0], bounds) {
		earlier = append(earlier, start)
	}
	var whole path
	for _, part := range slices.Backward(earlier) {
		whole = whole.Join(part)
	}
	return whole.Join(p)
}

// hopOn goes on from the end of a path to the matches that lie ahead, if there are any.
func (a *Aligner) hopOn(p path, bounds box) (_ path, hopped bool) {
	end := p.Box()
	ahead := box{T0: end.T1, T1: end.T1 + hopTarget, Q0: end.Q1, Q1: end.Q1 + hopQuery}.Within(bounds)
	best := a.chainer.Between(a.matches(ahead), &chain.Corner{T: end.T1, Q: end.Q1}, nil)
	if best.Score < minHop || a.isItself(end.T1, end.Q1) {
		return p, false
	}
	last := coreOf(best.Anchors[len(best.Anchors)-1])
	p = a.through(p, ahead.Before(last.Box()), chain.WithoutDetours(best.Anchors), 1).Add(last)
	return p.Join(a.extend(bounds.After(last.Box()), false)), true
}

// hopBack returns the way to a path's first block from the matches that lie before it, if there are any.
func (a *Aligner) hopBack(start block, bounds box) path {
	behind := box{T0: start.T - hopTarget, T1: start.T, Q0: start.Q - hopQuery, Q1: start.Q}.Within(bounds)
	best := a.chainer.Between(a.matches(behind), nil, &chain.Corner{T: start.T, Q: start.Q})
	if best.Score < minHop || a.isItself(start.T, start.Q) {
		return nil
	}
	first := coreOf(best.Anchors[0])
	p := a.extend(bounds.Before(first.Box()), true).Add(first)
	return a.through(p, pairwise.Between(first, start), chain.WithoutDetours(best.Anchors), 1)
}

// Inversion returns an alignment of the letters of a break on their other strand, if there is one. It needs no
// seed, so it finds an inversion within a repeat that has too many copies for its seeds to be listed.
func (a *Aligner) Inversion(gap, bounds box) pairwise.Path {
	const minScore = 100 // far above chance in a box within the reach of a chain
	if gap.Longer() > 2*chain.Reach {
		return nil
	}
	best := a.chainer.Between(a.matches(gap.Grown(2*anchorEdge).Within(bounds).Flipped()), nil, nil)
	if best.Score < minScore {
		return nil
	}
	return a.Along(best.Anchors, bounds.Flipped())
}
