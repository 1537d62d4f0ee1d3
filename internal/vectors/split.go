package vectors

import (
	"math"
	"slices"
)

// spreadSample is how many records are looked at to choose the coordinate to split by.
const spreadSample = 32

// newOrder lists the records. Each entry has a record's index in its low half, and room for a sort key in its high half.
func newOrder(order []uint64, records int) []uint64 {
	order = slices.Grow(order[:0], records)
	for i := range records {
		order = append(order, uint64(i))
	}
	return order
}

// split arranges order so that its first left records are lowest in the leading
// coordinate that varies most. It returns that coordinate, and the ordered word of the next record.
func (l Layout) split(records []uint32, order []uint64, left int) (dim int, border uint32) {
	width, stride, maxSpread := l.Width(), len(order)/spreadSample+1, -1.0
	for d := range l.Lead {
		var n, sum, squares float64
		first := math.Float32frombits(records[int(uint32(order[0]))*width+d])
		for i := 0; i < len(order); i += stride {
			x := float64(math.Float32frombits(records[int(uint32(order[i]))*width+d]) - first)
			n, sum, squares = n+1, sum+x, squares+x*x
		}
		if spread := squares - sum*sum/n; spread > maxSpread {
			dim, maxSpread = d, spread
		}
	}
	for i, key := range order {
		order[i] = uint64(ordered(records[int(uint32(key))*width+dim]))<<32 | uint64(uint32(key))
	}
	selectNth(order, left)
	return dim, uint32(order[left] >> 32)
}

// selectNth moves the n least of distinct keys to the front, and the next to index n.
func selectNth(keys []uint64, n int) {
	for tries := 0; len(keys) > 12 && tries < 64; tries++ {
		a, b, c := keys[len(keys)/4], keys[len(keys)/2], keys[len(keys)*3/4]
		pivot, below := max(min(a, b), min(max(a, b), c)), 0
		for i, key := range keys {
			keys[i], keys[below] = keys[below], key
			var less int
			if key < pivot {
				less = 1
			}
			below += less
		}
		if n < below {
			keys = keys[:below]
		} else {
			keys, n = keys[below:], n-below
		}
	}
	slices.Sort(keys)
}

// arrange splits order again and again, until each group of unit consecutive records is one cell of a KD-tree.
func (l Layout) arrange(records []uint32, order []uint64, unit int) {
	for len(order) > unit {
		left := (len(order) + unit - 1) / unit / 2 * unit
		l.split(records, order, left)
		l.arrange(records, order[:left], unit)
		order = order[left:]
	}
}
