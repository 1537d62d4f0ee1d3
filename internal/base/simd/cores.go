package simd

import (
	"math"
	"math/bits"
	"slices"
)

const (
	// CoreLanes is the number of diagonals that are screened together.
	CoreLanes = 64
	// MaxStride is the most windows of a group. The strides are 8, 16 and 32.
	MaxStride = 32
)

// ScreensCores reports whether [CoreScreen] is the faster way along diagonals. NEON has assembly only for the plain walk.
func ScreensCores() bool { return active != neon }

// A Couple is a value of a series in 16 bits, and the one after it.
type Couple = [2]int16

// Spans describe the spans of one length that begin at each position of a series: windows, or their cores.
// The correlation of two spans is their dot product times both Scales, less the product of their Shifts.
// The gap of two spans is 1 less that. It is wanted if its root is at most the greater Reach plus both Slacks.
// A Slack of NaN marks a span that matches nothing.
type Spans struct{ Scale, Shift, Slack, Reach []float32 }

func (s Spans) need(n int) { _, _, _, _ = s.Scale[n-1], s.Shift[n-1], s.Slack[n-1], s.Reach[n-1] }

// A CoreRow has a block of one stride of values, and describes the core that ends with that block.
type CoreRow struct {
	Block                            [MaxStride]int16
	Scale, Shift, Sine, Slack, Reach float32
}

// A CoreScreen tests the cores of groups of rows against those of all columns, on neighbouring diagonals.
// The dot products are sums of integers that wrap around, so those that fit into 32 bits are exact.
type CoreScreen struct {
	// A core has Blocks blocks of Stride values, and begins one stride after its group.
	Stride, Blocks int
	Rows           []CoreRow
	// Couples, Cores and Sines describe the columns. The gap of two cores is first scaled by 1 less the product of their sines.
	Couples []Couple
	Cores   Spans
	Sines   []float32
	// Ring holds the running sums after the latest blocks, each at its number modulo the length, which is a power of two.
	Ring [][CoreLanes]int32
}

// A Survivor is the first windows of two groups, with their dot product as far as their cores reach.
type Survivor struct{ Row, Col, Dot int32 }

func (c *CoreScreen) slot(block int) *[CoreLanes]int32 { return &c.Ring[block&(len(c.Ring)-1)] }

// Screen sets a bit of found[g] for each lane that is wanted in group first+g. In group first, lane l meets column col+l.
// Unless it starts afresh, the call before must have ended with the group before, on the same diagonals.
func (c *CoreScreen) Screen(found []uint64, first, col int, afresh bool) {
	warm := 0
	if afresh {
		warm = c.Blocks
	}
	block, end := first+c.Blocks-warm, first+c.Blocks+len(found)
	blockCol := col + (block-first)*c.Stride
	lastCol := col + (len(found)-1)*c.Stride + CoreLanes
	c.Cores.need(lastCol)
	_, _, _ = c.Rows[end-1], c.Sines[lastCol-1], c.Couples[lastCol+(c.Blocks+1)*c.Stride-1]
	if active >= avx2 {
		byStride[active][c.Stride/16].screenCores(&c.Ring[0][0], &found[0], &c.Rows[block].Block[0],
			&c.Couples[blockCol][0], &c.Cores.Scale[col], &c.Cores.Shift[col], &c.Sines[col], &c.Cores.Slack[col],
			&c.Cores.Reach[col], block, block+warm, end, c.Blocks, len(c.Ring)-1)
		return
	}
	for ; block < end; block, blockCol = block+1, blockCol+c.Stride {
		c.addBlock(block, blockCol)
		if g := block - c.Blocks - first; g >= 0 {
			found[g] = c.test(block, col+g*c.Stride)
		}
	}
}

func (c *CoreScreen) addBlock(block, col int) {
	sums, values := c.slot(block), &c.Rows[block].Block
	*sums = *c.slot(block - 1)
	for t := 0; t < c.Stride; t += 2 {
		x, y := int32(values[t]), int32(values[t+1])
		for l, couple := range (*[CoreLanes]Couple)(c.Couples[col+t:]) {
			sums[l] += x*int32(couple[0]) + y*int32(couple[1])
		}
	}
}

func (c *CoreScreen) test(block, col int) (lanes uint64) {
	row, sums, before := &c.Rows[block], c.slot(block), c.slot(block-c.Blocks)
	for l := range sums {
		j := col + l
		gap := 1 + row.Shift*c.Cores.Shift[j] - float32(sums[l]-before[l])*c.Cores.Scale[j]*row.Scale
		if gap > 1 {
			gap = 1
		}
		limit := GreaterReach(row.Reach, c.Cores.Reach[j]) + row.Slack + c.Cores.Slack[j]
		if gap-gap*(row.Sine*c.Sines[j]) <= limit*limit {
			lanes |= 1 << l
		}
	}
	return lanes
}

// NoReach is the Reach of a span that wants no pair: a NaN whose bits are less than those of any other Reach.
func NoReach() float32 { return math.Float32frombits(math.MaxUint32) }

