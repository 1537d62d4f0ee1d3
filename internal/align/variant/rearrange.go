package variant

import (
	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/base/pageheap"
)

// addRearrangements undoes one after another, and names each, until no junction is left.
//
// Lines that follow each other on both sides are merged. A node that would follow both its neighbours if it were
// turned is an inversion. When there is none, the smallest node has moved: it is taken out, and its neighbours may
// then merge. So inversions within inversions are told apart, and a contig that was assembled backwards has none.
func (f *eventFinder) addRearrangements(nodes []node) {
	queue := pageheap.New[int32](len(nodes))
	for i := range nodes {
		if nodes[i].Line != nil {
			f.mergeAround(&nodes[i])
		}
	}
	for i := range nodes {
		f.suspect(&queue, &nodes[i])
	}
	for len(queue.Items) > 0 {
		n := &nodes[queue.Top()]
		queue.Remove(n.number)
		if n.Line == nil {
			continue
		}
		changed := []*node{n, n.onQuery[down], n.onQuery[up], n.onTarget[down], n.onTarget[up]}
		f.undo(n)
		for _, other := range changed {
			if other != nil && other.Line != nil {
				f.mergeAround(other)
				for _, near := range []*node{other, other.onQuery[down], other.onQuery[up]} {
					f.suspect(&queue, near)
				}
			}
		}
	}
}

// undo names what has happened to a node, and turns it back or takes it out.
func (f *eventFinder) undo(n *node) {
	e := Event{Type: Inversion, Target: n.target, Query: n.query, Reverse: n.reverse, Site: n.target.Lo, Filter: n.filter}
	before, after := n.onQuery[down], n.onQuery[up]
	isShown := !n.isHidden && n.letters >= gapped.LongGap
	if f.isTurnedInPlace(n) {
		n.reverse = !n.reverse
	} else {
		e.Type = Translocation
		if before != nil {
			e.Site = before.site(up)
		} else {
			e.Site = after.site(down)
		}
		n.unlink()
	}
	if isShown {
		f.events = append(f.events, e)
	}
}

// isTurnedInPlace reports whether a node would follow its flanks if it were turned, together with
// the inversions side by side with it. At the end of a record one flank is enough.
func (f *eventFinder) isTurnedInPlace(n *node) bool {
	hasFlank := false
	for direction := range 2 {
		last, next := n, n.onQuery[direction]
		for next != nil && next != n && next.reverse == n.reverse && next == last.onTarget[turned(direction, !n.reverse)] {
			last, next = next, next.onQuery[direction]
		}
		if next != nil && !f.meets(next, 1-direction, true) {
			return false
		}
		hasFlank = hasFlank || next != nil
	}
	return hasFlank
}

// meets reports whether a node's neighbour in a direction along the query is its neighbour on the target too,
// as it lies or, with isTurned, if that neighbour were turned.
func (f *eventFinder) meets(n *node, direction int, isTurned bool) bool {
	other, onTarget := n.onQuery[direction], turned(direction, n.reverse)
	if other == nil || other == n || n.onTarget[onTarget] != other || (other.reverse != n.reverse) != isTurned {
		return false
	}
	return f.isNear([2]*node{other, n}[onTarget])
}

// mergeAround lets a node take in all that follow it or that it follows.
func (f *eventFinder) mergeAround(n *node) {
	for direction := range 2 {
		for f.meets(n, direction, false) {
			other := n.onQuery[direction]
			onQuery, onTarget := [2]*node{n, n}, [2]*node{n, n}
			onQuery[direction], onTarget[turned(direction, n.reverse)] = other, other
			n.target = spanning(onTarget[down].target, onTarget[up].target, n.Frame.Target())
			n.query = spanning(onQuery[down].query, onQuery[up].query, n.Frame.Query())
			if other.letters > n.letters {
				n.filter = other.filter
			}
			n.letters, n.isHidden = n.letters+other.letters, n.isHidden && other.isHidden
			other.unlink()
		}
	}
}

// unlink takes a node out of both orders, which close behind it.
func (n *node) unlink() {
	for direction := range 2 {
		if other := n.onQuery[direction]; other != nil && other != n {
			other.onQuery[1-direction] = n.onQuery[1-direction]
		}
		if other := n.onTarget[direction]; other != nil && other != n {
			other.onTarget[1-direction] = n.onTarget[1-direction]
		}
	}
	n.Line = nil
}

// suspect queues a node if it has a junction: inversions first, and then the smallest.
func (f *eventFinder) suspect(queue *pageheap.Heap[int32], n *node) {
	if n == nil || n.Line == nil {
		return
	}
	if queue.Holds(n.number) {
		queue.Remove(n.number)
	}
	before, after := n.onQuery[down], n.onQuery[up]
	if before == n || before == nil && after == nil {
		return
	}
	rank := -int64(n.letters)
	if before != nil && after != nil && f.meets(before, up, true) && f.meets(after, down, true) {
		rank += 1 << 62
	}
	queue.Add(n.number)
	queue.SetRank(n.number, rank)
}
