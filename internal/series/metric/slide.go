package metric

import (
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// transformCost is the cost of one point in one level of a Fourier transform, in terms of a direct product.
const transformCost = 12

// A slider computes the products of one window with many, directly or by the fast Fourier transform.
type slider struct {
	transform         *fourier.FFT
	block             []float64
	spectrum, product []complex128
}

// slide sets dst[i] to the product of centred, which sums to 0, and the window at values[i].
// It returns a bound on the error beyond that of a direct sum.
func (s *slider) slide(dst, values, centred []float64) (rounding float64) {
	w := len(centred)
	levels := bits.Len(uint(w + min(len(dst), 2*w) - 2))
	size := 1 << levels
	step := size - w + 1
	transforms := 2*((len(dst)+step-1)/step) + 1
	if float64(len(dst))*float64(w) <= transformCost*float64(transforms*size*levels) {
		simd.Project(dst, values, values[:len(dst)], centred, 1)
		return 0
	}
	if s.transform == nil || s.transform.Len() != size {
		s.transform, s.block = fourier.NewFFT(size), make([]float64, size)
	}
	clear(s.block[copy(s.block, centred):])
	s.spectrum = s.transform.Coefficients(store.Resize(s.spectrum, size/2+1), s.block)
	for k, c := range s.spectrum {
		s.spectrum[k] = cmplx.Conj(c) * complex(1/float64(size), 0)
	}
	var squares float64
	for at := 0; at < len(dst); at += step {
		n := min(step, len(dst)-at)
		squares = max(squares, s.slideBlock(dst[at:at+n], values[at:at+n+w-1]))
	}
	// The transforms err by far less than a rounding of the norms' product for each point, and so does the sum of centred.
	return Ulp * float64(size) * math.Sqrt(squares) * floats.Norm(centred, 2)
}

// slideBlock returns the sum of the squares of what it transformed.
func (s *slider) slideBlock(dst, values []float64) (squares float64) {
	for t, x := range values {
		s.block[t] = x - values[0]
		squares += s.block[t] * s.block[t]
	}
	clear(s.block[len(values):])
	s.product = s.transform.Coefficients(store.Resize(s.product, len(s.spectrum)), s.block)
	for k, c := range s.spectrum {
		s.product[k] *= c
	}
	copy(dst, s.transform.Sequence(s.block, s.product))
	return squares
}
