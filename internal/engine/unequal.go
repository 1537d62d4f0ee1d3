package engine

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/seqjoin/seqjoin/internal/schedule"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// sizeUnit is the bytes in which a plan counts sizes, so that a buffer of terabytes fits an int of 32 bits.
const sizeUnit = 1 << 10

// Unequal describes pages that differ in size, such as genomes. Each load gets a new frame.
type Unequal[Frame comparable] struct {
	// Bytes has the memory of each [schedule.Page] once it is loaded.
	Bytes []int64
	// Capacity is the bytes of the buffer. It is raised if two pages that must meet need more.
	Capacity int64
	// LoadCost is about what loading a page of the mean size takes.
	LoadCost time.Duration
	// Release frees a frame that no kernel uses any more. It may be called on any thread.
	Release func(Frame)
}

// size gives the options their sizes and their buffer, and returns how many pages of the mean size that holds.
// A buffer that the user has chosen counts pages, whatever their sizes.
func (u *Unequal[Frame]) size(job *Job, matrix *predmatrix.Matrix, options *schedule.Options) (frames int) {
	options.ReadCost, options.Sizes = u.LoadCost, slices.Repeat([]int64{1}, len(u.Bytes))
	if job.Schedule.Buffer > 0 {
		return options.Buffer
	}
	var all int64
	for page, bytes := range u.Bytes {
		options.Sizes[page] += bytes / sizeUnit
		all += options.Sizes[page]
	}
	capacity, columns := max(min(u.Capacity/sizeUnit, all), 2), options.Sizes[len(u.Bytes)-matrix.Cols():]
	for row := range matrix.Rows() {
		for _, col := range matrix.Row(row) {
			capacity = max(capacity, options.Sizes[row]+columns[col])
		}
	}
	options.Buffer = int(min(capacity, math.MaxInt32))
	return max(int(capacity*int64(len(u.Bytes))/max(all, 1)), 2)
}

// A room counts the buffer of unequal pages. A dropped page takes up its size until a later load clears it away.
type room[Frame comparable] struct {
	sizes   []int64
	free    int64
	release func(Frame)
	// cleared is the event of the latest load.
	cleared chan struct{}
}

// A clearing frees the pages whose room a load needs.
type clearing[Frame comparable] struct {
	pages []*residency[Frame]
	// earlier is the event done of the load before, which may free room that this one counts on.
	earlier, done chan struct{}
}

// run reports false if ctx has ended.
func (c *clearing[Frame]) run(ctx context.Context, release func(Frame)) bool {
	for _, page := range c.pages {
		if !await(ctx, page.vacated) {
			return false
		}
		release(page.frame)
	}
	if c.earlier != nil && !await(ctx, c.earlier) {
		return false
	}
	close(c.done)
	return true
}

// queueUnequal queues a load that first clears dropped pages away, from the oldest, until its own fits.
func (p *pool[Frame]) queueUnequal(ctx context.Context, page schedule.Page, next *residency[Frame]) {
	c := &clearing[Frame]{earlier: p.room.cleared, done: make(chan struct{})}
	p.room.cleared = c.done
	p.room.free -= p.room.sizes[page]
	// A few dropped pages may stay, so that the load need not wait for the kernels.
	for p.room.free < 0 || len(p.dropped) > 2*p.threads {
		oldest := p.dropped[0]
		p.dropped[0] = nil
		p.dropped, c.pages = p.dropped[1:], append(c.pages, oldest)
		p.room.free += p.room.sizes[oldest.page+int(oldest.side)*p.matrix.Rows()]
		p.queueJoinsOf(ctx, oldest)
	}
	next.frame = p.newFrame()
	p.queue(ctx, task[Frame]{load: next, clearing: c})
}

// releaseAll frees the pages that are left once all threads have ended.
func (p *pool[Frame]) releaseAll() {
	for _, left := range slices.Concat(p.held, p.dropped) {
		if left != nil {
			p.room.release(left.frame)
		}
	}
}
