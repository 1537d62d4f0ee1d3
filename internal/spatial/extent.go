package spatial

import (
	"context"
	"math"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// An extent bounds some records by the cuts of a partition, as in Wächter and Keller, "Instant Ray Tracing: The
// Bounding Interval Hierarchy".
type extent struct {
	*partition
	sides []sides // by cut
	held  []bool  // by leaf
}

// sides holds how far up the records on the left of a cut go in its coordinate, and how far down those on the right.
type sides struct {
	dim             int
	leftHi, rightLo float64
}

func (t *partition) emptyExtent() *extent {
	e := &extent{partition: t, sides: make([]sides, len(t.cuts)), held: make([]bool, len(t.leaves))}
	for node, c := range t.cuts {
		e.sides[node] = sides{c.dim, math.Inf(-1), math.Inf(1)}
	}
	return e
}

// everywhere returns an extent that all records are within.
func (t *partition) everywhere() *extent {
	return &extent{partition: t, sides: make([]sides, 1), held: []bool{true}}
}

// ownCells returns an extent that holds the centre of each of the shard's records.
func (t *partition) ownCells() *extent {
	e := t.emptyExtent()
	for leaf, cells := range t.leaves {
		for cell := cells.first; cell < cells.end && !e.held[leaf]; cell++ {
			e.held[leaf] = t.ownerOfCell(cell) == t.shard.Index
		}
		for node := len(t.cuts) + leaf; node > 1 && e.held[leaf]; node /= 2 {
			switch s, border := &e.sides[node/2], t.cuts[node/2].border; {
			case border == math.MaxUint64:
				s.leftHi = math.Inf(1)
			case node%2 == 0:
				s.leftHi = coordinateOf(border | tieMask)
			default:
				s.rightLo = coordinateOf(border &^ tieMask)
			}
		}
	}
	return e
}

// cover makes e hold all that is within reach of a record's box.
func (e *extent) cover(record []float64, reach float64) {
	box, node := e.BoxOf(record), 1
	for node < len(e.sides) {
		s := &e.sides[node]
		node = e.child(node, record)
		if node%2 == 0 {
			s.leftHi = max(s.leftHi, math.Nextafter(box.Hi[s.dim]+reach, math.Inf(1)))
		} else {
			s.rightLo = min(s.rightLo, math.Nextafter(box.Lo[s.dim]-reach, math.Inf(-1)))
		}
	}
	e.held[node-len(e.sides)] = true
}

func (t *partition) extentOf(ctx context.Context, heap *File) (*extent, error) {
	e := t.emptyExtent()
	return e, heap.Each(ctx, func(record []float64) error {
		e.cover(record, 0)
		return nil
	})
}

// reaches reports whether a record's box may be within reach of what e holds below a node. No norm is less
// than the gap in one coordinate, and rounding cannot carry a difference past reach, which is a float.
func (e *extent) reaches(node int, record []float64, reach float64) bool {
	if node >= len(e.sides) {
		return e.held[node-len(e.sides)]
	}
	s := &e.sides[node]
	return record[s.dim]-s.leftHi <= reach && e.reaches(2*node, record, reach) ||
		s.rightLo-record[e.rowAt()-e.Dims+s.dim] <= reach && e.reaches(2*node+1, record, reach)
}

// nearTo returns the offsets of those records that are within reach of e, in the memory of nodes. Most records take a
// single way down the tree, so all descend together without a branch. Only those that fork are searched one by one.
func (e *extent) nearTo(records []float64, reach float64, nodes []int32) []int32 {
	const forked, lost = 1 << 30, 1 << 29
	width, high := e.Width(), e.rowAt()-e.Dims
	nodes = store.Resize(nodes, len(records)/width)
	for i := range nodes {
		nodes[i] = 1
	}
	for level := 1; level < len(e.sides); level *= 2 {
		for i, node := range nodes {
			s := &e.sides[node&(lost-1)]
			var left, right int32
			if records[i*width+s.dim]-s.leftHi <= reach {
				left = 1
			}
			if s.rightLo-records[i*width+high+s.dim] <= reach {
				right = 1
			}
			nodes[i] = (node + node&(lost-1) + right) | left&right*forked | ((left|right)^1)*lost
		}
	}
	near := nodes[:0]
	for i, node := range nodes {
		if node&forked != 0 && e.reaches(1, records[i*width:], reach) || node < lost && e.held[int(node)-len(e.sides)] {
			near = append(near, int32(i*width))
		}
	}
	return near
}
