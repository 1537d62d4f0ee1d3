package vcf

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"math"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// The buffers of all streams share readBytes. Each is large enough to be worth a system call, and no larger than helps.
	readBytes                      = 8 << 20
	minBufferBytes, maxBufferBytes = 512, 64 << 10

	// beyond is the position of a stream that has ended. Its half letters do not overflow.
	beyond = math.MaxInt64 / 4
)

// A cursor walks along the target in the spooled streams of one query.
type cursor struct {
	query          int
	loci, callable decoder
	// next is the first locus whose records are unread, and taken the one before it.
	next, taken locus
	// reach is the last half letter that the loci before taken change.
	reach int64
	// interval is the first callable one that the merge has not passed.
	interval interval

	queryName     string
	queryPosition int64
}

func (s *spool) newCursor(query int) *cursor {
	size := int64(min(max(readBytes/(2*len(s.loci.ends)), minBufferBytes), maxBufferBytes))
	c := &cursor{query: query, loci: newDecoder(s.loci.of(query), size), callable: newDecoder(s.callable.of(query), size)}
	c.advance()
	return c
}

func (c *cursor) err() error { return cmp.Or(c.loci.err, c.callable.err) }

// advance follows the reading of all records of the next locus.
func (c *cursor) advance() {
	c.reach, c.taken = max(c.reach, c.taken.last), c.next
	if c.loci.hasEnded() {
		c.next = locus{position: beyond, footprint: footprintOf(beyond, beyond)}
		return
	}
	position := c.taken.position + c.loci.number()
	first, last := 2*position+c.loci.number(), 2*position+c.loci.number()
	c.next = locus{position, footprint{first, last}, c.loci.number()}
}

// readRecord decodes one of the next locus into r, but for its place on the target.
func (c *cursor) readRecord(r *Record) (filterSet, error) {
	d := &c.loci
	flags := d.flags()
	*r = Record{Query: c.query, Ref: d.text(), Reverse: flags&reverseFlag != 0}
	if flags&eventFlag == 0 {
		r.Alt = d.text()
	} else {
		r.Event, r.End, r.Length, r.SiteContig, r.Site = d.text(), d.number(), d.number(), d.text(), d.number()
	}
	if flags&renamedFlag != 0 {
		c.queryName = d.text()
	}
	c.queryPosition += d.number()
	r.QueryName, r.QueryPosition = c.queryName, c.queryPosition
	return filterSet(flags % reverseFlag), d.err
}

// equalsTarget reports whether the query is known to leave alone what a line at position changes.
// The cursor must have taken all loci up to that position.
//
// A footprint starts at its record's first or second letter, or between them. So those of earlier loci start no later
// than the line's and those of later loci no sooner, and the nearest on each side decide. Likewise, callable intervals
// do not abut, so the only one that can hold the footprint is the first that ends after position.
func (c *cursor) equalsTarget(position int64, changed footprint) bool {
	for c.interval.end <= position {
		if c.callable.hasEnded() {
			c.interval = interval{beyond, beyond}
			break
		}
		start := c.interval.end + c.callable.number()
		c.interval = interval{start, start + c.callable.number()}
	}
	return changed.liesIn(c.interval) && c.reach < changed.first && !c.taken.touches(changed) && c.next.first > changed.last
}

// A decoder reads one stream. It keeps its first error, and gives zeros after it.
type decoder struct {
	in      *bufio.Reader
	scratch []byte
	err     error
}

func newDecoder(stream *store.File, bufferBytes int64) decoder {
	return decoder{in: bufio.NewReaderSize(stream.Reader(), int(min(bufferBytes, stream.Size())))}
}

func (d *decoder) hasEnded() bool {
	if d.err != nil {
		return true
	}
	_, err := d.in.Peek(1)
	if !errors.Is(err, io.EOF) {
		d.err = err
	}
	return err != nil
}

func (d *decoder) flags() (flags byte) {
	if d.err == nil {
		flags, d.err = d.in.ReadByte()
	}
	return flags
}

func (d *decoder) number() (number int64) {
	if d.err == nil {
		number, d.err = binary.ReadVarint(d.in)
	}
	return number
}

func (d *decoder) text() string {
	length := int(d.number())
	if d.err != nil {
		return ""
	}
	data := store.Resize(d.scratch, length)
	if length <= minBufferBytes { // a long allele must not stay with every query
		d.scratch = data
	}
	_, d.err = io.ReadFull(d.in, data)
	return string(data)
}
