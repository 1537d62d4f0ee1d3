package schedule

import (
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/pageheap"
	"github.com/seqjoin/seqjoin/predmatrix"
)

// A joinLog records which entries have been joined.
type joinLog struct {
	*problem
	done []uint64 // a bit an entry, in row order
	left []int32  // by page: the part of its degree that is not joined yet

	// What the last call of joinWith brought about.
	joined   []predmatrix.Entry
	finished []Page
}

func newJoinLog(p *problem) joinLog {
	return joinLog{problem: p, done: make([]uint64, (p.matrix.Len()+63)/64), left: slices.Clone(p.degree)}
}

// lookupCost is about how many partners can be scanned in the time of a search.
const lookupCost = 12

// joinWith joins the open entries between a page and the held pages, itself
// among them. It goes through the page's partners or through the buffer,
// whichever is quicker, so that neither a dense matrix nor a large buffer is
// costly. Both ways meet every entry whose pages are held.
func (l *joinLog) joinWith(page Page, held *pageheap.Heap[Page]) {
	l.joined, l.finished = l.joined[:0], l.finished[:0]
	if page < l.rows.end && l.left[page] > 0 {
		l.joinRow(int32(page), held)
	}
	if page >= l.cols.first && l.left[page] > 0 {
		l.joinCol(int32(page-l.cols.first), held)
	}
}

func (l *joinLog) joinRow(row int32, held *pageheap.Heap[Page]) {
	cols := l.matrix.Row(int(row))
	if len(cols) <= lookupCost*len(held.Items) {
		for i := held.Find(l.cols.first, cols, 0); i < len(cols); i = held.Find(l.cols.first, cols, i+1) {
			l.join(row, cols[i], i)
		}
		return
	}
	for _, f := range held.Items {
		if f.Page >= l.cols.first {
			l.joinIfMarked(row, int32(f.Page-l.cols.first))
		}
	}
}

func (l *joinLog) joinCol(col int32, held *pageheap.Heap[Page]) {
	rows := l.columns.At(int(col))
	if len(rows) <= lookupCost*len(held.Items) {
		for i := held.Find(0, rows, 0); i < len(rows); i = held.Find(0, rows, i+1) {
			l.joinIfMarked(rows[i], col)
		}
		return
	}
	for _, f := range held.Items {
		if f.Page < l.rows.end {
			l.joinIfMarked(int32(f.Page), col)
		}
	}
}

func (l *joinLog) joinIfMarked(row, col int32) {
	cols := l.matrix.Row(int(row))
	last := len(cols) - 1
	if last < 0 || col < cols[0] || col > cols[last] {
		return
	}
	// Columns rise by at least 1, so both ends bound the place of col. In a row
	// without gaps they settle it.
	lo, hi := max(0, last-int(cols[last]-col)), min(last, int(col-cols[0]))
	for lo < hi {
		if mid := (lo + hi) >> 1; cols[mid] < col {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	if cols[lo] == col {
		l.join(row, col, lo)
	}
}

// join joins the row's entry number i, unless that has been done.
func (l *joinLog) join(row, col int32, i int) {
	at := l.rowStart[row] + i
	word, bit := &l.done[at>>6], uint64(1)<<(at&63)
	if *word&bit != 0 {
		return
	}
	*word |= bit
	l.joined = append(l.joined, predmatrix.Entry{Row: row, Col: col})
	l.countJoined(Page(row))
	l.countJoined(l.cols.first + Page(col))
}

func (l *joinLog) countJoined(page Page) {
	l.left[page]--
	if l.left[page] == 0 {
		l.finished = append(l.finished, page)
	}
}

func (l *joinLog) complete() bool {
	return !slices.ContainsFunc(l.left, func(n int32) bool { return n > 0 })
}
