package metric

import (
	"math"
	"math/bits"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A coreWalk is one thread's state in a walk over cores. Its rows and columns count as in a coreLayout.
type coreWalk struct {
	walk       *Walk
	metric     cored
	screen     simd.CoreScreen
	rows, cols simd.GroupSide
	found      [batchGroups]uint64
	survivors  []simd.Survivor
	// pending holds the groups whose hits are yet to be proposed.
	pending []simd.GroupHit
	// room is how many of them may wait.
	room int
	// rowBest and colBest hold the best of those hits for each window, and are noHit between two calls of proposePending.
	rowBest, colBest []hitRank
	// spent is the cost of all but the screen. The reaches of the groups were last read when it was renewed.
	spent, renewed float64
	// even is the reach that the rows have been given, if they share one.
	even float64
	// toGap is the inverse of the metric's unit, with room for gapRounding.
	toGap float64
	// bounds is scratch memory for readReaches, and plain for walkPlainly.
	bounds []float64
	plain  [2]Stretch
}

// A hitRank orders hits by their gaps, and then by their groups' places in pending.
type hitRank int64

const noHit hitRank = math.MaxInt64

func rankOf(gap float32, group int) hitRank {
	return hitRank(max(int32(math.Float32bits(gap)), 0))<<32 | hitRank(group)
}

func (c *coreWalk) start(m cored, w *Walk) {
	c.walk, c.metric, c.spent, c.room = w, m, 0, maxPending
	if c.promises() {
		c.room = min(w.Rows.Len+w.Cols.Len+maxPending, maxPromising)
		c.pending = slices.Grow(c.pending, c.room+batchGroups*simd.CoreLanes) // at once, to leave no garbage
	}
	c.toGap = (1 + gapRounding) / m.unit
	rows, cols, s := &w.Rows.cores, &w.Cols.cores, &c.screen
	bind := func(side *simd.GroupSide, to *coreLayout, best *[]hitRank) {
		reach := withoutReach(side.Windows.Reach, len(to.sines))
		side.Couples, side.Windows = to.couples, to.windows
		side.Windows.Reach = reach
		for len(*best) < len(reach) {
			*best = append(*best, noHit)
		}
	}
	bind(&c.rows, rows, &c.rowBest)
	bind(&c.cols, cols, &c.colBest)

	reach := withoutReach(s.Cores.Reach, len(cols.sines))
	s.Stride, s.Blocks, s.Couples, s.Cores, s.Sines = m.stride, m.Window/m.stride-1, cols.couples, cols.cores, cols.sines
	s.Cores.Reach = reach
	s.Ring = store.Resize(s.Ring, 1<<bits.Len(uint(s.Blocks+batchGroups)))
	s.Rows = store.Resize(s.Rows, (w.Rows.Len+s.Stride-1)/s.Stride+s.Blocks)
	for block := range s.Rows {
		row, at := &s.Rows[block], corePadding+block*s.Stride
		for t := 0; t < s.Stride; t += 2 {
			*(*simd.Couple)(row.Block[t:]) = rows.couples[at+t]
		}
		if i := at - s.Blocks*s.Stride; block >= s.Blocks {
			row.Scale, row.Shift = rows.cores.Scale[i], rows.cores.Shift[i]
			row.Sine, row.Slack = rows.sines[i], rows.cores.Slack[i]
		}
	}
	c.readReaches()
}

// withoutReach returns n reaches that want no pair, in the memory of buffer.
func withoutReach(buffer []float32, n int) []float32 {
	return fillReach(store.Resize(buffer, n), simd.NoReach())
}

func fillReach(reaches []float32, reach float32) []float32 {
	reaches[0] = reach
	for filled := 1; filled < len(reaches); filled *= 2 {
		copy(reaches[filled:], reaches[:filled])
	}
	return reaches
}

// scaled turns the reach of window i of a stretch into the root of a gap, rounded up.
func (c *coreWalk) scaled(p *Stretch, i int, reach float64) float32 {
	switch {
	case reach < 0:
		return simd.NoReach()
	case c.metric.unit == 0:
		return float32(math.Abs(p.cores.cone(corePadding+i, reach)) * (1 + gapRounding))
	}
	return float32(math.Abs(reach * c.toGap))
}

func (c *coreWalk) readReaches() {
	w := c.walk
	rows, cols := c.rows.Windows.Reach[corePadding:][:w.Rows.Len], c.cols.Windows.Reach[corePadding:][:w.Cols.Len]
	c.even = w.Reach()
	if !w.Uneven && c.metric.unit > 0 {
		fillReach(rows, c.scaled(w.Rows, 0, c.even))
		c.renewGroups()
		return
	}
	c.bounds = store.Resize(c.bounds, len(rows))
	if w.Uneven {
		w.RowBounds(c.bounds, w.Rows.From)
	} else {
		fill(c.bounds, c.even)
	}
	for i, reach := range c.bounds {
		if reach == 0 { // only earlier ties are wanted
			reach = w.RowReach(w.Rows.From + i)
		}
		rows[i] = c.scaled(w.Rows, i, reach)
	}
	if w.Mutual {
		c.bounds = store.Resize(c.bounds, len(cols))
		w.ColBounds(c.bounds, w.Cols.From)
		for j, reach := range c.bounds {
			cols[j] = c.scaled(w.Cols, j, reach)
		}
	}
	c.renewGroups()
}

// renewGroups gives each group the greatest reach of its windows.
func (c *coreWalk) renewGroups() {
	s := &c.screen
	c.renewed = c.spent
	for group := range s.Rows[s.Blocks:] {
		greatest := simd.NoReach()
		for _, reach := range c.rows.Windows.Reach[corePadding+group*s.Stride:][:s.Stride] {
			greatest = simd.GreaterReach(greatest, reach)
		}
		s.Rows[s.Blocks+group].Reach = greatest
	}
	if c.walk.Mutual {
		spreadMax(s.Cores.Reach, c.cols.Windows.Reach, s.Stride)
	}
}

// renewIfStale brings lowered reaches to the groups, as often as the work since the last time pays for.
func (c *coreWalk) renewIfStale() {
	const costPerWindow = 16
	switch w := c.walk; {
	case c.spent-c.renewed < costPerWindow*float64(w.Rows.Len+w.Cols.Len):
	case w.Uneven:
		c.renewGroups()
	case w.Reach() < c.even:
		c.readReaches()
	}
}

// screenDiagonals finds the hits on up to simd.CoreLanes diagonals.
func (c *coreWalk) screenDiagonals(lo, hi int) {
	w, s := c.walk, &c.screen
	first, end := max(-hi, 0)/s.Stride, (min(w.rowsWanted(), w.Cols.Len-lo)+s.Stride-1)/s.Stride
	for group := first; group < end; group += batchGroups {
		row, n := corePadding+group*s.Stride, min(batchGroups, end-group)
		s.Screen(c.found[:n], group, row+lo, group == first)
		c.survivors = s.AppendSurvivors(c.survivors[:0], c.found[:n], 2<<(hi-lo)-1, group, row, row+lo)
		if len(c.survivors) == 0 {
			continue
		}
		c.spent += refineCost * float64(s.Stride*len(c.survivors))
		known := len(c.pending)
		c.pending = simd.AppendGroupHits(c.pending, c.survivors, &c.rows, &c.cols, s.Stride, c.metric.Window)
		if c.promises() {
			c.tighten(known)
		}
		if len(c.pending) >= c.room {
			c.relieve(lo)
		}
	}
	c.renewIfStale()
}

// tighten lowers the reaches by the pending groups from one on, and keeps those that are still wanted then.
func (c *coreWalk) tighten(first int) {
	c.spent += tightenCost * float64(c.screen.Stride*(len(c.pending)-first))
	c.pending = c.pending[:first+simd.TightenReaches(c.pending[first:], &c.rows.Windows, &c.cols.Windows, c.screen.Stride)]
}

// relieve makes room among the pending groups, while the diagonals from lowest on are screened.
func (c *coreWalk) relieve(lowest int) {
	if c.promises() {
		c.tighten(0)
	}
	if len(c.pending) > c.room/2 {
		c.proposePending()
		c.walk.Lowest = lowest
	}
	c.renewIfStale()
}

// proposePending proposes the best hit of each row and column first, since their reaches then fall below most of the others.
func (c *coreWalk) proposePending() {
	if c.promises() {
		c.tighten(0)
	} else {
		c.spent += hitCost * float64(c.screen.Stride*len(c.pending))
		if c.walk.Uneven {
			c.proposeBest()
		}
	}
	for g := range c.pending {
		group := &c.pending[g]
		for wanted := group.Wanted; wanted != 0; wanted &= wanted - 1 {
			k := bits.TrailingZeros32(wanted)
			reach := simd.GreaterReach(c.rows.Windows.Reach[int(group.Row)+k], c.cols.Windows.Reach[int(group.Col)+k])
			c.proposeWithin(group, k, reach)
		}
	}
	c.pending = c.pending[:0]
}

func (c *coreWalk) proposeBest() {
	for g := range c.pending {
		group := &c.pending[g]
		rows, cols := (*[simd.MaxStride]hitRank)(c.rowBest[group.Row:]), (*[simd.MaxStride]hitRank)(c.colBest[group.Col:])
		for wanted := group.Wanted; wanted != 0; wanted &= wanted - 1 {
			k := bits.TrailingZeros32(wanted) % simd.MaxStride
			rank := rankOf(group.Gaps[k], g)
			rows[k], cols[k] = min(rows[k], rank), min(cols[k], rank)
		}
	}
	for g := range c.pending {
		group := &c.pending[g]
		rows, cols := (*[simd.MaxStride]hitRank)(c.rowBest[group.Row:]), (*[simd.MaxStride]hitRank)(c.colBest[group.Col:])
		for wanted := group.Wanted; wanted != 0; wanted &= wanted - 1 {
			k := bits.TrailingZeros32(wanted) % simd.MaxStride
			if int32(rows[k]) == int32(g) {
				rows[k] = noHit
				c.proposeWithin(group, k, c.rows.Windows.Reach[int(group.Row)+k])
			}
			if int32(cols[k]) == int32(g) {
				cols[k] = noHit
				c.proposeWithin(group, k, c.cols.Windows.Reach[int(group.Col)+k])
			}
		}
	}
}

// proposeWithin proposes the k-th pair of a group, once, if it may be within a reach.
func (c *coreWalk) proposeWithin(group *simd.GroupHit, k int, reach float32) {
	w, rows, cols := c.walk, &c.rows.Windows, &c.cols.Windows
	row, col := int(group.Row)+k, int(group.Col)+k
	slack := rows.Slack[row] + cols.Slack[col]
	if limit := reach + slack; group.Wanted>>k&1 == 0 || !(group.Gaps[k] <= limit*limit) {
		return
	}
	i, j := w.Rows.From+row-corePadding, w.Cols.From+col-corePadding
	// A pair that may be a tie is measured at once, since its row may then want no more.
	if root := float32(math.Sqrt(float64(group.Gaps[k]))); c.promises() && root > slack {
		unit := c.metric.unit
		w.Promiser.Promise(i, j, float64(root-slack)*unit*(1-gapRounding), float64(root+slack)*unit*(1+gapRounding))
		c.spent += promiseCost
		return
	}
	w.Propose(i, j)
	group.Wanted &^= 1 << k
	c.spent += termCost * float64(c.metric.Window)
	if w.Uneven {
		rows.Reach[row] = simd.LesserReach(rows.Reach[row], c.scaled(w.Rows, row-corePadding, w.RowReach(i)))
		cols.Reach[col] = simd.LesserReach(cols.Reach[col], c.scaled(w.Cols, col-corePadding, w.ColReach(j)))
	}
}

// promises reports whether hits go to the walk's Promiser. Under l2 a gap bounds the distance only from below.
func (c *coreWalk) promises() bool { return c.walk.Promiser != nil && c.metric.unit > 0 }
