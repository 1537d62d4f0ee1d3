package simd

import (
	"math"
	"math/bits"
	"slices"
)

const (
	// WarpLanes is the number of windows that are compared with one query at once, under time warping.
	WarpLanes = 16
	// ProbeGroup probes are added between two looks at whether any lane is still within the limit.
	ProbeGroup = 8
)

// Probes are some offsets in a window, in whole groups. Lo and Hi have a range of the query's values for each offset.
type Probes struct {
	Offsets []int32
	Lo, Hi  []float32
}

// Lanes are consecutive windows, whose values count as x*scale + shift. Lo and Hi are ranges of x.
type Lanes struct{ Lo, Hi, Scales, Shifts []float32 }

// from returns n windows from first on, of so many values.
func (s *Lanes) from(first, n, window int) Lanes {
	end := first + n + window - 1
	return Lanes{s.Lo[first:end], s.Hi[first:end], s.Scales[first : first+n], s.Shifts[first : first+n]}
}

// AddGapsOutside adds to each lane's sum the squares of how far its values, which are Lo, lie outside the probes' ranges. It
// returns a bit for each sum within limit, and may stop once there is none. The caller vouches that each offset has a range.
func AddGapsOutside(sums *[WarpLanes]float32, lanes *Lanes, first int, probes *Probes, limit float32) uint32 {
	return addGaps(sums, lanes, first, probes, limit, false)
}

// AddGapsAround is AddGapsOutside for how far each probe's Lo lies outside the lanes' ranges.
func AddGapsAround(sums *[WarpLanes]float32, lanes *Lanes, first int, probes *Probes, limit float32) uint32 {
	return addGaps(sums, lanes, first, probes, limit, true)
}

// GroupsWithin sets each of within to the result of AddGapsOutside from sums of zero, for one group of lanes after another.
func GroupsWithin(within []uint16, lanes *Lanes, first int, probes *Probes, limit float32) {
	if routine := byLevel[active].groupsWithin; routine != nil && len(within) > 0 {
		s := lanes.from(first, len(within)*WarpLanes, len(probes.Lo))
		routine(&within[0], len(within), &s.Lo[0], &s.Scales[0], &s.Shifts[0],
			&probes.Offsets[0], &probes.Lo[0], &probes.Hi[0], len(probes.Offsets), limit)
		return
	}
	var sums [WarpLanes]float32
	for g := range within {
		clear(sums[:])
		within[g] = uint16(AddGapsOutside(&sums, lanes, first+g*WarpLanes, probes, limit))
	}
}

func addGaps(sums *[WarpLanes]float32, lanes *Lanes, first int, probes *Probes, limit float32, around bool) (within uint32) {
	s := lanes.from(first, WarpLanes, len(probes.Lo))
	if active > portable && len(probes.Offsets) > 0 {
		routine := byLevel[active].gapsOutside
		if around {
			routine = byLevel[active].gapsAround
		}
		return uint32(routine(sums, &s.Lo[0], &s.Hi[0], &s.Scales[0], &s.Shifts[0],
			&probes.Offsets[0], &probes.Lo[0], &probes.Hi[0], len(probes.Offsets), limit))
	}
	for l := range sums {
		for p := 0; p < len(probes.Offsets) && sums[l] <= limit; p++ {
			t := int(probes.Offsets[p])
			z := s.Lo[l+t]*s.Scales[l] + s.Shifts[l]
			gap := max(probes.Lo[t]-z, z-probes.Hi[t], 0)
			if around {
				gap = max(z-probes.Lo[t], probes.Lo[t]-(s.Hi[l+t]*s.Scales[l]+s.Shifts[l]), 0)
			}
			sums[l] += gap * gap
		}
		if sums[l] <= limit {
			within |= 1 << l
		}
	}
	return within
}

