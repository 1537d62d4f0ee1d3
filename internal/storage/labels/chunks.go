package labels

import "github.com/seqjoin/seqjoin/internal/storage/store"

const chunkBytes = 32 << 10

// A chunkList is bytes in three parts: whole chunks in memory, whole chunks in a file, and the open chunk.
type chunkList struct {
	dir    *store.Dir
	room   int64
	held   [][]byte
	file   *store.File
	closed int64 // bytes before the open chunk
	open   []byte
}

func (t *chunkList) size() int64 { return t.closed + int64(len(t.open)) }

func (t *chunkList) write(data []byte) error {
	for len(t.open)+len(data) >= chunkBytes {
		fits := chunkBytes - len(t.open)
		t.open, data = append(t.open, data[:fits]...), data[fits:]
		if err := t.closeChunk(); err != nil {
			return err
		}
	}
	t.open = append(t.open, data...)
	return nil
}

func (t *chunkList) closeChunk() (err error) {
	t.closed += chunkBytes
	if t.closed <= t.room {
		t.held, t.open = append(t.held, t.open), make([]byte, 0, chunkBytes)
		return nil
	}
	if t.file == nil {
		t.file, err = t.dir.Create()
		if err != nil {
			return err
		}
	}
	_, err = t.file.Append(t.open)
	t.open = t.open[:0]
	return err
}

func (t *chunkList) read(data []byte, offset int64) error {
	for inMemory := int64(len(t.held)) * chunkBytes; len(data) > 0; {
		var n int
		switch {
		case offset < inMemory:
			n = copy(data, t.held[offset/chunkBytes][offset%chunkBytes:])
		case offset >= t.closed:
			n = copy(data, t.open[offset-t.closed:])
		default:
			n = int(min(int64(len(data)), t.closed-offset))
			if err := t.file.Fill(data[:n], offset-inMemory); err != nil {
				return err
			}
		}
		data, offset = data[n:], offset+int64(n)
	}
	return nil
}
