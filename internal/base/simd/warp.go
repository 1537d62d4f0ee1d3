package simd

import (
	"math"
	"math/bits"
)

// WarpLanes is the number of windows that are compared with one query at once, under time warping.
const WarpLanes = 16

// A Probe is an offset in a window, and a range of values of the query there.
type Probe struct {
	Offset int
	Lo, Hi float64
}

// Lanes are consecutive windows, whose values count as (x - centre) * scale. Lo and Hi are ranges of x.
type Lanes struct{ Lo, Hi, Centres, Scales []float64 }

// AddGapsOutside adds to each lane's sum the squares of how far its values, which are Lo, lie outside the probes' ranges. It
// returns a bit for each sum within limit, and may stop once there is none. The caller vouches that no offset reaches window.
func AddGapsOutside(sums *[WarpLanes]float64, lanes *Lanes, first, window int, probes []Probe, limit float64) uint32 {
	return addGaps(sums, lanes, first, window, probes, limit, false)
}

// AddGapsAround is AddGapsOutside for how far each probe's Lo lies outside the lanes' ranges.
func AddGapsAround(sums *[WarpLanes]float64, lanes *Lanes, first, window int, probes []Probe, limit float64) uint32 {
	return addGaps(sums, lanes, first, window, probes, limit, true)
}

// GroupsWithin sets each of within to the result of AddGapsOutside from sums of zero, for one group of lanes after another.
func GroupsWithin(within []uint16, lanes *Lanes, first, window int, probes []Probe, limit float64) {
	if n, routine := len(within)*WarpLanes, byLevel[active].groupsWithin; routine != nil && n > 0 {
		values, centres, scales := lanes.Lo[first:first+n+window-1], lanes.Centres[first:first+n], lanes.Scales[first:first+n]
		routine(&within[0], len(within), &values[0], &centres[0], &scales[0], &probes[0].Offset, len(probes), limit)
		return
	}
	var sums [WarpLanes]float64
	for g := range within {
		clear(sums[:])
		within[g] = uint16(AddGapsOutside(&sums, lanes, first+g*WarpLanes, window, probes, limit))
	}
}

func addGaps(
	sums *[WarpLanes]float64, lanes *Lanes, first, window int, probes []Probe, limit float64, around bool,
) (within uint32) {
	lo, hi := lanes.Lo[first:first+window+WarpLanes-1], lanes.Hi[first:first+window+WarpLanes-1]
	centres, scales := lanes.Centres[first:first+WarpLanes], lanes.Scales[first:first+WarpLanes]
	if active > portable {
		routine := byLevel[active].gapsOutside
		if around {
			routine = byLevel[active].gapsAround
		}
		routine(sums, &lo[0], &hi[0], &centres[0], &scales[0], &probes[0].Offset, len(probes), limit)
	}
	for l := range sums {
		for p := 0; active == portable && p < len(probes) && sums[l] <= limit; p++ {
			probe := &probes[p]
			z := (lo[l+probe.Offset] - centres[l]) * scales[l]
			gap := max(probe.Lo-z, z-probe.Hi, 0)
			if around {
				gap = max(z-probe.Lo, probe.Lo-(hi[l+probe.Offset]-centres[l])*scales[l], 0)
			}
			sums[l] += gap * gap
		}
		if sums[l] <= limit {
			within |= 1 << l
		}
	}
	return within
}

// A Warp is the table of dynamic time warping for a query and a window in each lane, a row at a time.
type Warp struct {
	// Query has a band of +Inf before and after it. Lo and Hi are its envelope, which has none.
	Query, Lo, Hi []float32
	// Rest is the sum of the squares of how far the rows to come lie outside the envelope.
	Rest [WarpLanes]float32

	cells [][WarpLanes]float32 // the band of the last row, and one cell that is infinite
	row   int
}

// Start begins a table.
func (w *Warp) Start(band int) {
	w.cells, w.row = w.cells[:0], 0
	var infinite [WarpLanes]float32
	for l := range infinite {
		infinite[l] = float32(math.Inf(1))
	}
	for range 2*band + 2 {
		w.cells = append(w.cells, infinite)
	}
	w.cells[band] = [WarpLanes]float32{}
}

// Add takes the next values of the windows, which must be finite. It returns those of the alive lanes
// in which the least cell of each row, together with the rest, has stayed within limit.
func (w *Warp) Add(rows [][WarpLanes]float32, limit float32, alive uint32) uint32 {
	width, n := len(w.cells)-1, len(rows)
	query, lo, hi := w.Query[w.row:w.row+n+width-1], w.Lo[w.row:w.row+n], w.Hi[w.row:w.row+n]
	w.row += n
	if active > portable {
		return uint32(byLevel[active].warpRows(&w.cells[0], &w.Rest, &rows[0],
			&query[0], &lo[0], &hi[0], n, width, limit, uint64(alive)))
	}
	for r := range rows {
		for lanes := alive; lanes != 0; lanes &= lanes - 1 {
			l := bits.TrailingZeros32(lanes) % WarpLanes
			value, left, rowMin := rows[r][l], w.cells[width][l], w.cells[width][l]
			for k, own := range query[r : r+width] {
				left = lesser(left, lesser(w.cells[k][l], w.cells[k+1][l])) + (value-own)*(value-own)
				w.cells[k][l], rowMin = left, lesser(rowMin, left)
			}
			gap := max(lo[r]-value, value-hi[r], 0)
			w.Rest[l] -= gap * gap
			if rowMin+w.Rest[l] > limit {
				alive &^= 1 << l
			}
		}
	}
	return alive
}

// lesser is min for numbers that are not negative, whose bits compare faster.
func lesser(a, b float32) float32 {
	return math.Float32frombits(min(math.Float32bits(a), math.Float32bits(b)))
}

// Envelope sets lo[t] and hi[t] to the least and the greatest of the values within band of t. None may be NaN.
func Envelope(lo, hi, values []float64, band int) {
	n := len(values)
	lo, hi = lo[:copy(lo, values)], hi[:copy(hi, values)]
	band = min(band, n-1)
	// Each pass doubles how far ahead an entry has looked.
	for seen := 1; seen <= band; seen *= 2 {
		step := min(seen, band+1-seen)
		widen(lo[:n-step], hi[:n-step], lo[step:], hi[step:])
	}
	// What looks ahead from band before t covers the rest. The first entries look back only to the start.
	for t := n - 1; t >= band; t-- {
		lo[t], hi[t] = min(lo[t], lo[t-band]), max(hi[t], hi[t-band])
	}
	for t := 1; t < band; t++ {
		lo[t], hi[t] = min(lo[t], lo[0]), max(hi[t], hi[0])
	}
}

// widen goes upwards, so the others may be later entries of the same arrays.
func widen(lo, hi, otherLo, otherHi []float64) {
	for t := range lo {
		lo[t], hi[t] = min(lo[t], otherLo[t]), max(hi[t], otherHi[t])
	}
}

// Ends returns those of the alive lanes whose path to the last cell of a full table, together with what is left of
// Rest, is within limit.
func (w *Warp) Ends(limit float32, alive uint32) uint32 {
	for l, sum := range w.cells[len(w.cells)/2-1] {
		if sum+w.Rest[l] > limit {
			alive &^= 1 << l
		}
	}
	return alive
}
