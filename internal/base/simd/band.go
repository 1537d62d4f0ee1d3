package simd

import (
	"math"
	"math/bits"
)

const (
	// BandLanes is the unit of a band's width.
	BandLanes = 16
	// BandSpan bounds the letters of one side of a band, with their padding.
	BandSpan = 2848
	// Unreached is the score of a cell that no path leads to.
	Unreached = math.MinInt16
)

// BandScores are the scores of an alignment with two kinds of gap, of which each gap takes the cheaper.
type BandScores struct {
	// Pairs is indexed by the exclusive or of two letters, which are below 16.
	Pairs        [16]int8
	Open, Extend [2]int16
}

// A Band is a window of Lanes cells on each antidiagonal of Gotoh's table. A row is an antidiagonal,
// and its lanes go up the target and down the query, so Query is held backwards.
type Band struct {
	Scores *BandScores
	Lanes  int
	// Cells holds the best scores of all rows, each row followed by BandLanes of Unreached.
	Cells []int16
	// Peaks holds the greatest score that each lane has had.
	Peaks         []int16
	Target, Query [BandSpan]byte
	// Inserted and Deleted hold what a gap of each kind brings to the next cell, by the index into Target and into Query.
	Inserted, Deleted [2][BandSpan]int16
	// Row is where the next row starts in Cells. T and Q are the letters of the last row's first lane.
	Row, T, Q int
}

// Stride is the distance between two rows in Cells.
func (b *Band) Stride() int { return b.Lanes + BandLanes }

// Advance adds from 1 to 63 rows. Bit r of moves is set if the r-th, from 1, starts a letter further
// up the target than the row before it, and clear if further up the query. Bit 0 is the last row's.
func (b *Band) Advance(rows int, moves uint64) {
	stride, row, t, q := b.Stride(), b.Row, b.T, b.Q
	up := bits.OnesCount64(moves >> 1 & (1<<rows - 1))
	b.Row, b.T, b.Q = row+rows*stride, t+up, q-(rows-up)
	cells, peaks := b.Cells[row-2*stride-1:b.Row], b.Peaks[:b.Lanes]
	target, query := b.Target[t:b.T+b.Lanes], b.Query[b.Q:q+b.Lanes]
	if active >= avx2 {
		bandRowsAVX2(&cells[2*stride+1], &peaks[0], &b.Inserted[0][t], &b.Deleted[0][q], &target[0], &query[q-b.Q],
			&b.Scores.Pairs[0], &b.Scores.Open[0], &b.Scores.Extend[0], b.Lanes, rows, moves)
		return
	}
	for ; row < b.Row; row, moves = row+stride, moves>>1 {
		before, now := int(moves&1), int(moves>>1&1)
		t, q = t+now, q-(1-now)
		b.fillRow(b.Cells[row:row+stride], b.Cells[row-2*stride+before+now-1:], t, q)
	}
}

func (b *Band) fillRow(row, diagonal []int16, t, q int) {
	floored := func(score int32) int16 { return int16(max(score, Unreached)) }
	n, s := b.Lanes, b.Scores
	target, query, peaks := b.Target[t:][:n], b.Query[q:][:n], b.Peaks[:n]
	insertedShort, insertedLong := b.Inserted[0][t:][:n], b.Inserted[1][t:][:n]
	deletedShort, deletedLong := b.Deleted[0][q:][:n], b.Deleted[1][q:][:n]
	for l, before := range diagonal[:n] {
		best := max(floored(int32(before)+int32(s.Pairs[(target[l]^query[l])&15])),
			insertedShort[l], insertedLong[l], deletedShort[l], deletedLong[l])
		row[l], peaks[l] = best, max(peaks[l], best)
		short, long := int32(best)-int32(s.Open[0]), int32(best)-int32(s.Open[1])
		insertedShort[l] = floored(max(int32(insertedShort[l]), short) - int32(s.Extend[0]))
		deletedShort[l] = floored(max(int32(deletedShort[l]), short) - int32(s.Extend[0]))
		insertedLong[l] = floored(max(int32(insertedLong[l]), long) - int32(s.Extend[1]))
		deletedLong[l] = floored(max(int32(deletedLong[l]), long) - int32(s.Extend[1]))
	}
	for l := n; l < len(row); l++ {
		row[l] = Unreached
	}
}
