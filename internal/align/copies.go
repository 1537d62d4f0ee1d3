package align

import (
	"context"
	"slices"
	"sort"

	"github.com/seqjoin/seqjoin/internal/align/chain"
	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

const (
	// minCopy is the fewest equal letters of a copy.
	minCopy = 100
	// minSelfOffset keeps a genome's alignments with itself off the main diagonal and the microsatellites beside it.
	minSelfOffset = minCopy / 2
	// No more copies are aligned of a stretch of the query that has maxDepth, since all pairs of a family are quadratic.
	maxDepth  = 48
	depthBits = 8
	// Anchors within maxAnchorGap of each other are a cluster. Even at 85% identity a copy has one every 200 letters.
	maxAnchorGap = 400
	// A chain is followed from one cluster to another only if both are longer than an Alu. Otherwise it has mostly
	// met two repeats that happen to lie side by side in both places, and the search between them finds nothing.
	minLongCluster = 400
	longCopy       = 1000
	// With a MinLength of longCopy, the short repeats are skipped, and a hit costs about longCopySaving times less.
	longCopySaving = 8
)

// minCopyChain is the least score of the anchors that are aligned as a copy: two of them, or one for each 300 letters asked for.
func (c *Comparison) minCopyChain() int {
	const lettersPerPoint = 3
	return max(c.minScore, min(c.MinLength, 10*longCopy)/lettersPerPoint)
}

// clustersOf cuts a chain between its clusters, but for those that lie between long ones.
func clustersOf(anchors []chain.Anchor) (clusters [][]chain.Anchor) {
	lastLong, longStart := -1, 0
	for start, end := 0, 1; start < len(anchors); end++ {
		if end < len(anchors) && max(anchors[end].T-anchors[end-1].T, anchors[end].Q-anchors[end-1].Q) <= maxAnchorGap {
			continue
		}
		cluster := anchors[start:end]
		if spanOf(cluster).Len() >= minLongCluster {
			if lastLong < 0 || cluster[0].Q-anchors[longStart+len(clusters[lastLong])-1].Q > chain.Reach {
				lastLong, longStart = len(clusters), start
			}
			clusters, cluster = clusters[:lastLong], anchors[longStart:end]
		}
		clusters, start = append(clusters, cluster), end
	}
	return clusters
}

// A copyFinder aligns each chain of a tile that lies on no alignment yet.
type copyFinder struct {
	*worker
	own, reach interval
	depths     []int
	known      pathIndex
	found      []segment
	foundPaths []pairwise.Path
}

func (w *worker) findCopies(_ *round, number int) error {
	f := copyFinder{worker: w, own: spanOfTile(number), reach: spanOfTile(number).Grown(tileOverhang), known: pathIndex{}}
	f.depths = make([]int, f.reach.Len()>>depthBits+1)
	for _, next := range w.chains {
		for _, anchors := range clustersOf(onQuery(next.Anchors, f.reach)) {
			if f.mayBeKept(anchors) && f.isNew(anchors) {
				f.align(anchors)
			}
		}
	}
	w.shedChains()
	err := w.store(f.found, f.foundPaths)
	w.tiles[number].copies = w.keep(nil, f.found)
	return err
}

// mayBeKept reports whether some anchors are worth aligning. Those of a copy span a third of it at least.
// Near the edge of a tile they may be only the start of one.
func (f *copyFinder) mayBeKept(anchors []chain.Anchor) bool {
	query, score, reached := spanOf(anchors), 0, anchors[0].Q
	for _, a := range anchors {
		end := a.Q + int(a.Len)
		score, reached = score+int(a.Score)*min(end-reached, int(a.Len))/int(a.Len), end
	}
	if query.Lo < f.reach.Lo+maxAnchorGap || query.Hi > f.reach.Hi-maxAnchorGap {
		return score >= f.minScore
	}
	if 3*query.Len() < f.MinLength || score < f.minCopyChain() {
		return false
	}
	return query.Len() > longCopy ||
		f.worth(box{Q0: query.Lo, Q1: query.Hi}, score, min(score/gapped.Match, query.Len())) >= f.minScore
}

func (f *copyFinder) align(anchors []chain.Anchor) {
	frame, _ := f.frameOf(anchors[0].T, anchors[0].Q)
	path := f.follow(anchors, frame.OnQuery(f.reach))
	if len(path) == 0 {
		return
	}
	for _, part := range f.copyParts(path, frame) {
		own := part.Within(frame.OnQuery(f.own))
		if len(own) > 0 && !f.isKnown(own) && !f.isSurelyLeftOut(part.Box(), f.reach) {
			f.found, f.foundPaths = append(f.found, measure(&f.aligner.Pair, own)), append(f.foundPaths, own)
		}
	}
	f.add(path)
}

// isSurelyLeftOut reports whether an alignment is too short, and cannot go on in another tile.
func (w *worker) isSurelyLeftOut(b box, reach interval) bool {
	inner := interval{Lo: reach.Lo + 2*tileOverhang, Hi: reach.Hi - 2*tileOverhang}
	return b.Shorter() < max(w.MinLength, minCopy) && b.Query().Within(inner) == b.Query()
}

// copyParts returns the parts of a path that explain their letters, each with its long gaps.
func (w *worker) copyParts(path pairwise.Path, frame box) (parts []pairwise.Path) {
	for _, s := range w.aligner.Segments(path, frame) {
		last := len(parts) - 1
		if last >= 0 && pairwise.Between(parts[last][len(parts[last])-1], s.Path[0]).Shorter() < gapped.LongGap {
			parts[last] = w.join(parts[last], s.Path)
		} else {
			parts = append(parts, s.Path)
		}
	}
	for i := range parts {
		parts[i] = pairwise.LeftAlign(&w.aligner.Pair, parts[i], true)
	}
	return parts
}

func (f *copyFinder) add(path pairwise.Path) {
	f.known.add(path)
	query := path.Box().Query()
	for cell := (query.Lo - f.reach.Lo) >> depthBits; cell <= (query.Hi-1-f.reach.Lo)>>depthBits; cell++ {
		f.depths[cell]++
	}
}

// isNew reports whether most of a chain's anchors in the tile are on no path, and where there is room for more.
func (f *copyFinder) isNew(anchors []chain.Anchor) bool {
	balance := 0
	for _, a := range onQuery(anchors, f.own) {
		if f.depths[(middleOf(a)-f.reach.Lo)>>depthBits] >= maxDepth || f.known.holds(a) {
			balance -= 2
		}
		balance++
	}
	return balance > 0 || balance == 0 && !f.known.holds(anchors[0]) && !f.known.holds(anchors[len(anchors)-1])
}

// isKnown reports whether most of a path runs along earlier ones.
func (f *copyFinder) isKnown(path pairwise.Path) bool {
	balance := 0
	for _, b := range path {
		if f.known.passes(b.T+b.Len/2, b.Q+b.Len/2, sameDiagonals) {
			balance += 2 * b.Len
		}
		balance -= b.Len
	}
	return balance > 0
}

func (c *Comparison) makeCopyLines(ctx context.Context, copies []segment) (err error) {
	c.copies, err = c.linesOf(ctx, c.workerOn(0).linkCopies(copies), (*worker).cutCopies)
	if c.self {
		c.weighCopies()
	}
	for i := 0; !c.self && i < len(c.copies); i++ {
		c.copies[i].Secondary, c.copies[i].MapQ = true, 0
	}
	return err
}

// linkCopies joins the copies that the edges of tiles have cut.
func (w *worker) linkCopies(copies []segment) (all []series) {
	sortByPlace(copies)
	atEdge := map[int][]int{} // the series that end near each
	edgeNear := func(position int) (int, bool) {
		edge := (position + tileLetters/2) >> tileBits
		return edge, abs(position-edge<<tileBits) <= gapped.MaxBridge
	}
	for i, s := range copies {
		chosen, nearest := len(all), w.MaxGap+1
		if edge, near := edgeNear(s.Query().Lo); near {
			for _, at := range atEdge[edge] {
				last := all[at][len(all[at])-1].Box
				gap := gapBetween(last, s.Box)
				if distance := max(gap.Longer(), -gap.Shorter()); distance < nearest && w.canJoin(last, s.Box) {
					chosen, nearest = at, distance
				}
			}
		}
		if chosen == len(all) {
			all = append(all, copies[i:i+1:i+1])
		} else {
			all[chosen] = append(all[chosen], s)
		}
		if edge, near := edgeNear(s.Query().Hi); near {
			atEdge[edge] = append(atEdge[edge], chosen)
		}
	}
	return all
}

// cutCopies is cutLines for a copy, which is no line of the best ones, nor overlaps itself.
func (w *worker) cutCopies(path pairwise.Path) (lines []pairwise.Path) {
	parts := w.apartFromBest(path)
	if w.self {
		parts = apartFromItself(path)
	}
	for _, part := range parts {
		for _, whole := range part.Split(w.MaxGap) {
			lines = append(lines, w.aligner.PayingParts(whole)...)
		}
	}
	return slices.DeleteFunc(lines, func(line pairwise.Path) bool {
		return line.Box().Shorter() < max(w.MinLength, minCopy) || !w.isWorth(line, w.minScore)
	})
}

// apartFromBest returns the parts of a path that do not run along a best line.
func (w *worker) apartFromBest(path pairwise.Path) (parts []pairwise.Path) {
	all := path.Box()
	var same []interval
	first := sort.Search(len(w.best), func(i int) bool { return w.best[i].Query().Hi > all.Query().Lo })
	for i := first; i < len(w.best) && w.best[i].Query().Lo < all.Query().Hi; i++ {
		both := w.best[i].Within(all)
		if both.Shorter() <= 0 {
			continue
		}
		// A failure to read comes back when the line is written.
		best, _ := w.paths.Get(w.best[i].Narrowed(both))
		for _, b := range path.Within(both) {
			if best.Passes(b.T+b.Len/2, b.Q+b.Len/2, sameDiagonals) {
				same = append(same, b.Box().Query())
			}
		}
	}
	for _, free := range pairwise.Union(same).Free(all.Query()) {
		if free.Len() >= minCopy {
			parts = append(parts, path.Within(all.OnQuery(free)))
		}
	}
	return slices.DeleteFunc(parts, func(part pairwise.Path) bool { return len(part) == 0 })
}

// apartFromItself cuts an alignment of a genome with itself into parts whose target ends before their query starts.
func apartFromItself(path pairwise.Path) (parts []pairwise.Path) {
	for len(path) > 0 {
		all := path.Box()
		first := all
		first.T1 = min(all.T1, all.Q0)
		if all.Reverse() {
			first.T1 = turningPoint(path)
		}
		if part := path.Within(first); len(part) > 0 {
			parts = append(parts, part)
		}
		if all.Reverse() {
			break // the rest is the same duplication, from its other copy
		}
		all.T0 = max(first.T1, all.T0+minCopy)
		path = path.Within(all)
	}
	return parts
}

// turningPoint returns where the target of a path on the reverse strand meets its query.
func turningPoint(path pairwise.Path) int {
	for _, b := range path {
		if b.TEnd() > -b.QEnd() {
			return b.T + max(-b.Q-b.T, 0)/2
		}
	}
	return path.Box().T1
}

// weighCopies gives each line of a genome with itself a mapping quality, against the other lines that cover most of its query.
func (c *Comparison) weighCopies() {
	for i := range c.copies {
		c.copies[i].Rival = 0
	}
	rivals := make([]int, len(c.copies))
	rival := func(i int, other *Line, shared int) {
		if l := &c.copies[i]; 2*shared > l.Query().Len() {
			rivals[i] = max(rivals[i], other.Score*shared/other.Query().Len())
			l.Rival = max(l.Rival, other.Equal*shared/other.Query().Len())
		}
	}
	for i := range c.copies {
		l := &c.copies[i]
		for j := i + 1; j < len(c.copies) && c.copies[j].Query().Lo < l.Query().Hi; j++ {
			shared := l.Query().Within(c.copies[j].Query()).Len()
			rival(i, &c.copies[j], shared)
			rival(j, l, shared)
		}
		l.MapQ = c.mapQ(standing{score: l.Score, rival: rivals[i], differences: l.Unequal + l.Gaps})
	}
}
