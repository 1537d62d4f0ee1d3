package metric

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	lanes = simd.WarpLanes
	// Fewer windows than minLanes are measured directly, because preparing the query would take longer.
	minLanes = 3
	// warpRows is how many rows of the table are filled at a time.
	warpRows = 8
	// Beyond maxLevel times the reach, values leave float32 too few digits.
	maxLevel = 1 << 12
)

// dtw is dynamic time warping within a band (Sakoe and Chiba), with one path for all variables. Its walk is the cascade
// of Rakthanmanon and others, "Searching and Mining Trillions of Time Series Subsequences under Dynamic Time Warping",
// on 16 windows at once.
type dtw struct {
	Shape
	normalised bool
	scratch    sync.Pool // of *[]float64
}

func newDTW(s Shape) Metric {
	if s.Band == 0 { // the only path is the diagonal
		return inLockstep(s, simd.L2, znorm{s.Window})
	}
	return &dtw{Shape: s, normalised: true}
}

func newRawDTW(s Shape) Metric {
	if s.Band == 0 {
		return newL2(s)
	}
	return &dtw{Shape: s}
}

func (m *dtw) Prepare(w *Windows) {
	for v := 0; m.normalised && v < m.Variables; v++ {
		w.Variable(v).normalise(m.Window)
	}
}

func (m *dtw) Costs() (walked, measured float64) {
	return 3 * float64(m.Variables), float64(m.Window * m.Variables * (m.Band + 4))
}

// compared puts the values of a window into dst as they are compared, a variable after another, and reports whether it can match.
func (m *dtw) compared(dst []float64, w *Windows, i int) bool {
	for v := range m.Variables {
		own, x := dst[v*m.Window:][:m.Window], w.Variable(v).Values[i:][:m.Window]
		origin, mean, scale := 0.0, 0.0, 1.0
		if m.normalised {
			origin = x[0]
			mean, scale = w.Variable(v).moments(i)
		}
		for t, value := range x {
			own[t] = (value - origin - mean) * scale
			if math.IsNaN(own[t]) {
				return false
			}
		}
	}
	return true
}

func (m *dtw) Distance(a *Windows, i int, b *Windows, j int, limit float64) float64 {
	held, _ := m.scratch.Get().(*[]float64)
	w, n := m.Window, m.Window*m.Variables
	if held == nil {
		held = new(make([]float64, 2*n+2*w+1))
	}
	defer m.scratch.Put(held)
	x, y, costs, cells := (*held)[:n], (*held)[n:2*n], (*held)[2*n:2*n+w], (*held)[2*n+w:]
	if !m.compared(x, a, i) || !m.compared(y, b, j) {
		return math.NaN()
	}
	// cells[c+1] is the least sum of a path to column c of the row.
	fill(cells, math.Inf(1))[0] = 0
	for row := range w {
		from, end := max(row-m.Band, 0), min(row+m.Band+1, w)
		clear(costs[from:end])
		for at := 0; at < n; at += w {
			own, sums := x[at+row], costs[from:end]
			for c, other := range y[at+from:][:len(sums)] {
				sums[c] += float64((own - other) * (own - other)) // the conversion forbids fusing
			}
		}
		if rowMin := warpRow(cells[from:end+1], costs[from:end]); rowMin > limit*limit && math.Sqrt(rowMin) > limit {
			return math.Sqrt(rowMin)
		}
	}
	return math.Sqrt(cells[w])
}

// warpRow replaces a row of the band, after the cell to its left, by the next, and returns its least cell.
// No sum is negative, so their bits compare.
func warpRow(cells, costs []float64) float64 {
	diagonal, left := math.Float64bits(cells[0]), math.Float64bits(math.Inf(1))
	rowMin := left
	cells[0] = math.Inf(1)
	cells = cells[1:][:len(costs)]
	for c, cost := range costs {
		above := math.Float64bits(cells[c])
		cells[c] = cost + math.Float64frombits(min(left, min(above, diagonal)))
		diagonal, left = above, math.Float64bits(cells[c])
		rowMin = min(rowMin, left)
	}
	return math.Float64frombits(rowMin)
}

