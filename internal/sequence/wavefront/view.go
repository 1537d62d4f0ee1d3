package wavefront

import "github.com/seqjoin/seqjoin/internal/sequence/packed"

// viewLetters are read at once, around the letter that is wanted.
const viewLetters = 1 << 16

// A view gives the letters of a span, along the alignment. It starts from the leg that the search has left in memory.
type view struct {
	leg
	span Span
	base int // of the leg's first letter
	// hole stands for a letter that matches nothing, and differs between the two sides.
	hole byte
	err  error
}

// readFrom makes the leg hold up to so many letters from base on.
func (v *view) readFrom(base, letters int) {
	if v.err == nil {
		v.base, v.err = base, v.read(v.span.without(base), letters)
	}
	if v.err != nil {
		v.len = 0
	}
}

func (v *view) holds(i int) bool { return uint(i-v.base) < uint(v.len) }

// moveTo makes the leg hold a letter, and reports whether it could.
func (v *view) moveTo(i int) bool {
	v.readFrom(max(i-viewLetters/2, 0), viewLetters)
	return v.err == nil
}

func (v *view) at(i int) byte {
	if !v.holds(i) && !v.moveTo(i) {
		return v.hole
	}
	seq, bit := &v.seq, (v.offset+i-v.base)<<v.seq.Shift
	if len(seq.Holes) > 0 && seq.Holes[bit>>3]>>(bit&7)&1 != 0 {
		return v.hole
	}
	return seq.Codes[bit>>3] >> (bit & 7) & byte(1<<(1<<seq.Shift)-1)
}

func (v *view) appendTo(letters []byte, from, to int) []byte {
	for i := from; i < to; i++ {
		letters = append(letters, v.at(i))
	}
	return letters
}

// letters are the two spans as a pairwise.Matcher. After a failure to read, nothing is equal.
type letters struct{ target, query view }

func (l *letters) Equal(t, q int) bool { return l.target.at(t) == l.query.at(q) }

func (l *letters) Match(t, q, limit int) (equal int) {
	target, query := &l.target, &l.query
	for equal < limit {
		if !target.holds(t+equal) && !target.moveTo(t+equal) || !query.holds(q+equal) && !query.moveTo(q+equal) {
			break
		}
		x, y, pair := t+equal-target.base, q+equal-query.base, packed.NewPair(&target.seq, &query.seq)
		held := min(limit-equal, target.len-x, query.len-y)
		n := pair.Match(target.offset+x, query.offset+y, held)
		equal += n
		if n < held {
			break
		}
	}
	return equal
}