// GreaterReach compares by the bits, so it returns NoReach only if both are that.
func GreaterReach(a, b float32) float32 {
	return math.Float32frombits(uint32(max(int32(math.Float32bits(a)), int32(math.Float32bits(b)))))
}

// LesserReach returns NoReach if either is that.
func LesserReach(a, b float32) float32 {
	return math.Float32frombits(uint32(min(int32(math.Float32bits(a)), int32(math.Float32bits(b)))))
}

// AppendSurvivors lists those of the wanted lanes that Screen has just found. Row is the first window of group first.
func (c *CoreScreen) AppendSurvivors(list []Survivor, found []uint64, wanted uint64, first, row, col int) []Survivor {
	for g, lanes := range found {
		lanes &= wanted
		if lanes == 0 {
			continue
		}
		sums, before := c.slot(first+g+c.Blocks), c.slot(first+g-1)
		for ; lanes != 0; lanes &= lanes - 1 {
			l := bits.TrailingZeros64(lanes) % CoreLanes
			list = append(list, Survivor{int32(row + g*c.Stride), int32(col + g*c.Stride + l), sums[l] - before[l]})
		}
	}
	return list
}

// A GroupSide is the rows or the columns, for AppendGroupHits.
type GroupSide struct {
	Couples []Couple
	Windows Spans
}

// A GroupHit has the gap of each pair of windows of two groups, and a bit in Wanted for those that are.
type GroupHit struct {
	Gaps     [MaxStride]float32
	Row, Col int32
	Wanted   uint32
}

// AppendGroupHits tests each pair of windows of some survivors, and appends those with a wanted pair.
// Both sides must reach a window and a stride beyond each survivor.
func AppendGroupHits(list []GroupHit, survivors []Survivor, rows, cols *GroupSide, stride, window int) []GroupHit {
	list = slices.Grow(list, len(survivors))
	return list[:len(list)+refine(list[len(list):][:len(survivors)], survivors, rows, cols, stride, window)]
}

func refine(hits []GroupHit, survivors []Survivor, rows, cols *GroupSide, stride, window int) (n int) {
	if active >= avx2 && len(survivors) > 0 {
		a, b := &rows.Windows, &cols.Windows
		return byStride[active][stride/16].refineGroups(&hits[0].Gaps[0], &survivors[0].Row, len(survivors), window,
			&rows.Couples[0][0], &a.Scale[0], &a.Shift[0], &a.Slack[0], &a.Reach[0],
			&cols.Couples[0][0], &b.Scale[0], &b.Shift[0], &b.Slack[0], &b.Reach[0])
	}
	for _, s := range survivors {
		hit, a, b := &hits[n], rows.Couples[s.Row:], cols.Couples[s.Col:]
		product := func(t int) int32 { return int32(a[t][0]) * int32(b[t][0]) }
		for t := window - window%stride; t < window; t++ {
			s.Dot += product(t)
		}
		hit.Row, hit.Col, hit.Wanted = s.Row, s.Col, 0
		for k := range stride {
			i, j := int(s.Row)+k, int(s.Col)+k
			x, y := &rows.Windows, &cols.Windows
			hit.Gaps[k] = 1 + x.Shift[i]*y.Shift[j] - float32(s.Dot)*y.Scale[j]*x.Scale[i]
			if limit := GreaterReach(x.Reach[i], y.Reach[j]) + x.Slack[i] + y.Slack[j]; hit.Gaps[k] <= limit*limit {
				hit.Wanted |= 1 << k
			}
			s.Dot += product(k+window) - product(k)
		}
		if hit.Wanted != 0 {
			n++
		}
	}
	return n
}

// TightenReaches lowers the reach of each window of the hits to the root of its gap plus both slacks, which its nearest
// neighbour cannot pass. It moves the hits that still have a wanted pair to the front, and returns their number.
func TightenReaches(hits []GroupHit, rows, cols *Spans, stride int) (n int) {
	if active >= avx2 && len(hits) > 0 {
		return byStride[active][stride/16].tightenReaches(&hits[0].Gaps[0], len(hits),
			&rows.Slack[0], &rows.Reach[0], &cols.Slack[0], &cols.Reach[0])
	}
	for _, hit := range hits {
		hit.Wanted = 0
		for k, gap := range hit.Gaps[:stride] {
			i, j := int(hit.Row)+k, int(hit.Col)+k
			slack := rows.Slack[i] + cols.Slack[j]
			if limit := GreaterReach(rows.Reach[i], cols.Reach[j]) + slack; gap <= limit*limit {
				hit.Wanted |= 1 << k
			}
			if most := float32(math.Sqrt(float64(max(gap, 0)))) + slack; most >= 0 { // and not NaN
				rows.Reach[i], cols.Reach[j] = LesserReach(rows.Reach[i], most), LesserReach(cols.Reach[j], most)
			}
		}
		if hit.Wanted != 0 {
			hits[n], n = hit, n+1
		}
	}
	return n
}
