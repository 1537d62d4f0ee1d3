// Package wavefront aligns two similar stretches end to end at unit costs, in
// bounded memory whatever their length. It serves the commands dna and protein,
// whose regions it aligns; the command align has an aligner of its own.
//
// It follows furthest-reaching diagonals, as in Marco-Sola and others, "Fast
// gap-affine pairwise alignment using the wavefront algorithm", and drops those
// that fall far behind. The result is a true alignment, and close to optimal.
// Of equally good ones nearby it has the fewest gaps, each as far left as it goes.
package wavefront

import (
	"cmp"
	"context"

	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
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

func (s Span) len() int { return int(s.End - s.Start) }

// without returns the span less the letters that are read first.
func (s Span) without(letters int) Span {
	if s.Mirrored {
		s.End -= int64(letters)
	} else {
		s.Start += int64(letters)
	}
	return s
}

// A leg is the next part of a span, in memory.
type leg struct {
	seq, source packed.Seq
	offset, len int
	last        bool
}

func (l *leg) read(s Span, letters int) (err error) {
	l.len = min(s.len(), letters)
	l.last = l.len == s.len()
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
	letters           letters
	waves             waves
	table             table
	traced, regrouped pairwise.Path
	_                 [64]byte // keeps those of two threads off one cache line
}

// Align returns an alignment whose positions count from where each span is first read. It is good until the next call.
// The best path is kept wherever it makes up for a run of no more than patience edits.
func (a *Aligner) Align(ctx context.Context, target, query Span, patience int) (pairwise.Alignment, error) {
	x, y := &a.letters.target, &a.letters.query
	*x, *y = view{leg: x.leg, span: target, hole: 254}, view{leg: y.leg, span: query, hole: 255}
	box := pairwise.Box{T1: target.len(), Q1: query.len()}
	a.traced = a.traced[:0]
	for rest := box; rest.Shorter() > 0; {
		x.readFrom(rest.T0, legLetters)
		y.readFrom(rest.Q0, legLetters)
		if ctx.Err() != nil || a.Err() != nil {
			return pairwise.Alignment{}, cmp.Or(context.Cause(ctx), a.Err())
		}
		end := a.waves.spread(&x.leg, &y.leg, patience)
		a.traced, rest = a.waves.trace(a.traced, rest, end)
	}
	aligned := pairwise.Alignment{Letters: &a.letters, Box: box, Path: a.traced}
	if len(a.traced) == 1 && a.traced.Box() == box { // it has no gap
		return aligned, nil
	}
	aligned.Path = a.regroup(aligned, a.regrouped[:0])
	aligned.LeftAlign()
	a.regrouped = aligned.Path
	return aligned, a.Err()
}

// Err returns any failure to read the letters of the last alignment. Whatever was made of them is then wrong.
func (a *Aligner) Err() error { return cmp.Or(a.letters.target.err, a.letters.query.err) }
