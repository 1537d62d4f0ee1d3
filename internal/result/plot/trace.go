package plot

import (
	"strings"

	"github.com/seqjoin/seqjoin/internal/result/alignment"
)

const (
	// A segment has at least minSegmentColumns, so that its identity is no accident. A record has at most about
	// maxRecordSegments, which is more than a picture can tell apart.
	minSegmentColumns, maxRecordSegments = 1000, 2000
	// longGap letters or more are a structural variant, or unknown if they all differ. They do not count against identity.
	longGap      = 50
	segmentBytes = 112 // with its mark
)

// A Trace is the course of an alignment.
type Trace struct {
	// QueryFile counts the inputs after the target, from 0.
	QueryFile int
	segments  []segment
}

// A segment covers letters [from, to) of the target and of the query, counted along the alignment.
type segment struct {
	from, to       [2]int64
	equal, columns int64
}

// TraceOf cuts an alignment into segments with an identity each, and leaves its long gaps open.
func TraceOf(r *alignment.Record) Trace {
	if !strings.Contains(r.Cigar, "=") {
		whole := segment{to: [2]int64{r.Target.Len(), r.Query.Len()}, equal: r.Matches, columns: r.Columns}
		return Trace{r.QueryFile, []segment{whole}}
	}
	size := max(minSegmentColumns, max(r.Target.Length, r.Query.Length)/maxRecordSegments)
	trace := Trace{QueryFile: r.QueryFile}
	var s segment
	for op, length := range alignment.Runs(r.Cigar) {
		isGap := op == 'I' || op == 'D'
		isVisibleGap := isGap && length >= max(longGap, size/4)
		if s.columns >= size || isVisibleGap {
			trace.add(s, size)
			s = segment{from: s.to, to: s.to}
		}
		if op != 'I' {
			s.to[0] += length
		}
		if op != 'D' {
			s.to[1] += length
		}
		switch {
		case isVisibleGap:
			s.from = s.to
		case op == '=':
			s.equal, s.columns = s.equal+length, s.columns+length
		case length < longGap:
			s.columns += length
		}
	}
	trace.add(s, size)
	return trace
}

// add joins a short segment to the one that it touches.
func (t *Trace) add(s segment, size int64) {
	switch n := len(t.segments); {
	case s.columns == 0:
	case n > 0 && s.columns < size/2 && t.segments[n-1].to == s.from:
		last := &t.segments[n-1]
		last.to, last.equal, last.columns = s.to, last.equal+s.equal, last.columns+s.columns
	default:
		t.segments = append(t.segments, s)
	}
}

// attach gives the last row its trace.
func (r *Result) attach(trace Trace) {
	last, size := &r.rows[len(r.rows)-1], int64(len(trace.segments))*segmentBytes
	last.trace, last.bytes, r.held = &trace, last.bytes+size, r.held+size
}

// traceSaved traces the last row if it is a line of PAF with a divergence, as aligners write it.
// It follows a CIGAR that has = and X, and was read whole.
func (r *Result) traceSaved(tags []string) {
	tag := func(prefix string) (string, bool) {
		for _, tag := range tags {
			if value, found := strings.CutPrefix(tag, prefix); found {
				return value, true
			}
		}
		return "", false
	}
	divergence, isScored := tag("de:f:")
	if !isScored {
		return
	}
	const scale = 1 << 20
	v := r.rows[len(r.rows)-1].values
	record := alignment.Record{
		Query:   alignment.Span{Length: int64(v[1]), Start: int64(v[2]), End: int64(v[3])},
		Target:  alignment.Span{Length: int64(v[6]), Start: int64(v[7]), End: int64(v[8])},
		Matches: int64(scale * (1 - number(divergence))), Columns: scale,
	}
	record.Cigar, _ = tag("cg:Z:")
	trace := TraceOf(&record)
	if n := len(trace.segments); n == 0 || trace.segments[n-1].to != [2]int64{record.Target.Len(), record.Query.Len()} {
		record.Cigar = ""
		trace = TraceOf(&record)
	}
	r.attach(trace)
}
