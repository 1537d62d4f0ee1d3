package align

import (
	"math"
	"slices"
	"sort"

	"github.com/seqjoin/seqjoin/internal/align/chain"
	"github.com/seqjoin/seqjoin/internal/align/chance"
	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// minGain is what the letters under a chain must have lost so far, for it to be worth aligning.
	minGain = 100
	// A longer record than maxTinyRecord is worth more than chance, or is a simple repeat that only the floor can place.
	maxTinyRecord = 500
	// familyBits number the alignments of one round in one tile.
	familyBits = 24
)

// A candidateFinder aligns those chains of a tile that could win some of its letters, or rival the winner.
type candidateFinder struct {
	*worker
	own, reach interval
	known      pathIndex
	// held are the letters that this round has aligned, and holdings who has each.
	held       pairwise.Intervals
	holdings   []holding
	family     int
	found      []segment
	foundPaths []pairwise.Path
}

func (w *worker) findCandidates(r *round, number int) (err error) {
	t := &w.tiles[number]
	f := candidateFinder{worker: w, known: pathIndex{}, family: (number<<2 | r.number) << familyBits}
	f.own = spanOfTile(number).Within(interval{Hi: int(w.Query.Letters)})
	f.reach = f.own.Grown(tileOverhang).Within(interval{Hi: int(w.Query.Letters)})
	if err := f.resume(t); err != nil {
		return err
	}
	w.aligner.Others = &f
	defer func() { w.aligner.Others = nil }()
	for _, found := range w.chains {
		f.consider(onQuery(found.Anchors, f.reach))
	}
	w.shedChains()
	if r.number == 0 {
		t.weak = w.coverage.weak(f.own)
		t.coverage, err = store.Put(w.paths.File, w.coverage.scores)
	}
	if err == nil {
		err = w.store(f.found, f.foundPaths)
	}
	w.holdOverlaps(f.found)
	t.candidates = w.keep(t.candidates, f.found)
	return err
}

// Score is for [gapped.Others].
func (f *candidateFinder) Score(query interval) int { return f.coverage.best(query) }

// Pass is for [gapped.Others]. In a tandem repeat of a short unit, a diagonal nearby is another alignment.
func (f *candidateFinder) Pass(t, q int) bool { return f.known.passes(t, q, 0) }

// resume takes up what an earlier round has aligned.
func (f *candidateFinder) resume(t *tile) error {
	f.coverage.reset(f.reach)
	for _, s := range t.candidates {
		path, err := f.paths.Get(s.Ref)
		if err != nil {
			return err
		}
		f.known.add(path)
	}
	_, err := store.Get(f.paths.File, t.coverage, f.coverage.scores[:0])
	f.coverage.judge()
	return err
}

// consider aligns the parts of a chain that lie on no candidate yet, and that either have better anchors
// than the candidates on the same letters of the query, or nearly as good ones.
func (f *candidateFinder) consider(anchors []chain.Anchor) {
	for len(anchors) > 0 {
		isKnown, end := f.known.holds(anchors[0]), 1
		for end < len(anchors) && f.known.holds(anchors[end]) == isKnown {
			end++
		}
		if isKnown {
			f.note(anchors[:end])
		} else if !f.alignRival(anchors[:end]) {
			f.alignGains(anchors[:end])
			f.alignExactRivals(anchors[:end])
		}
		anchors = anchors[end:]
	}
}

// note adds the anchors of a candidate to the coverage.
func (f *candidateFinder) note(anchors []chain.Anchor) {
	cell, sum := -1, int16(0)
	for _, a := range anchors {
		if own := f.coverage.cell(middleOf(a)); own != cell {
			cell, sum = own, 0
		}
		sum += int16(a.Score)
		f.coverage.anchored[cell] = max(f.coverage.anchored[cell], sum)
	}
}

// alignGains aligns each stretch of anchors that outscores the best anchors on the same letters.
func (f *candidateFinder) alignGains(anchors []chain.Anchor) {
	start, end, gain, best, previous := 0, 0, 0, 0, 0
	flush := func() {
		if best > 0 && f.mayGain(anchors[start:end]) {
			f.align(anchors[start:end])
		}
	}
	for i, a := range anchors {
		cell := f.coverage.cell(middleOf(a))
		for between := min(previous, cell) + 1; i > 0 && between < max(previous, cell) && gain > 0; between++ {
			gain -= f.coverage.toBeat(between)
		}
		if i == 0 || cell != previous {
			if gain <= 0 {
				flush()
				start, gain, best = i, 0, 0
			}
			gain -= f.coverage.toBeat(cell)
		}
		gain, previous = gain+int(a.Score), cell
		if gain > best {
			best, end = gain, i+1
		}
	}
	flush()
}

// mayGain reports whether the letters under some anchors leave enough to gain. Where there are enough candidates,
// a further one is only another copy of a repeat, unless it has an exact anchor.
func (f *candidateFinder) mayGain(anchors []chain.Anchor) bool {
	query, hasExact := spanOf(anchors), slices.ContainsFunc(anchors, func(a chain.Anchor) bool { return a.Exact })
	loss := f.coverage.loss(query.Grown(cellLetters))
	if hasExact && f.coverage.isNearlyExact {
		return loss > 0
	}
	return loss >= minGain && (hasExact || !f.coverage.isCrowded(query))
}

