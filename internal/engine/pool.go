package engine

import (
	"context"
	"sync/atomic"

	"github.com/seqjoin/seqjoin/internal/schedule"
	"github.com/seqjoin/seqjoin/predmatrix"
)

const (
	queuedTasks = 64
	// maxPairs bounds the page pairs in one task, so that the threads finish together.
	maxPairs = 32
)

// A residency is one stay of a page in a frame.
type residency[Frame comparable] struct {
	frame  Frame
	side   Side
	page   int
	loaded chan struct{}
	// users counts the unfinished tasks on this stay, and 1 until the plan drops the page.
	users   atomic.Int32
	vacated chan struct{}
	// lastJoin is the last step, from 1, that joins the page.
	lastJoin int64
}

func (t *residency[Frame]) release() {
	if t.users.Add(-1) == 0 {
		close(t.vacated)
	}
}

// A task loads a page, once the frame's previous page is no longer in use, or joins pairs of pages. It waits only for
// tasks queued before it, so the threads cannot deadlock.
type task[Frame comparable] struct {
	load, previous *residency[Frame]
	pairs          [][2]*residency[Frame]
	// clearing takes the place of previous where pages differ in size.
	clearing *clearing[Frame]
}

// A pool is the buffer: it turns the steps of a plan into tasks on a bounded number of frames.
type pool[Frame comparable] struct {
	matrix   *predmatrix.Matrix
	newFrame func() Frame
	tasks    chan task[Frame]
	threads  int
	unmade   int                 // frames that the buffer allows and that do not exist yet
	held     []*residency[Frame] // by page
	dropped  []*residency[Frame] // oldest first
	// delayed holds the joins of the latest steps, so that reads run ahead of the kernels.
	delayed [][][2]*residency[Frame]
	room    *room[Frame] // nil unless pages differ in size

	step  int64
	reads atomic.Int64
	seeks int64
}

func newPool[Frame comparable](
	matrix *predmatrix.Matrix, frames, threads int, newFrame func() Frame, tasks chan task[Frame],
) *pool[Frame] {
	return &pool[Frame]{
		matrix: matrix, newFrame: newFrame, tasks: tasks, threads: threads, unmade: frames,
		held: make([]*residency[Frame], matrix.Rows()+matrix.Cols()),
	}
}

// follow queues the tasks of plan.
func (p *pool[Frame]) follow(ctx context.Context, plan *schedule.Schedule) error {
	var head schedule.Head
	for step := range plan.Steps() {
		p.step++
		for _, page := range step.Drop {
			p.held[page].release()
			p.dropped, p.held[page] = append(p.dropped, p.held[page]), nil
		}
		if head.Seeks(p.matrix, step.Load) {
			p.seeks++
		}
		p.queueLoad(ctx, step.Load)
		p.delayed = append(p.delayed, p.pairsOf(step.Join))
		p.queueJoins(ctx, p.threads)
		if ctx.Err() != nil {
			break
		}
	}
	p.queueJoins(ctx, 0)
	return context.Cause(ctx)
}

func (p *pool[Frame]) queueLoad(ctx context.Context, page schedule.Page) {
	next := &residency[Frame]{page: int(page), loaded: make(chan struct{}), vacated: make(chan struct{})}
	if next.page >= p.matrix.Rows() {
		next.side, next.page = B, next.page-p.matrix.Rows()
	}
	next.users.Store(2)
	p.held[page] = next
	if p.room != nil {
		p.queueUnequal(ctx, page, next)
		return
	}

	// A few spare frames save a read from waiting for the kernels; more would only take memory.
	if p.unmade > 0 && len(p.dropped) <= 8*p.threads {
		p.unmade--
		next.frame = p.newFrame()
		p.queue(ctx, task[Frame]{load: next})
		return
	}
	previous := p.dropped[0]
	p.dropped, next.frame = p.dropped[1:], previous.frame
	p.queueJoinsOf(ctx, previous)
	p.queue(ctx, task[Frame]{load: next, previous: previous})
}

func (p *pool[Frame]) pairsOf(entries []predmatrix.Entry) [][2]*residency[Frame] {
	columns := p.held
	if !p.matrix.Self() {
		columns = p.held[p.matrix.Rows():]
	}
	pairs := make([][2]*residency[Frame], len(entries))
	for i, entry := range entries {
		a, b := p.held[entry.Row], columns[entry.Col]
		a.users.Add(1)
		b.users.Add(1)
		a.lastJoin, b.lastJoin = p.step, p.step
		pairs[i] = [2]*residency[Frame]{a, b}
	}
	return pairs
}

// queueJoinsOf queues the joins that a load must wait for, if it takes the place of a dropped page. That wait holds a thread,
// so the joins of one more step for each other thread go before it too.
func (p *pool[Frame]) queueJoinsOf(ctx context.Context, dropped *residency[Frame]) {
	p.queueJoins(ctx, min(max(int(p.step-dropped.lastJoin)-p.threads, 0), p.threads))
}

// queueJoins queues the delayed joins of all but the last keep steps.
func (p *pool[Frame]) queueJoins(ctx context.Context, keep int) {
	for ; len(p.delayed) > keep; p.delayed = p.delayed[1:] {
		pairs := p.delayed[0]
		size := min(len(pairs)/(2*p.threads)+1, maxPairs)
		for ; len(pairs) > 0; pairs = pairs[min(size, len(pairs)):] {
			p.queue(ctx, task[Frame]{pairs: pairs[:min(size, len(pairs))]})
		}
	}
}

func (p *pool[Frame]) queue(ctx context.Context, t task[Frame]) {
	select {
	case p.tasks <- t:
	case <-ctx.Done():
	}
}
