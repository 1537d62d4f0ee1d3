package metric

import (
	"math"
	"math/bits"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A scoring says what a walk's score is for a distance: its term under norm, once scaled, plus at most offset.
type scoring struct {
	norm          simd.Norm
	scale, offset float64
}

// bar returns the greatest score of a pair within reach.
func (s scoring) bar(reach float64) float64 {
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

// bars hold the greatest score that each row and each column of a walk wants, between two margins.
type bars struct {
	scoring          scoring
	rowBars, colBars []float64
	tile             simd.Tile
}

// readReaches puts the reaches in the place of the bars, and returns one that few exceed.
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
	w.rowBars, w.colBars = read(w.rowBars, w.Rows, w.RowReach), read(w.colBars, w.Cols, w.ColReach)
	var sample [9]float64
	for i := range sample {
		sample[i] = w.rowBars[margin+i*w.Rows.Len/len(sample)]
	}
	slices.Sort(sample[:])
	if median := sample[len(sample)/2]; median > 0 {
		return min(typical, 8*median)
	}
	return typical
}

func (w *Walk) reachesToBars() {
	for _, side := range [...][]float64{w.rowBars, w.colBars} {
		for i, reach := range side {
			side[i] = w.scoring.bar(reach)
		}
	}
}

func (w *Walk) barsFrom(g group, row int) simd.Bars {
	return simd.Bars{Rows: w.rowBars[margin+row:], Cols: w.colBars[margin+row+g.first:]}
}

// proposeBest proposes the hits of row i. The lowest score goes first, since the row's bar may then fall below the others.
func (w *Walk) proposeBest(g group, i int, lanes uint32, scores *[simd.Diagonals]float64) {
	if lanes &= g.lanes; lanes == 0 {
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
	if j < 0 || j >= w.Cols.Len || score > w.rowBars[margin+i] && score > w.colBars[margin+j] {
		return
	}
	w.Propose(w.Rows.From+i, w.Cols.From+j)
	w.rowBars[margin+i] = w.scoring.bar(w.RowReach(w.Rows.From + i))
	w.colBars[margin+j] = w.scoring.bar(w.ColReach(w.Cols.From + j))
}
