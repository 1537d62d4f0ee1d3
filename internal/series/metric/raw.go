package metric

import (
	"math"

	"github.com/seqjoin/seqjoin/internal/base/simd"
)

// raw holds what l1, l2 and linf have in common: they compare values without normalising them.
type raw struct {
	window int
	norm   simd.Norm
	weight func(f *Features, feature, offset int) float64
}

func (raw) Prepare(*Windows) {}

func (m raw) features(lo, hi float64) Features {
	return Features{Norm: m.norm, each: m.window, window: m.window, centre: (lo + hi) / 2, level: hi - lo, weight: m.weight}
}

func (raw) Cut(*Stretch) bool { return true }

func (m raw) StretchFloats(windows int) int { return windows + 2*m.window + 2*margin }

// Lay pads the values with NaN: a window and a margin before, and a margin after.
func (m raw) Lay(p *Stretch) {
	copy(fill(p.Floats, math.NaN())[m.window+margin:], p.Values[p.From:][:p.Len+m.window-1])
}

func (raw) enter(*track, int, int) {}

// rounding bounds the error of a running sum over so many rows. Its terms are scaled to the threshold and capped.
// Capping only lowers a sum, so it loses no pair, and it keeps the sums so small that the bound holds for any values.
func (m raw) rounding(rows int) float64 {
	return Ulp * float64(rows+2*m.window) * float64(m.window+1) * simd.TermCeiling
}

func (m raw) scoring(t *track, typical float64) scoring {
	s := scoring{norm: m.norm, scale: math.Min((1-4*Ulp)/typical, 1e300), offset: m.rounding(t.rows.Len)}
	if m.norm != simd.LInf {
		s.exactBelow = simd.TermCeiling // no term of such a sum has been capped
	}
	return s
}

// begin starts a window before the first row, where each diagonal has one window wholly in the padding.
func (m raw) begin(t *track, g group) (row int) {
	fill(t.sums[:], simd.TermCeiling*float64(m.window))
	return g.from - m.window + 1
}

func (m raw) leaving(t *track, g group, row int) (rows, cols []float64) {
	return t.rows.Floats[m.window+margin+row-1:], t.cols.Floats[m.window+margin+row-1+g.first:]
}

func (m raw) addScores(t *track, g group, row int, scale float64, tile simd.Tile) {
	rows, cols := m.leaving(t, g, row)
	tile.AddTerms(m.norm, &t.sums, rows, cols, m.window, scale)
}

func (m raw) follow(walk *Walk, t *track, g group) {
	reach := walk.Reach()
	s := m.scoring(t, reach)
	maxSum := s.cutoff(min(reach, math.MaxFloat64))
	for i := m.begin(t, g); i < g.end; {
		rows, cols := m.leaving(t, g, i)
		passed, lanes := simd.WalkTerms(m.norm, &t.sums, rows, cols, g.end-i, m.window, s.scale, maxSum)
		walk.proposeLanes(g, i+passed, lanes)
		i += passed + 1
	}
}
