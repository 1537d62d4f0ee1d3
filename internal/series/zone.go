package series

import (
	"math"
	"sort"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/metric"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A zone is a shard's share by value. It owns the pairs whose window of A has a key in [lo, hi); in a self-join, those
// whose lesser key is there. The keys of a pair are close, so the shard sorts only the windows in and near its zone.
type zone struct {
	// A window's key is one feature of its sketch.
	sketching  *metric.Features
	keyFeature int
	lo, hi     float64
	sample     [2][]sampledWindow // by key
	starts     [2]int64
	// drawn is how many windows of each side were drawn for the sample.
	drawn [2]int
}

func (z *zone) keyOf(w *metric.Windows, i int) float64 {
	return z.sketching.Portable(w, i, z.keyFeature)
}

// ownsPair reports whether a pair is the zone's. The walk needs it, because it cannot skip the windows of other zones.
func (z *zone) ownsPair(a *metric.Windows, i int, b *metric.Windows, j int, self bool) bool {
	key := z.keyOf(a, i)
	if self {
		key = min(key, z.keyOf(b, j))
	}
	return z.lo <= key && key < z.hi
}

// own selects the zone's windows of A.
func (z *zone) own() keyRange { return keyRange{z, engine.A, z.lo, z.hi} }

// near selects the other windows that its pairs within eps may have.
func (z *zone) near(eps float64, self bool) keyRange {
	reach := z.sketching.Radius(eps)
	r := keyRange{z, engine.B, math.Nextafter(z.lo-reach, math.Inf(-1)), math.Nextafter(z.hi+reach, math.Inf(1))}
	if self {
		r.from = z.hi
	}
	return r
}

// A keyRange selects the windows of a side whose keys are in [from, to).
type keyRange struct {
	*zone
	side     engine.Side
	from, to float64
}

// below returns how many windows of a sample have a lesser key.
func below(sample []sampledWindow, key float64) int {
	return sort.Search(len(sample), func(i int) bool { return sample[i].key >= key })
}

func (r keyRange) sampled() []sampledWindow {
	all := r.sample[r.side]
	return all[below(all, r.from):below(all, r.to)]
}

func (r keyRange) size() int64 {
	return r.starts[r.side] / int64(r.drawn[r.side]) * int64(len(r.sampled()))
}

func (r keyRange) scatter(i int) int64 {
	sample := r.sampled()
	return sample[scatter(i, int64(len(sample)))].start
}

func (r keyRange) ownsPage(int, int) bool { return r.from < r.to }

// choose computes the keys with SIMD. A key so close to a border that machines might disagree is computed again with
// portable arithmetic.
func (r keyRange) choose(p *projector) []bool {
	rounding := r.sketching.Radius(0)
	p.wanted = store.Resize(p.wanted, p.windows)
	for i, key := range p.Column(r.sketching, &p.Windows, r.keyFeature) {
		if math.Abs(key-r.from) <= rounding || math.Abs(key-r.to) <= rounding {
			key = r.keyOf(&p.Windows, i)
		}
		p.wanted[i] = r.from <= key && key < r.to
	}
	return p.wanted
}
