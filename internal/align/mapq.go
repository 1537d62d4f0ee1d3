package align

import (
	"math"

	"github.com/seqjoin/seqjoin/internal/align/chain"
	"github.com/seqjoin/seqjoin/internal/align/gapped"
)

const (
	// A segment's predecessor in its group is one of the groupLookBack before it. Those between are copies in an insertion.
	groupLookBack = 6
	// MaxMapQ is the mapping quality of a line that is beyond doubt.
	MaxMapQ = 60
	// minSureMapQ is the least mapping quality at which a line's variants pass: one such line in a thousand is misplaced.
	minSureMapQ = 30
)

// gapBetween returns the box between two alignments on one strand, of which a comes first on the query's forward strand.
func gapBetween(a, b box) box {
	if a.Reverse() {
		a, b = b, a
	}
	return box{T0: a.T1, T1: b.T0, Q0: a.Q1, Q1: b.Q0}
}

// areNear reports whether two alignments, given as for gapBetween, are in order and within the reach of a chain.
func (c *Comparison) areNear(a, b box) bool {
	target, query := gapBetween(a, b).Sides()
	if a.Reverse() != b.Reverse() || !c.Circular && max(abs(target), query) > chain.Reach {
		return false
	}
	frame := c.frame(a)
	if c.Circular && target < -chain.Reach {
		target += frame.Target().Len()
	}
	if c.Circular && query < 0 {
		query += frame.Query().Len()
	}
	// On a short circle, the end and the start are always within reach.
	isInOrder := -target < min(a.Shorter(), b.Shorter()) || c.Circular && target+frame.Target().Len() <= chain.Reach
	return b.Within(frame) == b && isInOrder && max(abs(target), query) <= chain.Reach
}

// isTurnedBetween reports whether an alignment is an inversion of most of what lies between its neighbours.
func isTurnedBetween(a, turned, b box) bool {
	gap := gapBetween(a, b).Target()
	return turned.Reverse() != a.Reverse() && 2*turned.Target().Within(gap).Len() > max(gap.Len(), turned.Target().Len())
}

// groups returns for each of some segments, in the order of the query, the number of one that stands for its group.
func (c *Comparison) groups(segments []segment) []int {
	groups := make([]int, len(segments))
	for i := range segments {
		groups[i] = i
		for j := i - 1; j >= max(i-groupLookBack, 0) && groups[i] == i; j-- {
			if c.areNear(segments[j].Box, segments[i].Box) {
				groups[i] = groups[j]
			}
		}
		if i >= 2 && groups[i] == groups[i-2] && isTurnedBetween(segments[i-2].Box, segments[i-1].Box, segments[i].Box) {
			groups[i-1] = groups[i]
		}
	}
	for first, last := 0, 0; c.Circular && last < len(segments); last++ {
		record := c.frame(segments[first].Box).Query()
		if last+1 < len(segments) && segments[last+1].Query().Lo < record.Hi {
			continue
		}
		if from := groups[last]; c.areNear(segments[last].Box, segments[first].Box) {
			for i := from; i <= last; i++ {
				if groups[i] == from {
					groups[i] = groups[first]
				}
			}
		}
		first = last + 1
	}
	return groups
}

// weighGroups tells each segment the sums of its group.
func (c *Comparison) weighGroups(segments []segment) {
	groups := c.groups(segments)
	sums := make([]standing, len(segments))
	for i := range segments {
		sums[groups[i]].add(&segments[i], 1, 1)
	}
	clamp := func(n int) int32 { return int32(min(n, math.MaxInt32)) }
	for i := range segments {
		s, sum := &segments[i], &sums[groups[i]]
		s.groupLead, s.groupEqual = clamp(c.lead(sum)), clamp(sum.equal)
		s.groupDifferences = int32(sum.differences * int(s.groupEqual) / max(sum.equal, 1))
	}
}

// A standing sums up chosen segments, or parts of them.
type standing struct {
	score, equal, differences int
	rival, anchored, repeated int
	group                     place // the one with the greatest lead
	last                      box
}

// add takes in some of all of a segment's letters.
func (s *standing) add(next *segment, some, all int) {
	part := func(count int32) int { return int(share(count, some, all)) }
	s.score, s.equal, s.differences = s.score+part(next.score), s.equal+part(next.equal), s.differences+part(next.differences)
	s.rival, s.anchored, s.repeated = s.rival+part(next.rival), s.anchored+part(next.anchored), s.repeated+part(next.repeated)
	s.last = next.Box
	if s.group.groupEqual == 0 || next.groupLead > s.group.groupLead {
		s.group = next.place
	}
}

// lead returns by how much the letters score more here than at any other place. If some anchors had more copies than
// were listed, then one of those may be as good, and only the other anchors speak against it.
func (c *Comparison) lead(s *standing) int {
	// A rival shows that this is a repeat. The true copy may be missing from the target, the more likely the less
	// alike this one is than the rest of the query.
	loss := max(gapped.Match*s.equal-s.score, 0)
	loss -= loss * int(c.typical) / int(max(divergenceOf(s.differences, s.equal), c.typical, 1))
	lead := s.score - s.rival - loss*min(2*s.rival, s.score)/max(s.score, 1)
	if s.repeated > 0 {
		lead = min(lead, gapped.Match*(s.anchored-s.repeated)/2)
	}
	return lead
}

// mapQ returns the mapping quality of a line. Its group vouches for it by as much as the jumps to a rival and back cost.
//
// A lead of one mismatch, 10 points, is good evidence between identical genomes, and none among the many differences
// of an old repeat. So the lead is set against the root of the line's own differences, as against a standard deviation.
// The factors are fitted to the published alignments of Zymoseptoria: see docs/performance.md.
func (c *Comparison) mapQ(s standing) int {
	lead := c.lead(&s)
	if int(s.group.groupEqual) > s.equal {
		lead = min(int(s.group.groupLead), lead+c.farJump())
	} else {
		lead = min(lead, s.score-c.minScore)
	}
	deviation := int(math.Sqrt(float64(100 * (s.differences + 1)))) // in tenths; a square root is exact on all machines
	return min(max(25*lead/deviation, 0), c.maxMapQ(s))
}

// maxMapQ allows for a true place that the target lacks, which no lead can rule out. A short group that is not nearly
// equal to its place is often a relative of such a stretch: a mobile element if it has a rival, and else a gene.
func (c *Comparison) maxMapQ(s standing) int {
	const geneLetters, elementLetters, minMapQ = 1000, 5000, 5
	sureLetters := geneLetters
	if 5*s.rival > s.score {
		sureLetters = elementLetters
	}
	// A group that is most of a record may be short, but it is all that there is.
	letters := max(int(s.group.groupEqual), s.equal)
	if c.self || divergenceOf(s.differences, s.equal) < 2*percent || 2*letters > c.frame(s.last).Shorter() {
		return MaxMapQ
	}
	return min(minMapQ+(minSureMapQ-minMapQ)*letters/sureLetters, MaxMapQ)
}
