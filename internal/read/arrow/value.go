package arrow

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/seqjoin/seqjoin/internal/read/frame"
	"github.com/seqjoin/seqjoin/internal/read/npy"
)

// AppendCell appends the text of the current row's cell in column c.
func (r *Reader) AppendCell(dst []byte, c int) ([]byte, error) {
	column := &r.Columns[c]
	if column.Range != nil {
		return column.Range.Append(dst, r.rowsRead+r.row), nil
	}
	return r.appendAt(dst, column, r.layout.paths[column.Stored], r.row, "")
}

// appendAt appends element i of the first field of path, or the text null in place of a null.
func (r *Reader) appendAt(dst []byte, column *frame.Column, path []*field, i int64, null string) ([]byte, error) {
	f := path[0]
	if i < 0 || i >= f.array.length {
		return nil, errOutside
	}
	if f.layout == noBuffers {
		return append(dst, null...), nil
	}
	if f.array.hasNulls {
		if valid, err := f.bit(0, i); !valid {
			return append(dst, null...), err
		}
	}
	switch f.layout {
	case structure:
		return r.appendAt(dst, column, path[1:], i, null)
	case list, fixedList:
		return r.appendList(dst, column, path, i)
	case bitmap:
		set, err := f.bit(1, i)
		return strconv.AppendBool(dst, set), err
	}
	raw, err := r.bytesAt(f, i)
	if err != nil {
		return nil, err
	}
	if f.dictionary == nil {
		return f.appendValue(dst, column, raw), nil
	}
	index := signed(raw)
	if f.unsigned {
		index = int64(unsigned(raw))
	}
	d := f.dictionary
	part, _ := slices.BinarySearch(d.ends, index+1)
	if part == len(d.ends) {
		return nil, damaged("an index lies outside its dictionary")
	}
	if part > 0 {
		index -= d.ends[part-1]
	}
	return r.appendAt(dst, column, []*field{&d.parts[part]}, index, null)
}

func (r *Reader) appendList(dst []byte, column *frame.Column, path []*field, i int64) (_ []byte, err error) {
	f := path[0]
	start, end := i*f.width, (i+1)*f.width
	if f.layout == list {
		start, end, err = f.offsets(i)
	}
	dst = append(dst, '[')
	for at := start; at < end && err == nil; at++ {
		if at > start {
			dst = append(dst, ',')
		}
		dst, err = r.appendAt(dst, column, path[1:], at, "null")
		if err == nil {
			err = r.checkCell(int64(len(dst)))
		}
	}
	return append(dst, ']'), err
}

// checkCell counts a cell four times, as the readers of tables count a row.
func (r *Reader) checkCell(size int64) error {
	if size > maxCell {
		return fmt.Errorf("a cell is longer than the limit of %d MiB", maxCell>>20)
	}
	return r.cap.Hold("a cell", 4*size)
}

func (f *field) bit(buffer int, i int64) (bool, error) {
	raw, err := f.array.buffers[buffer].read(i/8, 1)
	return err == nil && raw[0]>>(i%8)&1 != 0, err
}

func (f *field) offsets(i int64) (start, end int64, err error) {
	raw, err := f.array.buffers[1].read(i*f.width, 2*f.width)
	if err != nil {
		return 0, 0, err
	}
	start, end = signed(raw[:f.width]), signed(raw[f.width:])
	if start < 0 || end < start {
		return 0, 0, errOutside
	}
	return start, end, nil
}

// bytesAt returns the stored bytes of value i.
func (r *Reader) bytesAt(f *field, i int64) ([]byte, error) {
	buffers := f.array.buffers
	from, at, size := &buffers[1], i*f.width, f.width
	switch f.layout {
	case varying:
		start, end, err := f.offsets(i)
		if err != nil {
			return nil, err
		}
		from, at, size = &buffers[2], start, end-start
	case views: // a length, and then up to 12 bytes, or a prefix, a buffer and an offset
		const inline = 12
		view, err := from.read(at, size)
		if err != nil {
			return nil, err
		}
		size = int64(unsigned(view[:4]))
		if size <= inline {
			return view[4:][:size], nil
		}
		index := 2 + unsigned(view[8:12])
		if index >= uint64(len(buffers)) {
			return nil, errOutside
		}
		from, at = &buffers[index], signed(view[12:])
	}
	if size > maxWindow && from.holds(at, size) {
		if err := r.checkCell(size); err != nil {
			return nil, err
		}
	}
	return from.read(at, size)
}

func (f *field) appendValue(dst []byte, column *frame.Column, raw []byte) []byte {
	switch {
	case f.code == typeFloat && f.width == 8:
		return frame.AppendFloat(dst, math.Float64frombits(unsigned(raw)))
	case f.code == typeFloat && f.width == 4:
		return frame.AppendFloat(dst, float64(math.Float32frombits(uint32(unsigned(raw)))))
	case f.code == typeFloat:
		return frame.AppendFloat(dst, npy.HalfFloat(uint16(unsigned(raw))))
	case f.code == typeInt && f.unsigned:
		return strconv.AppendUint(dst, unsigned(raw), 10)
	case f.code == typeInt, f.code == typeDate, f.code == typeTime, f.code == typeTimestamp, f.code == typeDuration:
		return column.AppendInteger(dst, signed(raw))
	case f.code == typeDecimal:
		bigEndian := slices.Clone(raw)
		slices.Reverse(bigEndian)
		return frame.AppendDecimal(dst, bigEndian, f.scale)
	case f.uuid:
		return frame.AppendUUID(dst, raw)
	case f.isText():
		return append(dst, raw...)
	}
	return frame.AppendBytes(dst, raw)
}
