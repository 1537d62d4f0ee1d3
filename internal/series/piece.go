package series

import (
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/simd"
)

const (
	// margin is the padding that lets a group of diagonals hang over a piece's edges.
	margin = simd.Diagonals
	// mostContrast bounds the ratio of two deviations in a piece. The rounding of running
	// covariances follows the greatest, so they restart where a spike comes or goes.
	mostContrast = 1 << 10
)

// A piece is a run of a page's windows over which running sums go on unbroken.
type piece struct {
	*page
	from, len int

	// Under ZNorm: the steps of each window after a margin, weighted by its norm as
	// a row and by the inverse as a column; and its first window less the mean.
	asRow, asColumn simd.Steps
	centred         []float64
	contrast        float64

	// Otherwise: the values, with a window and a margin of NaN before and a margin after.
	padded []float64
}

func (j *Joiner) cutPieces(p *page) {
	p.pieces = p.pieces[:0]
	add := func(from, to int) *piece {
		p.pieces = slices.Grow(p.pieces, 1)[:len(p.pieces)+1]
		c := &p.pieces[len(p.pieces)-1]
		c.page, c.from, c.len = p, from, to-from
		return c
	}
	for from, end := range unbroken(p.values, j.Window) {
		if j.Metric != ZNorm {
			c := add(from, end)
			c.padded = filled(c.padded, c.len+2*j.Window+2*margin, math.NaN())
			copy(c.padded[j.Window+margin:], p.values[from:end+j.Window-1])
			continue
		}
		for from < end {
			n, contrast := calmRun(p.scales[from:end])
			if contrast > 0 { // else all are flat
				add(from, from+n).prepareSteps(j.Window, contrast)
			}
			from += n
		}
	}
}

// calmRun returns how many leading scales are within mostContrast of each other, and their ratio.
func calmRun(scales []float64) (n int, contrast float64) {
	least, most := math.Inf(1), 0.0
	for ; n < len(scales); n++ {
		if s := scales[n]; !math.IsNaN(s) {
			if max(most, s) > mostContrast*min(least, s) {
				break
			}
			least, most = min(least, s), max(most, s)
		}
	}
	return n, most / least
}

func filled(buffer []float64, n int, value float64) []float64 {
	buffer = slices.Grow(buffer[:0], n)[:n]
	for i := range buffer {
		buffer[i] = value
	}
	return buffer
}

// prepareSteps follows Zimmerman and others, "Matrix Profile XIV". A step is zero at the first
// window and in the margins, so a diagonal keeps its starting covariance until it enters the piece.
func (c *piece) prepareSteps(w int, contrast float64) {
	size, root := c.len+2*margin, math.Sqrt(float64(w))
	f, g := filled(c.asRow.F, size, 0), filled(c.asRow.G, size, 0)
	norms, inverses := filled(c.asRow.Weight, size, math.NaN()), filled(c.asColumn.Weight, size, math.NaN())
	x, means, scales := c.values[c.from:], c.means[c.from:], c.scales[c.from:]
	for i := range c.len {
		norms[margin+i], inverses[margin+i] = root/scales[i], scales[i]/root
		if i > 0 {
			// Only differences of values appear, so a high level costs no precision.
			f[margin+i], g[margin+i] = (x[i+w-1]-x[i-1])/2, (x[i+w-1]-x[i]-means[i])-means[i-1]
		}
	}
	c.asRow, c.asColumn, c.contrast = simd.Steps{F: f, G: g, Weight: norms}, simd.Steps{F: f, G: g, Weight: inverses}, contrast
	c.centred = c.centred[:0]
	for _, value := range x[:w] {
		c.centred = append(c.centred, value-x[0]-means[0])
	}
}
