package vcf

import (
	"cmp"
	"encoding/binary"
	"fmt"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// Callable intervals are far fewer and smaller than records, and get one byte in callableShare of the budget.
	callableShare = 8
	flushBytes    = 32 << 10

	// The flags of a spooled record lie above its filterSet.
	reverseFlag = 1 << 4
	renamedFlag = 1 << 5
	eventFlag   = 1 << 6
)

// A spool holds two streams for each query, of varints and of strings that start with their length.
// Positions are on the axis.
//
//	callable: | start - the end before | length | ...
//	loci:     | position - the one before | footprint - 2*position | count | record | record | ... | ...
//	record:   | flags | Ref | Alt, or Event End Length SiteContig Site | QueryName if renamed | step of QueryPosition |
//
// A locus is all records of a query at one position. Its footprint comes first,
// so that a merge can look ahead in every query without holding any allele.
type spool struct {
	axis           axis
	loci, callable streams
	query          int
	current        openQuery
}

// An openQuery is what the spool knows of the query that it is given.
type openQuery struct {
	// The locus and the interval wait, since they may still grow.
	locus    locus
	records  []byte
	interval interval
	// What was written last is the base of the next difference.
	lastPosition, lastEnd, lastQueryPosition int64
	lastQueryName                            string
}

type locus struct {
	position int64
	footprint
	records int64
}

func newSpool(options Options) *spool {
	s := &spool{axis: newAxis(options.Contigs)}
	s.callable.file = options.Dir.CreateInMemory(options.Budget / callableShare)
	s.loci.file = options.Dir.CreateInMemory(options.Budget - options.Budget/callableShare)
	return s
}

func (s *spool) close() { _, _ = s.loci.file.Close(), s.callable.file.Close() } // neither can fail

// advanceTo ends the streams of all queries before the given one.
func (s *spool) advanceTo(query int) error {
	if query < s.query {
		return fmt.Errorf("the VCF is given query %d after query %d", query, s.query)
	}
	for ; s.query < query; s.query++ {
		if err := cmp.Or(s.writeLocus(), s.writeInterval(), s.loci.end(), s.callable.end()); err != nil {
			return err
		}
		s.current = openQuery{}
	}
	return nil
}

func (s *spool) addRecord(r *Record, filters filterSet) error {
	c, err := s.axis.holding(r.Contig, r.Position)
	if err := cmp.Or(err, s.advanceTo(r.Query)); err != nil {
		return err
	}
	q, position, changed := &s.current, c.start+r.Position, c.footprintOf(r)
	if position < q.locus.position {
		return fmt.Errorf("the VCF record at %s:%d is out of order", r.Contig, r.Position+1)
	}
	if position > q.locus.position || q.locus.records == 0 {
		if err := s.writeLocus(); err != nil {
			return err
		}
		q.locus, q.records = locus{position: position, footprint: changed}, q.records[:0]
	}
	q.locus.footprint = q.locus.hull(changed)
	q.locus.records++
	q.encode(r, filters)
	return nil
}

func (q *openQuery) encode(r *Record, filters filterSet) {
	start := len(q.records)
	data := appendString(append(q.records, byte(filters)), r.Ref)
	if r.Reverse {
		data[start] |= reverseFlag
	}
	if r.Event == "" {
		data = appendString(data, r.Alt)
	} else {
		data[start] |= eventFlag
		data = appendVarints(appendString(data, r.Event), r.End, r.Length)
		data = appendVarints(appendString(data, r.SiteContig), r.Site)
	}
	if r.QueryName != q.lastQueryName {
		data[start] |= renamedFlag
		data = appendString(data, r.QueryName)
	}
	q.records = appendVarints(data, r.QueryPosition-q.lastQueryPosition)
	q.lastQueryName, q.lastQueryPosition = r.QueryName, r.QueryPosition
}

func (s *spool) writeLocus() error {
	q, l := &s.current, s.current.locus
	if l.records == 0 {
		return nil
	}
	step := l.position - q.lastPosition
	s.loci.waiting = appendVarints(s.loci.waiting, step, l.first-2*l.position, l.last-2*l.position, l.records)
	s.loci.waiting, q.lastPosition = append(s.loci.waiting, q.records...), l.position
	return s.loci.flushFrom(flushBytes)
}

func (s *spool) addCallable(query int, name string, start, end int64) error {
	if err := s.advanceTo(query); err != nil || start >= end {
		return err
	}
	c, err := s.axis.holding(name, start)
	if err != nil {
		return err
	}
	open, next := &s.current.interval, interval{c.start + start, min(c.start+end, c.end)}
	switch {
	case next.start < open.start:
		return fmt.Errorf("the callable interval at %s:%d is out of order", name, start+1)
	case next.start <= open.end:
		open.end = max(open.end, next.end)
		return nil
	}
	err = s.writeInterval()
	*open = next
	return err
}

func (s *spool) writeInterval() error {
	q, i := &s.current, s.current.interval
	if i.start == i.end {
		return nil
	}
	s.callable.waiting, q.lastEnd = appendVarints(s.callable.waiting, i.start-q.lastEnd, i.end-i.start), i.end
	return s.callable.flushFrom(flushBytes)
}

func appendVarints(data []byte, numbers ...int64) []byte {
	for _, number := range numbers {
		data = binary.AppendVarint(data, number)
	}
	return data
}

func appendString(data []byte, text string) []byte {
	return append(binary.AppendVarint(data, int64(len(text))), text...)
}

// streams lie end to end in a file, one for each query.
type streams struct {
	file    *store.File
	waiting []byte
	ends    []int64
}

// flushFrom writes the bytes that wait, if there are at least so many.
func (s *streams) flushFrom(bytes int) error {
	if len(s.waiting) < bytes {
		return nil
	}
	_, err := s.file.Append(s.waiting)
	s.waiting = s.waiting[:0]
	return err
}

func (s *streams) end() error {
	err := s.flushFrom(1)
	s.ends = append(s.ends, s.file.Size())
	return err
}

func (s *streams) of(query int) *store.File {
	var start int64
	if query > 0 {
		start = s.ends[query-1]
	}
	return s.file.Slice(start, s.ends[query]-start)
}
