package engine

import "context"

// A PageFile is pages on disk, which frames are read from and written to.
type PageFile[Frame comparable] interface {
	Load(page int, frame Frame) error
	// Append adds a page, and returns its number.
	Append(frame Frame) (page int, err error)
}

// A Buffer lends frames to a join that decides each read as it goes, or that partitions or
// sorts, and so has no plan for [Join] to follow. As there, it bounds the pages held, and counts
// every read and seek. It serves one goroutine.
type Buffer[Frame comparable] struct {
	stats    *Stats
	newFrame func() Frame
	free     int
	idle     []Frame
	// The disk's head stands before this page.
	headFile PageFile[Frame]
	headPage int
}

// NewBuffer returns an empty buffer of so many frames, which are made as they are needed.
func NewBuffer[Frame comparable](job *Job, frames int, newFrame func() Frame) *Buffer[Frame] {
	return &Buffer[Frame]{stats: &job.Stats, newFrame: newFrame, free: frames}
}

// Free returns how many more frames can be taken.
func (b *Buffer[Frame]) Free() int { return b.free }

// Take returns a frame, with whatever it last held. One must be free.
func (b *Buffer[Frame]) Take() (frame Frame) {
	// Only a bug in a method gets here. Going on would report page reads for a larger buffer than was asked for.
	if b.free == 0 {
		panic("engine: more frames taken than the buffer has")
	}
	b.free--
	if len(b.idle) == 0 {
		return b.newFrame()
	}
	frame, b.idle = b.idle[len(b.idle)-1], b.idle[:len(b.idle)-1]
	return frame
}

// Release gives frames back.
func (b *Buffer[Frame]) Release(frames ...Frame) {
	b.free += len(frames)
	b.idle = append(b.idle, frames...)
}

// Read loads a page into a frame that was taken.
func (b *Buffer[Frame]) Read(ctx context.Context, file PageFile[Frame], page int, frame Frame) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	b.stats.PageReads++
	if file != b.headFile || page != b.headPage {
		b.stats.Seeks++
	}
	b.headFile, b.headPage = file, page+1
	return file.Load(page, frame)
}

// Write appends a frame to a file, and returns the page's number.
func (b *Buffer[Frame]) Write(file PageFile[Frame], frame Frame) (page int, err error) {
	b.stats.PageWrites++
	return file.Append(frame)
}
