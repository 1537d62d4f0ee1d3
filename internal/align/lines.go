package align

import (
	"context"
	"slices"
	"sort"

	"github.com/seqjoin/seqjoin/internal/align/chain"
	"github.com/seqjoin/seqjoin/internal/align/chance"
	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/align/pathstore"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

// A Line is a finished alignment. It begins and ends with equal letters, and its gaps are leftmost.
type Line struct {
	pathstore.Ref
	gapped.Tally
	// Rival is about how many letters would be equal at the best other place.
	Rival int
	MapQ  int
	// Secondary is set for another copy of a part of the query.
	Secondary bool
	// group is that of its segments.
	group place
}

// makeLines makes all of them but those of the floor.
func (c *Comparison) makeLines(ctx context.Context) (err error) {
	var copies []segment
	for _, t := range c.tiles {
		c.candidates, copies = append(c.candidates, t.candidates...), append(copies, t.copies...)
	}
	c.tiles = nil
	sortByPlace(c.candidates)
	if !c.self {
		err = c.chooseBest(ctx)
	}
	if err == nil && !c.self && (c.Keep != KeepOneToOne || c.hasFloor()) {
		c.best, err = c.linesOf(ctx, c.workerOn(0).linkOverCopies(), (*worker).cutLines)
	}
	if err == nil && c.wantsCopies() {
		err = c.makeCopyLines(ctx, copies)
	}
	return err
}

// Lines returns those that the parameters ask for, in the order of the output.
func (c *Comparison) Lines(ctx context.Context) ([]Line, error) {
	lines := slices.Concat(c.best, c.copies)
	if c.Keep == KeepOneToOne && !c.self {
		if err := c.chooseOneToOne(ctx); err != nil {
			return nil, err
		}
		lines = slices.Clone(c.oneToOne.lines)
	}
	sortLines(lines)
	lines = slices.CompactFunc(lines, func(a, b Line) bool { return a.Box == b.Box })
	return slices.DeleteFunc(lines, c.isLeftOut), nil
}

func sortLines(lines []Line) {
	slices.SortStableFunc(lines, func(a, b Line) int { return byPlace(a.Box, b.Box) })
}

func (c *Comparison) isLeftOut(l Line) bool {
	return l.Shorter() < c.MinLength || l.MapQ < c.MinMapQ || float64(100*l.Equal)/float64(max(l.Known(), 1)) < c.MinIdentity
}

// linesOf joins each series on some thread, and makes lines of the paths that cut returns of it.
func (c *Comparison) linesOf(
	ctx context.Context, all []series, cut func(*worker, pairwise.Path) []pairwise.Path,
) ([]Line, error) {
	made := make([][]Line, len(all))
	err := c.forEach(ctx, len(all), func(w *worker, i int) error {
		path, err := w.pathOf(all[i])
		if err == nil && len(path) > 0 {
			made[i], err = w.finishLines(cut(w, path), all[i])
		}
		return err
	})
	lines := slices.Concat(made...)
	sortLines(lines)
	return lines, err
}

// cutLines cuts a path at each gap that is too long, or that the letters beside it do not pay for. It drops the
// parts that chance would give within the reach of a chain; their group as a whole has been judged before.
func (w *worker) cutLines(path pairwise.Path) (parts []pairwise.Path) {
	for _, part := range path.Split(w.MaxGap) {
		parts = append(parts, w.aligner.PayingParts(part)...)
	}
	minScore := min(chance.Score(chain.Reach, chain.Reach)+16, w.minScore)
	return slices.DeleteFunc(parts, func(part pairwise.Path) bool {
		return !w.isWorth(part, minScore) && (!w.Circular || !w.touchesEnd(part.Box()))
	})
}

// isWorth reports whether a path reaches a score, without what it owes to simple repeats or to its composition.
func (w *worker) isWorth(path pairwise.Path, minScore int) bool {
	tally := w.aligner.Tally(path)
	return w.worth(path.Box(), tally.Score, tally.Equal) >= minScore || path.Box() == w.frame(path.Box()) && tally.Score > 0
}

// finishLines stores paths, and gives each what the segments that it came from say of its place.
func (w *worker) finishLines(paths []pairwise.Path, from series) ([]Line, error) {
	refs, err := w.paths.Put(paths...)
	lines := make([]Line, len(paths))
	for i, path := range paths {
		query := refs[i].Query()
		var sum standing
		for j := sort.Search(len(from), func(j int) bool { return from[j].Query().Hi > query.Lo }); j < len(from); j++ {
			own := from[j].Query()
			if own.Lo >= query.Hi {
				break
			}
			sum.add(&from[j], own.Within(query).Len(), own.Len())
		}
		lines[i] = Line{Ref: refs[i], Tally: w.aligner.Tally(path), MapQ: w.mapQ(sum), group: sum.group}
		lines[i].Rival = min(lines[i].Equal*sum.rival/max(sum.score, 1), lines[i].Equal)
	}
	return lines, err
}
