package search

import (
	"slices"
	"sort"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A view is a page as patterns read it: on one strand, in one direction, and for peptides in one frame.
type view struct {
	letters  []byte
	segments []segment
	reverse  bool // the strand
	// step is how far a letter moves along the record: 1, or 3 for a codon, and the negative of that backwards.
	step    int
	unknown byte
}

// A segment is what a page or a view holds of one record.
type segment struct {
	record collection.Record
	// It holds the letters [from, to), and owns [ownFrom, ownTo).
	from, to, ownFrom, ownTo int
	// origin is the offset in the record of the border before letter 0. On a circle, offsets run on past both ends.
	origin int64
	// opens and closes say that from and to are ends of the record.
	opens, closes bool
}

// The tables turn letters of DNA, as they are written, into bases or N.
var (
	upperBases = baseTable("ACGTU", "ACGTT")
	otherBases = baseTable("ACGTU", "TGCAA")
)

func baseTable(from, to string) *[32]byte {
	table := new([32]byte)
	for i := range table {
		table[i] = 'N'
	}
	for i := range from {
		table[from[i]&31] = to[i]
	}
	return table
}

// setStrand makes v a strand of a page. Backward reads it from its end.
func (v *view) setStrand(p *page, reverse, backward bool) {
	n := len(p.letters)
	v.letters, v.segments = store.Resize(v.letters, n), append(v.segments[:0], p.segments...)
	v.reverse, v.step, v.unknown = reverse, 1, 'N'
	switch {
	case p.text.isProtein:
		copy(v.letters, p.letters)
		v.unknown = 'X'
	case reverse:
		simd.MapLetters(v.letters, p.letters, otherBases, backward)
	default:
		simd.MapLetters(v.letters, p.letters, upperBases, backward)
	}
	if !backward {
		return
	}
	v.step = -1
	slices.Reverse(v.segments)
	for i, s := range v.segments {
		v.segments[i] = segment{
			record: s.record, origin: s.origin + int64(n), opens: s.closes, closes: s.opens,
			from: n - s.to, to: n - s.from, ownFrom: n - s.ownTo, ownTo: n - s.ownFrom,
		}
	}
}

// setFrame makes v the translation of a strand from its letter frame on. A codon belongs to the page that owns its first base.
func (v *view) setFrame(strand *view, frame int, code *GeneticCode) {
	v.letters = code.translate(v.letters[:0], strand.letters[min(frame, len(strand.letters)):])
	v.segments, v.reverse, v.step, v.unknown = v.segments[:0], strand.reverse, 3*strand.step, 'X'
	firstFrom := func(base int) int { return (base - frame + 2) / 3 }
	for _, s := range strand.segments {
		s.from, s.to, s.origin = firstFrom(s.from), (s.to-frame)/3, s.origin+int64(frame*strand.step)
		s.ownFrom, s.ownTo = firstFrom(s.ownFrom), min(firstFrom(s.ownTo), s.to)
		if s.ownFrom < s.ownTo {
			v.segments = append(v.segments, s)
		}
	}
}

// padded returns the letters with unknown ones after them, up to a length.
func (v *view) padded(length int) []byte {
	v.letters = slices.Grow(v.letters, length-len(v.letters))
	all := v.letters[:length]
	for i := len(v.letters); i < length; i++ {
		all[i] = v.unknown
	}
	return all
}

// offset returns that in the record of the border before a letter.
func (v *view) offset(s *segment, letter int) int64 { return s.origin + int64(letter*v.step) }

// segmentsIn returns the segments that touch the borders from first to last.
func (v *view) segmentsIn(first, last int) []segment {
	some := v.segments[sort.Search(len(v.segments), func(i int) bool { return v.segments[i].to >= first }):]
	return some[:sort.Search(len(some), func(i int) bool { return some[i].from > last })]
}

// hasEndIn reports whether a record begins or ends at a border from first to last.
func (v *view) hasEndIn(first, last int) bool {
	return slices.ContainsFunc(v.segmentsIn(first, last), func(s segment) bool {
		return s.opens && s.from >= first || s.closes && s.to <= last
	})
}
