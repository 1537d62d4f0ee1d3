package labels

import (
	"bufio"
	"encoding/binary"
	"io"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// Scan returns a function that gives each identifier in turn, far faster than Get. One is valid until the next call.
func (t *Table) Scan() (next func() ([]byte, error)) {
	text, ends := t.text.readerFrom(0), t.ends.readerFrom(offsetBytes)
	var id []byte
	var start uint64
	word := make([]byte, offsetBytes)
	return func() ([]byte, error) {
		if _, err := io.ReadFull(ends, word); err != nil {
			return nil, err
		}
		end := binary.LittleEndian.Uint64(word)
		id, start = store.Resize(id, int(end-start)), end
		_, err := io.ReadFull(text, id)
		return id, err
	}
}

func (t *chunkList) readerFrom(offset int64) *bufio.Reader {
	return bufio.NewReaderSize(io.NewSectionReader(t, offset, t.size()-offset), chunkBytes)
}

// ReadAt implements io.ReaderAt for ranges that lie within t.
func (t *chunkList) ReadAt(data []byte, offset int64) (int, error) {
	if err := t.read(data, offset); err != nil {
		return 0, err
	}
	return len(data), nil
}
