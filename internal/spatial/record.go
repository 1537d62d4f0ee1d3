package spatial

import "github.com/seqjoin/seqjoin/mrindex"

// A Format describes records, which are words of float64. Coordinates are finite.
//
// The words are the Dims low coordinates of a box, as many high ones if it is Extended, the object's row number, and
// then Extra words that belong to the kind.
type Format struct {
	Dims     int
	Extended bool
	Extra    int
	// PageRecords is the most records on a page, at most vectors.MaxPagePoints.
	PageRecords int
}

func (f Format) rowAt() int {
	if f.Extended {
		return 2 * f.Dims
	}
	return f.Dims
}

// Width returns the words of a record.
func (f Format) Width() int { return f.rowAt() + 1 + f.Extra }

// BoxOf returns a record's box, which shares its memory.
func (f Format) BoxOf(record []float64) mrindex.Box {
	lo, hi := f.cornersOf(record)
	return mrindex.Box{Lo: lo, Hi: hi}
}

// cornersOf is BoxOf for hot loops: a Box is copied through memory, which stalls behind earlier stores.
func (f Format) cornersOf(record []float64) (lo, hi []float64) {
	return record[:f.Dims], record[f.rowAt()-f.Dims : f.rowAt()]
}

// RowOf returns a record's row number.
func (f Format) RowOf(record []float64) int64 { return int64(record[f.rowAt()]) }

// ExtraOf returns the kind's words of a record.
func (f Format) ExtraOf(record []float64) []float64 { return record[f.rowAt()+1 : f.Width()] }

// Bound returns the box around some records, of which there must be one at least.
func (f Format) Bound(records []float64) mrindex.Box {
	var box mrindex.Box
	for ; len(records) > 0; records = records[f.Width():] {
		lo, hi := f.cornersOf(records)
		coverCorners(&box, lo, hi)
	}
	return box
}

// Cover grows box around other. The zero Box holds nothing.
func Cover(box *mrindex.Box, other mrindex.Box) { coverCorners(box, other.Lo, other.Hi) }

func coverCorners(box *mrindex.Box, lo, hi []float64) {
	if box.Lo == nil {
		box.Lo, box.Hi = append(box.Lo, lo...), append(box.Hi, hi...)
	}
	for d := range lo {
		if lo[d] < box.Lo[d] {
			box.Lo[d] = lo[d]
		}
		if hi[d] > box.Hi[d] {
			box.Hi[d] = hi[d]
		}
	}
}
