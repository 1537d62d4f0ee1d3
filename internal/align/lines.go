package align

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/seqjoin/seqjoin/internal/align/chain"
	"github.com/seqjoin/seqjoin/internal/align/chance"
	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/align/pathstore"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/storage/store"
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
	candidatesOfTiles, copiesOfTiles := make([][]segment, len(c.tiles)), make([][]segment, len(c.tiles))
	for i, t := range c.tiles {
		candidatesOfTiles[i], copiesOfTiles[i] = t.candidates, t.copies
	}
	c.candidates = slices.Concat(candidatesOfTiles...)
	copies := slices.Concat(copiesOfTiles...)
	c.tiles = nil
	sortByPlace(c.candidates)
	if !c.self {
		err = cmp.Or(c.chooseBest(ctx), c.shelveCandidates())
	}
	if err == nil && !c.self && (c.Keep != KeepOneToOne || c.hasFloor()) {
		c.best, err = c.linesOf(ctx, c.workerOn(0).linkOverCopies(), (*worker).cutLines)
	}
	if err == nil && c.wantsCopies() {
		err = c.makeCopyLines(ctx, copies)
	}
	return err
}

// Lines returns those that the parameters ask for, in the order of the output. It hands them over, so call it once.
func (c *Comparison) Lines(ctx context.Context) ([]Line, error) {
	lines := c.copies
	if len(c.best) > 0 {
		lines = append(c.best, c.copies...) //nolint:gocritic // both are given up
	}
	c.best, c.copies = nil, nil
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
	// The lines are gathered block by block, so that they are never all held twice. Few series give more than one.
	const blockSeries = 4096
	c.job.Ledger.Sweep(int64(len(all) * store.SizeOf[Line]()))
	lines, made := make([]Line, 0, len(all)+len(all)/16), make([][]Line, min(len(all), blockSeries))
	for block := range slices.Chunk(all, blockSeries) {
		clear(made)
		err := c.forEach(ctx, len(block), func(w *worker, i int) error {
			path, err := w.pathOf(block[i])
			if err == nil && len(path) > 0 {
				made[i], err = w.finishLines(cut(w, path), block[i])
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		for _, some := range made {
			lines = append(lines, some...)
		}
	}
	sortLines(lines)
	return lines, nil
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
