package collect

import (
	"cmp"
	"math"
	"sort"
	"sync"
	"sync/atomic"
)

// nearestLocks is the number of locks that the windows share.
const nearestLocks = 1 << 10

type neighbour struct {
	distance float64
	position int64
}

func (n neighbour) before(other neighbour) bool {
	return n.distance < other.distance || n.distance == other.distance && n.position < other.position
}

var noNeighbour = neighbour{math.Inf(1), math.MaxInt64}

// A tie stands for a k-th distance of 0. It is the bits of a NaN, which hold that neighbour's position.
// Repetitive data has very many pairs at that distance, of which only the earlier ones are wanted.
const tie = 0x7ff8 << 48

// NearestBytes returns the memory that a [Nearest] takes for each window.
func NearestBytes(k int) int64 { return 8 + 16*int64(k) }

// Nearest collects the k nearest neighbours of each of some consecutive windows of A. It is [Uneven].
type Nearest struct {
	// Mutual says that the windows of B are those of A, and each of a pair is a neighbour of the other.
	// Halved says further that a pair comes in one order only.
	Mutual, Halved bool
	// A window wants no more neighbours once its bound is below Floor, or if Only is set and does not hold it.
	Floor float64
	Only  map[int64]bool

	first      int64
	k          int
	bounds     []atomic.Uint64 // the bits of each window's k-th distance, or a tie
	neighbours []neighbour     // k for each window, in order
	locks      [nearestLocks]sync.Mutex
}

// Reset starts on the windows from first to end. None wants a neighbour until it is admitted.
func (n *Nearest) Reset(first, end int64, k int) {
	windows := int(end - first)
	if cap(n.bounds) < windows {
		n.bounds, n.neighbours = make([]atomic.Uint64, windows), make([]neighbour, windows*k)
	}
	n.first, n.k, n.bounds, n.neighbours = first, k, n.bounds[:windows], n.neighbours[:windows*k]
	for i := range n.bounds {
		n.bounds[i].Store(math.Float64bits(-1))
	}
	for i := range n.neighbours {
		n.neighbours[i] = noNeighbour
	}
}

// Admit makes a window want neighbours.
func (n *Nearest) Admit(position int64) {
	n.bounds[position-n.first].Store(math.Float64bits(math.Inf(1)))
}

// Shared is the [PerThread] of n.
func (n *Nearest) Shared(int) Collector { return n }

// kth returns the k-th neighbour so far. Its position is known only at the distance 0.
func (n *Nearest) kth(position int64) neighbour {
	at := uint64(position - n.first)
	if at >= uint64(len(n.bounds)) {
		return neighbour{-1, math.MaxInt64}
	}
	bits := n.bounds[at].Load()
	if bits&tie == tie {
		return neighbour{0, int64(bits &^ tie)}
	}
	return neighbour{math.Float64frombits(bits), math.MaxInt64}
}

// Bound returns the distance of the k-th neighbour so far, or -1 if the window wants none.
func (n *Nearest) Bound(position int64) float64 { return n.BoundFrom(position, -1) }

// BoundFrom is Bound among the windows of B from first on.
func (n *Nearest) BoundFrom(position, first int64) float64 {
	last := n.kth(position)
	if last.distance < n.Floor || first >= last.position || n.Only != nil && !n.Only[position] {
		return -1
	}
	return last.distance
}

// Bounds is Bound for each window from first on.
func (n *Nearest) Bounds(dst []float64, first int64) {
	at := first - n.first
	if n.Only != nil || at < 0 || at+int64(len(dst)) > int64(len(n.bounds)) {
		for i := range dst {
			dst[i] = n.Bound(first + int64(i))
		}
		return
	}
	bounds, floor := n.bounds[at:][:len(dst)], n.Floor
	for i := range dst {
		dst[i] = math.Float64frombits(bounds[i].Load())
		if !(dst[i] >= floor) { // or a tie
			dst[i] = n.Bound(first + int64(i))
		}
	}
}

// K returns how many neighbours each window gets.
func (n *Nearest) K() int { return n.k }

// Cap lowers the bounds by a pair of at most the given distance, if K is 1. The pair must be added later, unless its
// Limit falls below it.
func (n *Nearest) Cap(a, b int64, most float64) {
	n.lower(a, most)
	if n.Halved {
		n.lower(b, most)
	}
}

func (n *Nearest) lower(position int64, most float64) {
	for bound := &n.bounds[position-n.first]; ; {
		if bits := bound.Load(); !(most < math.Float64frombits(bits)) || bound.CompareAndSwap(bits, math.Float64bits(most)) {
			return // a tie is NaN, and stays
		}
	}
}

// Reach is infinite: only single windows have bounds.
func (n *Nearest) Reach(_, _ int64) float64 { return math.Inf(1) }

// Limit returns the bound of the window at a, or the greater of both if the join is halved.
func (n *Nearest) Limit(a, b int64) float64 {
	limit := n.BoundFrom(a, b)
	if n.Halved {
		return max(limit, n.BoundFrom(b, a))
	}
	return limit
}

func (n *Nearest) lock(position int64) ([]neighbour, *sync.Mutex) {
	at := int(position - n.first)
	lock := &n.locks[at/8%nearestLocks]
	lock.Lock()
	return n.neighbours[at*n.k:][:n.k], lock
}

// Add takes a pair, which may have come before.
func (n *Nearest) Add(p Pair) {
	n.offer(p.A, neighbour{p.Distance, p.B})
	if n.Mutual {
		n.offer(p.B, neighbour{p.Distance, p.A})
	}
}

func (n *Nearest) offer(position int64, other neighbour) {
	if other.distance > n.kth(position).distance {
		return
	}
	list, lock := n.lock(position)
	at := sort.Search(len(list), func(i int) bool { return !list[i].before(other) })
	if at < n.k && list[at] != other {
		copy(list[at+1:], list[at:])
		list[at] = other
		if last := list[n.k-1]; last.distance == 0 {
			n.bounds[position-n.first].Store(tie | uint64(last.position))
		} else {
			n.lower(position, last.distance)
		}
	}
	lock.Unlock()
}

// Err is nil: a Nearest uses no file.
func (n *Nearest) Err() error { return nil }

// AppendPairs appends the pairs of a window with its neighbours, from the closest up.
func (n *Nearest) AppendPairs(pairs []Pair, position int64) []Pair {
	list, lock := n.lock(position)
	defer lock.Unlock()
	for _, other := range list {
		if other == noNeighbour {
			break
		}
		pairs = append(pairs, Pair{position, other.position, other.distance})
	}
	return pairs
}

// Closest fills dst with the nearest neighbour so far of each window from first on, or with -1. No thread may add pairs
// meanwhile.
func (n *Nearest) Closest(dst []int64, first int64) {
	for i := range dst {
		dst[i] = -1
		if closest := n.neighbours[(int(first-n.first)+i)*n.k]; closest != noNeighbour {
			dst[i] = closest.position
		}
	}
}

// ByNearness orders pairs by A, and then from the closest up.
func ByNearness(a, b Pair) int {
	if a.A != b.A {
		return cmp.Compare(a.A, b.A)
	}
	return ByDistance(a, b)
}

// ByFarness orders pairs from the furthest down, and ties by position.
func ByFarness(a, b Pair) int {
	if a.Distance != b.Distance {
		return cmp.Compare(b.Distance, a.Distance)
	}
	return ByPosition(a, b)
}
