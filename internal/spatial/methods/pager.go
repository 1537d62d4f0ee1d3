package methods

import (
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
)

// minSortFrames is what a merge takes even if the buffer has only two: two frames to read and one to write.
const minSortFrames = 3

// A pager moves records between files and the engine's buffer.
type pager struct {
	*spatial.Problem
	spatial.Format
	buffer *engine.Buffer[*spatial.Page]
	// room is the pages that can be held while others pass through one frame.
	room int
}

func newPager(p *spatial.Problem, minFrames int, newFrame func() *spatial.Page) *pager {
	frames := max(p.Buffer(), minFrames)
	return &pager{
		Problem: p, Format: p.Heaps[engine.A].Format, buffer: engine.NewBuffer(p.Job, frames, newFrame), room: frames - 1,
	}
}

// newSortingPager returns a pager whose frames never come before a kernel.
func newSortingPager(p *spatial.Problem) *pager {
	return newPager(p, minSortFrames, func() *spatial.Page { return new(spatial.Page) })
}

// A bucket is records on some pages of a file, and on some in the buffer.
type bucket struct {
	file   *spatial.File
	stored []int           // all full, if any page is held
	held   []*spatial.Page // all full but the last
}

func wholeFile(file *spatial.File) *bucket {
	b := &bucket{file: file}
	for page := range file.Pages {
		b.stored = append(b.stored, page)
	}
	return b
}

func (b *bucket) pages() int { return len(b.stored) + len(b.held) }

// scan visits the pages of a bucket, with one frame for those on disk.
func (p *pager) scan(ctx context.Context, b *bucket, visit func(page []float64) error) error {
	frame := p.buffer.Take()
	defer p.buffer.Release(frame)
	for _, page := range b.stored {
		if err := p.buffer.Read(ctx, b.file, page, frame); err != nil {
			return err
		}
		if err := visit(frame.Records); err != nil {
			return err
		}
	}
	for _, held := range b.held {
		if err := visit(held.Records); err != nil {
			return err
		}
	}
	return nil
}

// scanRecords visits the records of a bucket.
func (p *pager) scanRecords(ctx context.Context, b *bucket, visit func(record []float64) error) error {
	return p.scan(ctx, b, func(page []float64) error {
		for record := range slices.Chunk(page, p.Width()) {
			if err := visit(record); err != nil {
				return err
			}
		}
		return nil
	})
}

// fullPages returns how many of the pages that b holds are full.
func (p *pager) fullPages(b *bucket) int {
	if n := len(b.held); n > 0 && len(b.held[n-1].Records) < p.PageRecords*p.Width() {
		return n - 1
	}
	return len(b.held)
}

// hold adds a record to the last page of b. If that is full, a frame must be free.
func (p *pager) hold(b *bucket, record []float64) {
	if p.fullPages(b) == len(b.held) {
		b.held = append(b.held, p.emptyFrame())
	}
	last := b.held[len(b.held)-1]
	last.Records = append(last.Records, record...)
}

func (p *pager) emptyFrame() *spatial.Page {
	frame := p.buffer.Take()
	frame.Records = frame.Records[:0]
	return frame
}

// load reads some stored pages of b, and packs their records into full frames.
func (p *pager) load(ctx context.Context, b *bucket, pages []int) ([]*spatial.Page, error) {
	var packed bucket
	err := p.scanRecords(ctx, &bucket{file: b.file, stored: pages}, func(record []float64) error {
		p.hold(&packed, record)
		return nil
	})
	return packed.held, err
}

// loadAll takes over the frames of b, and reads its other pages. One more frame must be free.
func (p *pager) loadAll(ctx context.Context, b *bucket) ([]*spatial.Page, error) {
	frames, err := p.load(ctx, b, b.stored)
	frames, b.held = append(frames, b.held...), nil
	return frames, err
}

// flush writes the first n pages that b holds, and frees their frames.
func (p *pager) flush(b *bucket, n int) error {
	for _, frame := range b.held[:n] {
		page, err := p.buffer.Write(b.file, frame)
		if err != nil {
			return err
		}
		b.stored = append(b.stored, page)
	}
	p.buffer.Release(b.held[:n]...)
	b.held = slices.Delete(b.held, 0, n)
	return nil
}
