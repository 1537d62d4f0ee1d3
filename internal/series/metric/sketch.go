package metric

import (
	"math"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A Sketch is the leading features of one window, with the same bits on every machine.
type Sketch [basisFeatures]float64

// Sketch returns the sketch of window i, which must not have been prepared roughly. It starts with NaN if the window
// matches nothing.
func (f *Features) Sketch(w *Windows, i int) (s Sketch) {
	for d := range min(f.Dims, len(s)) {
		s[d] = f.Portable(w, i, d)
	}
	if w.flat(i) {
		s[0] = math.NaN()
	}
	return s
}

// Portable returns feature d of the Sketch of a window that can match.
func (f *Features) Portable(w *Windows, i, d int) (sum float64) {
	own, origin, scale := w.Variable(d%f.variables), f.centre, 1.0
	if f.Normalised {
		origin, scale = own.Values[i], own.scales[i]
	}
	basis := f.bases[0][d/f.variables:]
	for t, x := range own.Values[i:][:f.window] {
		sum += float64(basis[t*basisFeatures] * (x - origin)) // the conversion forbids fusing
	}
	return sum * scale
}

// Apart returns the distance of two sketches, on the scale of Radius.
func (f *Features) Apart(a, b *Sketch) (distance float64) {
	switch f.Norm {
	case simd.L1:
		for d := range a {
			distance += math.Abs(a[d] - b[d])
		}
	case simd.LInf:
		for d := range a {
			distance = max(distance, math.Abs(a[d]-b[d]))
		}
	default:
		for d := range a {
			distance += float64((a[d] - b[d]) * (a[d] - b[d]))
		}
		distance = math.Sqrt(distance)
	}
	return distance
}

// Column returns feature d of each window, computed with SIMD and within Radius(0) of Portable. It is valid until the
// next call.
func (p *Projector) Column(f *Features, w *Windows, d int) []float64 {
	p.basis = store.Resize(p.basis, f.window)
	for t := range p.basis {
		p.basis[t] = f.bases[0][t*basisFeatures+d/f.variables]
	}
	own := w.Variable(d % f.variables)
	p.columns = store.Resize(p.columns, len(own.Values)-f.window+1)
	simd.Project(p.columns, own.Values, p.originsOf(f, own.Values, len(p.columns)), p.basis, 1)
	for i := 0; f.Normalised && i < len(p.columns); i++ {
		p.columns[i] *= own.scales[i]
	}
	return p.columns
}
