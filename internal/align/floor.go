package align

import (
	"cmp"
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/align/split"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

// The floor wants nine tenths of each region of the exact join inside lines. A region's query span is a union of
// windows, and so also of some that cover no letter more than twice. So it is enough that no window
// has more than a twentieth outside. The same holds for the longer matches into which windows merge.
const floorShare = 20

// layFloors adds lines for the matches of the exact join that the lines of a batch leave out.
// Nothing says how many other places such a match has, so its mapping quality is 0.
func (b *batch) layFloors(ctx context.Context) error {
	floors := make([]floor, len(b.comparisons))
	for i, c := range b.comparisons {
		floors[i] = floor{Comparison: c}
		for _, l := range c.best {
			floors[i].covered = append(floors[i].covered, l.Query())
		}
	}
	longestFirst := func(x, y box) int { return cmp.Or(cmp.Compare(y.Longer(), x.Longer()), byPlace(x, y)) }
	err := b.exactMatches(ctx, func(i int) pairwise.Intervals { return floors[i].covered }, longestFirst,
		func(i int, match box) error { return floors[i].add(match) })
	for _, f := range floors {
		f.finish()
	}
	if err != nil || !b.wantsCopies() {
		return err
	}
	for i, c := range b.comparisons {
		floors[i].coming = slices.Concat(c.best, c.copies)
		sortLines(floors[i].coming)
	}
	return b.exactMatches(ctx, func(int) pairwise.Intervals { return nil }, byPlace,
		func(i int, match box) error { return floors[i].addCopy(match) })
}

// A floor is being laid under the lines of one query.
type floor struct {
	*Comparison
	// covered is what the lines hold of the query, and added the segments of the new ones.
	covered pairwise.Intervals
	added   []segment
	// coming are the lines that no match has reached yet, and passing those that the latest has.
	coming  []Line
	passing []box
}

func isCovered(match box, covered pairwise.Intervals) bool {
	return covered.Free(match.Query()).Len()*floorShare <= match.Query().Len()
}

// add aligns the letters of a match that lie in no line.
func (f *floor) add(match box) error {
	if isCovered(match, f.covered) {
		return nil
	}
	w := f.workerOn(0)
	for _, hole := range f.covered.Free(match.Query()) {
		near := match.OnQuery(hole.Grown(f.Window))
		near.T0, near.T1 = match.T0+near.Q0-match.Q0, match.T0+near.Q1-match.Q0
		room := f.covered.Free(hole.Grown(tileLetters))
		bounds := f.frame(match).OnQuery(room[room.From(hole.Lo)])
		paths := w.cutFloor(w.aligner.Cover(near, bounds).Within(bounds))
		lines, err := w.finishLines(paths, nil)
		if err := cmp.Or(err, w.aligner.Err()); err != nil {
			return err
		}
		for i, l := range lines {
			s := measure(&w.aligner.Pair, paths[i])
			s.Ref, s.rival, s.groupEqual, s.groupDifferences = l.Ref, s.score, s.equal, s.differences
			f.covered = f.covered.With(l.Query())
			if f.hold(segmentBytes) {
				f.best, f.added = append(f.best, l), append(f.added, s)
			}
		}
	}
	return nil
}

// cutFloor is cutLines for a match, which must stay whole. Only if it scores nothing is it cut into parts that do.
func (w *worker) cutFloor(path pairwise.Path) (parts []pairwise.Path) {
	for _, part := range pairwise.LeftAlign(&w.aligner.Pair, path, true).Split(w.MaxGap) {
		part = pairwise.Trim(&w.aligner.Pair, part)
		if len(part) > 0 && w.aligner.Tally(part).Score > 0 {
			parts = append(parts, part)
		} else {
			parts = append(parts, w.aligner.PayingParts(part)...)
		}
	}
	return parts
}

// finish lets the new segments stand with the chosen ones, where those have left room.
func (f *floor) finish() {
	if len(f.added) == 0 {
		return
	}
	held := heldOf(f.chosen, split.Query)
	isHeld := func(s segment) bool { return len(held.Overlapping(s.Query())) > 0 }
	f.chosen = append(f.chosen, slices.DeleteFunc(f.added, isHeld)...)
	sortByPlace(f.chosen)
	sortLines(f.best)
}

// addCopy aligns a match unless lines near its target cover it. The matches come in the order of the query.
func (f *floor) addCopy(match box) error {
	query := match.Query()
	for ; len(f.coming) > 0 && f.coming[0].Query().Lo < query.Hi; f.coming = f.coming[1:] {
		f.passing = append(f.passing, f.coming[0].Box)
	}
	f.passing = slices.DeleteFunc(f.passing, func(line box) bool { return line.Query().Hi <= query.Lo })
	var covered pairwise.Intervals
	for _, line := range f.passing {
		if line.Reverse() == match.Reverse() && line.Target().Within(match.Target()).Len() > 0 {
			covered = covered.With(line.Query())
		}
	}
	if isCovered(match, covered) {
		return nil
	}
	w := f.workerOn(0)
	lines, err := w.finishLines(w.cutFloor(w.aligner.Cover(match, f.frame(match))), nil)
	for _, l := range lines {
		l.Secondary = true
		f.passing = append(f.passing, l.Box)
		if f.hold(segmentBytes) {
			f.copies = append(f.copies, l)
		}
	}
	return cmp.Or(err, w.aligner.Err())
}
