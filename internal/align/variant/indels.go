package variant

import (
	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

// addLongGaps names those inside a line.
func (f *eventFinder) addLongGaps(l *Line) error {
	if l.Hidden || !l.HasLongGap {
		return nil
	}
	path, err := f.Paths.Get(l.Ref)
	for i := 1; i < len(path); i++ {
		if gap := pairwise.Between(path[i-1], path[i]); gap.Longer() >= gapped.LongGap {
			f.addChange(gap, l.Filter)
		}
	}
	return err
}

// addChange names a gap or a replacement between columns that follow each other on both sides.
func (f *eventFinder) addChange(b pairwise.Box, filter Filter) {
	if f.Letters.TouchesHole(b) {
		return
	}
	if gap, _, isIndel := asIndel(b); isIndel {
		b = gap
	}
	// A copy in tandem may lie wherever the gap could slide to.
	slid := b
	slid.Q1 += f.Letters.Slide(b)
	f.addIndel(Event{Target: b.Target(), Query: b.Query(), Reverse: b.Reverse(), Filter: filter, IsChange: true}, slid.Query())
}

// addIndel names the letters that an event puts in the place of others. The query's are a duplication
// if they are mostly a copy of one place. Copies are looked for on an interval that holds those letters.
func (f *eventFinder) addIndel(e Event, around pairwise.Interval) {
	source, letters := f.mainSource(around)
	e.Site, e.Type = e.Target.Lo, Deletion
	if e.Query.Len() > e.Target.Len() {
		e.Type = Insertion
	}
	if e.Type == Deletion || min(letters, e.Query.Len()) < gapped.LongGap || 2*letters < e.Query.Len() {
		if max(e.Query.Len(), e.Target.Len()) >= gapped.LongGap {
			f.events = append(f.events, e)
		}
		return
	}
	copied := e
	copied.Type, copied.Target, copied.Reverse = Duplication, source.Target, source.Reverse
	if e.Query.Len()-letters >= gapped.LongGap && source.Query.Within(e.Query) == source.Query {
		copied.Query = source.Query
		before, after := e, e
		before.Query.Hi, after.Query.Lo, after.Target.Lo = source.Query.Lo, source.Query.Hi, e.Target.Hi
		f.addIndel(before, before.Query)
		f.addIndel(after, after.Query)
	} else if e.Target.Len() >= gapped.LongGap {
		e.Type, e.Query.Hi = Deletion, e.Query.Lo
		f.events = append(f.events, e)
	}
	f.events = append(f.events, copied)
}

// mainSource returns the place on the target of which an interval of the query has the most copied letters.
// A copy in tandem may be cut anywhere, so its parts can come in either order on the target.
func (f *eventFinder) mainSource(query pairwise.Interval) (best Event, letters int) {
	var open Event
	var frame pairwise.Box
	sum := 0
	for _, next := range f.copiesOn(query) {
		if next.IsDivergent {
			continue
		}
		apart := max(next.T0-open.Target.Hi, open.Target.Lo-next.T1)
		if next.Frame != frame || apart > max(next.Query().Lo-open.Query.Hi, next.Shorter(), sum)+gapped.LongGap {
			open, frame, sum = Event{Target: next.Target(), Query: next.Query(), Reverse: next.Reverse()}, next.Frame, 0
		}
		open.Target, open.Query = open.Target.Hull(next.Target()), open.Query.Hull(next.Query())
		sum += next.Query().Within(query).Len()
		if sum > letters {
			best, letters = open, sum
		}
	}
	return best, letters
}

// addJunctions names the letters that no line holds at the junctions of a record of the query, on either side.
func (f *eventFinder) addJunctions(nodes []node) {
	for i := range nodes {
		n := &nodes[i]
		if n.onQuery[up] != nil {
			f.addJunction(n, n.onQuery[up])
		}
		// Where the two sides of the target's gap meet in the query too, it has been named with that junction.
		if above := n.onTarget[up]; above != nil && !n.isHidden && !above.isHidden {
			leaving, entering := turned(up, n.reverse), turned(down, above.reverse)
			isPaired := n.onQuery[leaving] == above || above.onQuery[entering] == n
			if !isPaired && n.onQuery[leaving] != nil && above.onQuery[entering] != nil && f.isNear(n) {
				at := endOf(n.query, leaving)
				f.addUnaligned(n, above, f.longestFree(n), pairwise.Interval{Lo: at, Hi: at})
			}
		}
	}
	f.addTerminalCopy(&nodes[0], down)
	f.addTerminalCopy(&nodes[len(nodes)-1], up)
}

// addJunction names the letters between two neighbours in the query, and those between them on the target if they meet there.
func (f *eventFinder) addJunction(a, b *node) {
	if a.isHidden || b.isHidden {
		return
	}
	query, target := around(a.query.Hi, b.query.Lo, a.Frame.Query()), pairwise.Interval{Lo: a.site(up), Hi: a.site(up)}
	// Beside an inversion the two meet on the target as well, with the flank facing the same way on both sides.
	for i, pair := range [2][2]*node{{a, b}, {b, a}} {
		lower, upper := pair[0], pair[1]
		isFlank := func(n *node) bool { return n.reverse == (i == 1) }
		if lower.onTarget[up] != upper || !isFlank(a) && !isFlank(b) || !f.isNear(lower) {
			continue
		}
		target = f.longestFree(lower)
		if follows(a, b) && target == gapAbove(lower) && target.Hi <= a.Frame.T1 && b.query.Lo > a.query.Lo {
			f.addChange(pairwise.BoxOf(target, query, a.reverse), a.filter|b.filter)
			return
		}
		if net := query.Len() - target.Len(); max(net, -net) < gapped.LongGap {
			return
		}
		break
	}
	f.addUnaligned(a, b, target, query)
}

// addUnaligned names letters beside a rearrangement or across an origin, unless they hold or touch a hole.
func (f *eventFinder) addUnaligned(a, b *node, target, query pairwise.Interval) {
	if max(target.Len(), query.Len()) < gapped.LongGap {
		return
	}
	for _, onTarget := range unrolled(target, a.Frame.Target()) {
		for _, onQuery := range unrolled(query, a.Frame.Query()) {
			near := pairwise.BoxOf(onTarget.Grown(1), onQuery.Grown(1), false)
			if inTarget, inQuery := f.Letters.Holes(near); inTarget+inQuery > 0 {
				return
			}
		}
	}
	longer := a
	if b.letters > a.letters {
		longer = b
	}
	f.addIndel(Event{Target: target, Query: query, Reverse: longer.reverse, Filter: a.filter | b.filter}, query)
}

// addTerminalCopy names a copy with which a record of the query ends, if it is joined to the line before it.
// One that merely goes on from that line is the overlap of two contigs.
func (f *eventFinder) addTerminalCopy(n *node, direction int) {
	next := f.copyBeside(n.Box, direction)
	if n.onQuery[direction] != nil || n.isHidden || next == nil || next.Frame.Query() != n.Frame.Query() {
		return
	}
	facing := turned(1-direction, next.Reverse())
	inside := endOf(next.Target(), facing) - endOf(next.Frame.Target(), facing)
	if goesOn(n.Box, next, direction) || min(f.lettersLeft(n, direction), max(inside, -inside)) <= contigSlack {
		return
	}
	rest := pairwise.Interval{Lo: n.query.Hi, Hi: n.Frame.Query().Hi}
	if direction == down {
		rest = pairwise.Interval{Lo: n.Frame.Query().Lo, Hi: n.query.Lo}
	}
	if e, letters := f.mainSource(rest); letters >= gapped.LongGap && e.Query.Within(next.Query()).Len() > 0 {
		e.Type, e.Site, e.Filter = Duplication, n.site(direction), n.filter
		f.events = append(f.events, e)
	}
}
