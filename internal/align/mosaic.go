package align

import (
	"context"

	"github.com/seqjoin/seqjoin/internal/align/split"
)

const (
	// exactExtraLoss makes one mismatch dearer than two jumps.
	exactExtraLoss = 50
	// A query with more than maxFlawsPerJump differences for each jump has mutations, whatever else it has.
	maxFlawsPerJump = 20
)

// chooseExact asks whether the query is a mosaic of exact pieces of the target, as a construct or another assembly of the
// same genome is. The usual costs prefer a few mismatches to a jump, since most genomes have many more mutations than
// rearrangements. In a mosaic those mismatches are invented. So where jumps are many and differences few, it chooses again
// with no tolerance, and keeps that choice if it explains two differences in three with no more than twice the jumps.
func (c *Comparison) chooseExact(ctx context.Context) error {
	flaws, jumps := c.flawsAndJumps(c.chosen)
	if flaws == 0 || flaws > maxFlawsPerJump*jumps {
		return nil
	}
	exact, err := c.choose(ctx, split.Query, c.candidates, func(w *worker, s *sectionChooser) ([]segment, error) {
		s.ExtraLoss = exactExtraLoss
		return w.chooseBestOf(s)
	})
	if left, more := c.flawsAndJumps(exact); 3*left <= flaws && more <= 2*jumps {
		c.chosen = exact
	}
	return err
}

// flawsAndJumps counts the differences of chosen segments, and the places where the query goes on elsewhere.
// Letters that are skipped on the way to the same diagonal, or nearly, are a difference too.
func (c *Comparison) flawsAndJumps(chosen []segment) (flaws, jumps int) {
	for i, s := range chosen {
		flaws += int(s.differences)
		if i == 0 || c.isNewContig(chosen[i-1].Box, s.Box) {
			continue
		}
		gap := gapBetween(chosen[i-1].Box, s.Box)
		if target, query := gap.Sides(); s.Reverse() != chosen[i-1].Reverse() || abs(target-query) > sameDiagonals {
			jumps++
		} else if gap.Longer() > 0 || target < 0 {
			flaws++
		}
	}
	return flaws, jumps
}

// isNewContig reports whether a record of either side ends between two neighbours in the query.
func (c *Comparison) isNewContig(a, b box) bool {
	from, to := c.frame(a), c.frame(b)
	return from.Query() != to.Query() || from.Target() != to.Target() && (c.touchesEnd(a) || c.touchesEnd(b))
}
