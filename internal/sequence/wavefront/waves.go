package wavefront

import (
	"slices"

	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

const (
	unreached = -1 << 30
	// maxCells bounds the memory of one search. A longer alignment is made in parts.
	maxCells = 1 << 20
	// strayProgress is a little over the letters, of both sides, that an edit gains between unrelated sequences.
	strayProgress = 5
)

// waves holds, for each number of edits and each live diagonal, the most target letters covered.
// Diagonal d pairs target letter x with query letter x+d.
type waves struct {
	cells  []int32
	waves  []wave
	blocks []pairwise.Block // of a trace, from the last
}

type wave struct {
	lo, hi int // the live diagonals
	zero   int // where diagonal 0 would be in cells
}

// A cell is the end of a path.
type cell struct{ edits, diagonal int }

func (w *waves) at(edits, diagonal int) int {
	if v := &w.waves[edits]; v.lo <= diagonal && diagonal <= v.hi {
		return int(w.cells[v.zero+diagonal])
	}
	return unreached
}

// entry returns where the best path enters a diagonal with its last edit, and which edit that is.
func (w *waves) entry(edits, diagonal int) (x int, op byte) {
	x, op = w.at(edits-1, diagonal)+1, pairwise.Mismatch
	if deleted := w.at(edits-1, diagonal+1) + 1; deleted > x {
		x, op = deleted, pairwise.Deletion
	}
	if inserted := w.at(edits-1, diagonal-1); inserted > x {
		x, op = inserted, pairwise.Insertion
	}
	return x, op
}

// spread searches from the start of both legs, and returns the path to keep. That
// covers a letter at least, and uses up one of the legs unless the cells ran out.
func (w *waves) spread(target, query *leg, patience int) cell {
	pair := packed.NewPair(&target.seq, &query.seq)
	w.cells, w.waves = w.cells[:0], w.waves[:0]
	final := target.last && query.last
	var end cell
	endCost := -1
	for edits, lo, hi := 0, 0, 0; ; edits++ {
		current := wave{lo: lo, hi: hi, zero: len(w.cells) - lo}
		leader, lead := 0, unreached
		for d := lo; d <= hi; d++ {
			x := 0
			if edits > 0 {
				x, _ = w.entry(edits, d)
			}
			if x >= 0 {
				x += pair.Match(target.offset+x, query.offset+x+d, min(target.len, query.len-d)-x)
				if rest := target.len + query.len - 2*x - d; x == target.len || x+d == query.len {
					// What is left of the other side can only be a gap.
					if endCost < 0 || edits+rest < endCost {
						end, endCost = cell{edits, d}, edits+rest
					}
					x = unreached
				} else if 2*x+d > lead {
					leader, lead = d, 2*x+d
				}
			}
			w.cells = append(w.cells, int32(max(x, unreached)))
		}
		w.waves = append(w.waves, current)
		full := len(w.cells) > maxCells
		if endCost >= 0 && (!final || full || lead < 0 || edits+1 >= endCost) {
			w.restore(end, target, query)
			return end
		}
		if full {
			return w.midway(cell{edits, leader})
		}
		lo, hi = w.prune(lead - strayProgress*patience)
		lo, hi = lo-1, hi+1
		if endCost >= 0 {
			// A better end must have the edits left to reach the last diagonal.
			last, left := query.len-target.len, endCost-edits-2
			lo, hi = max(lo, last-left), min(hi, last+left)
			if lo > hi {
				w.restore(end, target, query)
				return end
			}
		}
	}
}

// restore gives back its reach to a cell that was retired for using up a leg.
func (w *waves) restore(c cell, target, query *leg) {
	w.cells[w.waves[c.edits].zero+c.diagonal] = int32(min(target.len, query.len-c.diagonal))
}

// prune drops from both ends of the last wave the diagonals that cover fewer than minLetters of both sides.
func (w *waves) prune(minLetters int) (lo, hi int) {
	v := &w.waves[len(w.waves)-1]
	lo, hi = v.lo, v.hi
	for 2*int(w.cells[v.zero+lo])+lo < max(minLetters, 0) {
		lo++
	}
	for 2*int(w.cells[v.zero+hi])+hi < max(minLetters, 0) {
		hi--
	}
	return lo, hi
}

// back returns the cell before c on its path.
func (c cell) back(op byte) cell {
	switch op {
	case pairwise.Deletion:
		c.diagonal++
	case pairwise.Insertion:
		c.diagonal--
	}
	c.edits--
	return c
}

// midway returns the cell half-way along the path to c: the later half has yet to prove itself.
func (w *waves) midway(c cell) cell {
	for half := (c.edits + 1) / 2; c.edits > half; {
		_, op := w.entry(c.edits, c.diagonal)
		c = c.back(op)
	}
	return c
}

// trace appends the path to c, for legs that start where box does. It returns the part of the box that is left.
func (w *waves) trace(path pairwise.Path, box pairwise.Box, c cell) (longer pairwise.Path, rest pairwise.Box) {
	end := w.at(c.edits, c.diagonal)
	rest = pairwise.Box{T0: box.T0 + end, T1: box.T1, Q0: box.Q0 + end + c.diagonal, Q1: box.Q1}
	w.blocks = w.blocks[:0]
	for c.edits > 0 {
		x, op := w.entry(c.edits, c.diagonal)
		before := c.back(op)
		if op != pairwise.Mismatch {
			w.blocks = append(w.blocks, pairwise.Block{T: box.T0 + x, Q: box.Q0 + x + c.diagonal, Len: end - x})
			end = w.at(before.edits, before.diagonal)
		}
		c = before
	}
	path = path.Add(pairwise.Block{T: box.T0, Q: box.Q0, Len: end})
	for _, b := range slices.Backward(w.blocks) {
		path = path.Add(b)
	}
	return path, rest
}
