package metric

import (
	"math"
	"math/bits"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// sampledReaches of each side tell which reach is usual: the lower quartile.
const sampledReaches = 8

// A scoring relates a walk's scores to distances. The score of a distance is its term under norm, after scaling, plus
// at most offset.
type scoring struct {
	norm          simd.Norm
	scale, offset float64
	// exactBelow, if positive, is a score below which the offset is the only error, in either direction.
	exactBelow float64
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

// distances returns the least and the greatest distance that a pair with the score can have. It fails where that may be 0.
func (s scoring) distances(score float64) (least, most float64, known bool) {
	least, most = score-s.offset, score+s.offset
	if !(least > 0 && most < s.exactBelow) {
		return 0, 0, false
	}
	if s.norm == simd.L2 {
		least, most = math.Sqrt(least), math.Sqrt(most)
	}
	return least / s.scale, most / s.scale, true
}

// cutoffs hold the greatest score that each row and each column of a walk still wants, with a margin at both ends.
type cutoffs struct {
	scoring                scoring
	rowCutoffs, colCutoffs []float64
	tile                   simd.Tile
	// One scale serves only reaches of about one size. So a pass leaves those below floor to the next, which leaves out those
	// from ceiling on.
	floor, ceiling float64
}

// boundSome gives a few rows without a bound one, from a pair of the group. Without any there would be no scale, and
// the whole group would be measured.
func (w *Walk) boundSome(g group) {
	for n := range sampledReaches {
		i := g.from + n*(g.end-g.from)/sampledReaches
		if j := i + g.first; j >= 0 && math.IsInf(w.RowReach(w.Rows.From+i), 1) {
			w.Propose(w.Rows.From+i, w.Cols.From+j)
		}
	}
}

// readReaches stores each window's reach where its cutoff belongs, and returns the greatest finite one of this pass.
// If that is over maxRatio times the usual one, the floor rises.
func (w *Walk) readReaches(maxRatio float64) (greatest float64) {
	sample := make([]float64, 0, 2*sampledReaches)
	read := func(dst []float64, p *Stretch, reach func(int) float64) []float64 {
		dst = fill(store.Resize(dst, p.Len+2*margin), -1)
		for i := range p.Len {
			if r := reach(p.From + i); r < w.ceiling || w.ceiling > math.MaxFloat64 {
				dst[margin+i] = r
				if r > greatest && r <= math.MaxFloat64 {
					greatest = r
				}
			}
		}
		for i := range sampledReaches {
			if r := dst[margin+i*p.Len/sampledReaches]; r > 0 {
				sample = append(sample, r)
			}
		}
		return dst
	}
	w.rowCutoffs, w.colCutoffs = read(w.rowCutoffs, w.Rows, w.RowReach), read(w.colCutoffs, w.Cols, w.ColReach)
	slices.Sort(sample)
	if len(sample) > 0 && greatest > maxRatio*sample[len(sample)/4] {
		w.floor = max(w.floor, greatest/maxRatio)
	}
	for _, side := range [...][]float64{w.rowCutoffs, w.colCutoffs} {
		for i := 0; w.floor > 0 && i < len(side); i++ {
			if side[i] < w.floor {
				side[i] = -1
			}
		}
	}
	return greatest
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
	if least, most, known := w.scoring.distances(score); known && w.Promiser != nil {
		w.Promiser.Promise(w.Rows.From+i, w.Cols.From+j, least, most)
	} else {
		w.Propose(w.Rows.From+i, w.Cols.From+j)
	}
	w.rowCutoffs[margin+i] = w.scoring.cutoff(w.RowReach(w.Rows.From + i))
	w.colCutoffs[margin+j] = w.scoring.cutoff(w.ColReach(w.Cols.From + j))
}
