package metric

import (
	"context"
	"math"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// Rough nanoseconds on one core.
const (
	walkCost = 0.12 // a pair on a diagonal
	termCost = 0.1  // one term of a distance
)

// tileRows is how many rows of scores fit into the first-level cache.
const tileRows = 64

// A univariate is a distance of one variable that compares value t with value t, and so has an update along a diagonal.
type univariate interface {
	Prepare(*Windows)
	Distance(a *Windows, i int, b *Windows, j int, limit float64) float64
	features(lo, hi float64) Features
	Cut(*Stretch) bool
	StretchFloats(windows int) int
	Lay(*Stretch)
	// enter starts a walk, and follow proposes every pair of one group that may be within the walk's reach.
	enter(t *track, lo, hi int)
	follow(w *Walk, t *track, g group)
	// These serve several variables, or windows with reaches of their own. begin starts a group of diagonals, and
	// addScores adds the next rows to a tile. scoring relates scores to distances, which are at most typical.
	begin(t *track, g group) (row int)
	addScores(t *track, g group, row int, scale float64, tile simd.Tile)
	scoring(t *track, typical float64) scoring
}

// A cutoffFollower has a quicker way than tiles for one variable with uneven reaches.
type cutoffFollower interface {
	followCutoffs(w *Walk, t *track, g group)
}

// lockstep combines the univariate distances of all variables by a norm.
type lockstep struct {
	Shape
	norm simd.Norm
	one  univariate
}

func inLockstep(s Shape, norm simd.Norm, one univariate) *lockstep { return &lockstep{s, norm, one} }

func (m *lockstep) Prepare(w *Windows) {
	for v := range m.Variables {
		m.one.Prepare(w.Variable(v))
	}
}

func (m *lockstep) Distance(a *Windows, i int, b *Windows, j int, limit float64) (total float64) {
	if m.Variables == 1 {
		return m.one.Distance(a, i, b, j, limit)
	}
	for v := range m.Variables {
		d := m.one.Distance(a.Variable(v), i, b.Variable(v), j, limit)
		switch {
		case !(d <= limit):
			return d
		case m.norm == simd.L2:
			total += float64(d * d) // the conversion forbids fusing
		case m.norm == simd.L1:
			total += d
		default:
			total = max(total, d)
		}
	}
	if m.norm == simd.L2 {
		return math.Sqrt(total)
	}
	return total
}

func (m *lockstep) Features(dims int, eps, lo, hi float64) *Features {
	return m.one.features(lo, hi).spread(dims, m.Variables, eps)
}

func (m *lockstep) Costs() Costs {
	walked := walkCost * float64(2*m.Variables-1)
	_, normalises := m.one.(znorm)
	return Costs{
		Walked: walked, Screened: walked, Measured: termCost * float64(m.Window*m.Variables),
		Promises: !normalises && m.norm != simd.LInf,
	}
}

func (m *lockstep) Cut(p *Stretch) bool { return cutEach(p, m.one.Cut) }

func (m *lockstep) StretchFloats(windows int) int { return m.Variables * m.one.StretchFloats(windows) }

func (m *lockstep) Lay(p *Stretch) {
	for v := range m.Variables {
		own := p.variable(v)
		m.one.Lay(&own)
	}
}

func (m *lockstep) Walk(ctx context.Context, w *Walk, lo, hi int) {
	if len(w.tracks) != m.Variables {
		w.tracks = make([]track, m.Variables)
	}
	for v := range w.tracks {
		t := &w.tracks[v]
		t.rows, t.cols = w.Rows.variable(v), w.Cols.variable(v)
		m.one.enter(t, lo, hi)
	}
	w.floor = math.Inf(1)
	for w.floor > 0 && ctx.Err() == nil {
		w.floor, w.ceiling = 0, w.floor
		m.pass(ctx, w, lo, hi)
	}
}

// pass follows each group of diagonals once.
func (m *lockstep) pass(ctx context.Context, w *Walk, lo, hi int) {
	quick, isQuick := m.one.(cutoffFollower)
	for n, first := 0, lo; first <= hi && ctx.Err() == nil; first += simd.Diagonals {
		g := w.group(first, lo, hi)
		if g.from >= g.end {
			continue
		}
		w.Lowest = first
		if m.Variables == 1 && !w.Uneven {
			m.one.follow(w, &w.tracks[0], g)
			continue
		}
		if n == 0 && w.Uneven && !isQuick {
			w.boundSome(g)
		}
		if m.cutoffsAreStale(w, n, isQuick) {
			m.setCutoffs(w, isQuick)
		}
		n++
		if m.Variables == 1 && isQuick {
			quick.followCutoffs(w, &w.tracks[0], g)
		} else {
			m.followTiles(w, g)
		}
	}
}

// cutoffsAreStale reports whether to renew all cutoffs before the n-th group of diagonals. A proposal renews only those
// of its own two windows, and a scale that follows the reaches must fall with them. For a short stretch that is seldom
// worth the time.
func (m *lockstep) cutoffsAreStale(w *Walk, n int, fixedScale bool) bool {
	if n == 0 || fixedScale && w.Uneven {
		return n == 0
	}
	return n&(n-1) == 0 || n%16 == 0 && w.Rows.Len+w.Cols.Len < 16*min(w.Rows.Len, w.Cols.Len)
}

func (m *lockstep) setCutoffs(w *Walk, fixedScale bool) {
	// Sums lose a reach far below their scale in their rounding. Counts under LInf tell nothing below it.
	maxRatio := 1024.0
	if fixedScale || !w.Uneven {
		maxRatio = math.Inf(1)
	} else if m.norm == simd.LInf {
		maxRatio = 2
	}
	typical := w.readReaches(maxRatio)
	w.scoring = m.one.scoring(&w.tracks[0], typical)
	for v := 1; v < m.Variables; v++ {
		w.scoring.offset += m.one.scoring(&w.tracks[v], typical).offset
	}
	w.reachesToCutoffs()
}

func (m *lockstep) followTiles(w *Walk, g group) {
	var row int
	for v := range w.tracks {
		row = m.one.begin(&w.tracks[v], g)
	}
	for ; row < g.end; row += len(w.tile) {
		end := g.end
		if row < g.from { // the sums only warm up
			end = g.from
		}
		w.tile = store.Resize(w.tile, min(tileRows, end-row))
		clear(w.tile)
		for v := range w.tracks {
			m.one.addScores(&w.tracks[v], g, row, w.scoring.scale, w.tile)
		}
		for r := 0; row >= g.from && r < len(w.tile); r++ {
			var lanes uint32
			r, lanes = w.tile.FirstHit(w.cutoffsFrom(g, row), r)
			if lanes != 0 {
				w.proposeBest(g, row+r, lanes, &w.tile[r])
			}
		}
	}
}
