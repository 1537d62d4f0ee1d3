package store

import (
	"os"
	"sync"
)

// A sharedFile is one temporary file that holds the chunks of many. It is open while any of them is.
type sharedFile struct {
	mu    sync.Mutex
	file  descriptor
	users int
	end   int64
	// free has the offsets of the chunks that closed files left, by their size.
	free map[int64][]int64
}

// join returns a new medium for d in the file.
func (s *sharedFile) join(d *Dir) (medium, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.users == 0 {
		file, err := createTemporary(d.path)
		if err != nil {
			return nil, err
		}
		s.file, s.end, s.free = file, 0, map[int64][]int64{}
	}
	s.users++
	return &scatteredFile{dir: d, file: s.file}, nil
}

// allocate returns where a file's chunk of that number is to lie.
func (s *sharedFile) allocate(number int) (offset int64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	size := chunkBytes(number)
	if free := s.free[size]; len(free) > 0 {
		s.free[size] = free[:len(free)-1]
		return free[len(free)-1]
	}
	s.end += size
	return s.end - size
}

// leave takes back all chunks of one file.
func (s *sharedFile) leave(chunks []int64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for number, offset := range chunks {
		size := chunkBytes(number)
		s.free[size] = append(s.free[size], offset)
	}
	s.users--
	if s.users == 0 {
		s.file.discard()
	}
}

// A scatteredFile is a medium whose chunks lie in a sharedFile.
type scatteredFile struct {
	dir    *Dir
	file   descriptor
	chunks chunkList[int64]
	// inUse keeps a chunk from going to another file while it is read or written.
	inUse sync.RWMutex
}

func (f *scatteredFile) writeAt(data []byte, offset int64) error {
	f.inUse.RLock()
	defer f.inUse.RUnlock()
	chunks, err := f.chunks.upTo(offset+int64(len(data)), f.dir.shared.allocate)
	if err != nil {
		return err
	}
	return f.transfer(f.dir.writeAt, chunks, data, offset)
}

func (f *scatteredFile) readAt(data []byte, offset int64) error {
	f.inUse.RLock()
	defer f.inUse.RUnlock()
	return f.transfer(f.dir.readAt, f.chunks.all(), data, offset)
}

// transfer reads or writes data, with one call for each chunk.
func (f *scatteredFile) transfer(call func(descriptor, []byte, int64) error, chunks []int64, data []byte, offset int64) error {
	for len(data) > 0 {
		piece, number, within := firstPiece(data, offset)
		if number >= len(chunks) {
			return os.ErrClosed
		}
		if err := call(f.file, piece, chunks[number]+within); err != nil {
			return err
		}
		data, offset = data[len(piece):], offset+int64(len(piece))
	}
	return nil
}

func (f *scatteredFile) release() {
	f.inUse.Lock()
	defer f.inUse.Unlock()
	f.dir.shared.leave(f.chunks.close())
}
