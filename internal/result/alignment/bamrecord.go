package alignment

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"
)

const (
	// bamFixedBytes follow a record's size, and come before its name.
	bamFixedBytes = 32
	bamOperations = "MIDNSHP=X"
	bamBases      = "=ACMGRSVTWYHKDBN"
	noQuality     = 0xff
)

func (e *bamEntry) appendFixed(data []byte) []byte {
	const none = math.MaxUint32
	le := binary.LittleEndian
	for _, n := range []int32{int32(e.size) + bamFixedBytes, e.target, e.position} {
		data = le.AppendUint32(data, uint32(n))
	}
	data = append(data, e.nameBytes, e.mappingQuality)
	for _, n := range []uint16{e.bin, e.operations, e.flags} {
		data = le.AppendUint16(data, n)
	}
	for _, n := range []uint32{uint32(e.letters), none, none, 0} { // no mate
		data = le.AppendUint32(data, n)
	}
	return data
}

// encode adds all but the fixed fields of a record.
func (w *bamWriter) encode(r *Record) (bamEntry, error) {
	l, name := &w.line, Name(r.Query.Name)
	var letters, operations int64
	if w.samHasLetters(r) {
		letters = r.Query.Len()
	}
	for range samRuns(r, w.Cigar) {
		operations++
	}
	e := bamEntry{
		start: l.offset(), target: w.numbers[r.Target.Name], position: int32(r.Target.Start), letters: int32(letters),
		bin: bamBin(r.Target.Start, r.Target.End), operations: uint16(operations), flags: uint16(samFlags(r)),
		nameBytes: uint8(len(name) + 1), mappingQuality: uint8(r.mappingQuality()),
	}
	l.add(name + "\x00")
	// A CIGAR that the fixed field cannot count goes into the tag CG, and two operations stand in for it.
	isTagged := operations > math.MaxUint16
	switch {
	case !isTagged:
		w.addOperations(r)
	case max(letters, r.Target.Len()) > maxRunLen:
		return e, fmt.Errorf("a line of the query %q has over %d operations and 2^28 letters, which BAM cannot hold; "+
			"choose --format sam or paf", name, math.MaxUint16)
	default:
		e.operations = 2
		l.operation('S', letters)
		l.operation('N', r.Target.Len())
	}
	if letters > 0 {
		w.addLetters(r)
	}
	w.addTags(r)
	if isTagged {
		l.add("CGBI")
		l.uint32(operations)
		w.addOperations(r)
	}
	e.size = l.offset() - e.start
	l.flushIfFull()
	return e, l.err
}

func (w *bamWriter) addOperations(r *Record) {
	for op, length := range samRuns(r, w.Cigar) {
		w.line.operation(op, length)
	}
}

func (l *line) operation(op byte, length int64) {
	l.uint32(length<<4 | int64(strings.IndexByte(bamOperations, op)))
	l.flushIfFull()
}

func (w *bamWriter) addLetters(r *Record) {
	l := &w.line
	w.letters.start(r)
	l.letters(&w.letters.query, r.Query.Len(), packBases)
	if r.Qualities == nil {
		l.repeat(noQuality, r.Query.Len())
		return
	}
	l.letters(w.letters.qualities(r), r.Query.Len(), func(qualities []byte) []byte {
		for i := range qualities {
			qualities[i] -= '!'
		}
		return qualities
	})
}

var baseCodes = func() (codes [256]byte) {
	for i := range codes {
		codes[i] = byte(strings.IndexByte(bamBases, byte(i))) & 15 // any other letter is N
	}
	return codes
}()

// packBases puts two bases into a byte. Only a span's last piece can be of odd length, since pieceBytes is even.
func packBases(bases []byte) []byte {
	for i := 0; i < len(bases); i += 2 {
		pair := baseCodes[bases[i]] << 4
		if i+1 < len(bases) {
			pair |= baseCodes[bases[i+1]]
		}
		bases[i/2] = pair
	}
	return bases[:(len(bases)+1)/2]
}

func (w *bamWriter) addTags(r *Record) {
	l := &w.line
	addScoreTags(bamTags{l}, r)
	if w.groups != nil {
		l.add("RGZ" + w.groups[r.QueryFile] + "\x00")
	}
	if w.CS {
		l.add("csZ")
		l.differences(&w.letters, r)
		l.add("\x00")
	}
}

type bamTags struct{ l *line }

func (t bamTags) integer(tag string, n int64) {
	t.l.add(tag + "i")
	t.l.uint32(min(max(n, math.MinInt32), math.MaxInt32))
}

func (t bamTags) character(tag string, c byte) { t.l.add(tag + "A" + string(c)) }

func (t bamTags) fraction(tag string, x float64) {
	rounded, _ := strconv.ParseFloat(fourDecimals(x), 32) // it is a numeral
	t.l.add(tag + "f")
	t.l.uint32(int64(math.Float32bits(float32(rounded))))
}

// bamBin returns the smallest bin of the BAI scheme that holds [start, end). Past 2^29 an index ignores the field.
func bamBin(start, end int64) uint16 {
	last := max(end-1, start)
	for shift, first := 14, int64(4681); first > 0; shift, first = shift+3, first>>3 {
		if start>>shift == last>>shift {
			return uint16(first + start>>shift)
		}
	}
	return 0
}
