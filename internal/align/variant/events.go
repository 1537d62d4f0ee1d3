package variant

import (
	"cmp"
	"slices"
	"sort"

	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

// A Type says what an Event is.
type Type string

// The types.
const (
	Insertion     Type = "INS"
	Deletion      Type = "DEL"
	Inversion     Type = "INV"
	Duplication   Type = "DUP"
	Translocation Type = "TRANS"
)

// An Event is a structural variant. One of its intervals may be empty. Across the origin of a circle,
// an interval runs past the end of its record.
type Event struct {
	Type          Type
	Target, Query pairwise.Interval
	Reverse       bool
	// Site is where on the target the query's letters now stand.
	Site   int
	Filter Filter
	// IsChange says that Changes lists the same letters.
	IsChange bool
}

// An eventFinder finds the events of one record of the query after another.
type eventFinder struct {
	*Caller
	events []Event
	// held is what all lines hold of the target, and own what those of the record in hand do.
	held, own coverage
}

// A coverage counts the letters that some intervals hold of any other.
type coverage struct {
	pairwise.Intervals
	before []int
}

func (c *Caller) coverageOf(order []int) (held coverage) {
	sum := 0
	for _, i := range order {
		held.Intervals, held.before = append(held.Intervals, c.Lines[i].Target()), append(held.before, sum)
		sum += c.Lines[i].Target().Len()
	}
	held.before = append(held.before, sum)
	return held
}

// between counts the letters of the intervals that lie from one end of an interval to the start of another.
func (c coverage) between(gap pairwise.Interval) int {
	return c.before[c.From(gap.Hi)] - c.before[c.From(gap.Lo)]
}

// Events returns the structural variants, by their place on the target.
func (c *Caller) Events() ([]Event, error) {
	f := eventFinder{Caller: c, held: c.coverageOf(c.byTarget(0, len(c.Lines)))}
	for i := range c.Lines {
		if err := f.addLongGaps(&c.Lines[i]); err != nil {
			return nil, err
		}
	}
	for first := 0; first < len(c.Lines); {
		record := c.Lines[first].Frame.Query()
		end := first + sort.Search(len(c.Lines)-first, func(i int) bool { return c.Lines[first+i].Frame.Query() != record })
		nodes := f.connect(first, end)
		f.addJunctions(nodes)
		f.addRearrangements(nodes)
		first = end
	}
	slices.SortFunc(f.events, func(a, b Event) int {
		return cmp.Or(a.Target.Lo-b.Target.Lo, a.Target.Hi-b.Target.Hi, a.Query.Lo-b.Query.Lo, a.Query.Hi-b.Query.Hi,
			cmp.Compare(a.Type, b.Type))
	})
	return f.events, c.Letters.Err()
}

// around returns the interval from one position of a record to another, across its origin if the second is less.
func around(from, to int, record pairwise.Interval) pairwise.Interval {
	if to < from {
		to += record.Len()
	}
	return pairwise.Interval{Lo: from, Hi: to}
}

// unrolled returns the one or two intervals of a record that one from around stands for.
func unrolled(i, record pairwise.Interval) []pairwise.Interval {
	if i.Hi <= record.Hi {
		return []pairwise.Interval{i}
	}
	return []pairwise.Interval{{Lo: i.Lo, Hi: record.Hi}, {Lo: record.Lo, Hi: i.Hi - record.Len()}}
}

// spanning returns the interval from the start of one to the end of the next, either of which may cross the origin.
func spanning(first, second, record pairwise.Interval) pairwise.Interval {
	if second.Lo < first.Lo {
		second.Hi += record.Len()
	}
	return pairwise.Interval{Lo: first.Lo, Hi: second.Hi}
}