// Features are the first and the last value, which every path compares.
func (m *dtw) Features(dims int, eps, lo, hi float64) *Features {
	f := Features{Norm: simd.L2, Normalised: m.normalised, each: 2, window: m.Window, centre: (lo + hi) / 2, level: hi - lo}
	var mean float64
	if m.normalised {
		f.level, mean = 2*math.Sqrt(float64(m.Window)), 1/float64(m.Window)
	}
	f.weight = func(f *Features, feature, offset int) float64 {
		if offset == feature*(f.window-1) {
			return 1 - mean
		}
		return -mean
	}
	return f.spread(dims, m.Variables, eps)
}

// Cut keeps spikes apart, as the rounding of a stretch follows its range.
func (m *dtw) Cut(p *Stretch) bool { return !m.normalised || cutEach(p, znorm{}.Cut) }

func (m *dtw) StretchFloats(windows int) int {
	return m.Variables * (6*(windows+lanes) + 4*m.Window + 2)
}

// A strip is the floats of one variable of a stretch. Window i counts as (values[i+t] - centres[i]) * scales[i].
//
//	| values | their envelope's lo | and hi | the means of their segments | centres | scales | rounding |
type strip struct {
	plain, envelope simd.Lanes
	// The means are those of the segment that starts at each value.
	means    simd.Lanes
	rounding []float64 // a bound on the error of any such value, and one on what a mean adds to that
}

func (m *dtw) strip(p *Stretch, v int) strip {
	floats, windows := p.variable(v).Floats, p.Len+lanes
	n := windows + m.Window
	values, centres, scales := floats[:n], floats[4*n:][:windows], floats[4*n+windows:][:windows]
	return strip{
		plain:    simd.Lanes{Lo: values, Hi: values, Centres: centres, Scales: scales},
		envelope: simd.Lanes{Lo: floats[n : 2*n], Hi: floats[2*n : 3*n], Centres: centres, Scales: scales},
		means:    simd.Lanes{Lo: floats[3*n : 4*n], Hi: floats[3*n : 4*n], Centres: centres, Scales: scales},
		rounding: floats[4*n+2*windows:],
	}
}

func (m *dtw) Lay(p *Stretch) {
	clear(p.Floats)
	for v := range m.Variables {
		s, w := m.strip(p, v), p.Variable(v)
		x := w.Values[p.From:][:p.Len+m.Window-1]
		values := s.plain.Lo[:copy(s.plain.Lo, x)]
		fill(s.plain.Scales, 1)
		if m.normalised {
			for t := range values {
				values[t] -= x[0]
			}
			for i, mean := range w.means[p.From:][:p.Len] {
				s.plain.Centres[i] = values[i] + mean
			}
			copy(s.plain.Scales, w.scales[p.From:][:p.Len])
		}
		var level float64
		for _, value := range values {
			if math.Abs(value) > level {
				level = math.Abs(value)
			}
		}
		// No value or centre is beyond the level. A mean takes up to seven roundings, and centring and scaling take two.
		s.rounding[1] = 2 * Ulp * level * maxOf(s.plain.Scales[:p.Len])
		if m.normalised {
			s.rounding[0] = s.rounding[1]
			if w.Rough {
				s.rounding[0] += 4 * roughError * math.Sqrt(float64(m.Window))
			}
		}
		simd.Envelope(s.envelope.Lo, s.envelope.Hi, values, m.Band)
		segmentMeans(s.means.Lo, values, m.segmentLen())
	}
}

// A warper is the scratch memory of a walk under warping: one query, and the strips of the windows that it meets.
type warper struct {
	strips []strip
	segmentScreen
	query, lo, hi   []float64
	outside, around []simd.Probe
	rounding        float64 // of a distance

	table     simd.Warp
	tableUnit float64 // the distance that is 1 in the table, or 0 before it has the query
	level     float64 // of the query, in that unit
	rows      [warpRows][lanes]float32
	sums      [3][lanes]float64
}

