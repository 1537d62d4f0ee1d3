package methods

import (
	"cmp"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/mrindex"
)

// A slot is a group of an R-tree's leaves.
type slot []mrindex.Leaf

func (s slot) box() (box mrindex.Box) {
	for _, leaf := range s {
		spatial.Cover(&box, leaf.Box)
	}
	return box
}

// A slotPolicy groups leaves, which it may reorder, into about wanted slots: 2 or more, and no more than maxSlots.
// Wanted is at least 2, and exceeds neither maxSlots nor the number of leaves.
type slotPolicy func(leaves slot, wanted, maxSlots int) []slot

func equalSlots(leaves slot, wanted int) []slot {
	slots := make([]slot, wanted)
	for i := range slots {
		slots[i] = leaves[i*len(leaves)/wanted : (i+1)*len(leaves)/wanted]
	}
	return slots
}

func boxMiddle(box mrindex.Box, d int) float64 { return box.Lo[d]/2 + box.Hi[d]/2 }

// splitXL sorts by the lower bound of the first coordinate.
func splitXL(leaves slot, wanted, _ int) []slot {
	slices.SortStableFunc(leaves, func(a, b mrindex.Leaf) int { return cmp.Compare(a.Box.Lo[0], b.Box.Lo[0]) })
	return equalSlots(leaves, wanted)
}

// splitHC sorts by the Hilbert value of the centre.
func splitHC(leaves slot, wanted, _ int) []slot {
	whole, keys := leaves.box(), map[int]string{}
	cell := make([]uint16, len(whole.Lo))
	for _, leaf := range leaves {
		for d, lo := range whole.Lo {
			share := (boxMiddle(leaf.Box, d)/2 - lo/2) / max(whole.Hi[d]/2-lo/2, math.SmallestNonzeroFloat64)
			cell[d] = uint16(min(max(share, 0), 1) * math.MaxUint16)
		}
		keys[leaf.Page] = hilbertValue(cell)
	}
	slices.SortStableFunc(leaves, func(a, b mrindex.Leaf) int { return cmp.Compare(keys[a.Page], keys[b.Page]) })
	return equalSlots(leaves, wanted)
}

// hilbertValue returns a cell's place on the Hilbert curve, a byte for each bit, and overwrites cell.
// It turns and mirrors the axes level by level, as Skilling does, then decodes the Gray code.
func hilbertValue(cell []uint16) string {
	value, parity := make([]byte, 0, 16*len(cell)), byte(0)
	for bit := uint16(1 << 15); bit > 0; bit >>= 1 {
		for d := range cell {
			if cell[d]&bit != 0 {
				cell[0] ^= bit - 1
				parity ^= 1
			} else {
				differing := (cell[0] ^ cell[d]) & (bit - 1)
				cell[0] ^= differing
				cell[d] ^= differing
			}
			value = append(value, parity)
		}
	}
	return string(value)
}

// splitSTR sorts by sort-tile-recursive.
func splitSTR(leaves slot, wanted, _ int) (slots []slot) {
	entries := tiling{Format: spatial.Format{Dims: len(leaves[0].Box.Lo), PageRecords: (len(leaves) + wanted - 1) / wanted}}
	for i, leaf := range leaves {
		var centre []float64
		for d := range entries.Dims {
			centre = append(centre, boxMiddle(leaf.Box, d))
		}
		entries.records = append(entries.records, append(centre, float64(i)))
	}
	entries.tile()
	sorted := make(slot, len(leaves))
	for i := range sorted {
		sorted[i] = leaves[entries.RowOf(entries.records[i])]
	}
	return slices.Collect(slices.Chunk(sorted, entries.PageRecords))
}
