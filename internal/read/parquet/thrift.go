package parquet

import (
	"bufio"
	"encoding/binary"
	"io"
	"iter"

	"github.com/seqjoin/seqjoin/internal/read/frame"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

// The types of Thrift's compact protocol.
const (
	thriftStop = iota
	thriftTrue
	thriftFalse
	thriftByte
	thriftInt16
	thriftInt32
	thriftInt64
	thriftDouble
	thriftBinary
	thriftList
	thriftSet
	thriftMap
	thriftStruct
)

// A thriftReader decodes the compact protocol from a stretch of a file. It allocates nothing
// for a length that it has not checked, and gives zeros after its first error.
type thriftReader struct {
	source    *bufio.Reader
	at, end   int64
	depth     int
	valueType byte // of the value that comes next
	err       error
}

// seek starts again on the bytes of file from at to end.
func (t *thriftReader) seek(file io.ReaderAt, at, end int64) {
	if t.source == nil {
		t.source = bufio.NewReaderSize(nil, 512)
	}
	t.source.Reset(io.NewSectionReader(file, at, end-at))
	t.at, t.end, t.valueType = at, end, thriftStruct
}

func (t *thriftReader) fail(err error) {
	if stream.IsShort(err) {
		err = damaged("its metadata ends early")
	}
	if t.err == nil {
		t.err = err
	}
}

func (t *thriftReader) byte() byte {
	if t.err != nil {
		return 0
	}
	b, err := t.source.ReadByte()
	if err != nil {
		t.fail(err)
	}
	t.at++
	return b
}

func (t *thriftReader) uvarint() (value uint64) {
	for i := range binary.MaxVarintLen64 {
		b := t.byte()
		value |= uint64(b&0x7f) << (7 * i)
		if b < 0x80 {
			return value
		}
	}
	t.fail(damaged("a number in its metadata is too long"))
	return 0
}

func unzigzag(value uint64) int64 { return int64(value>>1) ^ -int64(value&1) }

func (t *thriftReader) expect(minType, maxType byte) bool {
	if t.valueType < minType || t.valueType > maxType {
		t.fail(damaged("a field of its metadata has the wrong type"))
	}
	return t.err == nil
}

func (t *thriftReader) int() int64 {
	if !t.expect(thriftInt16, thriftInt64) {
		return 0
	}
	return unzigzag(t.uvarint())
}

func (t *thriftReader) bool() bool {
	return t.expect(thriftTrue, thriftFalse) && t.valueType == thriftTrue
}

// bounded refuses a count of things that the remaining bytes cannot hold.
func (t *thriftReader) bounded(count uint64) int {
	if t.err == nil && count > uint64(t.end-t.at) {
		t.fail(io.ErrUnexpectedEOF)
	}
	if t.err != nil {
		return 0
	}
	return int(count)
}

// text returns a string, or passes over one that is longer than maxLen and returns false.
func (t *thriftReader) text(maxLen int) (string, bool) {
	if !t.expect(thriftBinary, thriftBinary) {
		return "", true
	}
	n := t.bounded(t.uvarint())
	if n > maxLen {
		t.discard(n)
		return "", false
	}
	text := make([]byte, n)
	if _, err := io.ReadFull(t.source, text); err != nil {
		t.fail(err)
	}
	t.at += int64(n)
	return string(text), true
}

func (t *thriftReader) discard(n int) {
	if _, err := t.source.Discard(n); err != nil {
		t.fail(err)
	}
	t.at += int64(n)
}

// fields yields the number of each field of a struct, and skips the values that the loop leaves unread.
func (t *thriftReader) fields() iter.Seq[int] {
	return func(yield func(int) bool) {
		if !t.expect(thriftStruct, thriftStruct) {
			return
		}
		for id := 0; ; {
			header := t.byte()
			if header == thriftStop {
				return
			}
			id += int(header >> 4)
			if header>>4 == 0 {
				id = int(unzigzag(t.uvarint()))
			}
			t.valueType = header & 15
			before := t.at
			if !yield(id) {
				return
			}
			if t.at == before {
				t.skip()
			}
		}
	}
}

// list returns the length of a list and the type of its elements.
func (t *thriftReader) list() (n int, elementType byte) {
	if !t.expect(thriftList, thriftSet) {
		return 0, 0
	}
	header := t.byte()
	count := uint64(header >> 4)
	if count == 15 {
		count = t.uvarint()
	}
	return t.bounded(count), header & 15
}

// elements yields once for each element of a list, which the loop must read.
func (t *thriftReader) elements() iter.Seq[int] {
	return func(yield func(int) bool) {
		n, elementType := t.list()
		for i := 0; i < n && t.err == nil; i++ {
			t.valueType = elementType
			if !yield(i) {
				return
			}
		}
	}
}

func (t *thriftReader) skip() {
	t.depth++
	defer func() { t.depth-- }()
	if t.depth > frame.MaxDepth {
		t.fail(damaged("its metadata is nested too deeply"))
		return
	}
	switch t.valueType {
	case thriftTrue, thriftFalse:
	case thriftByte:
		t.byte()
	case thriftInt16, thriftInt32, thriftInt64:
		t.uvarint()
	case thriftDouble:
		t.discard(8)
	case thriftBinary:
		t.discard(t.bounded(t.uvarint()))
	case thriftList, thriftSet:
		for range t.elements() {
			if t.valueType <= thriftFalse { // in a list, a truth value takes a byte
				t.valueType = thriftByte
			}
			t.skip()
		}
	case thriftStruct:
		for range t.fields() { // fields skips what is not read
		}
	default: // Parquet has no maps in its metadata
		t.fail(damaged("a field of its metadata has an unknown type"))
	}
}
