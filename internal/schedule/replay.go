package schedule

import (
	"iter"

	"github.com/seqjoin/seqjoin/internal/base/pageheap"
)

// A replay follows an itinerary with a buffer.
type replay struct {
	joinLog
	held     pageheap.Heap[Page]
	used     int64 // of the capacity
	rank     ranking
	readsAll bool
	eager    bool   // whether finished pages are dropped before their frame is needed
	dropped  []Page // since the last step
	visit    int
	yield    func(Step) bool
}

func (p *problem) steps(route itinerary) iter.Seq[Step] {
	return func(yield func(Step) bool) {
		r := replay{
			joinLog:  newJoinLog(p),
			held:     pageheap.New[Page](p.pages()),
			rank:     leastRecentlyUsed,
			readsAll: route.readsAll,
			yield:    yield,
		}
		if p.evict != evictLRU {
			r.rank = furthestAhead(route, p.pages())
			// Such a plan would read a finished page again.
			r.eager = !route.readsAll
		}
		requests := 0
		for i, v := range route.visits {
			if !r.follow(v, i, requests) {
				return
			}
			requests += len(v.Hold) + len(v.Stream)
		}
		// Only a bug in a plan gets here. Going on would silently lose matches.
		if !r.complete() {
			panic("schedule: the plan left marked entries unjoined")
		}
	}
}

// volume returns the total size of the pages that a replay of route loads, which without sizes is their number.
func (p *problem) volume(route itinerary) (sum int64) {
	for step := range p.steps(route) {
		sum += p.size(step.Load)
	}
	return sum
}

// follow makes one visit, and reports whether the consumer wants more steps.
func (r *replay) follow(v Visit, index, firstRequest int) bool {
	r.visit = index
	// Pinning comes first, so that no load evicts a page of the same visit.
	for _, page := range v.Hold {
		if r.held.Holds(page) {
			r.held.SetRank(page, pinned)
		}
	}
	for _, page := range v.Hold {
		if !r.fetch(page) {
			return false
		}
	}
	for i, page := range v.Stream {
		if !r.fetch(page) {
			return false
		}
		r.release(request{firstRequest + len(v.Hold) + i, index, page})
	}
	for i, page := range v.Hold {
		r.release(request{firstRequest + i, index, page})
	}
	return true
}

// fetch loads and pins a page, unless it is held or has nothing left to join.
func (r *replay) fetch(page Page) bool {
	if r.held.Holds(page) || (r.left[page] == 0 && !r.readsAll) {
		return true
	}
	r.used += r.size(page)
	for r.used > r.capacity {
		r.drop(r.held.Top())
	}
	r.held.Add(page)
	r.joinWith(page, &r.held)
	if !r.yield(Step{Drop: r.dropped, Load: page, Join: r.joined, Visit: r.visit}) {
		return false
	}
	r.dropped = r.dropped[:0]
	if r.eager {
		for _, finished := range r.finished {
			r.drop(finished)
		}
	}
	return true
}

// release hands a page that has served a request over to the eviction policy.
func (r *replay) release(served request) {
	if !r.held.Holds(served.page) {
		return
	}
	if rank := r.rank(served); rank == never {
		r.drop(served.page)
	} else {
		r.held.SetRank(served.page, rank)
	}
}

func (r *replay) drop(page Page) {
	r.held.Remove(page)
	r.used -= r.size(page)
	r.dropped = append(r.dropped, page)
}