// Walk takes the windows of the shorter stretch as queries.
func (m *dtw) Walk(ctx context.Context, w *Walk, lo, hi int) {
	queries, others, queryReach, otherReach, propose := w.Rows, w.Cols, w.RowReach, w.ColReach, w.Propose
	if others.Len < queries.Len {
		queries, others, queryReach, otherReach = others, queries, otherReach, queryReach
		lo, hi, propose = -hi, -lo, func(j, i int) { w.Propose(i, j) }
	}
	w.strips, w.queryStrips, w.rounding = w.strips[:0], w.queryStrips[:0], 0
	for v := range m.Variables {
		w.strips, w.queryStrips = append(w.strips, m.strip(others, v)), append(w.queryStrips, m.strip(queries, v))
		w.rounding += w.strips[v].rounding[0] * math.Sqrt(2*float64(m.Window))
	}
	// Reaches only fall, so this stays a bound on them.
	widest := otherReach(others.From)
	for j := 1; w.Uneven && j < others.Len; j++ {
		widest = max(widest, otherReach(others.From+j))
	}
	for i := 0; i < queries.Len && ctx.Err() == nil; i++ {
		from, end := max(i+lo, 0), min(i+hi+1, others.Len)
		if end-from < minLanes {
			for j := from; j < end; j++ {
				propose(queries.From+i, others.From+j)
			}
			continue
		}
		groups := m.screenSegments(&w.warper, i, from, end, max(queryReach(queries.From+i), widest))
		if slices.Max(groups) == 0 || !m.setQuery(&w.warper, queries.Windows, queries.From+i) {
			continue
		}
		for g, within := range groups {
			if within == 0 {
				continue
			}
			var reaches [lanes]float64
			j := from + g*lanes
			n := min(lanes, end-j)
			fill(reaches[:n], max(queryReach(queries.From+i), otherReach(others.From+j)))
			for l := 1; w.Uneven && l < n; l++ {
				reaches[l] = max(queryReach(queries.From+i), otherReach(others.From+j+l))
			}
			for alive := m.screen(&w.warper, j, uint32(within), reaches[:n], w.Uneven); alive != 0; alive &= alive - 1 {
				propose(queries.From+i, others.From+j+bits.TrailingZeros32(alive))
			}
		}
	}
}

// setQuery reports whether the window can match.
func (m *dtw) setQuery(w *warper, windows *Windows, i int) bool {
	n := m.Window * m.Variables
	w.query, w.lo, w.hi = store.Resize(w.query, n), store.Resize(w.lo, n), store.Resize(w.hi, n)
	w.outside, w.around, w.tableUnit = store.Resize(w.outside, n), store.Resize(w.around, n), 0
	if !m.compared(w.query, windows, i) {
		return false
	}
	for at := 0; at < n; at += m.Window {
		query, lo, hi := w.query[at:][:m.Window], w.lo[at:][:m.Window], w.hi[at:][:m.Window]
		simd.Envelope(lo, hi, query, m.Band)
		lo[0], hi[0], lo[m.Window-1], hi[m.Window-1] = query[0], query[0], query[m.Window-1], query[m.Window-1]
		for t, x := range query {
			w.outside[at+t], w.around[at+t] = simd.Probe{Offset: t, Lo: lo[t], Hi: hi[t]}, simd.Probe{Offset: t, Lo: x, Hi: x}
		}
	}
	return true
}

// limitOf returns what a sum of squares, as it is computed here, cannot pass if the distance is within reach.
func (m *dtw) limitOf(w *warper, reach float64) float64 {
	return (reach + w.rounding) * (reach + w.rounding) * (1 + Ulp*float64(m.Window*m.Variables+8))
}