// align enters the segments of an alignment along some anchors of a chain, and any inversions in its breaks.
func (f *candidateFinder) align(anchors []chain.Anchor) {
	frame, _ := f.frameOf(anchors[0].T, anchors[0].Q)
	bounds := frame.OnQuery(f.reach)
	path := f.follow(anchors, bounds)
	if path == nil {
		return
	}
	by := new(holder)
	for _, a := range anchors {
		by.score += int(a.Score)
	}
	// Hops are costly, so they look only where nothing is aligned.
	path = f.aligner.Hop(path, bounds.OnQuery(f.coverage.room(path.Box().Query())))
	entered := f.enter(path, frame, anchors)
	f.note(anchors)
	for i := range entered {
		f.hold(&entered[i], by)
	}
	for i := 1; i < len(entered) && !f.ForwardOnly; i++ {
		// An inversion leaves about as many letters on both sides.
		gap := box{T0: entered[i-1].T1, T1: entered[i].T0, Q0: entered[i-1].Q1, Q1: entered[i].Q0}
		if gap.Shorter() < gapped.LongGap/2 || gap.Longer() > 2*gap.Shorter() {
			continue
		}
		if inverted := f.aligner.Inversion(gap, bounds); len(inverted) > 0 {
			f.enter(inverted, frame.Flipped(), nil)
		}
	}
}

// follow aligns along anchors, and returns nothing unless that scores more than chance does in such letters.
func (w *worker) follow(anchors []chain.Anchor, bounds box) pairwise.Path {
	w.route = append(w.route[:0], anchors...)
	path := w.aligner.Along(w.route, bounds)
	if len(path) == 1 && path[0].Len < maxTinyRecord && w.isWholeRecord(path.Box(), measure(&w.aligner.Pair, path)) {
		return path
	}
	worth := 0
	// A few hundred letters are enough to tell, and most paths pass with their first.
	const stepLetters = 512
	for _, part := range path.Split(gapped.LongGap - 1) {
		all := part.Box()
		for from := all.Q0; from < all.Q1 && worth < w.minScore; from += stepLetters {
			some := part.Within(box{T0: all.T0, T1: all.T1, Q0: from, Q1: from + stepLetters})
			if len(some) > 0 {
				s := measure(&w.aligner.Pair, some)
				worth += max(w.worth(some.Box(), int(s.score), int(s.equal)), 0)
			}
		}
	}
	if worth < w.minScore {
		return nil
	}
	return path
}

// isWholeRecord reports whether a short record of the query lies in the target from end to end, with no difference. It has
// had only one start to try, so chance reaches less. If it is all of a record of the target too, no doubt is left.
func (w *worker) isWholeRecord(b box, s segment) bool {
	frame := w.frame(b)
	if b.Query() != frame.Query() || s.differences > 0 {
		return false
	}
	return b == frame || w.worth(b, int(s.score), int(s.equal)) >= chance.Score(int(w.Target.Letters), w.Query.Records.Len())*5/4
}

// worth returns a score less what the equal letters owe to simple repeats or to their composition.
func (w *worker) worth(b box, score, equal int) int {
	if score <= 0 {
		return score
	}
	// Pieces from all along a long alignment stand for it, so that no one microsatellite does.
	const maxJudged, pieces, pieceLetters = 4096, 8, 128
	query := b.Query()
	if query.Len() <= maxJudged {
		return score - w.aligner.Redundancy(query)*equal/query.Len()
	}
	redundancy := 0
	for i := range pieces {
		start := query.Lo + (2*i+1)*query.Len()/(2*pieces)
		redundancy += w.aligner.Redundancy(interval{Lo: start, Hi: start + pieceLetters})
	}
	return score - redundancy*equal/(pieces*pieceLetters)
}

// enter makes candidates of the segments of a path, and returns them whole, with no path.
func (f *candidateFinder) enter(path pairwise.Path, frame box, anchors []chain.Anchor) (entered []segment) {
	f.family++
	segments := f.aligner.Segments(path, frame)
	for _, s := range segments {
		f.coverage.add(s.Runs)
	}
	for i, s := range segments {
		whole := segment{}
		longer := f.aligner.ExtendIntoGaps(s.Path, frame.OnQuery(f.reach), i > 0, i+1 < len(segments))
		if longer.Box() != s.Path.Box() {
			s.Path = pairwise.LeftAlign(&f.aligner.Pair, longer, false)
			s.Runs = f.aligner.Runs(nil, s.Path)
			f.coverage.add(s.Runs)
		}
		for _, r := range s.Runs {
			whole.add(r)
		}
		whole.Box, whole.evidence = s.Path.Box(), evidenceOf(s.Path, anchors, f.family)
		s.Path = slices.Clone(s.Path) // it is kept to the tile's end, and may be a small part of a large array
		f.known.add(s.Path)
		entered = append(entered, whole)
		// The tile's edge is no end: the next tile goes on from the same column.
		if own := s.Path.Within(whole.OnQuery(f.own)); len(own) > 0 {
			if slices.Equal(own, s.Path) { // one copy is enough
				own = s.Path
			}
			f.found, f.foundPaths = append(f.found, partOf(&f.aligner.Pair, &whole, own)), append(f.foundPaths, own)
		}
	}
	return entered
}

// evidenceOf counts the letters of a chain's anchors that lie on the query's span of a path.
func evidenceOf(path pairwise.Path, anchors []chain.Anchor, family int) evidence {
	e, all, reached := evidence{family: family}, path.Box(), math.MinInt/2
	for _, a := range anchors[sort.Search(len(anchors), func(i int) bool { return anchors[i].Q+int(anchors[i].Len) > all.Q0 }):] {
		if a.Q >= all.Q1 {
			break
		}
		fresh := int32(min(a.Q+int(a.Len)-reached, int(a.Len)))
		reached = a.Q + int(a.Len)
		e.anchored += fresh
		if a.Repeated {
			e.repeated += fresh
		}
	}
	return e
}
