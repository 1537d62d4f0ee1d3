// Package align aligns two similar stretches end to end at unit costs, in
// bounded memory whatever their length.
//
// It follows furthest-reaching diagonals, as in Marco-Sola and others, "Fast
// gap-affine pairwise alignment using the wavefront algorithm", and drops those
// that fall far behind. The result is a true alignment, and close to optimal.
// Of equally good ones nearby it has the fewest gaps, each as far left as it goes.
package align

import (
	"cmp"
	"context"

	"github.com/seqjoin/seqjoin/internal/sequence/packed"
)

// legLetters is the most letters of each side that are in memory at once.
const legLetters = 1 << 20

// A Span is a stretch of a packed file.
type Span struct {
	File       *packed.File
	Start, End int64
	// Mirrored spans are read from End back, on the other strand.
	Mirrored bool
}

func (s *Span) len() int64 { return s.End - s.Start }

func (s *Span) consume(letters int) {
	if s.Mirrored {
		s.End -= int64(letters)
	} else {
		s.Start += int64(letters)
	}
}

// A leg is the next part of a span, in memory.
type leg struct {
	seq, source packed.Seq
	offset, len int
	last        bool
}

func (l *leg) read(s *Span, letters int64) (err error) {
	l.len = int(min(s.len(), letters))
	l.last = int64(l.len) == s.len()
	if !s.Mirrored {
		l.offset, err = s.File.Read(&l.seq, s.Start, l.len, 0)
		return err
	}
	offset, err := s.File.Read(&l.source, s.End-int64(l.len), l.len, 0)
	l.seq.Mirror(&l.source)
	l.offset = l.seq.Len - offset - l.len
	return err
}

// An Aligner keeps its memory from one alignment to the next. The zero value is ready.
type Aligner struct {
	target, query            leg
	waves                    waves
	cigar, regrouped, passed Cigar
	targetView, queryView    view
	table                    table
	_                        [64]byte // keeps those of two threads off one cache line
}

// Align returns an alignment, which is good until the next call. The best path
// is kept wherever it makes up for a run of no more than patience edits.
func (a *Aligner) Align(ctx context.Context, target, query Span, patience int) (Cigar, error) {
	a.cigar = a.cigar[:0]
	a.targetView, a.queryView = view{leg: &a.target, span: target, hole: 254}, view{leg: &a.query, span: query, hole: 255}
	for target.len() > 0 && query.len() > 0 {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if err := a.target.read(&target, legLetters); err != nil {
			return nil, err
		}
		if err := a.query.read(&query, legLetters); err != nil {
			return nil, err
		}
		a.targetView.base, a.queryView.base = a.targetView.span.len()-target.len(), a.queryView.span.len()-query.len()
		end := a.waves.spread(&a.target, &a.query, patience)
		var x, y int
		a.cigar, x, y = a.waves.trace(a.cigar, end)
		target.consume(x)
		query.consume(y)
	}
	a.cigar = a.cigar.add(Deletion, target.len()).add(Insertion, query.len())
	a.regrouped = a.regroup(a.cigar, a.regrouped[:0])
	a.cigar = a.shiftLeft(a.regrouped, a.cigar[:0])
	return a.cigar, cmp.Or(a.targetView.err, a.queryView.err)
}
