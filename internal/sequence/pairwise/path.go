// Package pairwise is the one representation of an alignment of two sequences: a path of blocks without gaps.
//
// A position of the query's reverse strand is negative: the complement of letter x stands at -1-x.
// Both strands thus run upwards with the target, and need no code of their own.
package pairwise

import "sort"

// A Block is Len columns without a gap, equal or not.
type Block struct{ T, Q, Len int }

// TEnd is the position after the block on the target.
func (b Block) TEnd() int { return b.T + b.Len }

// QEnd is the position after the block on the query.
func (b Block) QEnd() int { return b.Q + b.Len }

// From returns the block without its first columns. A negative count adds columns before it.
func (b Block) From(column int) Block { return Block{b.T + column, b.Q + column, b.Len - column} }

// A Path is an alignment: blocks in order, with gaps between them.
// Where letters of both sides lie between two blocks, the path has a break.
type Path []Block

// Add appends a block, which may be empty or go on from the last.
func (p Path) Add(b Block) Path {
	if b.Len <= 0 {
		return p
	}
	if last := len(p) - 1; last >= 0 && p[last].TEnd() == b.T && p[last].QEnd() == b.Q {
		p[last].Len += b.Len
		return p
	}
	return append(p, b)
}

// Join appends the blocks of another path.
func (p Path) Join(next Path) Path {
	if len(next) == 0 {
		return p
	}
	return append(p.Add(next[0]), next[1:]...)
}

// Box returns the spans of a path that is not empty.
func (p Path) Box() Box {
	last := p[len(p)-1]
	return Box{p[0].T, last.TEnd(), p[0].Q, last.QEnd()}
}

// Within returns a copy of the columns that lie in a box.
func (p Path) Within(box Box) (inside Path) {
	first := sort.Search(len(p), func(i int) bool { return p[i].TEnd() > box.T0 && p[i].QEnd() > box.Q0 })
	for _, b := range p[first:] {
		if b.T >= box.T1 || b.Q >= box.Q1 {
			break
		}
		b = b.From(max(box.T0-b.T, box.Q0-b.Q, 0))
		b.Len = min(b.Len, box.T1-b.T, box.Q1-b.Q)
		inside = inside.Add(b)
	}
	return inside
}

// Before returns the columns before a position of the target, in the same memory. It takes time for those that it drops.
func (p Path) Before(t int) Path {
	for len(p) > 0 && p[len(p)-1].T >= t {
		p = p[:len(p)-1]
	}
	if last := len(p) - 1; last >= 0 {
		p[last].Len = min(p[last].Len, t-p[last].T)
	}
	return p
}

// Split cuts the path at each break, and at each gap of more than so many letters. The parts share its memory.
func (p Path) Split(longestGap int) (parts []Path) {
	start := 0
	for i := 1; i <= len(p); i++ {
		if i < len(p) {
			if gap := Between(p[i-1], p[i]); gap.Shorter() == 0 && gap.Longer() <= longestGap {
				continue
			}
		}
		parts, start = append(parts, p[start:i:i]), i
	}
	return parts
}

// Passes reports whether the path goes by a column, or within so many diagonals of it.
func (p Path) Passes(t, q, diagonals int) bool {
	i := sort.Search(len(p), func(i int) bool { return p[i].QEnd() > q })
	if i == len(p) || i == 0 && q < p[0].Q {
		return false
	}
	off := t - q - (p[i].T - p[i].Q)
	return max(off, -off) <= diagonals
}
