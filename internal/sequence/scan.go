package sequence

import (
	"sort"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/packed"
)

// A scanner finds the pairs on a diagonal without measuring each.
//
// The distance between two stretches on one diagonal never falls as they grow.
// So one stretch within the edits settles every window inside it, and one beyond
// them settles every window around it.
type scanner struct {
	Params
	self    bool
	measure bool         // each span has one distance, and is not a chain
	shard   engine.Shard // of the diagonals
	// matchLen letters of some candidate match lie in the window of each pair.
	matchLen int
	front    packed.Front
	out      pairSpanWriter

	strand   *strand
	band     *bandScanner // may be nil
	current  pairSpan     // the diagonal that scan is cutting at the ends of records; it has no pairs
	diagonal int          // that is being measured
}

// scan finds the pairs that can have a piece in the stretch.
func (s *scanner) scan(st *strand, near stretch) {
	target, w := st.target, int64(s.Window)
	s.strand = st
	s.current = s.pairSpanOn(near.diagonal)
	if !s.shard.Owns(uint64(s.current.diagonal)) {
		return
	}
	lo := target.start + int64(max(near.start+s.matchLen-s.Window, 0, st.queryStart-near.diagonal))
	hi := target.start + int64(min(near.end-s.matchLen, target.windows-1, st.queryEnd-s.Window-near.diagonal))
	if s.self && st.reverse {
		hi = min(hi, s.current.diagonal>>1)
	} else if s.self && s.current.diagonal <= 0 {
		return
	}
	// Both windows must lie inside records.
	for lo <= hi {
		a := recordAfter(target.records, lo+w)
		if a == nil {
			return
		}
		lo = max(lo, a.Start)
		b, from, to := s.queryRecordFrom(lo)
		if b == nil {
			return
		}
		to = min(to, a.End()-w, hi)
		excluded := s.self && !st.reverse && a.Start == b.Start && s.current.diagonal <= int64(s.Exclude)
		from = max(from, lo)
		if from <= to && !excluded {
			s.take(near.diagonal, int(from-target.start), int(to-target.start))
		}
		lo = max(to+1, from)
	}
}

// pairSpanOn returns a span on a diagonal of the strand, as yet without pairs.
func (s *scanner) pairSpanOn(diagonal int) pairSpan {
	st := s.strand
	if st.reverse {
		return pairSpan{diagonal: st.target.start + st.query.start + int64(st.queryEnd-diagonal-s.Window), reverse: true}
	}
	return pairSpan{diagonal: st.query.start - st.target.start + int64(diagonal)}
}

// take finds the pairs that start in [first, last] of the target page, by the next flush at the latest.
func (s *scanner) take(diagonal, first, last int) {
	if s.band != nil {
		s.band.add(diagonal, first, last)
	} else {
		s.measureSpan(diagonal, span{first, last})
	}
}

// flush ends the scan of a strand's candidates.
func (s *scanner) flush() error {
	if s.band != nil {
		s.band.flush()
	}
	return s.out.flush()
}

// recordAfter returns the first record that ends at or after end, or nil.
func recordAfter(records []collection.Record, end int64) *collection.Record {
	if i := sort.Search(len(records), func(i int) bool { return records[i].End() >= end }); i < len(records) {
		return &records[i]
	}
	return nil
}

// queryRecordFrom returns the next query record whose windows the diagonal meets
// from target position i on, and the target positions of the first and last of them.
func (s *scanner) queryRecordFrom(i int64) (record *collection.Record, from, to int64) {
	records, j, w, diagonal := s.strand.query.records, s.current.queryAt(i), int64(s.Window), s.current.diagonal
	if !s.strand.reverse {
		record = recordAfter(records, j+w)
		if record == nil {
			return nil, 0, 0
		}
		return record, record.Start - diagonal, record.End() - w - diagonal
	}
	n := sort.Search(len(records), func(n int) bool { return records[n].Start > j })
	if n == 0 {
		return nil, 0, 0
	}
	record = &records[n-1]
	return record, diagonal - (record.End() - w), diagonal - record.Start
}

// measureSpan finds the pairs of one diagonal that have the given starts on the target page.
func (s *scanner) measureSpan(diagonal int, starts span) {
	s.diagonal = diagonal
	for x, hi := starts.first, starts.last; x <= hi; {
		if good := s.reachBack(x, s.Edits); good < s.Window {
			x += s.Window - good
		} else if s.measure {
			x = s.measureFrom(x, hi)
		} else {
			x = s.chainFrom(x, hi)
		}
	}
}

// reachBack returns how many of the last letters of the window at x are within the edits.
func (s *scanner) reachBack(x, edits int) int {
	st, end := s.strand, x+s.Window
	return s.front.Reach(&st.behind, st.target.Mirror.Len-end, st.query.Mirror.Len-end-s.diagonal, s.Window, edits)
}

// chainFrom emits the chain that begins with the pair at first, and returns the next start that is not settled.
func (s *scanner) chainFrom(first, hi int) int {
	w, last := s.Window, first
	for x := min(last+w, hi); x > last; {
		good := s.front.Reach(&s.strand.ahead, x, x+s.diagonal, hi+w-x, s.Edits)
		x += good - w
		if good >= w {
			last, x = x, min(x+w, hi)
		}
	}
	s.emit(s.diagonal, first, last, 0)
	return last + w + 1
}

// measureFrom emits the pairs from x on for as long as they follow each other, and returns the next start that is not settled.
func (s *scanner) measureFrom(x, hi int) int {
	w, first, previous := s.Window, x, -1
	for {
		distance, good := s.Edits+1, 0
		if x <= hi {
			distance, good = s.front.Distance(&s.strand.ahead, x, x+s.diagonal, w, min(hi+w-x, 2*w), s.Edits)
		}
		if distance != previous && x > first {
			s.emit(s.diagonal, first, x-1, previous)
			first = x
		}
		if distance > s.Edits {
			return x + 1
		}
		// Windows up to the reach are no further than this one, and those that keep its last edits are no closer.
		same := good - w + 1
		if distance > 0 {
			same = min(same, w-s.reachBack(x, distance-1))
		}
		x, previous = x+same, distance
	}
}

func (s *scanner) emit(diagonal, first, last, distance int) {
	r, start := s.pairSpanOn(diagonal), s.strand.target.start
	r.first, r.last, r.distance = start+int64(first), start+int64(last), int32(distance)
	s.out.add(r)
}
