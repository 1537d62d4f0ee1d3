// Package variant says how a query differs from a target, given alignments that share no letter on either side.
package variant

import (
	"cmp"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/align/pathstore"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

// A Filter holds the reasons to doubt a line, and so its variants. The zero value passes.
type Filter uint8

// The reasons.
const (
	// Rival says that another place is nearly as good.
	Rival Filter = 1 << iota
	// Short says that the line and those in order with it are short.
	Short
	// Divergent says that it is far less alike than the rest of the query.
	Divergent
	// Conflict says that another part of the query, with the same place, disagrees.
	Conflict
)

// String joins the names of the reasons with semicolons, as VCF does.
func (f Filter) String() string {
	var names []string
	for i, name := range [...]string{"Rival", "Short", "Divergent", "Conflict"} {
		if f&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, ";")
}

// A Line is a one-to-one alignment. Its gaps are left-aligned, and it begins and ends with equal letters.
type Line struct {
	pathstore.Ref
	// Frame holds its two records, on its strand.
	Frame  pairwise.Box
	Filter Filter
	// Hidden is set for a line that the user has left out. It gives no variant, and nor do its junctions.
	Hidden bool
	// HasLongGap says that it has a gap of gapped.LongGap letters or more.
	HasLongGap bool
}

// A Copy is a part of the query whose best place a line holds.
type Copy struct {
	pathstore.Ref
	Frame pairwise.Box
	// IsDivergent is set if it is no more than a relative of that place.
	IsDivergent bool
}

// A Caller reads the variants off the lines of one query.
type Caller struct {
	Letters *gapped.Pair
	Paths   pathstore.Store
	// Lines and Copies are in the order of the query.
	Lines  []Line
	Copies []Copy
	// Circular says that the end of each record is followed by its start.
	Circular bool
}

// byTarget returns the numbers from first up to end, in the order of their lines on the target.
func (c *Caller) byTarget(first, end int) []int {
	order := make([]int, end-first)
	for i := range order {
		order[i] = first + i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(c.Lines[a].T0, c.Lines[b].T0) })
	return order
}

// asIndel returns the gap that the letters between two lines amount to, if the shorter side has only a few.
// Those then stand in columns after the gap, where left-aligning has put them.
func asIndel(between pairwise.Box) (gap pairwise.Box, columns pairwise.Block, ok bool) {
	n := between.Shorter()
	columns = pairwise.Block{T: between.T1 - n, Q: between.Q1 - n, Len: n}
	return between.Before(columns.Box()), columns, n < gapped.LongGap
}
