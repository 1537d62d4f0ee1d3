package arrow

// A flatBuffer is a message in the FlatBuffers encoding. A read outside it gives zeros, and marks it as broken.
type flatBuffer struct {
	data   []byte
	broken bool
}

func (b *flatBuffer) slice(at, size int64) []byte {
	if at < 0 || size < 0 || size > int64(len(b.data))-at {
		b.broken = true
		return nil
	}
	return b.data[at : at+size]
}

func (b *flatBuffer) int(at, width int64) int64 { return signed(b.slice(at, width)) }

// follow returns the place that the offset at a place points to.
func (b *flatBuffer) follow(at int64) int64 { return at + int64(unsigned(b.slice(at, 4))) }

func (b *flatBuffer) root() flatTable { return flatTable{b, b.follow(0)} }

// A flatTable has numbered fields, of which any may be absent. One that is itself absent lies at 0.
type flatTable struct {
	buffer *flatBuffer
	at     int64
}

// place returns where a field lies, or 0.
func (t flatTable) place(field int64) int64 {
	if t.at == 0 {
		return 0
	}
	vtable, entry := t.at-t.buffer.int(t.at, 4), 4+2*field
	if entry >= int64(unsigned(t.buffer.slice(vtable, 2))) {
		return 0
	}
	if offset := int64(unsigned(t.buffer.slice(vtable+entry, 2))); offset != 0 {
		return t.at + offset
	}
	return 0
}

func (t flatTable) int(field, width, absent int64) int64 {
	if at := t.place(field); at != 0 {
		return t.buffer.int(at, width)
	}
	return absent
}

func (t flatTable) table(field int64) flatTable {
	if at := t.place(field); at != 0 {
		return flatTable{t.buffer, t.buffer.follow(at)}
	}
	return flatTable{buffer: t.buffer}
}

// vector returns where the elements of a field start, and their count. They all lie within the buffer.
func (t flatTable) vector(field, width int64) (start, count int64) {
	at := t.table(field).at
	if at == 0 {
		return 0, 0
	}
	return at + 4, int64(len(t.buffer.slice(at+4, width*t.buffer.int(at, 4)))) / width
}

// structs returns the bytes of a vector whose elements have a fixed width.
func (t flatTable) structs(field, width int64) []byte {
	start, count := t.vector(field, width)
	return t.buffer.slice(start, count*width)
}

func (t flatTable) text(field int64) []byte { return t.structs(field, 1) }

// tables yields the elements of a vector of tables.
func (t flatTable) tables(field int64) func(yield func(flatTable) bool) {
	return func(yield func(flatTable) bool) {
		start, count := t.vector(field, 4)
		for i := range count {
			if t.buffer.broken || !yield(flatTable{t.buffer, t.buffer.follow(start + 4*i)}) {
				return
			}
		}
	}
}

// value looks up a key in a vector of pairs.
func (t flatTable) value(field int64, key string) []byte {
	for pair := range t.tables(field) {
		if string(pair.text(0)) == key {
			return pair.text(1)
		}
	}
	return nil
}

// unsigned reads a little-endian integer of up to eight bytes.
func unsigned(raw []byte) (value uint64) {
	for i, b := range raw {
		value |= uint64(b) << (8 * i)
	}
	return value
}

func signed(raw []byte) int64 {
	unused := 64 - 8*len(raw)
	return int64(unsigned(raw)<<unused) >> unused
}
