package variant

import (
	"slices"
	"sort"

	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

const (
	// A line that ends within contigSlack letters of the end of the target's record may end only because the record
	// does. Assemblers let contigs overlap by up to their k, and the ends of contigs are their least accurate part.
	contigSlack = 250
	// originSlack takes its place where the query goes on in the same record. It allows for a few mismatches.
	originSlack = 20
)

// The two directions along a sequence.
const (
	down = iota
	up
)

// A node is a line of one record of the query or, later, several that have been found to follow each other.
type node struct {
	// Line is nil once the node is gone.
	*Line
	number        int32
	target, query pairwise.Interval
	letters       int
	reverse       bool
	// onQuery are its neighbours across junctions that lie inside a record of each side.
	// onTarget are its neighbours among the lines of the same two records.
	onQuery, onTarget [2]*node
	// These sum up the lines of a node.
	filter   Filter
	isHidden bool
}

// turned converts a direction along the query into that along the target, and back.
func turned(direction int, reverse bool) int {
	if reverse {
		return 1 - direction
	}
	return direction
}

// endOf returns an interval's end in a direction.
func endOf(i pairwise.Interval, direction int) int { return [2]int{i.Lo, i.Hi}[direction] }

// site returns where on the target a node ends, in a direction along the query.
func (n *node) site(direction int) int {
	at := endOf(n.target, turned(direction, n.reverse))
	if at > n.Frame.T1 {
		at -= n.Frame.Target().Len()
	}
	return at
}

// connect returns the nodes of the lines from first up to end, which are all those of a record of the query.
func (f *eventFinder) connect(first, end int) []node {
	nodes := make([]node, end-first)
	for i := range nodes {
		l := &f.Lines[first+i]
		nodes[i] = node{
			Line: l, number: int32(i), target: l.Target(), query: l.Query(), letters: l.Shorter(), reverse: l.Reverse(),
			filter: l.Filter, isHidden: l.Hidden,
		}
	}
	order := f.byTarget(first, end)
	f.own = f.coverageOf(order)
	isRing := false
	for start, letters, i := 0, 0, 0; i < len(order); i++ {
		n := &nodes[order[i]-first]
		letters += n.letters
		if i+1 < len(order) && f.Lines[order[i+1]].Frame.T0 == n.Frame.T0 {
			linkOnTarget(n, &nodes[order[i+1]-first])
			continue
		}
		if f.Circular {
			linkOnTarget(n, &nodes[order[start]-first])
			// A contig of a draft is no circle, whatever the flag says, and the rest of the genome is no deletion from it.
			isRing = isRing || 2*letters > n.Frame.Target().Len() && 2*letters > n.Frame.Query().Len()
		}
		start, letters = i+1, 0
	}
	f.connectJunctions(nodes, isRing)
	return nodes
}

func linkOnTarget(lower, upper *node) { lower.onTarget[up], upper.onTarget[down] = upper, lower }

// connectJunctions links the neighbours in the query, but for those between which a record of the target ends.
func (f *eventFinder) connectJunctions(nodes []node, isRing bool) {
	var enclosing *node // the node up to which all junctions count
	for i := range nodes {
		a, b := &nodes[i], &nodes[(i+1)%len(nodes)]
		if i+1 == len(nodes) && !isRing {
			break
		}
		unaligned := max(b.query.Lo-a.query.Hi, 0) - f.copiedLetters(pairwise.Interval{Lo: a.query.Hi, Hi: b.query.Lo})
		left, entered := f.lettersLeft(a, up), f.lettersLeft(b, down)
		isOpen := min(left, entered) <= contigSlack+unaligned
		if a.Frame.T0 == b.Frame.T0 {
			isOpen = !f.Circular && !follows(a, b) &&
				(min(left, entered) <= originSlack || max(left, entered) <= contigSlack+unaligned)
		}
		// Whatever stands between two neighbours on the target has come there, even if it is a whole record.
		if next := a.onTarget[turned(up, a.reverse)]; next != nil && left > contigSlack && f.encloses(a, next) {
			enclosing = next
		}
		if !isOpen || enclosing != nil {
			a.onQuery[up], b.onQuery[down] = b, a
		}
		if b == enclosing {
			enclosing = nil
		}
	}
}

// follows reports whether the node that comes next in the query does so on the target too.
func follows(a, b *node) bool {
	return a.reverse == b.reverse && a.onTarget[turned(up, a.reverse)] == b
}

func (f *eventFinder) encloses(a, b *node) bool {
	apart := b.site(down) - a.site(up)
	return follows(a, b) && b.query.Lo > a.query.Lo && max(apart, -apart) < gapped.LongGap && f.lettersLeft(b, down) > contigSlack
}

// lettersLeft counts those of the target's record beyond a line, in a direction along the query. The line may have
// been cut short because another holds the rest, so the copies that go on from it count as part of it.
func (f *eventFinder) lettersLeft(n *node, direction int) int {
	end := n.Box
	for next := f.copyBeside(end, direction); next != nil && goesOn(end, next, direction); next = f.copyBeside(end, direction) {
		end = next.Box
	}
	onTarget := turned(direction, n.reverse)
	left := endOf(n.Frame.Target(), onTarget) - endOf(end.Target(), onTarget)
	return max(left, -left)
}

// copyBeside returns the copy that touches an alignment in the query, or nearly, on one side.
func (f *eventFinder) copyBeside(b pairwise.Box, direction int) *Copy {
	query := b.Query()
	i := sort.Search(len(f.Copies), func(i int) bool { return f.Copies[i].Query().Lo > query.Lo })
	if direction == down {
		i = sort.Search(len(f.Copies), func(i int) bool { return f.Copies[i].Query().Hi >= query.Hi }) - 1
	}
	if i < 0 || i == len(f.Copies) ||
		query.Hull(f.Copies[i].Query()).Len()-query.Len()-f.Copies[i].Query().Len() >= gapped.LongGap {
		return nil
	}
	return &f.Copies[i]
}

// goesOn reports whether a copy beside an alignment is its continuation.
func goesOn(b pairwise.Box, next *Copy, direction int) bool {
	onTarget := turned(direction, b.Reverse())
	apart := endOf(b.Target(), onTarget) - endOf(next.Target(), 1-onTarget)
	return b.Within(next.Frame) == b && max(apart, -apart) < gapped.LongGap
}

// copiesOn returns those that overlap an interval of the query.
func (f *eventFinder) copiesOn(query pairwise.Interval) []Copy {
	rest := f.Copies[sort.Search(len(f.Copies), func(i int) bool { return f.Copies[i].Query().Hi > query.Lo }):]
	return rest[:sort.Search(len(rest), func(i int) bool { return rest[i].Query().Lo >= query.Hi })]
}

func (f *eventFinder) copiedLetters(query pairwise.Interval) (letters int) {
	for _, other := range f.copiesOn(query) {
		letters += max(other.Query().Within(query).Len(), 0)
	}
	return letters
}

// gapAbove returns the target's letters between a node and its upper neighbour there.
func gapAbove(n *node) pairwise.Interval {
	return around(n.site(turned(up, n.reverse)), n.onTarget[up].target.Lo, n.Frame.Target())
}

// isNear reports whether a node and its upper neighbour on the target count as adjacent. They do not if other
// records of the query hold more of what lies between them than the smaller of the two has.
func (f *eventFinder) isNear(n *node) bool {
	foreign := 0
	for _, part := range unrolled(gapAbove(n), n.Frame.Target()) {
		foreign += f.held.between(part) - f.own.between(part)
	}
	return foreign < min(n.letters, n.onTarget[up].letters)
}

// longestFree returns the longest part of the gap above a node that no line holds.
func (f *eventFinder) longestFree(n *node) pairwise.Interval {
	gap := gapAbove(n)
	if parts := unrolled(gap, n.Frame.Target()); len(parts) == 2 && f.held.between(parts[0])+f.held.between(parts[1]) == 0 {
		return gap
	}
	free := append(f.held.Free(gap.Within(n.Frame.Target())), pairwise.Interval{Lo: gap.Lo, Hi: gap.Lo})
	return slices.MaxFunc(free, func(a, b pairwise.Interval) int { return a.Len() - b.Len() })
}
