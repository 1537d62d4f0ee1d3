package gapped

import (
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/simd"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// tableLetters bounds each side of a table, so that its scores fit 16 bits. maxLanes bounds its width.
	tableLetters = 2048
	maxLanes     = 320
	// stepRows rows are filled between two looks at the scores.
	stepRows = 32
	// extensionLanes cover twice as many diagonals.
	extensionLanes = 48
	// xDrop is how far below its best score an extension goes on: enough to cross any gap that the band holds.
	xDrop = 160
)

// A table is Gotoh's, filled in a band. Cell (i, j) is the best score of i letters of the target against j of the query.
// It keeps no directions: the way back is found from the scores.
type table struct {
	band     simd.Band
	n, m     int   // letters of the target and the query
	padding  int   // before and after the letters
	lows     []int // for each row, the i of its first lane
	lastMove uint64
	trace    path
}

// begin sets the table up with its first row. Backwards, it reads both sides from their ends.
func (t *table) begin(target, query []byte, backwards bool, lanes, low int) {
	b := &t.band
	t.n, t.m, t.padding = len(target), len(query), lanes+2*stepRows
	b.Scores, b.Lanes = &scores, lanes
	pad := func(side []byte, start, letters int, hole byte, gaps *[2][simd.BandSpan]int16) []byte {
		end := letters + 2*t.padding + 1
		fill(side[:start], hole)
		fill(side[start+letters:end], hole)
		copy(gaps[0][:end], unreached[:])
		copy(gaps[1][:end], unreached[:])
		return side[start : start+letters]
	}
	targetRoom := pad(b.Target[:], t.padding+1, t.n, targetHole, &b.Inserted)
	queryRoom := pad(b.Query[:], t.padding, t.m, queryHole, &b.Deleted)
	if backwards {
		copyBackwards(targetRoom, target)
		copy(queryRoom, query)
	} else {
		copy(targetRoom, target)
		copyBackwards(queryRoom, query)
	}
	for kind := range scores.Open {
		first := -scores.Open[kind] - scores.Extend[kind]
		b.Inserted[kind][t.padding], b.Deleted[kind][t.padding+t.m] = first, first
	}
	// Two rows that nothing reaches come first.
	b.Cells, b.Peaks = store.Resize(b.Cells, (t.n+t.m+3+stepRows)*b.Stride()), store.Resize(b.Peaks, lanes)
	b.Row, b.T, b.Q = 3*b.Stride(), t.padding+low, t.padding+t.m+low
	copy(b.Cells[:b.Row], unreached[:])
	b.Cells[2*b.Stride()-low] = 0
	t.lows, t.lastMove = append(t.lows[:0], low), 0
}

var unreached = func() (cells [simd.BandSpan]int16) {
	fill(cells[:], simd.Unreached)
	return cells
}()

// advance adds rows, of which so many, evenly spread, move up the target.
func (t *table) advance(rows, ups int) {
	moves, low, owed := t.lastMove, t.lows[len(t.lows)-1], 0
	for r := 1; r <= rows; r++ {
		owed += ups
		if owed >= rows {
			owed -= rows
			moves |= 1 << r
			low++
		}
		t.lows = append(t.lows, low)
	}
	t.band.Advance(rows, moves)
	t.lastMove = moves >> rows
}

func (t *table) row(d int) []int16 { return t.band.Cells[(d+2)*t.band.Stride():][:t.band.Lanes] }

func (t *table) at(i, j int) int {
	if lane := i - t.lows[i+j]; uint(lane) < uint(t.band.Lanes) {
		return int(t.band.Cells[(i+j+2)*t.band.Stride()+lane])
	}
	return simd.Unreached
}

// traceBack returns the blocks of a best path to a cell, in the table's own positions. They hold until the next call.
func (t *table) traceBack(i, j int) path {
	t.trace = t.trace[:0]
	target, query := t.band.Target[t.padding:], t.band.Query[t.padding:]
	for score := t.at(i, j); i > 0 && j > 0; score = t.at(i, j) {
		end := i
		for i > 0 && j > 0 {
			before := t.at(i-1, j-1)
			if before+int(scores.Pairs[(target[i]^query[t.m-j])&15]) != score {
				break
			}
			i, j, score = i-1, j-1, before
		}
		if i < end {
			t.trace = append(t.trace, block{T: i, Q: j, Len: end - i})
		}
		if i > 0 && j > 0 {
			i, j = t.gapStart(i, j, score)
		}
	}
	slices.Reverse(t.trace)
	return t.trace
}

// gapStart returns the cell from which a gap leads to a cell of the given score.
func (t *table) gapStart(i, j, score int) (int, int) {
	for letters := 1; letters <= max(i, j); letters++ {
		opened := score + GapCost(letters)
		if letters <= i && t.at(i-letters, j) == opened {
			return i - letters, j
		}
		if letters <= j && t.at(i, j-letters) == opened {
			return i, j - letters
		}
	}
	return 0, 0
}

// endToEnd aligns all of two sides, within so many diagonals of those between its corners.
func (t *table) endToEnd(target, query []byte, slack int) path {
	n, m := len(target), len(query)
	whole := func(lanes int) int { return (lanes + simd.BandLanes - 1) &^ (simd.BandLanes - 1) }
	lanes, halves := whole(max(n-m, m-n)/2+slack), 1
	low := (n-m)/4 - lanes/2
	// A band that holds all of the shorter side slides along the longer.
	if all := whole(min(n, m) + 1); all <= lanes && n <= m {
		lanes, low, halves = all, 0, 0
	} else if all <= lanes {
		lanes, low, halves = all, 1-all, 2
	}
	t.begin(target, query, false, lanes, low)
	for rows := n + m; rows > 0; rows -= stepRows {
		step := min(rows+rows&1, stepRows)
		t.advance(step, step*halves/2)
	}
	return t.traceBack(n, m)
}

// extend aligns the starts of two sides, or backwards their ends, as far as that pays.
// The band follows the best cell. It reports whether it ran into the end of a side.
func (t *table) extend(target, query []byte, backwards bool) (best path, score int, ended bool) {
	const centre = extensionLanes / 2
	t.begin(target, query, backwards, extensionLanes, -centre)
	highest, bestRow := int16(0), 0
	for ups := stepRows / 2; ; {
		copy(t.band.Peaks, unreached[:])
		t.advance(stepRows, ups)
		last := len(t.lows) - 1
		if peak := slices.Max(t.band.Peaks); peak > highest {
			highest, bestRow = peak, last
		}
		row := t.row(last)
		top := slices.Max(row)
		low := t.lows[last]
		ended = last >= t.n+t.m || low > t.n || last-low-extensionLanes > t.m
		if ended || top < highest-xDrop {
			break
		}
		ups = min(max(stepRows/2+(slices.Index(row, top)-centre)/2, 0), stepRows)
	}
	for d := max(bestRow-stepRows+1, 0); ; d++ {
		if lane := slices.Index(t.row(d), highest); lane >= 0 {
			i := t.lows[d] + lane
			return t.traceBack(i, d-i), int(highest), ended
		}
	}
}
