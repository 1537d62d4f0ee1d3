package store

import (
	"math/bits"
	"os"
	"sync"
	"sync/atomic"
)

// A file's chunks double in size up to a limit, so a small file wastes little and a large one has few:
//
//	| 4K | 4K | 8K | 16K | ... | 512K | 1M | 1M | ...
const (
	minChunkBytes = 4 << 10
	doublings     = 8
	maxChunkBytes = minChunkBytes << doublings
)

// chunkAt returns the number of the chunk that holds a byte.
func chunkAt(offset int64) int {
	if offset < maxChunkBytes {
		return bits.Len64(uint64(offset / minChunkBytes))
	}
	return doublings + int(offset/maxChunkBytes)
}

func chunkStart(number int) int64 {
	if number <= doublings {
		return minChunkBytes * (1 << number / 2)
	}
	return int64(number-doublings) * maxChunkBytes
}

func chunkBytes(number int) int64 { return chunkStart(number+1) - chunkStart(number) }

// firstPiece returns the leading bytes of data that lie in one chunk, and their place in it, if data lies at offset.
func firstPiece(data []byte, offset int64) (piece []byte, number int, within int64) {
	number = chunkAt(offset)
	return data[:min(int64(len(data)), chunkStart(number+1)-offset)], number, offset - chunkStart(number)
}

// A chunkList says where the chunks of a file are. It only grows, so it is read without a lock.
type chunkList[Chunk []byte | int64] struct {
	chunks atomic.Pointer[[]Chunk]
	mu     sync.Mutex
	closed bool
}

func (l *chunkList[Chunk]) all() []Chunk {
	if chunks := l.chunks.Load(); chunks != nil {
		return *chunks
	}
	return nil
}

// upTo returns chunks that hold all bytes before end, and allocates those that are missing.
func (l *chunkList[Chunk]) upTo(end int64, allocate func(number int) Chunk) ([]Chunk, error) {
	if chunks := l.all(); chunkStart(len(chunks)) >= end {
		return chunks, nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.closed {
		return nil, os.ErrClosed
	}
	chunks := l.all()
	for chunkStart(len(chunks)) < end {
		chunks = append(chunks, allocate(len(chunks)))
	}
	l.chunks.Store(&chunks)
	return chunks, nil
}

// close empties the list for good, and returns what it held.
func (l *chunkList[Chunk]) close() []Chunk {
	l.mu.Lock()
	defer l.mu.Unlock()
	chunks := l.all()
	l.chunks.Store(nil)
	l.closed = true
	return chunks
}
