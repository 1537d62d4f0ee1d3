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
	segments           simd.Probes
	ranks              []uint8
	groups, ofVariable []uint16
}

// segmentLen returns a power of two.
func (m *dtw) segmentLen() int {
	return min(1<<bits.Len(uint(m.Window/minSegments/2)), maxSegmentLen)
}

// segmentMeans sets each of means to that of the values from there on, for a length that is a power of two.
func segmentMeans(means, values []float32, length int) {
	means = means[:copy(means, values)]
	for half := 1; half < length; half *= 2 {
		for t, later := range means[half:] {
			means[t] = (means[t] + later) / 2
		}
	}
}

// screenSegments returns a bit for each window from first to before end that may be within reach of the query,
// in groups of lanes.
func (m *dtw) screenSegments(w *warper, first, end int, reach float64) []uint16 {
	groups, length := (end-first+lanes-1)/lanes, m.segmentLen()
	w.groups, w.ofVariable = store.Resize(w.groups, groups), store.Resize(w.ofVariable, groups)
	for g := range w.groups {
		w.groups[g] = 1<<lanes - 1
	}
	limit, fits := w.limitOf(reach)
	for v := 0; fits && v < m.Variables; v++ {
		w.setSegments(&w.queries[v].outside, m.Window/length, length)
		w.orderSegments(m.Window/length, length)
		simd.GroupsWithin(w.ofVariable, &w.strips[v].means, first, &w.segments, limit/float32(length))
		for g, within := range w.ofVariable {
			w.groups[g] &= within
		}
	}
	return w.groups
}

// setSegments takes the means of an envelope over each of n segments.
func (w *segmentScreen) setSegments(envelope *simd.Probes, n, length int) {
	share := 1 / float32(length)
	for start := 0; start < n*length; start += length {
		var lo, hi float32
		los, his := envelope.Lo[start:][:length], envelope.Hi[start:][:length]
		for t := range los {
			lo, hi = lo+los[t], hi+his[t]
		}
		w.segments.Lo[start], w.segments.Hi[start] = lo*share, hi*share
	}
}

// orderSegments puts the two ends first, and then the ranges that lie furthest from the mean. Ties are scattered over the
// window, since neighbouring values add little to each other. The spare probes get the range that holds everything.
func (w *segmentScreen) orderSegments(n, length int) {
	lo, hi, offsets, last := w.segments.Lo, w.segments.Hi, w.segments.Offsets, n-1
	var mean, furthest float32
	for t := 0; t < n*length; t += length {
		mean += lo[t] + hi[t]
	}
	mean /= float32(2 * n)
	fromMean := func(t int) float32 { return float32(math.Abs(float64((lo[t*length]+hi[t*length])/2 - mean))) }
	for t := range n {
		if d := fromMean(t); d > furthest {
			furthest = d
		}
	}
	w.ranks = store.Resize(w.ranks, n)
	var next [probeRanks + 1]int
	scale := (probeRanks - 1) / max(furthest, minLimit)
	for t := 1; t < last; t++ {
		w.ranks[t] = uint8(probeRanks - 1 - min(max(int((fromMean(t)-(hi[t*length]-lo[t*length])/2)*scale), 0), probeRanks-1))
		next[w.ranks[t]+1]++
	}
	for rank := range probeRanks {
		next[rank+1] += next[rank]
	}
	offsets[0], offsets[1] = 0, int32(last*length)
	const stride = 16
	for first := range stride {
		for t := 1 + int(bits.Reverse8(uint8(first))>>4); t < last; t += stride {
			offsets[2+next[w.ranks[t]]] = int32(t * length)
			next[w.ranks[t]]++
		}
	}
	for spare := n; spare < len(offsets); spare++ {
		offsets[spare] = int32(len(lo) - 1)
	}
}