// A Warp is the table of dynamic time warping for a query and a window in each lane.
type Warp struct {
	// Rest is the sum of the squares of how far the rows to come lie outside the query's envelope.
	Rest  [WarpLanes]float32
	cells [][WarpLanes]float32 // the band of the last row, and one cell that is infinite
}

// Within fills the table for the windows from first on. The query has a band of +Inf before and after it, and its envelope
// has none. It returns those of the alive lanes in which the least cell of each row, together with the rest, has stayed
// within limit, as has the last cell.
func (w *Warp) Within(lanes *Lanes, first int, query []float32, envelope *Probes, band int, limit float32, alive uint32) uint32 {
	width, n := 2*band+1, len(query)-2*band
	w.cells = slices.Grow(w.cells[:0], width+1)[:width+1]
	for l := range WarpLanes {
		w.cells[0][l] = float32(math.Inf(1))
	}
	for k := range w.cells {
		w.cells[k] = w.cells[0]
	}
	w.cells[band] = [WarpLanes]float32{}
	s, lo, hi := lanes.from(first, WarpLanes, n), envelope.Lo[:n], envelope.Hi[:n]
	if active > portable {
		alive = uint32(byLevel[active].warpRows(&w.cells[0], &w.Rest, &s.Lo[0], &s.Scales[0], &s.Shifts[0],
			&query[0], &lo[0], &hi[0], n, width, limit, uint64(alive)))
	}
	for rest := alive; rest != 0; rest &= rest - 1 {
		l, within := bits.TrailingZeros32(rest)%WarpLanes, true
		for r := 0; active == portable && r < n && within; r++ {
			within = w.addRow(l, s.Lo[l+r]*s.Scales[l]+s.Shifts[l], query[r:r+width], lo[r], hi[r]) <= limit
		}
		if !within || w.cells[band][l]+w.Rest[l] > limit {
			alive &^= 1 << l
		}
	}
	return alive
}

// addRow returns the least cell of a lane's next row, together with the rest.
func (w *Warp) addRow(l int, value float32, query []float32, lo, hi float32) float32 {
	left, rowMin := w.cells[len(query)][l], w.cells[len(query)][l]
	for k, own := range query {
		left = lesser(left, lesser(w.cells[k][l], w.cells[k+1][l])) + (value-own)*(value-own)
		w.cells[k][l], rowMin = left, lesser(rowMin, left)
	}
	gap := max(lo-value, value-hi, 0)
	w.Rest[l] -= gap * gap
	return rowMin + w.Rest[l]
}

// lesser is min for numbers that are not negative, whose bits compare faster.
func lesser(a, b float32) float32 {
	return math.Float32frombits(min(math.Float32bits(a), math.Float32bits(b)))
}

// Envelope sets lo[t] and hi[t] to the least and the greatest of the values within band of t. None may be NaN.
func Envelope(lo, hi, values []float32, band int) {
	n := len(values)
	lo, hi = lo[:copy(lo, values)], hi[:copy(hi, values)]
	band = min(band, n-1)
	// Each pass doubles how far ahead an entry has looked. Entry t then belongs at t+band.
	for seen := 1; seen <= 2*band && seen < n; seen *= 2 {
		widen(lo, hi, min(seen, 2*band+1-seen))
	}
	copy(lo[band:], lo)
	copy(hi[band:], hi)
	least, greatest := values[0], values[0]
	for t := range 2 * band {
		if t < n {
			least, greatest = min(least, values[t]), max(greatest, values[t])
		}
		if t >= band {
			lo[t-band], hi[t-band] = least, greatest
		}
	}
}

// widen lets each entry take in the one a step after it.
func widen(lo, hi []float32, step int) {
	done := 0
	if active >= avx2 && len(lo)-step >= 8 {
		done = (len(lo) - step) &^ 7
		widenAVX2(&lo[0], &hi[0], step, done)
	}
	for t := done; t+step < len(lo); t++ {
		lo[t], hi[t] = min(lo[t], lo[t+step]), max(hi[t], hi[t+step])
	}
}
