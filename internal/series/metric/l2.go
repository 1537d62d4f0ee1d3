package metric

import (
	"math"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/base/trig"
)

// l2 is the Euclidean distance.
type l2 struct{ raw }

func newL2(s Shape) Metric {
	plain := inLockstep(s, simd.L2, &l2{raw{s.Window, simd.L2, cosineWeight}})
	if !suitsCores(s) {
		return plain
	}
	return cored{lockstep: plain, stride: strideFor(s.Window)}
}

func (m *l2) Distance(a *Windows, i int, b *Windows, j int, limit float64) (sum float64) {
	y := b.Values[j:][:m.window]
	for t, x := range a.Values[i:][:len(y)] {
		sum += float64((x - y[t]) * (x - y[t])) // the conversion forbids fusing
		if sum > limit*limit && math.Sqrt(sum) > limit {
			break
		}
	}
	return math.Sqrt(sum)
}

// cosineWeight gives the leading coefficients of the orthonormal cosine transform.
// Dropping the others only shortens a difference.
func cosineWeight(f *Features, feature, offset int) float64 {
	w := float64(f.window)
	if feature == 0 {
		return math.Sqrt(1 / w)
	}
	steps := feature * (2*offset + 1) % (4 * f.window)
	_, cos := trig.Sincos(90 * float64(min(steps, 4*f.window-steps)) / w)
	return math.Sqrt(2/w) * cos
}
