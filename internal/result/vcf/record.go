package vcf

// structuralLetters in the longer allele, beyond its padding, give a record with letters SVTYPE and SVLEN.
const structuralLetters = 50

// A Record is one difference of one query from the target.
type Record struct {
	// Query is the query's number, from 0.
	Query int
	// Position, from 0, is that of Ref's first letter in Contig.
	Contig   string
	Position int64
	// Alt takes the place of Ref. An insertion or a deletion starts with the letter before it, and a replacement may.
	Ref, Alt string
	// Filter is empty for PASS, or else names joined by ";" from Rival, Short, Divergent and Conflict.
	Filter string
	// These give QNAME, QPOS and QSTRAND. QueryPosition counts from 0; a negative one leaves all three out.
	QueryName     string
	QueryPosition int64
	Reverse       bool
	// Event is empty for a record with letters, or else INS, DEL, INV, DUP or TRANS.
	// ALT is then symbolic, Ref is one padding letter, and Alt is unused.
	Event string
	// End is an event's exclusive end on the target, and Length its SVLEN.
	End, Length int64
	// A DUP or a TRANS now stands after the first Site letters of SiteContig.
	SiteContig string
	Site       int64
}

// padding counts the first letter, if the record leaves it as it is.
func (r *Record) padding() int {
	if r.Event != "" || r.Ref[0] == r.Alt[0] {
		return 1
	}
	return 0
}

func (r *Record) isSmall() bool {
	return r.Event == "" && max(len(r.Ref), len(r.Alt))-r.padding() < structuralLetters
}

func (r *Record) hasSite() bool { return r.Event == "DUP" || r.Event == "TRANS" }

// changed returns the letters [start, end) of the contig that the record changes. For an insertion there are none.
func (r *Record) changed() (start, end int64) {
	start = r.Position + int64(r.padding())
	if r.Event != "" {
		return start, max(r.End, start)
	}
	return start, r.Position + int64(len(r.Ref))
}

// A footprint is what a record changes, in half letters with both ends included. So an insertion has one too:
//
//	letter       0   1   2
//	           | A | C | G |
//	half       0 1 2 3 4 5 6
type footprint struct{ first, last int64 }

// footprintOf returns that of the letters [start, end), or of the boundary at start if there are none.
func footprintOf(start, end int64) footprint {
	if start >= end {
		return footprint{2 * start, 2 * start}
	}
	return footprint{2*start + 1, 2*end - 1}
}

func (f footprint) hull(other footprint) footprint {
	return footprint{min(f.first, other.first), max(f.last, other.last)}
}

func (f footprint) touches(other footprint) bool {
	return f.first <= other.last && other.first <= f.last
}

// liesIn reports whether an interval holds the footprint's letters, and those on both sides of a boundary.
func (f footprint) liesIn(i interval) bool { return 2*i.start < f.first && f.last < 2*i.end }

// An interval is the letters [start, end).
type interval struct{ start, end int64 }