// screen returns a bit for each of the alive windows from first on that may be within its reach of the query.
func (m *dtw) screen(w *warper, first int, alive uint32, reaches []float64, uneven bool) uint32 {
	// All lanes share one limit, so one with a shorter reach starts with the difference.
	start, reach := &w.sums[0], reaches[0]
	alive &= 1<<len(reaches) - 1
	clear(start[:])
	var unbounded uint32
	if uneven {
		reach = 0
		for l, own := range reaches {
			if own > math.MaxFloat64 {
				unbounded |= 1 << l
			} else if own > reach {
				reach = own
			}
		}
		for l, own := range reaches {
			start[l] = (m.limitOf(w, reach) - m.limitOf(w, own)) * (1 - Ulp*float64(len(w.query)+8))
			if own < 0 || own > math.MaxFloat64 {
				alive, start[l] = alive&^(1<<l), math.Inf(1)
			}
		}
	}
	if reach < 0 {
		return 0
	}
	limit := m.limitOf(w, reach)
	// LB_Keogh: each value of either window meets some value within the other's envelope.
	outside, around := &w.sums[1], &w.sums[2]
	*outside = *start
	for v := 0; v < m.Variables && alive != 0; v++ {
		alive &= simd.AddGapsOutside(outside, &w.strips[v].plain, first, m.Window, w.outside[v*m.Window:][:m.Window], limit)
	}
	if alive == 0 {
		return unbounded
	}
	*around = *start
	for v := 0; v < m.Variables && alive != 0; v++ {
		alive &= simd.AddGapsAround(around, &w.strips[v].envelope, first, m.Window, w.around[v*m.Window:][:m.Window], limit)
	}
	if alive != 0 && m.Variables == 1 {
		alive = m.warp(w, first, limit, alive)
	}
	return alive | unbounded
}

// warp fills the table in float32, and gives up on a lane once its row and the bound on the rows to come pass the limit.
func (m *dtw) warp(w *warper, first int, limit float64, alive uint32) uint32 {
	reach := math.Sqrt(limit)
	if !(reach > 1e-150 && reach < 1e150) {
		return alive
	}
	if reach > 4*w.tableUnit || reach < w.tableUnit/4 {
		m.setTable(w, reach)
	}
	if w.level > maxLevel {
		return alive
	}
	inverse, s := 1/w.tableUnit, &w.strips[0].plain
	for l := range lanes {
		w.table.Rest[l] = float32(w.sums[1][l] * inverse * inverse)
	}
	// The values of a lane that is still alive lie within reach of the query's range. Rounding moves each value, and
	// then each sum.
	const roundoff = 1.0 / (1 << 22)
	steps := 2 * float64(m.Window)
	reach = reach*inverse + 4*roundoff*(w.level+4)*math.Sqrt(steps)
	maxSum := float32(reach * reach * (1 + 2*roundoff*(steps+8)))
	w.table.Start(m.Band)
	for t := 0; t < m.Window && alive != 0; t += warpRows {
		rows := w.rows[:min(warpRows, m.Window-t)]
		for rest := alive; rest != 0; rest &= rest - 1 {
			l := bits.TrailingZeros32(rest) % lanes
			centre, scale := s.Centres[first+l], s.Scales[first+l]
			for r, x := range s.Lo[first+l+t:][:len(rows)] {
				rows[r][l] = float32(((x-centre)*scale - w.query[0]) * inverse)
			}
		}
		alive = w.table.Add(rows, maxSum, alive)
	}
	return w.table.Ends(maxSum, alive)
}

// setTable gives the table the query, from its first value and in the given unit.
func (m *dtw) setTable(w *warper, unit float64) {
	t := &w.table
	t.Query, t.Lo, t.Hi = store.Resize(t.Query, m.Window+2*m.Band), store.Resize(t.Lo, m.Window), store.Resize(t.Hi, m.Window)
	for k := range m.Band {
		t.Query[k], t.Query[m.Band+m.Window+k] = float32(math.Inf(1)), float32(math.Inf(1))
	}
	w.tableUnit, w.level = unit, 0
	origin, inverse := w.query[0], 1/unit
	for k, x := range w.query {
		t.Query[m.Band+k] = float32((x - origin) * inverse)
		t.Lo[k], t.Hi[k] = float32((w.lo[k]-origin)*inverse), float32((w.hi[k]-origin)*inverse)
		w.level = max(w.level, math.Abs(x-origin)*inverse)
	}
}
