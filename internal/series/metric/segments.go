package metric

import (
	"math"
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// Under warping, the first bound compares the means of segments: LB_PAA of Keogh, "Exact Indexing of Dynamic Time Warping".
// A gap is convex, so over a segment the squares of the gaps add up to at least its length times that of the means' gap.
const (
	// Means of longer segments than maxSegmentLen, or of fewer than minSegments, rule out too little.
	maxSegmentLen, minSegments = 8, 16
	// probeRanks is the number of classes into which a query's segments are sorted, those most likely to exceed the limit first.
	probeRanks = 16
)

// A segmentScreen is the scratch memory of that bound.
type segmentScreen struct {
	queryStrips          []strip
	segmentLo, segmentHi []float64
	segmentProbes        []simd.Probe
	ranks                []uint8
	groups, ofVariable   []uint16
}

// segmentLen returns a power of two.
func (m *dtw) segmentLen() int {
	return min(1<<bits.Len(uint(m.Window/minSegments/2)), maxSegmentLen)
}

// segmentMeans sets each of means to that of the values from there on, for a length that is a power of two.
func segmentMeans(means, values []float64, length int) {
	means = means[:copy(means, values)]
	for half := 1; half < length; half *= 2 {
		for t, later := range means[half:] {
			means[t] = means[t]/2 + later/2 // their sum could overflow
		}
	}
}

// screenSegments returns a bit for each window from first to before end that may be within reach of the query,
// in groups of lanes.
func (m *dtw) screenSegments(w *warper, query, first, end int, reach float64) []uint16 {
	groups, length := (end-first+lanes-1)/lanes, m.segmentLen()
	w.groups, w.ofVariable = store.Resize(w.groups, groups), store.Resize(w.ofVariable, groups)
	if reach < 0 {
		clear(w.groups)
		return w.groups
	}
	for g := range w.groups {
		w.groups[g] = 1<<lanes - 1
	}
	for v := range m.Variables {
		own, others := &w.queryStrips[v], &w.strips[v]
		slack := (own.rounding[0] + own.rounding[1] + others.rounding[1]) * math.Sqrt(float64(m.Window))
		limit := m.limitOf(w, reach+slack) / float64(length)
		if !(limit > 1e-300 && limit < 1e300) {
			continue
		}
		// The query's envelope is that of its whole stretch, which is wider than its own only near its ends.
		w.setSegments(&own.envelope, query, m.Window, length)
		w.orderProbes(w.segmentProbes, w.segmentLo, w.segmentHi, length)
		simd.GroupsWithin(w.ofVariable, &others.means, first, m.Window, w.segmentProbes, limit)
		for g, within := range w.ofVariable {
			w.groups[g] &= within
		}
	}
	return w.groups
}

// setSegments takes the means of the envelope over each segment of window i.
func (w *segmentScreen) setSegments(envelope *simd.Lanes, i, window, length int) {
	n, centre, scale, share := window/length, envelope.Centres[i], envelope.Scales[i], 1/float64(length)
	w.segmentLo, w.segmentHi = store.Resize(w.segmentLo, n), store.Resize(w.segmentHi, n)
	w.segmentProbes = store.Resize(w.segmentProbes, n)
	for k := range n {
		var lo, hi float64
		for t := i + k*length; t < i+(k+1)*length; t++ {
			lo, hi = lo+envelope.Lo[t]*share, hi+envelope.Hi[t]*share
		}
		w.segmentLo[k], w.segmentHi[k] = (lo-centre)*scale, (hi-centre)*scale
	}
}

// orderProbes puts the two ends first, and then the ranges that lie furthest from the mean. Ties are scattered over the
// window, since neighbouring values add little to each other.
func (w *segmentScreen) orderProbes(probes []simd.Probe, lo, hi []float64, length int) {
	last := len(lo) - 1
	var mean, furthest float64
	for t := range lo {
		mean += lo[t] + hi[t]
	}
	mean /= float64(2 * len(lo))
	for t := range lo {
		if d := math.Abs((lo[t]+hi[t])/2 - mean); d > furthest {
			furthest = d
		}
	}
	w.ranks = store.Resize(w.ranks, len(lo))
	var next [probeRanks + 1]int
	scale := (probeRanks - 1) / max(furthest, 1e-300)
	for t := 1; t < last; t++ {
		fromMean := math.Abs((lo[t]+hi[t])/2-mean) - (hi[t]-lo[t])/2
		w.ranks[t] = uint8(probeRanks - 1 - min(max(int(fromMean*scale), 0), probeRanks-1))
		next[w.ranks[t]+1]++
	}
	for rank := range probeRanks {
		next[rank+1] += next[rank]
	}
	probes[0], probes[1] = simd.Probe{Lo: lo[0], Hi: hi[0]}, simd.Probe{Offset: last * length, Lo: lo[last], Hi: hi[last]}
	const stride = 16
	for first := range stride {
		for t := 1 + int(bits.Reverse8(uint8(first))>>4); t < last; t += stride {
			probes[2+next[w.ranks[t]]] = simd.Probe{Offset: t * length, Lo: lo[t], Hi: hi[t]}
			next[w.ranks[t]]++
		}
	}
}
