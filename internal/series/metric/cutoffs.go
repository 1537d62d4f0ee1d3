package metric

import (
	"math"
	"math/bits"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A scoring relates a walk's scores to distances. The score of a distance is its term under norm, after scaling, plus
// at most offset.
type scoring struct {
	norm          simd.Norm
	scale, offset float64
}

// cutoff returns the greatest score of a pair within reach.
func (s scoring) cutoff(reach float64) float64 {
	scaled := reach * s.scale
	switch {
	case reach < 0:
		return math.Inf(-1)
	case math.IsInf(reach, 1), s.norm == simd.LInf && scaled >= 1:
		return math.Inf(1)
	case s.norm == simd.LInf: // a score counts the differences that scale to 1 or more, so it is exact
		return 0
	case s.norm == simd.L2:
		scaled *= scaled
	}
	return scaled*(1+64*Ulp) + s.offset
}

// cutoffs hold the greatest score that each row and each column of a walk still wants, with a margin at both ends.
type cutoffs struct {
	scoring                scoring
	rowCutoffs, colCutoffs []float64
	tile                   simd.Tile
}

// readReaches stores each window's reach where its cutoff belongs, and returns a reach that few windows exceed.
func (w *Walk) readReaches() (typical float64) {
	read := func(dst []float64, p *Stretch, reach func(int) float64) []float64 {
		dst = fill(store.Resize(dst, p.Len+2*margin), -1)
		for i := range p.Len {
			r := reach(p.From + i)
			dst[margin+i] = r
			if r > typical && r <= math.MaxFloat64 {
				typical = r
			}
		}
		return dst
	}
	w.rowCutoffs, w.colCutoffs = read(w.rowCutoffs, w.Rows, w.RowReach), read(w.colCutoffs, w.Cols, w.ColReach)
	var sample [9]float64
	for i := range sample {
		sample[i] = w.rowCutoffs[margin+i*w.Rows.Len/len(sample)]
	}
	slices.Sort(sample[:])
	if median := sample[len(sample)/2]; median > 0 {
		return min(typical, 8*median)
	}
	return typical
}

func (w *Walk) reachesToCutoffs() {
	for _, side := range [...][]float64{w.rowCutoffs, w.colCutoffs} {
		for i, reach := range side {
			side[i] = w.scoring.cutoff(reach)
		}
	}
}

func (w *Walk) cutoffsFrom(g group, row int) simd.Cutoffs {
	return simd.Cutoffs{Rows: w.rowCutoffs[margin+row:], Cols: w.colCutoffs[margin+row+g.first:]}
}

// proposeBest proposes the hits of row i. The lowest score goes first, since the row's cutoff may then fall below the others.
func (w *Walk) proposeBest(g group, i int, lanes uint32, scores *[simd.Diagonals]float64) {
	lanes &= g.lanes
	if lanes == 0 {
		return
	}
	best := bits.TrailingZeros32(lanes)
	for rest := lanes; rest != 0; rest &= rest - 1 {
		if l := bits.TrailingZeros32(rest); scores[l] < scores[best] {
			best = l
		}
	}
	w.proposeHit(i, i+g.first+best, scores[best])
	for rest := lanes &^ (1 << best); rest != 0; rest &= rest - 1 {
		l := bits.TrailingZeros32(rest)
		w.proposeHit(i, i+g.first+l, scores[l])
	}
}

func (w *Walk) proposeHit(i, j int, score float64) {
	if j < 0 || j >= w.Cols.Len || score > w.rowCutoffs[margin+i] && score > w.colCutoffs[margin+j] {
		return
	}
	w.Propose(w.Rows.From+i, w.Cols.From+j)
	w.rowCutoffs[margin+i] = w.scoring.cutoff(w.RowReach(w.Rows.From + i))
	w.colCutoffs[margin+j] = w.scoring.cutoff(w.ColReach(w.Cols.From + j))
}
