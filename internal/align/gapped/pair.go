package gapped

import (
	"bytes"
	"cmp"
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/align/chance"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

// A Pair is the letters of a target and a query. It serves one goroutine.
type Pair struct {
	target     strand
	query      [2]strand // forward and reverse
	mismatches []int
}

// Use gives the pair its letters. It keeps its memory, and what it has unpacked of a file that stays.
func (p *Pair) Use(target, query *packed.File) {
	p.target.use(target, targetHole)
	p.query[0].use(query, queryHole)
	p.query[1].use(query, queryHole)
}

func (s *strand) use(file *packed.File, hole byte) {
	if s.file != file {
		s.file, s.hole, s.held, s.margin = file, hole, s.held[:0], 0
		s.window.start, s.window.end = 0, 0
	}
}

// Err returns the first failure to read. Letters that could not be read have been taken for holes.
func (p *Pair) Err() error { return cmp.Or(p.target.err, p.query[0].err, p.query[1].err) }

func (p *Pair) queryStrand(position int) *strand {
	if position < 0 {
		return &p.query[1]
	}
	return &p.query[0]
}

func (p *Pair) letters(b box) (target, query []byte) {
	return p.target.letters(b.T0, b.T1), p.queryStrand(b.Q0).letters(b.Q0, b.Q1)
}

// Equal reports whether a column's letters are equal.
func (p *Pair) Equal(t, q int) bool { return p.target.at(t) == p.queryStrand(q).at(q) }

// Known reports whether a column holds no hole.
func (p *Pair) Known(t, q int) bool { return p.target.at(t)|p.queryStrand(q).at(q) < targetHole }

// AppendTarget appends the target's letters [lo, hi) in upper case, with N for a hole.
func (p *Pair) AppendTarget(text []byte, lo, hi int) []byte { return p.target.appendText(text, lo, hi) }

// AppendQuery is AppendTarget for a strand of the query.
func (p *Pair) AppendQuery(text []byte, lo, hi int) []byte {
	return p.queryStrand(lo).appendText(text, lo, hi)
}

func (s *strand) appendText(text []byte, lo, hi int) []byte {
	for ; lo < hi; lo += maxMargin {
		for _, letter := range s.letters(lo, min(lo+maxMargin, hi)) {
			text = append(text, "ACTGN"[min(letter, 4)])
		}
	}
	return text
}

func (s *strand) holes(lo, hi int) (count int) {
	for ; lo < hi; lo += maxMargin {
		count += bytes.Count(s.letters(lo, min(lo+maxMargin, hi)), []byte{s.hole})
	}
	return count
}

// Holes counts those on each side of a box.
func (p *Pair) Holes(b box) (target, query int) {
	return p.target.holes(b.T0, b.T1), p.queryStrand(b.Q0).holes(b.Q0, b.Q1)
}

// Slide returns by how many columns a gap could move right and still hold the same letters.
func (p *Pair) Slide(gap box) (columns int) {
	s, lo, hi := &p.target, gap.T0, gap.T1
	if lo == hi {
		s, lo, hi = p.queryStrand(gap.Q0), gap.Q0, gap.Q1
	}
	var first [32]byte // a copy, since reading the other end may unpack anew
	for ; gap.Shorter() == 0; columns += len(first) {
		copy(first[:], s.letters(lo+columns, lo+columns+len(first)))
		for i, letter := range s.letters(hi+columns, hi+columns+len(first)) {
			if letter != first[i] || letter == s.hole {
				return columns + i
			}
		}
	}
	return 0
}

// TouchesHole reports whether a left-aligned gap, or a break, holds a hole or could stand next to one.
func (p *Pair) TouchesHole(gap box) bool {
	if p.target.file.Holes.IsEmpty() && p.query[0].file.Holes.IsEmpty() {
		return false
	}
	slide := p.Slide(gap)
	gap.T1, gap.Q1 = gap.T1+slide, gap.Q1+slide
	target, query := p.Holes(gap.Grown(1))
	return target+query > 0
}

// Redundancy returns the points that letters of the query are not worth as a match: see package chance.
func (p *Pair) Redundancy(query pairwise.Interval) int {
	// The first letters of the query have no context, and count in full.
	lo := max(query.Lo, chance.Context)
	if lo >= query.Hi {
		return 0
	}
	return chance.Redundancy(p.query[0].letters(lo-chance.Context, query.Hi))
}

// inSteps passes the letters of a block to visit, a bounded number at a time, with the columns before them.
// Visit reports whether they differ. Long equal stretches may be left out.
func (p *Pair) inSteps(b block, visit func(before int, target, query []byte) (differ bool)) {
	for before := 0; before < b.Len; {
		target, query := p.letters(block{T: b.T + before, Q: b.Q + before, Len: min(cleanLetters, b.Len-before)}.Box())
		differ := visit(before, target, query)
		before += len(target)
		if !differ && b.Len-before > 2*cleanLetters {
			before += p.equalStart(b.From(before))
		}
	}
}

// Mismatches passes to visit, in order, the number of each column of a block whose letters differ.
func (p *Pair) Mismatches(b block, visit func(column int)) {
	p.inSteps(b, func(before int, target, query []byte) bool {
		// They are held back, since visit may read other letters.
		found := p.mismatches[:0]
		p.mismatches = nil
		for i := nextDifference(target, query, 0); i < len(target); i = nextDifference(target, query, i+wordBytes) {
			for word := unequal(differences(target, query, i)); word != 0; word &= word - 1 {
				found = append(found, before+i+bits.TrailingZeros64(word)/8)
			}
		}
		for _, at := range found {
			visit(at)
		}
		p.mismatches = found
		return len(found) > 0
	})
}
