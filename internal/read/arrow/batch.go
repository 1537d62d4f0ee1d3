package arrow

import "io"

// The fields of the table RecordBatch.
const batchLength, batchNodes, batchBuffers, batchCompression, batchVariadicCounts = 0, 1, 2, 3, 4

// pairSize is the bytes of a node (length and nulls) and of a buffer's place (offset and length).
const pairSize = 16

// An array holds one field's values in one batch.
type array struct {
	length   int64
	hasNulls bool
	buffers  []buffer // the bitmap of nulls comes first
}

// A dictionary holds the values that indexes stand for.
type dictionary struct {
	values field
	// parts are the first batch of values and its deltas, and ends their running counts.
	parts []field
	ends  []int64
	held  int64 // bytes of memory
}

// readBatch gives each field its array, and returns the count of rows. The body of size bytes is next in from.
func (r *Reader) readBatch(header flatTable, from io.Reader, size int64, fields []*field, into *storage) (int64, error) {
	nodes, places := header.structs(batchNodes, pairSize), header.structs(batchBuffers, pairSize)
	variadic, compression := header.structs(batchVariadicCounts, 8), header.table(batchCompression)
	rows, codec := header.int(batchLength, 8, 0), compression.int(0, 1, codecLZ4)
	if header.buffer.broken || len(nodes) != pairSize*len(fields) || rows < 0 || size < 0 {
		return 0, damaged("a batch does not match the schema")
	}
	body, err := into.takeBody(from, size)
	if err != nil {
		return 0, explainShort(err)
	}
	into.window = min(max(r.memoryRoom()/int64(len(places)/pairSize+len(r.layout.dictionaries)+1), minWindow), maxWindow)
	for i, f := range fields {
		count := f.layout.buffers()
		if f.layout == views && len(variadic) > 0 {
			count, variadic = count+int64(uint32(unsigned(variadic[:8]))), variadic[8:]
		}
		if count > int64(len(places)/pairSize) {
			return 0, damaged("a batch lacks buffers")
		}
		node := nodes[pairSize*i:]
		f.array = array{length: signed(node[:8]), hasNulls: signed(node[8:pairSize]) != 0, buffers: make([]buffer, count)}
		for b := range f.array.buffers {
			part, err := body.part(signed(places[:8]), signed(places[8:pairSize]), into.window)
			if err == nil && compression.at != 0 && part.size > 0 {
				part, err = r.unpack(part, codec, into)
			}
			if err != nil {
				return 0, err
			}
			f.array.buffers[b], places = part, places[pairSize:]
		}
	}
	return rows, nil
}

// buffers counts those that every array of the layout has.
func (l layout) buffers() int64 {
	switch l {
	case noBuffers:
		return 0
	case fixedList, structure:
		return 1
	case varying:
		return 3
	}
	return 2
}

func (r *Reader) readDictionary(header flatTable, from io.Reader, size int64) error {
	d := r.layout.dictionaries[header.int(dictionaryID, 8, 0)]
	if d == nil {
		return damaged("a dictionary belongs to no column")
	}
	if header.int(dictionaryIsDelta, 1, 0) == 0 {
		r.dictionaryRoom += d.held
		d.parts, d.ends, d.held = nil, nil, 0
	}
	part, into := d.values, storage{room: r.dictionaryRoom, spill: &r.dictionarySpill}
	count, err := r.readBatch(header.table(dictionaryData), from, size, []*field{&part}, &into)
	if err != nil {
		return err
	}
	// A stream may bring a delta with each batch, so the windows on them are small, and counted.
	for i := range part.array.buffers {
		part.array.buffers[i].window = minWindow
		into.room -= 2 * minWindow
	}
	d.held, r.dictionaryRoom = d.held+r.dictionaryRoom-into.room, into.room
	if len(d.ends) > 0 {
		count += d.ends[len(d.ends)-1]
	}
	d.parts, d.ends = append(d.parts, part), append(d.ends, count)
	return r.cap.Hold("the list of the Arrow dictionaries' deltas", r.memoryRoom()-r.dictionaryRoom)
}
