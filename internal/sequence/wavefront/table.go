package wavefront

import (
	"slices"

	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

const (
	// spareDiagonals on each side of a cluster's own are searched too.
	spareDiagonals = 2
	maxTableCells  = 1 << 19
	// An edit outweighs all the gaps of a cluster.
	editCost, gapCost = 1 << 12, 1
	unreachable       = 1 << 30
)

// The steps into a cell: which of its three paths is best, and whether each of its gaps goes on from the cell before.
const (
	byDeletion = 1 << iota
	byInsertion
	deletionGoesOn
	insertionGoesOn
)

// A table aligns short stretches at the fewest edits and, of those, the fewest gaps, by Gotoh's recurrences.
type table struct {
	target, query  []byte
	best, deleting []int32 // of one row, by diagonal
	steps          []byte
	blocks         []pairwise.Block // of the path, from the last
}

// align appends the best path within the diagonals from lo to hi. The table's letters are those of box.
func (t *table) align(path pairwise.Path, box pairwise.Box, lo, hi int) pairwise.Path {
	width := hi - lo + 1
	t.fill(lo, width)
	t.blocks = t.blocks[:0]
	var gap byte // that the path is within
	columns := 0 // since the last gap
	for x, y := len(t.target), len(t.query); x > 0 || y > 0; {
		step := t.steps[x*width+y-x-lo]
		if gap == 0 {
			gap = step & (byDeletion | byInsertion)
		}
		if gap != 0 && columns > 0 {
			t.blocks, columns = append(t.blocks, pairwise.Block{T: box.T0 + x, Q: box.Q0 + y, Len: columns}), 0
		}
		switch gap {
		case byDeletion:
			x--
		case byInsertion:
			y--
		default:
			x, y, columns = x-1, y-1, columns+1
		}
		gap &= step / deletionGoesOn
	}
	path = path.Add(pairwise.Block{T: box.T0, Q: box.Q0, Len: columns})
	for _, b := range slices.Backward(t.blocks) {
		path = path.Add(b)
	}
	return path
}

func (t *table) fill(lo, width int) {
	t.best, t.deleting = t.best[:0], t.deleting[:0]
	for range width + 1 {
		t.best, t.deleting = append(t.best, unreachable), append(t.deleting, unreachable)
	}
	cells := (len(t.target) + 1) * width
	t.steps = slices.Grow(t.steps[:0], cells)[:cells]
	best, deleting := t.best, t.deleting
	for x := range len(t.target) + 1 {
		steps := t.steps[x*width:][:width]
		left, inserting := int32(unreachable), int32(unreachable)
		for d := max(-x-lo, 0); d < min(width, len(t.query)+1-x-lo); d++ {
			y, cost := x+lo+d, best[d]
			var step byte
			switch {
			case x == 0 && y == 0:
				cost = 0
			case x > 0 && y > 0 && t.target[x-1] != t.query[y-1]:
				cost += editCost
			}
			deleted := best[d+1] + gapCost
			if deleting[d+1] <= deleted {
				deleted, step = deleting[d+1], deletionGoesOn
			}
			if inserting <= left+gapCost {
				step |= insertionGoesOn
			}
			deleted, inserting = deleted+editCost, min(inserting, left+gapCost)+editCost
			switch {
			case deleted < cost && deleted <= inserting:
				cost, step = deleted, step|byDeletion
			case inserting < cost:
				cost, step = inserting, step|byInsertion
			}
			best[d], deleting[d], left, steps[d] = cost, deleted, cost, step
		}
	}
}
