package rare

import (
	"math/bits"
	"slices"

	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// estimatedWords is how many words are looked up at a time, beside those of a few windows.
	estimatedWords = 1 << 15
)

// A Cutter chooses pieces. It keeps its memory from one call to the next.
//
// The target is divided into cells of a fraction of a window, each with a threshold. Each piece is the shortest whose
// count is within the threshold of the cell where it starts. If that leaves a window with too few pieces, the lowest
// thresholds in the window rise, and the cut is taken up again there. At the highest threshold all pieces have KeyLen
// letters, which is always enough.
type Cutter struct {
	Scheme
	counts       *Counts
	cellShift    int
	minThreshold int32 // threshold

	seq        *packed.Seq
	from, to   int
	thresholds []int32 // by cell
	words      []estimate
	firstWord  int
}

// NewCutter returns a Cutter for finished counts.
func NewCutter(scheme Scheme, counts *Counts) *Cutter {
	// Pieces cannot be much rarer than random strings of their mean length, and need not be rarer than once.
	chance := counts.total - (scheme.EvenLen+1)*counts.letterLog
	return &Cutter{
		Scheme: scheme, counts: counts, cellShift: bits.Len(uint(scheme.Window / 8)),
		minThreshold: int32(counts.once + max(chance, -perBit)),
	}
}

// Cut appends to borders the ends of pieces that follow each other from letter from on, which is the
// last of the borders. Each window within [from, to) then holds Edits+Surplus whole pieces.
func (c *Cutter) Cut(borders []uint32, seq *packed.Seq, from, to int) []uint32 {
	c.seq, c.from, c.to, c.words = seq, from, to, c.words[:0]
	c.thresholds = store.Resize(c.thresholds, (to-from)>>c.cellShift+1)
	for i := range c.thresholds {
		c.thresholds[i] = c.minThreshold
	}
	first, needed := len(borders)-1, c.Edits+Surplus
	for {
		// The next piece is the last that the window from this letter on needs.
		window := from
		if before := len(borders) - needed - 1; before >= first {
			window = int(borders[before]) + 1
		}
		if window+c.Window > to {
			return borders
		}
		if end, fits := c.pieceFrom(int(borders[len(borders)-1]), window+c.Window); fits {
			borders = append(borders, uint32(end))
			continue
		}
		again := c.raise(max(window-1, from), int(borders[len(borders)-1]))
		for len(borders)-1 > first && int(borders[len(borders)-2]) >= again {
			borders = borders[:len(borders)-1]
		}
	}
}

// pieceFrom returns the end of the piece that begins at start, if it is no later than limit.
func (c *Cutter) pieceFrom(start, limit int) (end int, fits bool) {
	if start+c.KeyLen > limit {
		return 0, false
	}
	wordLen := c.counts.wordLen
	if start < c.firstWord || limit-wordLen >= c.firstWord+len(c.words) {
		c.firstWord = max(start-c.Window, c.from)
		c.words = store.Resize(c.words, min(limit+c.Window+estimatedWords, c.to)-wordLen+1-c.firstWord)
		c.counts.estimate(c.words, c.seq, c.firstWord)
	}
	words := c.words[start-c.firstWord : limit-wordLen+1-c.firstWord]
	excess := words[0].head - c.thresholds[(start-c.from)>>c.cellShift]
	for i := c.KeyLen - wordLen; i < len(words); i++ {
		if words[i].surprise-words[0].surprise >= excess {
			return start + i + wordLen, true
		}
	}
	return 0, false
}

// raise lifts the lowest thresholds of the letters from first to last, and returns the first letter that it changed.
func (c *Cutter) raise(first, last int) int {
	cell := (first - c.from) >> c.cellShift
	cells := c.thresholds[cell : (last-c.from)>>c.cellShift+1]
	minThreshold := slices.Min(cells)
	higher := minThreshold + perBit
	changed := cell + slices.Index(cells, minThreshold)
	for i, threshold := range cells {
		cells[i] = max(threshold, higher)
	}
	return c.from + changed<<c.cellShift
}
