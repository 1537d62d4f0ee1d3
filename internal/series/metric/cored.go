package metric

import (
	"context"
	"math"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// In a shorter window than minCoreWindow, too much lies outside the core. A longer one than maxCoreWindow has too few levels.
	minCoreWindow, maxCoreWindow = 48, 1 << 20
	minStride                    = 8
	// batchGroups are screened at a time, whose sums then stay in the first-level cache.
	batchGroups = 16
	// maxPending groups with hits are gathered before the best of those are proposed.
	maxPending = 1 << 10
	// With promises, the groups wait until most are outdone, up to maxPromising.
	maxPromising = 1 << 13
	// gapRounding is more than the relative error of a root of a gap in float32.
	gapRounding = 1e-6

	// Rough nanoseconds on one core: a group that is screened, a pair in one that survives, a pair in one with a hit,
	// and a pair of the plain walk where reaches are loose.
	screenCost, refineCost, hitCost, plainCost = 0.5, 0.7, 2, 0.3
	// promiseCredit is what promises save for each window whose reach is still loose.
	promiseCredit            = 300
	tightenCost, promiseCost = 0.3, 30
)

// cored is znorm or l2 for one variable, with a walk that tests one pair of cores for each stride pairs of windows.
type cored struct {
	*lockstep
	stride int
	// unit is the distance at which windows correlate by 0. It is 0 under l2, where each window has its own.
	unit float64
}

func suitsCores(s Shape) bool {
	return s.Variables == 1 && s.Window >= minCoreWindow && s.Window <= maxCoreWindow && simd.ScreensCores()
}

// strideFor leaves about a 16th of a window outside its core, or more of a short one.
func strideFor(window int) int {
	switch {
	case window < 128:
		return minStride
	case window < 384:
		return 16
	}
	return simd.MaxStride
}

// Tuned returns a metric with the same distances, whose walk suits pairs within about so far.
// Few pairs correlate above 0.95 even by a shorter core, so a walk for those takes twice the stride.
// Below 0.6, many groups would survive unless the core is nearly the whole window.
// It also reports whether stretches must be laid again.
func Tuned(m Metric, reach float64) (tuned Metric, changed bool) {
	own, ok := m.(coredZnorm)
	if !ok {
		return m, false
	}
	before := own.stride
	own.stride = strideFor(own.Window)
	if reach < own.DistanceAt(0.95) && own.Window >= 8*own.stride {
		own.stride = min(2*own.stride, simd.MaxStride)
	}
	for reach > own.DistanceAt(0.6) && own.stride > max(own.Window/32, minStride) {
		own.stride /= 2
	}
	return own, own.stride != before
}

func (m cored) Costs() Costs {
	costs := m.lockstep.Costs()
	if m.unit > 0 { // under l2 the cores rule out nearly all pairs of some series, and none of others
		costs.Screened, costs.Promises = screenCost/float64(m.stride), true
	}
	return costs
}

// Cut keeps bursts apart from quiet stretches, whose windows then deviate by minLevels or more if they have no offset.
// Each cut costs a window of products on every diagonal.
func (m cored) Cut(p *Stretch) bool {
	const minLevels, minContrast = 80, 8
	return m.unit == 0 || cutAtContrast(p, max(maxNorm/math.Sqrt(float64(m.Window))/minLevels, minContrast))
}

func (m cored) StretchFloats(windows int) int {
	return max(m.lockstep.StretchFloats(windows), coreFloats(windows, m.Window))
}

// Lay gives no cores to rough windows, which meet too few others to pay for them. The others seldom need the plain walk, which
// then lays them itself.
func (m cored) Lay(p *Stretch) {
	if p.Rough {
		p.Floats = p.Floats[:m.lockstep.StretchFloats(p.Len)]
		m.lockstep.Lay(p)
		return
	}
	p.cores = layCores(p, p.Floats, m.Window, m.stride)
}

// walkPlainly lays the stretches that have cores in the walk's own memory.
func (m cored) walkPlainly(ctx context.Context, w *Walk, lo, hi int) {
	defer func(rows, cols *Stretch) { w.Rows, w.Cols = rows, cols }(w.Rows, w.Cols)
	for side, stretch := range [...]**Stretch{&w.Rows, &w.Cols} {
		if plain, p := &w.coreWalk.plain[side], *stretch; !p.Rough {
			floats := store.Resize(plain.Floats, m.lockstep.StretchFloats(p.Len))
			*plain = Stretch{Windows: p.Windows, From: p.From, Len: p.Len, Floats: floats, contrast: p.contrast}
			m.lockstep.Lay(plain)
			*stretch = plain
		}
	}
	m.lockstep.Walk(ctx, w, lo, hi)
}

// Walk leaves the rest of the diagonals to the plain walk once the cores have proved dearer than that, as where reaches are
// loose, or where a stretch's range leaves its windows too few levels.
func (m cored) Walk(ctx context.Context, w *Walk, lo, hi int) {
	if w.Rows.cores.couples != nil && w.Cols.cores.couples != nil && (m.unit > 0 || w.hasNarrowCones()) {
		c := &w.coreWalk
		c.start(m, w)
		credit := plainCost * float64(w.cells(lo, hi)) / 4
		if c.promises() { // the plain walk would have to measure each pair that lowers a reach
			credit += promiseCredit * float64(w.Rows.Len+w.Cols.Len)
		}
		for ; lo <= hi && credit >= c.spent && ctx.Err() == nil; lo += simd.CoreLanes {
			last := min(lo+simd.CoreLanes-1, hi)
			c.screenDiagonals(lo, last)
			credit += (plainCost - screenCost/float64(m.stride)) * float64(w.cells(lo, last))
		}
		c.proposePending()
	}
	if lo <= hi {
		m.walkPlainly(ctx, w, lo, hi)
	}
}

// hasNarrowCones reports whether most of a sample of the windows, under l2, want only pairs that correlate by about two
// thirds or more. Otherwise the cores, which know nothing of means and deviations, would leave too many to be measured.
func (w *Walk) hasNarrowCones() bool {
	const sampled, maxWide, maxRoot = 32, 8, 0.6
	wide := 0
	count := func(p *Stretch, reach func(int) float64) {
		for n := range sampled {
			i := n * p.Len / sampled
			if r := reach(p.From + i); r >= 0 && p.cores.cone(corePadding+i, r) > maxRoot {
				wide++
			}
		}
	}
	count(w.Rows, w.RowReach)
	count(w.Cols, w.ColReach)
	return wide <= maxWide
}

// cells counts the pairs on the diagonals from lo to hi.
func (w *Walk) cells(lo, hi int) int {
	triangle := func(n int) int { return max(n, 0) * (n + 1) / 2 }
	from := func(d int) int {
		n := w.Cols.Len - d
		return triangle(n) - triangle(n-w.Rows.Len) - triangle(n-w.Cols.Len) + triangle(n-w.Rows.Len-w.Cols.Len)
	}
	return from(lo) - from(hi+1)
}
