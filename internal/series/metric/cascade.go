package metric

import (
	"context"
	"math"
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/base/simd"
)

const (
	// Fewer windows than minLanes are measured directly, because preparing the query would take longer.
	minLanes = 3
	// Sums between minLimit and maxLimit neither underflow nor overflow in float32.
	minLimit, maxLimit = 1e-30, 1e36
	// A query's values are cut off at maxScore, which only brings them nearer to those of a strip.
	maxScore = 1e18
)

// A warper is the scratch memory of a walk under warping: one query, and the strips of the windows that it meets.
type warper struct {
	strips  []strip
	queries []query // by variable
	exact   []float64
	// Rounded values move a distance by rounding, and by growth times the reach. Adding them up errs by the factor sumError.
	rounding, growth, sumError float64
	segmentScreen

	table simd.Warp
	sums  [lanes]float32
}

// A query is one variable of a window, as it counts among the windows of a strip.
type query struct {
	// padded has a band of +Inf before and after the values.
	padded []float32
	// The ranges of outside are the envelope, and have one more, which holds everything. Those of around are the values.
	outside, around simd.Probes
}

// Walk takes the windows of the shorter stretch as queries.
func (m *dtw) Walk(ctx context.Context, w *Walk, lo, hi int) {
	queries, others, queryReach, otherReach, propose := w.Rows, w.Cols, w.RowReach, w.ColReach, w.Propose
	if others.Len < queries.Len {
		queries, others, queryReach, otherReach = others, queries, otherReach, queryReach
		lo, hi, propose = -hi, -lo, func(j, i int) { w.Propose(i, j) }
	}
	m.meet(&w.warper, others)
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
		reach := max(queryReach(queries.From+i), widest)
		if reach < 0 || !m.setQuery(&w.warper, queries.Windows, queries.From+i) {
			continue
		}
		for g, within := range m.screenSegments(&w.warper, from, end, reach) {
			if within == 0 {
				continue
			}
			var reaches [lanes]float64
			j := from + g*lanes
			n := min(lanes, end-j)
			reaches[0] = max(queryReach(queries.From+i), otherReach(others.From+j))
			for l := 1; w.Uneven && l < n; l++ {
				reaches[l] = max(queryReach(queries.From+i), otherReach(others.From+j+l))
			}
			for alive := m.screen(&w.warper, j, uint32(within), reaches[:n], w.Uneven); alive != 0; alive &= alive - 1 {
				propose(queries.From+i, others.From+j+bits.TrailingZeros32(alive))
			}
		}
	}
}

// meet readies a warper for queries among the windows of a stretch.
func (m *dtw) meet(w *warper, others *Stretch) {
	w.strips = w.strips[:0]
	for v := range m.Variables {
		w.strips = append(w.strips, m.strip(others, v))
	}
	if w.queries != nil {
		return
	}
	w.exact = make([]float64, m.Window*m.Variables)
	// A cell of the table and the rest after it have taken up to four windows of roundings.
	w.sumError = math.Exp(float64(len(w.exact)+8) / (1 << 21))
	// The offsets count up to the window, and repeat that until they are whole groups.
	offsets := make([]int32, wholeGroups(m.Window))
	for t := range offsets {
		offsets[t] = int32(min(t, m.Window))
	}
	for range m.Variables {
		padded := fill(make([]float32, m.Window+2*m.Band), float32(math.Inf(1)))
		values := padded[m.Band:][:m.Window]
		w.queries = append(w.queries, query{
			padded: padded, outside: openProbes(offsets, m.Window),
			around: simd.Probes{Offsets: offsets[:m.Window&^(simd.ProbeGroup-1)], Lo: values, Hi: values},
		})
	}
	w.segments = openProbes(make([]int32, wholeGroups(m.Window/m.segmentLen())), m.Window)
}

func wholeGroups(probes int) int { return (probes + simd.ProbeGroup - 1) &^ (simd.ProbeGroup - 1) }

// openProbes returns probes whose ranges hold everything, for each offset in a window and the one after it.
func openProbes(offsets []int32, window int) simd.Probes {
	lo, hi := make([]float32, window+1), make([]float32, window+1)
	return simd.Probes{Offsets: offsets, Lo: fill(lo, float32(math.Inf(-1))), Hi: fill(hi, float32(math.Inf(1)))}
}

// setQuery reports whether the window can match.
func (m *dtw) setQuery(w *warper, windows *Windows, i int) bool {
	if !m.compared(w.exact, windows, i) {
		return false
	}
	var level, rounding float64
	for v, s := range w.strips {
		q := &w.queries[v]
		values, last, origin, gain := q.around.Lo, m.Window-1, s.origin, s.gain
		for t, x := range w.exact[v*m.Window:][:len(values)] {
			x = (x - origin) * gain
			if math.Abs(x) > level {
				x = max(min(x, maxScore), -maxScore)
				level = math.Abs(x)
			}
			values[t] = float32(x)
		}
		lo, hi := q.outside.Lo, q.outside.Hi
		simd.Envelope(lo, hi, values, m.Band)
		lo[0], hi[0], lo[last], hi[last] = values[0], values[0], values[last], values[last]
		rounding = max(rounding, s.rounding)
	}
	// Within reach of the query, no value of a window lies further than that beyond the query's level. A path has under two
	// windows of steps.
	steps := math.Sqrt(float64(2 * len(w.exact)))
	w.rounding, w.growth = (rounding+2*singleError*level)*steps, singleError*steps
	return true
}

// sumOf returns what a sum of squares of rounded values cannot pass if the distance is within reach.
func (w *warper) sumOf(reach float64) float64 {
	root := reach*w.strips[0].gain*(1+w.growth) + w.rounding
	return root*root + minLimit
}

// limitOf is sumOf with room for the rounding of the sum too. It fails if float32 cannot hold that.
func (w *warper) limitOf(reach float64) (limit float32, fits bool) {
	sum := w.sumOf(reach) * w.sumError
	return float32(sum), sum < maxLimit
}

// screen returns a bit for each of the alive windows from first on that may be within its reach of the query.
// Unless they are uneven, all have the first reach.
func (m *dtw) screen(w *warper, first int, alive uint32, reaches []float64, uneven bool) uint32 {
	// All lanes share one limit, so one with a shorter reach starts with the difference.
	start, reach := [lanes]float32{}, reaches[0]
	alive &= 1<<len(reaches) - 1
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
		shared := w.sumOf(reach)
		for l, own := range reaches {
			start[l] = float32(shared - w.sumOf(own))
			if own < 0 || own > math.MaxFloat64 {
				alive, start[l] = alive&^(1<<l), float32(math.Inf(1))
			}
		}
	}
	if reach < 0 {
		return 0
	}
	limit, fits := w.limitOf(reach)
	if !fits {
		return alive | unbounded
	}
	// LB_Keogh: each value of either window meets some value within the other's envelope.
	w.table.Rest, w.sums = start, start
	for v := 0; v < m.Variables && alive != 0; v++ {
		alive &= simd.AddGapsOutside(&w.table.Rest, &w.strips[v].plain, first, &w.queries[v].outside, limit)
	}
	for v := 0; v < m.Variables && alive != 0; v++ {
		alive &= simd.AddGapsAround(&w.sums, &w.strips[v].envelope, first, &w.queries[v].around, limit)
	}
	if q := &w.queries[0]; alive != 0 && m.Variables == 1 {
		alive = w.table.Within(&w.strips[0].plain, first, q.padded, &q.outside, m.Band, limit, alive)
	}
	return alive | unbounded
}
