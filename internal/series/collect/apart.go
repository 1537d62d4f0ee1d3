package collect

import (
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// ErrTooMany says that the pairs of one query do not fit into their memory.
var ErrTooMany = errors.New("the candidates for the nearest windows do not fit in memory; lower --knn, or raise --memory")

// Apart collects for each of some queries all windows that may be among its k nearest, if one that overlaps a nearer one
// is skipped. Query i is the window of A at i*(window+1). It is [Uneven].
//
// No window overlaps two that lie two windows apart. So each of k such windows is taken, or is skipped for a nearer one of
// its own, and the furthest of them bounds the answer.
type Apart struct {
	k, maxPairs int
	window      int64
	queries     []query
	full        atomic.Bool
}

type query struct {
	sync.Mutex
	bound atomic.Uint64 // the bits of the distance of the k-th of apart
	// apart holds up to k pairs that lie two windows apart, from the closest up. pairs holds all that were within the bound.
	apart, pairs []Pair
}

// NewApart returns a collector in which each query may hold maxPairs pairs.
func NewApart(queries, k, window, maxPairs int) *Apart {
	a := &Apart{k: k, maxPairs: maxPairs, window: int64(window), queries: make([]query, queries)}
	for i := range a.queries {
		a.queries[i].bound.Store(math.Float64bits(math.Inf(1)))
	}
	return a
}

// Shared is the [PerThread] of a.
func (a *Apart) Shared(int) Collector { return a }

func (a *Apart) queryAt(position int64) *query { return &a.queries[position/(a.window+1)] }

// Bound returns the greatest distance that a query still wants.
func (a *Apart) Bound(position int64) float64 {
	return math.Float64frombits(a.queryAt(position).bound.Load())
}

// BoundFrom is Bound.
func (a *Apart) BoundFrom(position, _ int64) float64 { return a.Bound(position) }

// Bounds is Bound for each window from first on.
func (a *Apart) Bounds(dst []float64, first int64) {
	for i := range dst {
		dst[i] = a.Bound(first + int64(i))
	}
}

// Reach is infinite: only single queries have bounds.
func (a *Apart) Reach(_, _ int64) float64 { return math.Inf(1) }

// Limit is Bound.
func (a *Apart) Limit(query, _ int64) float64 { return a.Bound(query) }

// Add takes a pair, which may have come before.
func (a *Apart) Add(p Pair) {
	q := a.queryAt(p.A)
	q.Lock()
	defer q.Unlock()
	if a.beyond(q, p) {
		return
	}
	a.spread(q, p)
	if len(q.pairs) == min(cap(q.pairs), a.maxPairs) {
		a.trim(q)
	}
	if len(q.pairs) < a.maxPairs {
		q.pairs = append(q.pairs, p)
	} else {
		a.full.Store(true)
	}
}

func (a *Apart) beyond(q *query, p Pair) bool {
	return len(q.apart) == a.k && ByDistance(p, q.apart[a.k-1]) > 0
}

// spread puts p among the pairs that lie apart, if it takes the place of one at most, and that one is further.
func (a *Apart) spread(q *query, p Pair) {
	rival := -1
	for i, other := range q.apart {
		if max(other.B-p.B, p.B-other.B) >= 2*a.window {
			continue
		}
		if rival >= 0 || ByDistance(other, p) <= 0 {
			return
		}
		rival = i
	}
	if rival >= 0 {
		q.apart = slices.Delete(q.apart, rival, rival+1)
	}
	at, _ := slices.BinarySearchFunc(q.apart, p, ByDistance)
	q.apart = slices.Insert(q.apart[:min(len(q.apart), a.k-1)], at, p)
	if len(q.apart) == a.k {
		q.bound.Store(math.Float64bits(q.apart[a.k-1].Distance))
	}
}

// trim drops the pairs beyond the bound, and leaves as much room again, so that it runs seldom.
func (a *Apart) trim(q *query) {
	q.pairs = slices.DeleteFunc(q.pairs, func(p Pair) bool { return a.beyond(q, p) })
	q.pairs = slices.Grow(q.pairs, min(len(q.pairs)+a.k, a.maxPairs-len(q.pairs)))
}

// Err reports whether a pair was lost for want of room.
func (a *Apart) Err() error {
	if a.full.Load() {
		return ErrTooMany
	}
	return nil
}

// Pairs returns those of a query that are within its bound, in no order.
func (a *Apart) Pairs(query int) []Pair {
	q := &a.queries[query]
	return slices.DeleteFunc(q.pairs, func(p Pair) bool { return a.beyond(q, p) })
}
