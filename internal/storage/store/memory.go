package store

import (
	"os"
	"sync"
)

// CreateInMemory returns a new, empty file whose first budget bytes stay in memory, which it allocates as it grows.
// Only the bytes beyond those go to a temporary file, and count as traffic. The file lasts until it or d is closed.
func (d *Dir) CreateInMemory(budget int64) *File {
	f := d.newInMemory(max(budget, 0))
	d.Keep(f)
	return f
}

func (d *Dir) newInMemory(budget int64) *File {
	return &File{dir: d, medium: &memory{dir: d, budget: budget}, inMemory: budget}
}

// InMemory returns a copy of f that is read without the system. It needs no Close.
func (f *File) InMemory() (*File, error) {
	copied := f.dir.newInMemory(f.Size())
	buffer := make([]byte, min(f.Size(), maxChunkBytes))
	for copied.Size() < copied.inMemory {
		piece := buffer[:min(int64(len(buffer)), copied.inMemory-copied.Size())]
		if err := f.Fill(piece, copied.Size()); err != nil {
			return nil, err
		}
		if _, err := copied.Append(piece); err != nil {
			return nil, err
		}
	}
	return copied, nil
}

// memory is a medium that overflows to disk.
type memory struct {
	dir    *Dir
	budget int64
	chunks chunkList[[]byte]

	// The overflow holds the bytes from budget on. The first access to one of them creates it.
	creating    sync.Once
	overflow    medium
	overflowErr error
}

// split parts data, which lies at offset, where the budget ends.
func (m *memory) split(data []byte, offset int64) (head, rest []byte) {
	n := min(max(m.budget-offset, 0), int64(len(data)))
	return data[:n], data[n:]
}

func (m *memory) allocate(number int) []byte {
	return make([]byte, min(chunkBytes(number), m.budget-chunkStart(number)))
}

func (m *memory) openOverflow() error {
	m.creating.Do(func() { m.overflow, m.overflowErr = m.dir.newMedium() })
	return m.overflowErr
}

func (m *memory) writeAt(data []byte, offset int64) error {
	head, rest := m.split(data, offset)
	for len(head) > 0 {
		chunks, err := m.chunks.upTo(offset+1, m.allocate)
		if err != nil {
			return err
		}
		number := chunkAt(offset)
		n := copy(chunks[number][offset-chunkStart(number):], head)
		head, offset = head[n:], offset+int64(n)
	}
	if len(rest) == 0 {
		return nil
	}
	if err := m.openOverflow(); err != nil {
		return err
	}
	return m.overflow.writeAt(rest, offset-m.budget)
}

func (m *memory) readAt(data []byte, offset int64) error {
	head, rest := m.split(data, offset)
	for chunks := m.chunks.all(); len(head) > 0; {
		number := chunkAt(offset)
		if number >= len(chunks) {
			return os.ErrClosed
		}
		n := copy(head, chunks[number][offset-chunkStart(number):])
		head, offset = head[n:], offset+int64(n)
	}
	if len(rest) == 0 {
		return nil
	}
	if err := m.openOverflow(); err != nil {
		return err
	}
	return m.overflow.readAt(rest, offset-m.budget)
}

func (m *memory) release() {
	m.chunks.close()
	m.creating.Do(func() { m.overflowErr = os.ErrClosed })
	if m.overflowErr == nil {
		m.overflow.release()
	}
}
