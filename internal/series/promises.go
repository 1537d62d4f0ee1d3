package series

import (
	"context"
	"math"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
)

// A promise is a pair that has lowered a window's bound without being measured, or might be nearer than one that has.
// Its distance is at least least. A window's bound falls several times, so most promises never need to be measured.
type promise struct {
	a, b  uint32
	least float64
}

// promisesPerWindow is how many promises all threads together keep for each window. About one is still wanted at any time.
const promisesPerWindow = 2

// takesPromises reports whether any pair of a walk bounds the reach of its windows, and can be measured later without a read.
func (j *Joiner) takesPromises(k int) bool {
	return k == 1 && j.Metric.Costs().Promises && j.held[engine.A] != nil &&
		!j.Lag.Set && (!j.self || j.Exclude <= j.Window) && j.windows() < math.MaxUint32
}

// Promise takes window i of the one page and j of the other, whose distance is from least to most.
func (s walkSink) Promise(i, j int, least, most float64) {
	a, b := s.pair[engine.A].start+int64(i), s.pair[engine.B].start+int64(j)
	if s.pair[engine.A].IsBarred(i) || s.pair[engine.B].IsBarred(j) { // only a normalising walk passes these over
		return
	}
	s.single.Cap(a, b, most)
	if s.promises == nil {
		s.promises = make([]promise, 0, promisesPerWindow*s.share.size()/int64(s.job.Threads)+2)
	}
	s.promises = append(s.promises, promise{uint32(a), uint32(b), least})
	if len(s.promises) < cap(s.promises) {
		return
	}
	s.dropPromises()
	if len(s.promises) > cap(s.promises)*3/4 {
		s.keepPromises()
	}
}

// dropPromises forgets those that are no longer wanted.
func (k *kernel) dropPromises() {
	kept := k.promises[:0]
	for _, p := range k.promises {
		if p.least <= k.single.Limit(int64(p.a), int64(p.b)) {
			kept = append(kept, p)
		}
	}
	k.promises = kept
}

// keepPromises measures all promises.
func (k *kernel) keepPromises() {
	pages := k.pair
	k.pair = k.held
	for _, p := range k.promises {
		k.Propose(int(p.a), int(p.b))
	}
	k.pair, k.promises = pages, k.promises[:0]
}

// keepAllPromises ends a join.
func keepAllPromises(ctx context.Context, kernels []*kernel) error {
	return parallel.For(ctx, len(kernels), len(kernels), func(_, i int) error {
		kernels[i].dropPromises()
		kernels[i].keepPromises()
		return nil
	})
}
