package metric

import (
	"context"
	"math/bits"
	"sort"

	"github.com/seqjoin/seqjoin/internal/base/simd"
)

// margin is the padding that lets a group of diagonals hang over a stretch's edges.
const margin = simd.Diagonals

// A Walker rules out most pairs of two stretches of windows, much faster than they could be measured.
type Walker interface {
	// Cut shortens a stretch without gaps to what running sums can cross, and reports whether any of that can match.
	Cut(*Stretch) bool
	// StretchFloats returns the numbers that Lay needs for a stretch of so many windows.
	StretchFloats(windows int) int
	// Lay fills a stretch's Floats with what Walk needs.
	Lay(*Stretch)
	// Walk proposes every pair on the diagonals from lo to hi that may be wanted, until ctx ends.
	Walk(ctx context.Context, w *Walk, lo, hi int)
}

// A Stretch is consecutive windows over which the running sums need not start again.
type Stretch struct {
	*Windows
	From, Len int
	Floats    []float64
	contrast  float64 // at least the ratio of a variable's greatest deviation to its least
	cores     coreLayout
}

// variable returns the stretch of one variable, which has an equal part of the floats.
func (p *Stretch) variable(v int) Stretch {
	n := len(p.Floats) / (1 + len(p.More))
	return Stretch{Windows: p.Variable(v), From: p.From, Len: p.Len, Floats: p.Floats[v*n : (v+1)*n], contrast: p.contrast}
}

// cutEach cuts a stretch for each of its variables.
func cutEach(p *Stretch, cut func(*Stretch) bool) bool {
	all, matches := p.Windows, true
	for v := range 1 + len(all.More) {
		p.Windows = all.Variable(v)
		matches = cut(p) && matches
	}
	p.Windows = all
	return matches
}

// A Sink decides the pairs that a walk proposes. Windows go by their indexes in their Windows.
type Sink interface {
	// Reach returns the greatest distance that is still wanted. It never grows.
	Reach() float64
	// RowReach and ColReach are Reach for one window, or negative. A pair is wanted within the greater of its two.
	// They may leave out the pairs below the walk's Lowest diagonal.
	// Unless it is Uneven, no row's reach is above an earlier row's.
	RowReach(i int) float64
	ColReach(j int) float64
	// RowBounds and ColBounds fill dst with no less than the reaches from one window on, if the walk is Uneven.
	RowBounds(dst []float64, first int)
	ColBounds(dst []float64, first int)
	// Propose takes a window of the rows and one of the columns.
	Propose(i, j int)
}

// A Promiser takes pairs without their being measured. Each window's reach falls to the distance of any pair of it.
type Promiser interface {
	Promise(i, j int, least, most float64)
}

// A Walk is one thread's state on the diagonals of two stretches. Window i of the rows and j of the columns are on diagonal j-i.
type Walk struct {
	Sink
	// Promiser may be set if the walk is Uneven.
	Promiser   Promiser
	Rows, Cols *Stretch
	// Uneven is set if the rows differ in their reach, and Mutual if the columns have reaches too.
	Uneven, Mutual bool
	// Lowest is a diagonal below which all wanted pairs have been proposed.
	Lowest int
	Scratch
}

// Scratch is the memory of a Walk, which may pass to another under the same metric.
type Scratch struct {
	tracks []track // one for each variable
	cutoffs
	warper
	coreWalk coreWalk
}

// A track is the running sums of one variable.
type track struct {
	rows, cols Stretch
	sums       [simd.Diagonals]float64
	entries    []float64 // the first sum of each diagonal, if enter computes them
	entryError float64   // what those add to a score, beyond the rounding of a direct sum
	products   slider
}

// A group is neighbouring diagonals, one to a SIMD lane.
type group struct {
	first, entry int    // its first diagonal, and that one's index in the track's entries
	lanes        uint32 // those that are wanted
	from, end    int    // the rows in which some diagonal is inside both stretches
}

func (w *Walk) group(first, lo, hi int) group {
	return group{
		first: first, entry: first - lo, lanes: uint32(1<<min(hi-first+1, simd.Diagonals) - 1),
		from: max(0, -first-simd.Diagonals+1), end: min(w.rowsWanted(), w.Cols.Len-first),
	}
}

// rowsWanted returns the end of the rows that want a pair. Among very many ties, only the first few do.
func (w *Walk) rowsWanted() int {
	isUnwanted := func(i int) bool { return w.RowReach(w.Rows.From+i) < 0 }
	if w.Uneven || !isUnwanted(w.Rows.Len-1) {
		return w.Rows.Len
	}
	return sort.Search(w.Rows.Len, isUnwanted)
}

func (w *Walk) proposeLanes(g group, i int, lanes uint32) {
	for lanes &= g.lanes; lanes != 0 && i >= 0; lanes &= lanes - 1 {
		if j := i + g.first + bits.TrailingZeros32(lanes); j >= 0 && j < w.Cols.Len {
			w.Propose(w.Rows.From+i, w.Cols.From+j)
		}
	}
}
