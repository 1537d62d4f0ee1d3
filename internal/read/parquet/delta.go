package parquet

import "encoding/binary"

// deltas reads DELTA_BINARY_PACKED: blocks of differences, each cut into miniblocks of one bit width.
type deltas struct {
	data                  []byte
	miniblocks, miniblock int64 // in a block; values in a miniblock
	left                  uint64
	started               bool
	last, minDelta        int64
	widths                []byte // of the block's miniblocks to come
	packed                []byte
	width, bit            int
	inMiniblock           int64
}

// newDeltas returns a reader without values if the header is damaged.
func newDeltas(data []byte) deltas {
	var header [4]uint64
	for i := range header {
		value, n := binary.Uvarint(data)
		if n <= 0 {
			return deltas{}
		}
		header[i], data = value, data[n:]
	}
	block, miniblocks := header[0], header[1]
	if block == 0 || block > 1<<30 || miniblocks == 0 || miniblocks > block || block%(8*miniblocks) != 0 {
		return deltas{}
	}
	return deltas{
		data: data, miniblocks: int64(miniblocks), miniblock: int64(block / miniblocks),
		left: header[2], last: unzigzag(header[3]),
	}
}

func (d *deltas) next() (int64, bool) {
	if d.left == 0 {
		return 0, false
	}
	d.left--
	if !d.started {
		d.started = true
		return d.last, true
	}
	if d.inMiniblock == 0 && !d.nextMiniblock() {
		return 0, false
	}
	delta, ok := unpackBits(d.packed, d.bit, d.width)
	d.bit += d.width
	d.inMiniblock--
	d.last += d.minDelta + int64(delta)
	return d.last, ok
}

func (d *deltas) nextMiniblock() (ok bool) {
	if len(d.widths) == 0 {
		minDelta, n := binary.Uvarint(d.data)
		if n <= 0 {
			return false
		}
		d.minDelta, d.data = unzigzag(minDelta), d.data[n:]
		d.widths, ok = cut(&d.data, d.miniblocks)
		if !ok {
			return false
		}
	}
	d.width, d.widths, d.bit, d.inMiniblock = int(d.widths[0]), d.widths[1:], 0, d.miniblock
	d.packed, _ = cut(&d.data, min(d.miniblock*int64(d.width)/8, int64(len(d.data))))
	return d.width <= 64
}

// after returns the bytes that follow the numbers, of which there may be maxCount. It leaves the caller's reader as it is.
func (d deltas) after(maxCount int) []byte {
	if d.left > uint64(maxCount) {
		return nil
	}
	for left := int64(d.left) - 1; left > 0; left -= d.miniblock {
		if !d.nextMiniblock() {
			return nil
		}
	}
	return d.data
}

type deltaValues struct {
	deltas deltas
	width  int
	value  [8]byte
}

func (v *deltaValues) next() ([]byte, bool) {
	value, ok := v.deltas.next()
	binary.LittleEndian.PutUint64(v.value[:], uint64(value))
	return v.value[:v.width], ok
}

// sizedValues reads all lengths, and then all bytes.
type sizedValues struct {
	sizes deltas
	data  []byte
}

func newSizedValues(data []byte, maxCount int) *sizedValues {
	sizes := newDeltas(data)
	return &sizedValues{sizes, sizes.after(maxCount)}
}

func (v *sizedValues) next() ([]byte, bool) {
	size, ok := v.sizes.next()
	if !ok {
		return nil, false
	}
	return cut(&v.data, int64(int32(size)))
}

// prefixedValues reads values that each start with a part of the one before.
type prefixedValues struct {
	prefixes deltas
	suffixes *sizedValues
	value    []byte
}

func (v *prefixedValues) next() ([]byte, bool) {
	shared, okPrefix := v.prefixes.next()
	suffix, okSuffix := v.suffixes.next()
	if !okPrefix || !okSuffix || int64(uint32(shared)) > int64(len(v.value)) {
		return nil, false
	}
	v.value = append(v.value[:uint32(shared)], suffix...)
	return v.value, true
}
