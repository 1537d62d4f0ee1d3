package align

import (
	"slices"

	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	cellBits    = 6
	cellLetters = 1 << cellBits
	// fullCell is the score of a cell whose letters are all equal.
	fullCell = gapped.Match * cellLetters
	// minWeakLoss is what two cells must lose for dense seeds to look there. A rival has less to gain elsewhere
	// than the two jumps to it and back would cost.
	minWeakLoss = 110
	// maxCandidates are the winner and the rivals that its mapping quality needs.
	maxCandidates = 1 + maxRivals
)

// A coverage holds, for each cell of a tile's letters, the best score that any candidate has there.
// It bounds what a further candidate can gain, and so says which chains are worth aligning.
type coverage struct {
	reach  interval
	scores []int16
	// anchored holds the best sum of one chain's anchors.
	anchored []int16
	// depths counts the candidates.
	depths []uint8
	own    []int32
	// isNearlyExact is what judge has found.
	isNearlyExact bool
}

func (c *coverage) reset(reach interval) {
	cells := reach.Len()>>cellBits + 2
	c.reach, c.scores = reach, store.Resize(c.scores, cells)
	c.anchored = store.Resize(c.anchored, cells)
	c.depths = store.Resize(c.depths, cells)
	clear(c.depths)
	clear(c.scores)
	clear(c.anchored)
}

func (c *coverage) cell(position int) int { return (position - c.reach.Lo) >> cellBits }

// add takes in the runs of a segment. A column with a hole loses nothing, since no other place can do better there.
func (c *coverage) add(runs []gapped.Run) {
	query := runs[0].Box().Hull(runs[len(runs)-1].Box()).Query()
	first, end := c.cell(query.Lo), c.cell(query.Hi-1)+1
	c.own = store.Resize(c.own, end-first)
	for i := range c.own {
		start := c.reach.Lo + (first+i)<<cellBits
		c.own[i] = int32(gapped.Match * query.Within(interval{Lo: start, Hi: start + cellLetters}).Len())
	}
	for i, r := range runs[1:] {
		unequal := int32(r.Q-runs[i].QEnd()) - r.Unknown
		c.own[c.cell(max(r.Q, -1-r.Q))-first] -= r.Loss + gapped.Match*unequal
	}
	for i, score := range c.own {
		c.scores[first+i] = int16(max(int32(c.scores[first+i]), score))
		c.depths[first+i] = min(c.depths[first+i], 254) + 1
	}
}

// best returns about what the candidates score on an interval.
func (c *coverage) best(query interval) (sum int) {
	query = query.Within(c.reach)
	if query.Len() <= 0 {
		return 0
	}
	cells := c.scores[c.cell(query.Lo) : c.cell(query.Hi-1)+1]
	for _, score := range cells {
		sum += int(score)
	}
	return sum * query.Len() / (len(cells) << cellBits)
}

// loss returns what a perfect match of an interval would gain.
func (c *coverage) loss(query interval) int {
	query = query.Within(c.reach)
	return gapped.Match*query.Len() - c.best(query)
}

// toBeat returns the score of the anchors that a chain is compared with in a cell. If the cell scores little more than
// half, those may lie on other letters of it, as where two short contigs meet.
func (c *coverage) toBeat(cell int) int {
	if c.scores[cell] < fullCell*5/8 {
		return 0
	}
	return int(c.anchored[cell])
}

// isCrowded reports whether each cell of an interval has maxCandidates.
func (c *coverage) isCrowded(query interval) bool {
	query = query.Within(c.reach)
	return int(slices.Min(c.depths[c.cell(query.Lo):c.cell(query.Hi-1)+1])) >= maxCandidates
}

// room returns an interval with the unaligned cells on both sides of it, and on such a side a cell more.
func (c *coverage) room(query interval) interval {
	query = query.Within(c.reach)
	for cell := c.cell(query.Lo) - 1; cell >= 0 && c.scores[cell] == 0; cell-- {
		query.Lo = c.reach.Lo + (cell-1)<<cellBits
	}
	for cell := c.cell(query.Hi-1) + 1; cell < len(c.scores) && c.scores[cell] == 0; cell++ {
		query.Hi = c.reach.Lo + (cell+2)<<cellBits
	}
	return query.Within(c.reach)
}

// judge notes whether so few of the aligned cells have a difference that the query may be exact pieces of the target.
// Any one difference may then be a sign of the wrong copy: see chooseExact.
func (c *coverage) judge() {
	const perfectPerFlawed = 12 // a thousandth of differences gives 15
	perfect, flawed := 0, 0
	for _, score := range c.scores {
		if score == fullCell {
			perfect++
		} else if score > fullCell*7/8 { // a cell with a junction mostly loses more
			flawed++
		}
	}
	c.isNearlyExact = perfect > perfectPerFlawed*flawed
}

// weak returns the letters of an interval that are unaligned, or aligned much worse than is usual in the tile.
func (c *coverage) weak(within interval) (weak pairwise.Intervals) {
	aligned := slices.DeleteFunc(slices.Clone(c.scores), func(score int16) bool { return score == 0 })
	slices.Sort(aligned)
	limit := minWeakLoss
	if len(aligned) > 0 {
		// Two cells that lose five times the median, or half of all that they could score.
		limit = min(max(limit, 2*5*(fullCell-int(aligned[len(aligned)/2]))), fullCell)
	}
	c.judge()
	if c.isNearlyExact {
		limit = 1
	}
	for i := range len(c.scores) - 1 {
		start := c.reach.Lo + i<<cellBits
		both := interval{Lo: start, Hi: start + 2*cellLetters}.Within(within)
		if 2*fullCell-int(c.scores[i]+c.scores[i+1]) < limit || both.Len() <= 0 {
			continue
		}
		if last := len(weak) - 1; last >= 0 && both.Lo <= weak[last].Hi {
			weak[last].Hi = both.Hi
		} else {
			weak = append(weak, both)
		}
	}
	return weak
}
