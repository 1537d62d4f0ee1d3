package metric

import (
	"math"

	"github.com/seqjoin/seqjoin/internal/base/simd"
)

// lInf is the greatest absolute difference.
type lInf struct{ raw }

func newLInf(s Shape) Metric {
	return inLockstep(s, simd.LInf, &lInf{raw{s.Window, simd.LInf, segmentMeanWeight}})
}

func (m *lInf) Distance(a *Windows, i int, b *Windows, j int, limit float64) (maxGap float64) {
	x, y := a.Values[i:][:m.window], b.Values[j:][:m.window]
	for t := 0; t < len(x) && maxGap <= limit; t++ {
		maxGap = max(maxGap, math.Abs(x[t]-y[t]))
	}
	return maxGap
}

// segmentMeanWeight gives means over segments, which differ by no more than some two values do.
func segmentMeanWeight(f *Features, feature, offset int) float64 {
	from, end := f.segment(feature)
	return segmentSumWeight(f, feature, offset) / float64(end-from)
}
