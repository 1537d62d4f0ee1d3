package align

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/align/split"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// oneToOne is the lines that share no letter on either side, and the parts of the query whose best place those hold.
// Both are in the order of the query.
type oneToOne struct {
	lines []Line
	lost  []segment
}

// chooseOneToOne gives each letter of the target to one of the chosen segments, by the same rule that chose those.
func (c *Comparison) chooseOneToOne(ctx context.Context) error {
	if c.oneToOne != nil {
		return nil
	}
	kept, err := c.choose(ctx, split.Target, c.chosen, func(w *worker, s *sectionChooser) ([]segment, error) {
		chosen, _, err := s.choose(w)
		return chosen, err
	})
	if err != nil {
		return err
	}
	w := c.workerOn(0)
	kept = w.withoutRemnants(kept)
	lost, err := w.lostOf(kept)
	if err == nil {
		kept, err = w.withSecondPlaces(kept, lost)
	}
	if err != nil {
		return err
	}
	kept = c.withoutStrays(kept)
	// A line may not run over another's letters as a deletion.
	held := heldOf(kept, split.Target)
	all := w.link(kept, func(gap box) bool { return gap.T1 < gap.T0 || len(held.Overlapping(gap.Target())) > 0 })
	c.oneToOne = new(oneToOne)
	c.oneToOne.lost, err = w.lostOf(kept)
	if err == nil {
		c.oneToOne.lines, err = c.linesOf(ctx, all, (*worker).cutLines)
	}
	return cmp.Or(err, w.aligner.Err())
}

func heldOf(segments []segment, axis split.Axis) pairwise.Intervals {
	held := make([]interval, len(segments))
	for i, s := range segments {
		held[i] = axis.Of(s.Box)
	}
	return pairwise.Union(held)
}

// withoutRemnants sorts segments by the query, and drops what is left of some if that is no more than chance.
func (w *worker) withoutRemnants(kept []segment) []segment {
	sortByPlace(kept)
	isChance := w.areChance(kept)
	sure := kept[:0]
	for i, s := range kept {
		if !isChance[i] {
			sure = append(sure, s)
		}
	}
	return sure
}

// lostOf returns what the chosen segments have beyond those kept.
func (w *worker) lostOf(kept []segment) (lost []segment, err error) {
	held := heldOf(kept, split.Query)
	for i := range w.chosen {
		whole := &w.chosen[i]
		for _, free := range held.Free(whole.Query()) {
			part, ok, err := w.cut(whole, whole.OnQuery(free))
			if err != nil {
				return nil, err
			}
			if ok {
				lost = append(lost, part)
			}
		}
	}
	return lost, nil
}

// withSecondPlaces adds, for the letters that have lost their best place, candidates on free letters of the target. One is
// taken if it is as good for most of a record, as for the second of two equal contigs, or if it goes on from a neighbour.
func (w *worker) withSecondPlaces(kept, lost []segment) ([]segment, error) {
	if len(lost) == 0 {
		return kept, nil
	}
	candidates, err := store.Get(w.paths.File, w.shelved, []segment(nil))
	if err != nil {
		return nil, err
	}
	held, first := heldOf(kept, split.Target), kept
	var passing []*segment
	next := 0
	for _, loser := range lost {
		query := loser.Query()
		for ; next < len(candidates) && candidates[next].Query().Lo < query.Hi; next++ {
			passing = append(passing, &candidates[next])
		}
		passing = slices.DeleteFunc(passing, func(s *segment) bool { return s.Query().Hi <= query.Lo })
		after := sort.Search(len(first), func(i int) bool { return first[i].Query().Lo >= query.Hi })
		isContig := 2*query.Len() > w.frame(loser.Box).Query().Len()
		var best segment
		for _, other := range passing {
			for _, free := range held.Free(other.Target()) {
				part, ok, err := w.cut(other, other.OnTarget(free).OnQuery(query))
				if err != nil {
					return nil, err
				}
				isBeside := after > 0 && w.areBeside(first[after-1].Box, part.Box) ||
					after < len(first) && w.areBeside(part.Box, first[after].Box)
				if ok && part.score > best.score && (isBeside && w.isUsual(&part) || isContig && part.score >= loser.score) {
					best, best.place, best.rival = part, loser.place, loser.score
				}
			}
		}
		if best.score > 0 {
			kept, held = append(kept, best), held.With(best.Target())
		}
	}
	sortByPlace(kept)
	return kept, nil
}

// isUsual reports whether a segment is too long to be an overshoot, and about as alike as the rest of the query.
func (c *Comparison) isUsual(s *segment) bool {
	return s.Shorter() >= gapped.LongGap && divergenceOf(int(s.differences), int(s.equal)) <= 3*c.typical
}

// areBeside reports whether two alignments, given as for gapBetween, are one but for a few letters.
func (c *Comparison) areBeside(a, b box) bool {
	gap := gapBetween(a, b)
	return gap.Shorter() >= 0 && gap.Longer() < gapped.LongGap && c.follows(a, b)
}

// withoutStrays drops the segments of doubtful place that lie, on either side, between two sure ones that follow each
// other. Such a segment is a relative of a repeat that has been inserted or deleted there, and no part that has moved.
func (c *Comparison) withoutStrays(kept []segment) []segment {
	isDoubtful := func(s *segment) bool {
		var own standing
		own.add(s, 1, 1)
		return c.isForeign(s.place) || c.mapQ(own) < minSureMapQ/3 && s.groupLead < int32(c.minScore)
	}
	var inTarget, inQuery []interval
	var last *segment
	for i := range kept {
		if s := &kept[i]; !isDoubtful(s) {
			if last != nil && c.follows(last.Box, s.Box) {
				gap := gapBetween(last.Box, s.Box)
				if gap.Longer() < int(min(last.groupEqual, s.groupEqual)) {
					inTarget, inQuery = append(inTarget, gap.Target()), append(inQuery, gap.Query())
				}
			}
			last = s
		}
	}
	deleted, inserted := pairwise.Union(inTarget), pairwise.Union(inQuery)
	return slices.DeleteFunc(kept, func(s segment) bool {
		// One that lies in the gap on both sides has not moved: it is a diverged stretch, or an inversion.
		return isDoubtful(&s) && (len(deleted.Overlapping(s.Target())) > 0) != (len(inserted.Overlapping(s.Query())) > 0)
	})
}
