package npy

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
)

// The .fvecs, .ivecs and .bvecs files of the TEXMEX corpus have no header. Each row is
// its length as a little-endian int32, and then so many float32, int32 or bytes.
const (
	lengthSize = 4
	// VecsHead is how many bytes IsVecs needs, to see two rows of the greatest length.
	VecsHead      = 64 << 10
	maxVecsLength = VecsHead/4 - 2
)

// IsVecs recognises rows that all start with their length.
func IsVecs(head []byte) bool { return vecsType(head).size > 0 }

func vecsType(head []byte) dtype {
	if len(head) <= lengthSize {
		return dtype{}
	}
	length := int(binary.LittleEndian.Uint32(head))
	repeats := func(size int) bool {
		stride := lengthSize + size*length
		for at := stride; at+lengthSize <= len(head); at += stride {
			if int(binary.LittleEndian.Uint32(head[at:])) != length {
				return false
			}
		}
		return len(head) == stride || len(head) >= stride+lengthSize
	}
	switch {
	case length < 1 || length > maxVecsLength:
	case repeats(1) && len(head) >= 2*lengthSize+length:
		return dtype{class: 'u', size: 1}
	case repeats(4):
		// As floats, whole numbers below 2^30 would lie below 2, and nearly all below 1e-19.
		for at := 0; at+4 <= len(head); at += 4 {
			if value := int32(binary.LittleEndian.Uint32(head[at:])); value >= 1<<29 || value < -(1<<22) {
				return dtype{class: 'f', size: 4}
			}
		}
		if !allZeros(head, length) {
			return dtype{class: 'i', size: 4}
		}
		return dtype{class: 'f', size: 4}
	}
	return dtype{}
}

func allZeros(head []byte, length int) bool {
	for i := 0; 4*i+4 <= len(head); i++ {
		if i%(length+1) != 0 && binary.LittleEndian.Uint32(head[4*i:]) != 0 {
			return false
		}
	}
	return true
}

// NewVecsReader reads a file for whose head IsVecs holds.
func NewVecsReader(file *io.SectionReader, head []byte) (*Reader, error) {
	element, length := vecsType(head), int64(binary.LittleEndian.Uint32(head))
	size := length * int64(element.size)
	rows, rest := file.Size()/(lengthSize+size), file.Size()%(lengthSize+size)
	if rest != 0 {
		return nil, fmt.Errorf("row %d: the file of vectors ends within it, or its rows differ in length; copy or save it again",
			rows+1)
	}
	source := &vecsValues{file: bufio.NewReaderSize(file, VecsHead), length: uint32(length), size: int(size)}
	return &Reader{Rows: rows, Cols: length, dtype: element, source: source}, nil
}

// vecsValues gives the rows without their lengths.
type vecsValues struct {
	file       *bufio.Reader
	length     uint32
	size, left int // bytes of a row
	row        int64
}

func (v *vecsValues) Read(p []byte) (int, error) {
	if v.left == 0 {
		field, err := v.file.Peek(lengthSize)
		if err != nil {
			return 0, err
		}
		v.row++
		if length := binary.LittleEndian.Uint32(field); length != v.length {
			return 0, fmt.Errorf("row %d: the vector has %d values, and the first has %d; the file may be damaged",
				v.row, int32(length), v.length)
		}
		_, _ = v.file.Discard(lengthSize) // they are buffered
		v.left = v.size
	}
	n, err := v.file.Read(p[:min(len(p), v.left)])
	v.left -= n
	return n, err
}
