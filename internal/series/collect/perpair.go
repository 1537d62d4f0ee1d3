package collect

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// bestBytes is what a pair takes in a map, and in the slice that sorts it.
const bestBytes = 128

// A SeriesFinder gives the number of the series that holds a position of one side, and that series' positions.
type SeriesFinder func(position int64) (number int, start, end int64)

// PerPair collects the closest pair of windows of each two different series. It keeps the n closest of those, up to a distance.
type PerPair struct {
	finders [2]SeriesFinder
	self    bool
	n, room int
	bound   sharedBound
	threads []*perPairCollector
}

// NewPerPair returns a collector that lists its pairs in found. Those include the wanted ones, and some more.
func NewPerPair(job *engine.Job, finders [2]SeriesFinder, self bool, n int, eps float64, found *spill.Sorter[Pair]) *PerPair {
	p := &PerPair{
		finders: finders, self: self, n: n, room: int(min(max(job.Budget()/int64(2*job.Threads*bestBytes), minKept), maxKept)),
	}
	p.bound.Store(&Pair{A: math.MaxInt64, Distance: eps})
	for thread := range job.Threads {
		p.threads = append(p.threads, &perPairCollector{PerPair: p, out: found.Writer(thread), best: map[[2]int]Pair{}})
	}
	return p
}

// BySeries returns the order in which the closest pair of each two series comes first.
func BySeries(finders [2]SeriesFinder) func(a, b Pair) int {
	return func(a, b Pair) int {
		if _, start, end := finders[engine.A](a.A); b.A < start || b.A >= end {
			return cmp.Compare(a.A, b.A)
		}
		if _, start, end := finders[engine.B](a.B); b.B < start || b.B >= end {
			return cmp.Compare(a.B, b.B)
		}
		return ByDistance(a, b)
	}
}

// Collector is the [PerThread] of p.
func (p *PerPair) Collector(thread int) Collector { return p.threads[thread] }

// Bound returns the greatest distance that is still wanted.
func (p *PerPair) Bound() float64 { return p.bound.Load().Distance }

// Gather lowers the bound by what all threads have found.
func (p *PerPair) Gather() {
	first := p.threads[0]
	for _, k := range p.threads[1:] {
		for _, pair := range k.best {
			first.Add(pair)
		}
	}
	first.trim()
}

// Flush lists the pairs that are still held.
func (p *PerPair) Flush() (err error) {
	for _, k := range p.threads {
		k.flush()
		err = cmp.Or(err, k.Err())
	}
	return err
}

// A perPairCollector collects the pairs of one thread.
type perPairCollector struct {
	*PerPair
	out  *spill.SortWriter[Pair]
	best map[[2]int]Pair
	adds int // since the last trim

	// The two series last asked about, their positions, and their closest pair so far.
	key        [2]int
	start, end [2]int64
	current    Pair
}

func (k *perPairCollector) selectSeries(a, b int64) {
	if k.start[0] <= a && a < k.end[0] && k.start[1] <= b && b < k.end[1] {
		return
	}
	for side, position := range [...]int64{a, b} {
		k.key[side], k.start[side], k.end[side] = k.finders[side](position)
	}
	var known bool
	k.current, known = k.best[k.key]
	if !known {
		k.current = Pair{Distance: math.Inf(1)}
	}
}

func (k *perPairCollector) Reach(a, b int64) float64 {
	k.selectSeries(a, b)
	if k.self && k.key[0] == k.key[1] {
		return -1
	}
	return min(k.current.Distance, k.Bound())
}

func (k *perPairCollector) Limit(a, b int64) float64 {
	reach := k.Reach(a, b)
	return min(reach, limitBefore(&k.current, a, b), limitBefore(k.bound.Load(), a, b))
}

func (k *perPairCollector) Add(pair Pair) {
	k.selectSeries(pair.A, pair.B)
	if ByDistance(pair, k.current) >= 0 {
		return
	}
	k.current, k.best[k.key] = pair, pair
	k.adds++
	if k.adds > len(k.best)/2+minKept || len(k.best) >= k.room {
		k.trim()
	}
	if len(k.best) >= k.room*3/4 && k.adds == 0 {
		k.flush()
	}
}

// trim lowers the bound to the n-th closest pair held, and drops those beyond it. Each is of another two series, so n
// results are at least as close.
func (k *perPairCollector) trim() {
	k.adds = 0
	if len(k.best) < k.n {
		return
	}
	k.bound.lower(slices.SortedFunc(maps.Values(k.best), ByDistance)[k.n-1])
	bound := *k.bound.Load()
	maps.DeleteFunc(k.best, func(_ [2]int, pair Pair) bool { return ByDistance(pair, bound) > 0 })
}

func (k *perPairCollector) flush() {
	for _, pair := range k.best {
		k.out.Add(pair)
	}
	clear(k.best)
}

func (k *perPairCollector) Err() error { return k.out.Err() }
