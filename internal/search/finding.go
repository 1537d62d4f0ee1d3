package search

import (
	"cmp"

	"github.com/seqjoin/seqjoin/internal/sequence/collection"
)

// A finding is a hit, or an end of a long run. Parts store it as it is.
type finding struct {
	Record int64
	// Start and End are offsets in the record.
	Start, End    int64
	Text, Pattern uint32
	// The letters [From, To) of the pattern lie inside the record.
	From, To, Edits uint16
	Strand          uint8 // 1 for the reverse
	Kind            uint8
}

// The kinds of finding.
const (
	hit uint8 = iota
	// A long run of equal distances begins after a higher distance, or after a lower one.
	runFall
	runRise
	// A long run ends before a higher distance. This is a hit if the run began with a fall.
	runEnd
	// A lap is a hit of a circle, moved by the circle's length to meet the hits across the origin. It is never stored.
	lap
)

func (f *finding) isOfRun() bool { return f.Kind != hit && f.Kind != lap }

// along returns the place of a run's end in the direction of its strand.
func (f *finding) along() int64 {
	if f.Strand != 0 {
		return -f.Start
	}
	return f.End
}

// compareFindings puts the ends of long runs first, each pattern's along each strand. Hits follow, in the order of the output.
func compareFindings(a, b finding) int {
	switch {
	case a.isOfRun() && !b.isOfRun():
		return -1
	case b.isOfRun() && !a.isOfRun():
		return 1
	case a.Text != b.Text:
		return cmp.Compare(a.Text, b.Text)
	case a.Record != b.Record:
		return cmp.Compare(a.Record, b.Record)
	case a.isOfRun():
		return cmp.Or(cmp.Compare(a.Pattern, b.Pattern), cmp.Compare(a.Strand, b.Strand), cmp.Compare(a.along(), b.along()))
	case a.Start != b.Start:
		return cmp.Compare(a.Start, b.Start)
	}
	return cmp.Or(cmp.Compare(a.End, b.End), cmp.Compare(a.Pattern, b.Pattern), cmp.Compare(a.Strand, b.Strand),
		cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To), cmp.Compare(a.Edits, b.Edits))
}

// placeOn moves a hit of a circle so that it starts inside the record. It reports false for one that overlaps itself.
func (f *finding) placeOn(record collection.Record) bool {
	switch {
	case f.Start < 0:
		*f = f.moved(record.Length)
	case f.Start >= record.Length:
		*f = f.moved(-record.Length)
	}
	return f.End-f.Start <= record.Length
}

func (f *finding) moved(by int64) finding {
	other := *f
	other.Start, other.End = f.Start+by, f.End+by
	return other
}

func (f *finding) sharesRecord(other *finding) bool {
	return f.Text == other.Text && f.Record == other.Record
}

func (s *Searcher) recordOf(f *finding) collection.Record {
	return s.texts[f.Text].Records.At(int(f.Record))
}

// isValid reports whether a finding of a part is safe to go on with.
func (s *Searcher) isValid(f finding) bool {
	if int(f.Text) >= len(s.texts) || int(f.Pattern) >= s.Patterns.Len() || f.Kind > runEnd || f.Strand > 1 ||
		f.Record < 0 || f.Record >= int64(s.texts[f.Text].Records.Len()) {
		return false
	}
	t, length := s.texts[f.Text], s.recordOf(&f).Length
	first, last := int64(0), length
	if s.Circular {
		first, last = -t.margin, 2*length+t.margin
	}
	if length == 0 || f.Start < first || f.End > last || f.Start > f.End || f.Strand > 0 && t.isProtein {
		return false
	}
	inside, span := int(f.To)-int(f.From), f.End-f.Start
	extra := span/int64(t.step) - int64(inside)
	return f.Kind == runFall || f.Kind == runRise ||
		inside > 0 && int(f.To) <= len(s.Patterns.At(int(f.Pattern))) && int(f.Edits) <= s.limit(inside) &&
			span%int64(t.step) == 0 && max(extra, -extra) <= int64(f.Edits) && (f.Kind == runEnd || f.Start >= 0)
}
