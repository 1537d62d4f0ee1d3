package metric

import (
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// maxContrast bounds the ratio of two deviations in a stretch. The rounding of running
// covariances follows the greatest, so they restart where a spike comes or goes.
const maxContrast = 1 << 10

// Windows nearer than roundingDistance differ by little more than the rounding of their values.
const roundingDistance = 1e-9

// znorm is the Euclidean distance after each window is shifted to mean 0 and scaled to deviation 1.
// Its walk follows Zimmerman and others, "Matrix Profile XIV".
type znorm struct{ window int }

// A correlator relates znorm to the mean correlation of all variables.
type correlator struct {
	values float64 // in a window
}

// plainZnorm and coredZnorm are znorm with each of its walks.
type (
	plainZnorm struct {
		*lockstep
		correlator
	}
	coredZnorm struct {
		cored
		correlator
	}
)

func newZnorm(s Shape) Metric {
	plain, c := inLockstep(s, simd.L2, znorm{s.Window}), correlator{float64(s.Window) * float64(s.Variables)}
	if !suitsCores(s) {
		return plainZnorm{plain, c}
	}
	return coredZnorm{cored{lockstep: plain, stride: strideFor(s.Window), unit: c.DistanceAt(0)}, c}
}

func (m correlator) DistanceAt(correlation float64) float64 {
	return math.Sqrt(2 * m.values * (1 - correlation))
}

func (m correlator) CorrelationAt(distance float64) float64 {
	correlation := 1 - distance*distance/(2*m.values)
	for correlation > -1 && m.DistanceAt(correlation) < distance {
		correlation -= 0x1p-53
	}
	return max(correlation, -1)
}

func (m znorm) Prepare(w *Windows) { w.normalise(m.window) }

func (m znorm) Distance(a *Windows, i int, b *Windows, j int, limit float64) float64 {
	aMean, aScale := a.moments(i)
	bMean, bScale := b.moments(j)
	x, y := a.Values[i:i+m.window], b.Values[j:j+m.window]
	// No filter tells pairs apart that are as close as rounding, but one term mostly does.
	for t := len(x) - 1; limit < roundingDistance && t > 0; t /= 4 {
		gap := math.Abs(float64((x[t]-x[0]-aMean)*aScale) - float64((y[t]-y[0]-bMean)*bScale))
		if gap > limit && gap > leastScore {
			return gap
		}
	}
	return simd.NormalDistance(x, y, aMean, aScale, bMean, bScale)
}

// features are those of l2 without the constant term, which is 0 for z-scores.
func (m znorm) features(_, _ float64) Features {
	return Features{
		Norm: simd.L2, Normalised: true, each: m.window - 1, window: m.window, level: 2 * math.Sqrt(float64(m.window)),
		weight: func(f *Features, feature, offset int) float64 { return cosineWeight(f, feature+1, offset) },
	}
}

func (znorm) Cut(p *Stretch) bool { return cutAtContrast(p, maxContrast) }

func cutAtContrast(p *Stretch, contrast float64) bool {
	lo, hi := math.Inf(1), 0.0
	for n, scale := range p.scales[p.From:][:p.Len] {
		if max(hi, scale) > contrast*min(lo, scale) {
			p.Len = n
			break
		}
		if !math.IsNaN(scale) {
			lo, hi = min(lo, scale), max(hi, scale)
		}
	}
	p.contrast = max(p.contrast, hi/lo)
	return hi > 0 // else all are flat
}

func (m znorm) StretchFloats(windows int) int { return 4*(windows+2*margin) + m.window }

// A stretch's floats are four arrays with an entry for each window between two margins, and then its first window less the mean:
//
//	| F | G | norms | inverses of the norms | centred |
func covarianceSteps(p *Stretch) (asRow, asColumn simd.Steps, centred []float64) {
	n := p.Len + 2*margin
	f, g := p.Floats[:n], p.Floats[n:2*n]
	asRow = simd.Steps{F: f, G: g, Weight: p.Floats[2*n : 3*n]}
	asColumn = simd.Steps{F: f, G: g, Weight: p.Floats[3*n : 4*n]}
	return asRow, asColumn, p.Floats[4*n:]
}

// Lay leaves a step zero at the first window and in the margins, so a diagonal keeps its starting covariance until it
// enters the stretch.
func (m znorm) Lay(p *Stretch) {
	asRow, asColumn, centred := covarianceSteps(p)
	w, root := m.window, math.Sqrt(float64(m.window))
	f, g := fill(asRow.F, 0), fill(asRow.G, 0)
	norms, inverses := fill(asRow.Weight, math.NaN()), fill(asColumn.Weight, math.NaN())
	x, means, scales := p.Values[p.From:], p.means[p.From:], p.scales[p.From:]
	for i := range p.Len {
		norms[margin+i], inverses[margin+i] = root/scales[i], scales[i]/root
		if i > 0 {
			// Only differences of values appear, so a high level costs no precision.
			f[margin+i], g[margin+i] = (x[i+w-1]-x[i-1])/2, (x[i+w-1]-x[i]-means[i])-means[i-1]
		}
	}
	for t := range centred {
		centred[t] = x[t] - x[0] - means[0]
	}
}

// enter computes directly the first covariance of each diagonal.
func (znorm) enter(t *track, lo, hi int) {
	t.entries = fill(store.Resize(t.entries, hi-lo+simd.Diagonals), math.NaN()) // the spare lanes never hit
	t.entryError = 0
	entries := t.entries[:hi-lo+1]
	against := func(dst []float64, first, other *Stretch, from int) {
		if len(dst) == 0 {
			return
		}
		_, asColumn, centred := covarianceSteps(first)
		rounding := t.products.slide(dst, other.Values[other.From+from:], centred)
		if rounding > 0 {
			t.entryError = max(t.entryError, rounding*maxOf(asColumn.Weight)*maxOf(other.scales[other.From:][:other.Len]))
		}
	}
	below := entries[:min(max(-lo, 0), len(entries))]
	against(below, &t.cols, &t.rows, max(-hi, 1))
	slices.Reverse(below)
	against(entries[len(below):], &t.rows, &t.cols, max(lo, 0))
}

// slack bounds the error of a running correlation. Each step errs by some w roundings of the product
// of the stretches' greatest norms, and so does the start. Rough moments add an error of their own to each.
func (m znorm) slack(t *track) float64 {
	w, steps := float64(m.window), float64(min(t.rows.Len, t.cols.Len))
	slack := Ulp * (steps + 2*margin + w + 8) * (w + 8)
	if t.rows.Rough || t.cols.Rough {
		slack += 8 * roughError * (steps + 1)
	}
	return slack*t.rows.contrast*t.cols.contrast + t.entryError
}

// A score is the negated correlation: distance² / 2w - 1.
func (m znorm) scoring(t *track, _ float64) scoring {
	return scoring{norm: simd.L2, scale: 1 / math.Sqrt(2*float64(m.window)), offset: m.slack(t) - 1}
}

func (znorm) begin(t *track, g group) (row int) {
	copy(t.sums[:], t.entries[g.entry:])
	return g.from
}

// weighted returns the steps from a row on, with the inverses of the norms on both sides.
func weighted(t *track, g group, row int) (rows, cols simd.Steps) {
	_, rows, _ = covarianceSteps(&t.rows)
	_, cols, _ = covarianceSteps(&t.cols)
	return rows.From(margin + row), cols.From(margin + row + g.first)
}

func (znorm) addScores(t *track, g group, row int, _ float64, tile simd.Tile) {
	rows, cols := weighted(t, g, row)
	tile.AddCovariance(&t.sums, rows, cols)
}

func (m znorm) follow(walk *Walk, t *track, g group) {
	rows, _, _ := covarianceSteps(&t.rows)
	_, cols, _ := covarianceSteps(&t.cols)
	slack := m.slack(t)
	for i := m.begin(t, g); i < g.end; {
		eps := walk.Reach()
		minCorrelation := max(1-eps*eps/(2*float64(m.window)), -2) - slack
		passed, lanes := simd.WalkCovariance(&t.sums, &rows, &cols, margin+i, margin+g.end, margin+i+g.first, minCorrelation)
		walk.proposeLanes(g, i+passed, lanes)
		i += passed + 1
	}
}

// followCutoffs needs no tile, so the sums stay in registers.
func (m znorm) followCutoffs(walk *Walk, t *track, g group) {
	var scores [simd.Diagonals]float64
	i := m.begin(t, g)
	rows, cols := weighted(t, g, i)
	for i < g.end {
		passed, lanes := simd.WalkToCutoffs(&t.sums, &scores, rows.From(i-g.from),
			cols.From(i-g.from), walk.cutoffsFrom(g, i), g.end-i)
		walk.proposeBest(g, i+passed, lanes, &scores)
		i += passed + 1
	}
}
