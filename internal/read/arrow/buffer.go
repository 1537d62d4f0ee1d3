package arrow

import (
	"bytes"
	"io"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// The bytes that are read at a time of a buffer that is not in memory.
const minWindow, maxWindow = 128, 32 << 10

// A buffer is bytes in memory, or in a file with a window on them.
type buffer struct {
	size   int64
	file   *io.SectionReader // nil if cached is all
	cached []byte
	start  int64 // of cached
	window int64
}

func inMemory(data []byte) buffer { return buffer{size: int64(len(data)), cached: data} }

func (b *buffer) holds(at, size int64) bool { return at >= 0 && size >= 0 && size <= b.size-at }

var errOutside = damaged("a value lies outside its buffer")

// read returns bytes that are valid until the next call.
func (b *buffer) read(at, size int64) ([]byte, error) {
	if !b.holds(at, size) {
		return nil, errOutside
	}
	if at < b.start || at+size > b.start+int64(len(b.cached)) {
		length := min(max(size, b.window), b.size-at)
		if int64(cap(b.cached)) < length || int64(cap(b.cached)) > max(length, b.window) {
			b.cached = make([]byte, length)
		}
		b.cached, b.start = b.cached[:length], at
		if n, err := b.file.ReadAt(b.cached, at); n < len(b.cached) {
			b.cached = nil
			return nil, explainShort(err)
		}
	}
	return b.cached[at-b.start:][:size], nil
}

func (b *buffer) part(at, size, window int64) (buffer, error) {
	switch {
	case !b.holds(at, size):
		return buffer{}, damaged("a buffer lies outside its batch")
	case b.file == nil:
		return inMemory(b.cached[at : at+size]), nil
	}
	return buffer{size: size, file: io.NewSectionReader(b.file, at, size), window: window}, nil
}

func (b *buffer) reader() io.Reader {
	if b.file == nil {
		return bytes.NewReader(b.cached)
	}
	return io.NewSectionReader(b.file, 0, b.size)
}

// A storage takes the buffers of a batch: in memory while it has room, and else in a temporary file.
type storage struct {
	room, window int64
	spill        *spill
}

func (s *storage) reset(room int64) {
	s.room = room
	s.spill.close()
}

// takeBody leaves a large body where it is, if that is a file.
func (s *storage) takeBody(from io.Reader, size int64) (buffer, error) {
	file, seekable := from.(*io.SectionReader)
	if !seekable || size <= s.room/2 {
		return s.take(from, size)
	}
	at, err := file.Seek(0, io.SeekCurrent)
	if size > file.Size()-at {
		return buffer{}, errCutShort
	}
	return buffer{size: size, file: io.NewSectionReader(file, at, size)}, err
}

// take copies the next size bytes.
func (s *storage) take(from io.Reader, size int64) (buffer, error) {
	if size <= max(s.room, 0) {
		s.room -= size
		data := make([]byte, size)
		_, err := io.ReadFull(from, data)
		return inMemory(data), err
	}
	file, err := s.spill.copy(from, size)
	return buffer{size: size, file: file, window: s.window}, err
}

// A spill is a temporary file that is made when it is first needed.
type spill struct {
	temp *store.Dir
	file *store.File
}

func (s *spill) copy(from io.Reader, size int64) (_ *io.SectionReader, err error) {
	if s.file == nil {
		s.file, err = s.temp.Create()
		if err != nil {
			return nil, err
		}
	}
	start := s.file.Size()
	_, err = io.CopyN(s.file, from, size)
	return io.NewSectionReader(s.file, start, size), err
}

func (s *spill) close() {
	if s.file != nil {
		_ = s.file.Close() // never fails
		s.file = nil
	}
}
