package metric

import (
	"iter"
	"math"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/internal/vectors"
)

const (
	// basisFeatures is how many features one projection gives.
	basisFeatures = 8
	// featureBatch is how many windows are projected at a time, to stay in cache.
	featureBatch = 256
)

// Features map windows to short vectors, such that those of a pair are within 1 under Norm, rounding included.
type Features struct {
	Norm simd.Norm
	Dims int
	// Normalised features are those of z-scores. Consecutive ones fill their whole space, so a box around them prunes nothing.
	Normalised bool
	// Coarse features stay within 1 when they are rounded by vectors.Coarsen.
	Coarse bool

	window int
	// Feature d is feature d/variables of variable d%variables. Each variable has up to each features.
	variables, each int
	centre          float64 // the origin of values that are not normalised
	// No weight may exceed 1, nor a value lie further than level from the origin: these bound the rounding.
	level float64
	// weight says what the value at each offset of a window counts for in each feature of a variable.
	weight func(f *Features, feature, offset int) float64
	unit   float64     // the distance that becomes 1
	bases  [][]float64 // each for basisFeatures features
}

// spread shares dims features out among the variables, of which each has at most f.each, and scales them to eps.
func (f Features) spread(dims, variables int, eps float64) *Features {
	f.variables = max(min(variables, dims), 1)
	f.each = min(f.each, (dims+f.variables-1)/f.variables)
	f.Dims, f.unit = min(dims, f.each*f.variables), max(f.withRounding(eps), 1e-150)
	for feature := range f.each {
		if feature%basisFeatures == 0 {
			f.bases = append(f.bases, make([]float64, basisFeatures*f.window))
		}
		for offset := range f.window {
			f.bases[feature/basisFeatures][offset*basisFeatures+feature%basisFeatures] = f.weight(&f, feature, offset) / f.unit
		}
	}
	return &f
}

// Coarsened returns normalised features with room for their rounding, and small enough for few to be clamped.
func (f *Features) Coarsened() *Features {
	gap := vectors.Quantum * float64(f.Dims)
	if f.Norm == simd.L2 {
		gap = vectors.Quantum * math.Sqrt(float64(f.Dims))
	}
	coarse := *f
	coarse.Coarse, coarse.bases = true, nil
	return coarse.spread(f.Dims, f.variables, max(f.unit/(1-gap), math.Sqrt(float64(f.window))/vectors.MaxCoarse))
}

func (f *Features) withRounding(distance float64) float64 {
	rounding := float64(Ulp * float64((f.window+8)*f.variables))
	return float64(distance*(1+rounding)) + float64(rounding*float64(f.window)*f.level)
}

// Radius returns how far apart the features of a pair at the given distance can be.
func (f *Features) Radius(distance float64) float64 { return f.withRounding(distance) / f.unit }

// A Projector is the scratch memory with which one thread computes features.
type Projector struct{ columns, origins, vector, basis []float64 }

// Project yields each of the windows that can match, with its features.
func (p *Projector) Project(f *Features, w *Windows) iter.Seq2[int, []float64] {
	return p.ProjectSome(f, w, nil)
}

// ProjectSome is Project for the windows that wanted marks, or for all if that is nil.
func (p *Projector) ProjectSome(f *Features, w *Windows, wanted []bool) iter.Seq2[int, []float64] {
	return func(yield func(int, []float64) bool) {
		p.vector = store.Resize(p.vector, f.Dims)
		for first, end := range Unbroken(w.Values, f.window) {
			for from, n := nextBatch(wanted, first, end); n > 0; from, n = nextBatch(wanted, from+n, end) {
				p.fillColumns(f, w, from, n)
				for i := range n {
					if (wanted == nil || wanted[from+i]) && p.gather(f, w, from, i, n) && !yield(from+i, p.vector) {
						return
					}
				}
			}
		}
	}
}

// nextBatch returns the next windows to project together. It skips windows that are not wanted, unless they share a
// SIMD vector with one that is.
func nextBatch(wanted []bool, first, end int) (from, n int) {
	if wanted == nil {
		return first, min(featureBatch, end-first)
	}
	from = first
	for from < end && !wanted[from] {
		from++
	}
	for n < featureBatch && from+n < end && wanted[from+n] {
		n += simd.ProjectedAtOnce()
	}
	return from, min(n, end-from)
}

// fillColumns gives each variable a column of n windows for each of its features.
func (p *Projector) fillColumns(f *Features, w *Windows, from, n int) {
	p.columns = store.Resize(p.columns, f.variables*len(f.bases)*basisFeatures*n)
	for v := range f.variables {
		values := w.Variable(v).Values[from:]
		origins := p.originsOf(f, values, n)
		for b, basis := range f.bases {
			simd.Project(p.columns[(v*len(f.bases)+b)*basisFeatures*n:], values, origins, basis, basisFeatures)
		}
	}
}

// originsOf returns what is taken off the values of each of n windows.
func (p *Projector) originsOf(f *Features, values []float64, n int) []float64 {
	if f.Normalised { // the weights of such a feature sum to 0, so any value of the window serves for its mean
		return values[:n]
	}
	p.origins = fill(store.Resize(p.origins, n), f.centre)
	return p.origins
}

// gather takes the vector of the i-th of n windows from the columns, and reports whether that window can match.
func (p *Projector) gather(f *Features, w *Windows, from, i, n int) bool {
	for v := range f.variables {
		scale := 1.0
		if f.Normalised {
			scale = w.Variable(v).scales[from+i]
		}
		if math.IsNaN(scale) {
			return false
		}
		for d, at := v, v*len(f.bases)*basisFeatures*n+i; d < len(p.vector); d, at = d+f.variables, at+n {
			p.vector[d] = p.columns[at] * scale
		}
	}
	return true
}
