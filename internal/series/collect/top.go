package collect

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// minKept and maxKept limit how many pairs a thread keeps. Between them, its memory decides.
const minKept, maxKept = 1 << 8, 1 << 19

// A Top takes pairs from the closest up, and skips each whose windows both overlap those of one that it has taken.
type Top struct {
	n     int
	taken *pairGrid
}

// NewTop returns a Top that takes up to n pairs.
func NewTop(n, window int) *Top { return &Top{n, newPairGrid(int64(window))} }

// Full reports whether n pairs are taken.
func (t *Top) Full() bool { return t.taken.len == t.n }

// Overlaps reports whether both windows of p overlap those of a pair that is taken.
func (t *Top) Overlaps(p Pair) bool { return t.taken.near(p.A, p.B) }

// Take reports whether p is taken.
func (t *Top) Take(p Pair) bool {
	if t.Full() || t.Overlaps(p) {
		return false
	}
	t.taken.add(p)
	return true
}

// Offer passes p to visit if it is taken.
func (t *Top) Offer(p Pair, visit func(Pair) error) error {
	if !t.Take(p) {
		return nil
	}
	return visit(p)
}

// A Round collects all pairs that its Top may yet take, up to a bound that falls as they come. The threads share it.
type Round struct {
	*Top
	room int
	// bound is the last pair, by distance and then position, that is still of use.
	bound      sharedBound
	collectors []*roundCollector
	// outOfRoom is set once the bound has fallen for want of room.
	outOfRoom atomic.Bool
}

// NewRound returns a round without a bound.
func (t *Top) NewRound(job *engine.Job) *Round {
	r := &Round{Top: t, room: int(min(max(job.Budget()/int64(4*job.Threads*store.SizeOf[Pair]()), minKept), maxKept))}
	r.bound.Store(&Pair{Distance: math.Inf(1)})
	return r
}

// Bound returns the distance of the bound. It is infinite if the round has left no pair out.
func (r *Round) Bound() float64 { return r.bound.Load().Distance }

// Suffices reports whether the gathered pairs bound the answer whatever other shards hold; see trim.
func (r *Round) Suffices(pairs []Pair) bool {
	return !r.outOfRoom.Load() || r.boundingIndex(pairs) < len(pairs)
}

// NewCollector is the round's [PerThread].
func (r *Round) NewCollector(int) Collector {
	r.collectors = append(r.collectors, &roundCollector{Round: r, full: minKept})
	return r.collectors[len(r.collectors)-1]
}

// Gather empties the collectors, and returns those of their pairs that are within the bound, in order.
func (r *Round) Gather() (pairs []Pair) {
	for _, k := range r.collectors {
		pairs = append(pairs, k.pairs...)
	}
	r.collectors = nil
	return r.trim(pairs)
}

// trim sorts pairs, lowers the bound by what they show, and drops those beyond it.
//
// No pair overlaps two pairs that are two windows apart on a side. So each of such pairs is taken, or is skipped for a
// closer one of its own, and as many of them as are still wanted bound the answer.
func (r *Round) trim(pairs []Pair) []Pair {
	slices.SortFunc(pairs, ByDistance)
	if last := r.boundingIndex(pairs[:min(len(pairs), r.room)]); last < len(pairs) {
		r.bound.lower(pairs[last])
		if last == r.room {
			r.outOfRoom.Store(true)
		}
	}
	end, found := slices.BinarySearchFunc(pairs, *r.bound.Load(), ByDistance)
	if found {
		end++
	}
	return pairs[:end]
}

// boundingIndex returns the first index up to which the sorted pairs hold as many that are two windows apart as are
// still wanted. It returns len(pairs) if they hold too few.
func (r *Round) boundingIndex(pairs []Pair) int {
	apart := newPairGrid(2 * r.taken.reach)
	for i, pair := range pairs {
		if !apart.near(pair.A, pair.B) {
			apart.add(pair)
		}
		if apart.len == r.n-r.taken.len {
			return i
		}
	}
	return len(pairs)
}

// A sharedBound is a pair that threads replace by earlier ones, by distance.
type sharedBound struct{ atomic.Pointer[Pair] }

func (b *sharedBound) lower(to Pair) {
	for old := b.Load(); ByDistance(to, *old) < 0 && !b.CompareAndSwap(old, &to); {
		old = b.Load()
	}
}

// A roundCollector collects the pairs of one thread.
type roundCollector struct {
	*Round
	pairs []Pair
	full  int
}

func (k *roundCollector) Reach(a, b int64) float64 { return limitBefore(k.bound.Load(), a, b) }

func (k *roundCollector) Limit(a, b int64) float64 {
	limit := limitBefore(k.bound.Load(), a, b)
	if limit < 0 || k.taken.near(a, b) {
		return -1
	}
	return limit
}

func (k *roundCollector) Add(pair Pair) {
	k.pairs = append(k.pairs, pair)
	if len(k.pairs) >= k.full {
		k.pairs = k.trim(k.pairs)
		k.full = 2*len(k.pairs) + minKept
	}
}

// Err is nil: a keeper uses no file.
func (k *roundCollector) Err() error { return nil }
