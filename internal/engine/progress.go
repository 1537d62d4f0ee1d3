package engine

import (
	"sync"
	"sync/atomic"
	"time"
)

// A Progress lets another goroutine see how far a join is. A nil one ignores what it is told.
type Progress struct {
	done atomic.Int64

	mu    sync.Mutex
	stage string
	total int64
	since time.Time
	sizes []int64
}

// A Status is a moment of a join. Of the Total steps begun at Since, Done are over. Total is 0 where it is not known.
type Status struct {
	Stage       string
	Done, Total int64
	Since       time.Time
}

// Status returns the present moment.
func (p *Progress) Status() Status {
	p.mu.Lock()
	defer p.mu.Unlock()
	return Status{Stage: p.stage, Done: p.done.Load(), Total: p.total, Since: p.since}
}

// enter begins a stage, until leave is called. A stage within another goes by the outer one's name.
func (p *Progress) enter(stage string) (leave func()) {
	if p == nil {
		return func() {}
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	outer := p.stage
	if outer == "" {
		p.stage = stage
	}
	return func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.stage, p.total = outer, 0
	}
}

// Expect says that the stage goes on with so many steps of about equal cost.
func (p *Progress) Expect(steps int) {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.total, p.since = int64(steps), time.Now()
	p.done.Store(0)
}

// Advance counts finished steps.
func (p *Progress) Advance(steps int) {
	if p != nil {
		p.done.Add(int64(steps))
	}
}

// Counted expects so many items, and wraps do so that each call counts as one.
func (p *Progress) Counted(items int, do func(thread, item int) error) func(thread, item int) error {
	p.Expect(items)
	return func(thread, item int) error {
		defer p.Advance(1)
		return do(thread, item)
	}
}

// AddSize records the size of the next input, in the unit of its kind of data.
func (p *Progress) AddSize(size int64) {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.sizes = append(p.sizes, size)
}

// Sizes returns what AddSize was told.
func (p *Progress) Sizes() []int64 {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.sizes
}
