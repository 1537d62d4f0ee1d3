package gapped

import (
	"cmp"

	"github.com/seqjoin/seqjoin/internal/sequence/packed"
)

const (
	// After cleanLetters equal columns, a block is compared in its packed form up to the next difference.
	// That reads a quarter of the bytes and unpacks none, but costs more than it saves where differences are frequent.
	cleanLetters = 1 << 10
	// packedLetters are read at a time.
	packedLetters = 64 << 10
)

// A packedWindow holds the letters [start, end) of a strand.
type packedWindow struct {
	seq, source packed.Seq
	start, end  int
}

// packedFrom returns a window that holds a position, which must be inside the file.
func (s *strand) packedFrom(position int) *packedWindow {
	const alignment = 32 // of a packed word, so that a mirror starts where its source ends
	w := &s.window
	if position >= w.start && position < w.end {
		return w
	}
	w.start = position & -alignment
	w.end = w.start + packedLetters
	var err error
	if position < 0 {
		w.end = min(w.end, 0)
		_, err = s.file.Read(&w.source, int64(-w.end), w.end-w.start, 0)
		w.seq.Mirror(&w.source)
	} else {
		_, err = s.file.Read(&w.seq, int64(w.start), packedLetters, 0)
	}
	s.err = cmp.Or(s.err, err)
	return w
}

// equalStart returns how many columns at the start of a block are equal.
func (p *Pair) equalStart(b block) (equal int) {
	for equal < b.Len {
		t, q := b.T+equal, b.Q+equal
		target, query := p.target.packedFrom(t), p.queryStrand(q).packedFrom(q)
		pair, room := packed.NewPair(&target.seq, &query.seq), min(b.Len-equal, target.end-t, query.end-q)
		run := pair.Match(t-target.start, q-query.start, room)
		equal += run
		if run < room {
			break
		}
	}
	return equal
}
