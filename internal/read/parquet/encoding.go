package parquet

import (
	"encoding/binary"
	"fmt"
)

const (
	encodingPlain           = 0
	encodingPlainDictionary = 2
	encodingRLE             = 3
	encodingDelta           = 5
	encodingDeltaLengths    = 6
	encodingDeltaPrefixes   = 7
	encodingDictionary      = 8
	encodingStreamSplit     = 9
)

// A decoder gives the values of a page as PLAIN stores them, without any length, and a truth value as a byte.
// A value is valid until the next. False means that the page has no more, or is damaged.
type decoder interface {
	next() ([]byte, bool)
}

func (c *chunk) decoderOf(encoding int, data []byte) (decoder, error) {
	switch {
	case len(data) == 0: // all are null
		return &plainValues{}, nil
	case encoding == encodingPlain && c.physical == typeBoolean:
		return &truthValues{bits: hybrid{width: 1, packed: data, left: 8 * len(data)}}, nil
	case encoding == encodingRLE && c.physical == typeBoolean:
		return &truthValues{bits: hybrid{width: 1, data: data[min(4, len(data)):]}}, nil
	case encoding == encodingPlain:
		return &plainValues{data: data, width: c.width}, nil
	case encoding == encodingDictionary, encoding == encodingPlainDictionary:
		return &dictionaryValues{&c.dictionary, hybrid{width: int(data[0]), data: data[1:]}}, nil
	case encoding == encodingDelta && (c.physical == typeInt32 || c.physical == typeInt64):
		return &deltaValues{deltas: newDeltas(data), width: c.width}, nil
	case encoding == encodingDeltaLengths:
		return newSizedValues(data, c.inPage), nil
	case encoding == encodingDeltaPrefixes:
		prefixes := newDeltas(data)
		return &prefixedValues{prefixes: prefixes, suffixes: newSizedValues(prefixes.after(c.inPage), c.inPage)}, nil
	case encoding == encodingStreamSplit && c.width > 0 && len(data)%c.width == 0:
		return &splitValues{data: data, value: make([]byte, c.width)}, nil
	}
	return nil, fmt.Errorf("column %.60q has the encoding %d, which is unknown or does not suit it; save the file again",
		c.name, encoding)
}

type plainValues struct {
	data  []byte
	width int
}

func (v *plainValues) next() ([]byte, bool) {
	size := int64(v.width)
	if size == 0 {
		if len(v.data) < 4 {
			return nil, false
		}
		size, v.data = int64(binary.LittleEndian.Uint32(v.data)), v.data[4:]
	}
	return cut(&v.data, size)
}

// cut takes size bytes from the front of data.
func cut(data *[]byte, size int64) ([]byte, bool) {
	if size < 0 || size > int64(len(*data)) {
		return nil, false
	}
	front := (*data)[:size]
	*data = (*data)[size:]
	return front, true
}

type truthValues struct {
	bits  hybrid
	value [1]byte
}

func (v *truthValues) next() ([]byte, bool) {
	bit := v.bits.next()
	v.value[0] = byte(bit)
	return v.value[:], bit >= 0
}

type dictionary struct {
	data        []byte
	size, width int
	starts      []uint32 // if width is 0
}

type dictionaryValues struct {
	*dictionary
	indexes hybrid
}

func (v *dictionaryValues) next() ([]byte, bool) {
	i := v.indexes.next()
	switch {
	case i < 0 || i >= v.size:
		return nil, false
	case v.width > 0:
		return v.data[i*v.width:][:v.width], true
	}
	return (&plainValues{data: v.data[v.starts[i]:]}).next()
}

// splitValues reads a page that holds all first bytes, then all second bytes, and so on.
type splitValues struct {
	data, value []byte
	at          int
}

func (v *splitValues) next() ([]byte, bool) {
	count := len(v.data) / len(v.value)
	if v.at == count {
		return nil, false
	}
	for i := range v.value {
		v.value[i] = v.data[i*count+v.at]
	}
	v.at++
	return v.value, true
}

// A hybrid reads runs of one number, and runs of packed numbers.
type hybrid struct {
	data     []byte
	width    int
	left     int    // in this run
	packed   []byte // nil in a run of one number
	bit      int
	repeated int
}

// next returns -1 at the end.
func (r *hybrid) next() int {
	for r.left == 0 {
		if !r.nextRun() {
			return -1
		}
	}
	r.left--
	if r.packed == nil {
		return r.repeated
	}
	value, ok := unpackBits(r.packed, r.bit, r.width)
	r.bit += r.width
	if !ok {
		return -1
	}
	return int(value)
}

func (r *hybrid) nextRun() bool {
	header, n := binary.Uvarint(r.data)
	if n <= 0 || header >= 1<<32 || r.width > 32 {
		return false
	}
	r.data = r.data[n:]
	count := int(header >> 1)
	if header&1 == 1 {
		size := min(count*r.width, len(r.data)) // some writers leave out the last run's padding
		r.packed, r.data, r.left, r.bit = r.data[:size], r.data[size:], 8*count, 0
		return true
	}
	raw, ok := cut(&r.data, int64(r.width+7)/8)
	if ok {
		r.packed, r.left, r.repeated = nil, count, int(littleEndian(raw))
	}
	return ok
}

func littleEndian(raw []byte) (value uint64) {
	if len(raw) >= 8 {
		return binary.LittleEndian.Uint64(raw)
	}
	for i, b := range raw {
		value |= uint64(b) << (8 * i)
	}
	return value
}

// unpackBits reads width bits, lowest first, from the given bit on.
func unpackBits(data []byte, bit, width int) (uint64, bool) {
	if bit+width > 8*len(data) {
		return 0, false
	}
	data, shift := data[bit/8:], bit%8
	value := littleEndian(data) >> shift
	if shift+width > 64 {
		value |= uint64(data[8]) << (64 - shift)
	}
	return value & (1<<width - 1), true
}
