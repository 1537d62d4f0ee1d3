package distance

import (
	"math"
	"math/bits"
	"slices"
	"strconv"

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
	runs        []Run
}

// A Run is neighbouring columns with one operation of a CIGAR.
type Run struct {
	Op     byte
	Length int
}

// AppendTo appends the run to a CIGAR.
func (r Run) AppendTo(cigar []byte) []byte {
	if r.Length < 10 {
		return append(cigar, '0'+byte(r.Length), r.Op)
	}
	return append(strconv.AppendInt(cigar, int64(r.Length), 10), r.Op)
}

func (a *Aligner) add(op byte, length int) {
	if last := len(a.runs) - 1; last >= 0 && a.runs[last].Op == op {
		a.runs[last].Length += length
	} else if length > 0 {
		a.runs = append(a.runs, Run{op, length})
	}
}

// alignGapless reports whether two sides of one length are within the edits without a gap, and if so leaves their runs.
func (a *Aligner) alignGapless(letters, text []byte, edits int) bool {
	done, alphabet := 0, a.Alphabet
	for start := 0; start < len(letters) && edits >= 0; start += 64 {
		var equal uint64
		some := letters[start:min(start+64, len(letters))]
		for i, letter := range text[start:][:len(some)] {
			equal |= uint64(alphabet.Set(some[i])>>(letter&31)&1) << (i & 63)
		}
		for differing := ^equal & (1<<len(some) - 1); differing != 0; differing &= differing - 1 {
			at := start + bits.TrailingZeros64(differing)
			a.add(pairwise.Equal, at-done)
			a.add(pairwise.Mismatch, 1)
			done, edits = at+1, edits-1
		}
	}
	a.add(pairwise.Equal, len(letters)-done)
	return edits >= 0
}

// Align returns the runs of an alignment, valid until the next call. The two sides are the given edits apart, and end with
// exact equal letters. Of the alignments with the fewest edits it takes one with the fewest gaps, each as far left as it goes.
func (a *Aligner) Align(letters, text []byte, edits, exact int) []Run {
	a.runs = a.runs[:0]
	longer := len(text) - len(letters)
	if longer == 0 && a.alignGapless(letters, text, edits) {
		return a.runs
	}
	exact = min(exact, len(letters)-1, len(text))
	letters, text = letters[:len(letters)-exact], text[:len(text)-exact]
	a.letters, a.text, a.runs = letters, text, a.runs[:0]
	a.add(pairwise.Equal, exact)                    // the runs are found from the last on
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
	return a.runs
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
			a.add(pairwise.Deletion, 1)
			j--
			gap = flag(move&extendsDeletion != 0) * pairwise.Deletion
		case gap == pairwise.Insertion, move&endsInserted != 0:
			a.add(pairwise.Insertion, 1)
			i--
			gap = flag(move&extendsInsertion != 0) * pairwise.Insertion
		default:
			i, j = i-1, j-1
			a.add(a.pair(i, j), 1)
		}
	}
	a.add(pairwise.Deletion, j)
	slices.Reverse(a.runs)
}
