package distance

import (
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/search/pattern"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// A cost counts edits in its high bits, and gaps in its low ones.
	editCost    = 1 << 15
	gapCost     = 1
	unreachable = 1 << 30
	// traceBytes is the size of a table of moves that is kept whole. A larger one is filled twice, a stripe of rows at a time.
	traceBytes = 256 << 10
)

// The bits of a cell's moves.
const (
	endsInserted = 1 << iota
	endsDeleted
	extendsInsertion
	extendsDeletion
)

// An Aligner aligns a pattern with the stretch of a hit, in a band of Gotoh's table. It serves one goroutine.
type Aligner struct {
	Alphabet *pattern.Alphabet

	letters, text []byte
	// The band has width diagonals, and cell c of row i stands for i letters of the pattern and i+c+low of the text.
	low, width int
	// row holds the best cost of each cell, and then that of ending with an insertion. starts has it before each stripe.
	row, starts []int32
	moves       []byte
	columns     []byte
}

// Align returns the operation of each column, valid until the next call. The two sides are the given edits apart.
// Of the alignments with the fewest edits it takes one with the fewest gaps, each as far left as it goes.
func (a *Aligner) Align(letters, text []byte, edits int) []byte {
	a.letters, a.text, a.columns = letters, text, a.columns[:0]
	longer := len(text) - len(letters)
	if longer == 0 && a.Alphabet.Mismatches(letters, text, edits) <= edits {
		for i := range letters {
			a.columns = append(a.columns, a.pair(i, i))
		}
		return a.columns
	}
	spare := max(edits-max(longer, -longer), 0) / 2 // a path that strays further cannot come back
	a.low, a.width = min(longer, 0)-spare, max(longer, -longer)+2*spare+1
	stripe := min(max(traceBytes/a.width, int(math.Sqrt(8*float64(len(letters))))), len(letters))
	a.moves, a.starts = store.Resize(a.moves, stripe*a.width), a.starts[:0]
	a.beginRow()
	for first := 0; first < len(letters); first += stripe {
		a.starts = append(a.starts, a.row...)
		a.fill(first, min(first+stripe, len(letters)))
	}
	a.traceBack(stripe)
	return a.columns
}

func (a *Aligner) pair(i, j int) byte {
	if a.Alphabet.Matches(a.letters[i], a.text[j]) {
		return pairwise.Equal
	}
	return pairwise.Mismatch
}

func (a *Aligner) beginRow() {
	a.row = store.Resize(a.row, 2*(a.width+1))
	for c := range a.row {
		a.row[c] = unreachable
	}
	for j := range a.width + a.low {
		a.row[j-a.low] = int32(j*editCost + min(j, 1)*gapCost)
	}
}

// fill works out the rows after first up to last, and their moves.
func (a *Aligner) fill(first, last int) {
	best, inserted := a.row[:a.width+1], a.row[a.width+1:]
	for i := first + 1; i <= last; i++ {
		moves, set := a.moves[(i-first-1)*a.width:][:a.width], a.Alphabet.Set(a.letters[i-1])
		left, deleted := int32(unreachable), int32(unreachable)
		for c := max(0, -i-a.low); c < min(a.width, len(a.text)-i-a.low+1); c++ {
			paired := int32(unreachable)
			if j := i + c + a.low; j > 0 {
				paired = best[c] + int32(^set>>(a.text[j-1]&31)&1)*editCost
			}
			move := flag(inserted[c+1] < best[c+1]+gapCost)*extendsInsertion | flag(deleted < left+gapCost)*extendsDeletion
			insertion := min(inserted[c+1], best[c+1]+gapCost) + editCost
			deleted = min(deleted, left+gapCost) + editCost
			left = min(paired, insertion, deleted)
			moves[c] = move | flag(insertion < paired)*endsInserted | flag(deleted < min(paired, insertion))*endsDeleted
			best[c], inserted[c] = left, insertion
		}
	}
}

func flag(condition bool) byte {
	if condition {
		return 1
	}
	return 0
}

// traceBack follows the moves from the last cell. Since it pairs letters wherever it may, gaps go left.
func (a *Aligner) traceBack(stripe int) {
	i, j := len(a.letters), len(a.text)
	first := (i - 1) / stripe * stripe
	var gap byte // the operation that must go on, if any
	for i > 0 {
		if i == first {
			first -= stripe
			copy(a.row, a.starts[first/stripe*len(a.row):])
			a.fill(first, i)
		}
		move := a.moves[(i-first-1)*a.width+j-i-a.low]
		switch {
		case gap == pairwise.Deletion, gap == 0 && move&endsDeleted != 0:
			a.columns, j = append(a.columns, pairwise.Deletion), j-1
			gap = flag(move&extendsDeletion != 0) * pairwise.Deletion
		case gap == pairwise.Insertion, move&endsInserted != 0:
			a.columns, i = append(a.columns, pairwise.Insertion), i-1
			gap = flag(move&extendsInsertion != 0) * pairwise.Insertion
		default:
			i, j = i-1, j-1
			a.columns = append(a.columns, a.pair(i, j))
		}
	}
	for range j {
		a.columns = append(a.columns, pairwise.Deletion)
	}
	slices.Reverse(a.columns)
}
