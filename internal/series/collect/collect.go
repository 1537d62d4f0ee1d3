// Package collect takes the pairs of windows that the kernels of a series join find. Thresholds, --top, --per-pair and
// profiles share those kernels, and differ in their Collector.
package collect

import (
	"cmp"
	"math"

	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// A Pair is two windows, by their positions in the inputs. Its layout is part of the stored format.
type Pair struct {
	A, B     int64
	Distance float64
}

// ByPosition orders pairs by A and then B.
func ByPosition(a, b Pair) int {
	if a.A != b.A {
		return cmp.Compare(a.A, b.A)
	}
	return cmp.Compare(a.B, b.B)
}

// ByDistance orders pairs from the closest up, and ties by position.
func ByDistance(a, b Pair) int {
	if a.Distance != b.Distance {
		return cmp.Compare(a.Distance, b.Distance)
	}
	return ByPosition(a, b)
}

// A Collector takes the pairs that one thread finds.
type Collector interface {
	// Reach returns the greatest distance that is still wanted of any pair from the positions a and b on, in the series
	// that hold them. It never grows, and is negative if none is wanted.
	Reach(a, b int64) float64
	// Limit is Reach for the very windows at a and b.
	Limit(a, b int64) float64
	// Add takes a pair within its limit.
	Add(Pair)
	Err() error
}

// An Uneven collector has a separate reach for each window of A. The threads share it.
type Uneven interface {
	Collector
	// Bound returns the reach of a window, which never grows, or a negative number.
	Bound(position int64) float64
	// BoundFrom is Bound among the windows of B from first on.
	BoundFrom(position, first int64) float64
	// Bounds fills dst with the Bound of each window from first on.
	Bounds(dst []float64, first int64)
}

var _, _ Uneven = (*Nearest)(nil), (*Apart)(nil)

// PerThread makes the collectors of a join.
type PerThread func(thread int) Collector

// Within lists all pairs within eps.
func Within(found *spill.Sorter[Pair], eps float64) PerThread {
	return UpTo(found, Pair{A: math.MaxInt64, Distance: eps})
}

// UpTo lists all pairs that are not after last by distance.
// That leaves out the later ties, of which repetitive data has very many.
func UpTo(found *spill.Sorter[Pair], last Pair) PerThread {
	return func(thread int) Collector { return &lister{found.Writer(thread), last} }
}

type lister struct {
	*spill.SortWriter[Pair]
	last Pair
}

func (l *lister) Reach(a, b int64) float64 { return limitBefore(&l.last, a, b) }
func (l *lister) Limit(a, b int64) float64 { return limitBefore(&l.last, a, b) }

func (l *lister) Add(p Pair) {
	if p.Distance < l.last.Distance || ByDistance(p, l.last) <= 0 {
		l.SortWriter.Add(p)
	}
}

// limitBefore returns the distance of last, or -1 if the windows at a and b come after it even at distance 0.
func limitBefore(last *Pair, a, b int64) float64 {
	if last.Distance == 0 && ByPosition(Pair{A: a, B: b}, *last) > 0 {
		return -1
	}
	return last.Distance
}
