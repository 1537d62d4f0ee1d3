package align

import (
	"slices"

	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/align/split"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

const (
	// minInterruption is the fewest letters of a copy, inside an insertion, for which a line is broken. A shorter one,
	// such as an Alu or a unit of a tandem repeat, stays in the line as an insertion.
	minInterruption = 500
	// maxStrayLetters may be known beside a gap of a scaffold, for a line to run through it.
	maxStrayLetters = 8
)

// A series is the segments of one path, in the order of the query's forward strand.
type series []segment

// follows reports whether one path can run through two alignments, given as for gapBetween, whatever lies between them.
// They may overlap on the target by a little.
func (c *Comparison) follows(a, b box) bool {
	target, query := gapBetween(a, b).Sides()
	if a.Reverse() != b.Reverse() || query < 0 || -target >= min(minInterruption, a.Target().Len(), b.Target().Len()) {
		return false
	}
	return b.Within(c.frame(a)) == b
}

// maxUnaligned is the most letters, on the shorter side, that are aligned between two segments whatever they are. Between
// close genomes, any that would be a structural variant are a replacement. Between distant ones more are merely diverged.
func (c *Comparison) maxUnaligned() int {
	const lettersPerPercent = 10
	return min(gapped.LongGap-1+lettersPerPercent*int(c.typical/percent), gapped.MaxBridge)
}

// canJoin reports whether a path does run through them: if the letters between them are one indel and a few more,
// or a gap of a scaffold. Any more are not alike, or they would have been aligned.
func (w *worker) canJoin(a, b box) bool {
	if !w.follows(a, b) {
		return false
	}
	gap := gapBetween(a, b)
	if gap.Shorter() <= w.maxUnaligned() || gap.Longer() > max(w.MaxGap, minInterruption) {
		return gap.Shorter() <= w.maxUnaligned()
	}
	inTarget, inQuery := w.aligner.Holes(gap)
	return min(gap.Target().Len()-inTarget, gap.Query().Len()-inQuery) <= maxStrayLetters
}

// link makes series of segments that are sorted and apart on the query. Where isParted is set, it may forbid a link.
func (w *worker) link(segments []segment, isParted func(gap box) bool) (all []series) {
	start := 0
	for i := 1; i <= len(segments); i++ {
		if i < len(segments) {
			a, b := segments[i-1].Box, segments[i].Box
			if w.canJoin(a, b) && (isParted == nil || !isParted(gapBetween(a, b))) {
				continue
			}
		}
		all, start = append(all, segments[start:i:i]), i
	}
	return all
}

// linkOverCopies is link for the chosen segments. It lets a path go on past the short copies that lie in one of its
// insertions, if the letters on both sides pay for that. A piece that has moved there, or been turned there, stays a line.
func (w *worker) linkOverCopies() []series {
	shared := sharedOnTarget(w.chosen)
	isShortCopy := func(s *segment) bool {
		return s.Query().Len() < minInterruption &&
			(2*shared.Free(s.Target()).Len() < s.Target().Len() || w.isDivergent(s.differences, s.equal))
	}
	kept, isCopied := w.chosen[:0], false // until one is dropped, each is written over itself
	for _, next := range w.chosen {
		resumed := len(kept)
		for at := len(kept) - 1; at > max(len(kept)-groupLookBack, 0) && isShortCopy(&kept[at]); at-- {
			last := &kept[at-1]
			gap := gapBetween(last.Box, next.Box)
			indel := gap.Longer() - gap.Shorter()
			isPaid := indel <= w.MaxGap && gapped.GapCost(indel) < int(min(last.score, next.score))
			if isPaid && w.canJoin(last.Box, next.Box) {
				resumed = at
			}
		}
		if resumed < len(kept) && !isCopied {
			kept, isCopied = slices.Clone(w.chosen), true
		}
		kept = append(kept[:resumed], next)
	}
	return w.link(kept, nil)
}

// sharedOnTarget returns the letters that two segments or more hold.
func sharedOnTarget(segments []segment) pairwise.Intervals {
	held := make([]interval, len(segments))
	for i, s := range segments {
		held[i] = s.Target()
	}
	slices.SortFunc(held, func(a, b interval) int { return a.Lo - b.Lo })
	shared, reach := held[:0], 0
	for _, next := range held {
		if next.Lo < reach {
			shared = append(shared, interval{Lo: next.Lo, Hi: min(next.Hi, reach)})
		}
		reach = max(reach, next.Hi)
	}
	return pairwise.Union(shared)
}

// pathOf joins the segments of a series, and left-aligns the gaps.
func (w *worker) pathOf(s series) (whole pairwise.Path, err error) {
	for i := range s {
		if s[0].Reverse() {
			i = len(s) - 1 - i
		}
		next, err := w.paths.Get(s[i].Ref)
		if err != nil {
			return nil, err
		}
		whole = w.join(whole, next)
	}
	return pairwise.LeftAlign(&w.aligner.Pair, whole, false), nil
}

// join appends a path to another, which it may overwrite, and aligns the letters between them.
func (w *worker) join(whole, next pairwise.Path) pairwise.Path {
	if len(whole) == 0 {
		return next
	}
	if overlap := (interval{Lo: next[0].T, Hi: whole.Box().T1}); overlap.Len() > 0 {
		whole, next = w.withoutOverlap(whole, next, overlap)
	}
	if len(next) == 0 {
		return whole
	}
	gap := pairwise.Between(whole[len(whole)-1], next[0])
	if gap.Shorter() <= gapped.MaxBridge {
		// Either path may have gone past the junction by chance, so its gaps are settled anew.
		from := len(whole) - 1
		whole = w.aligner.Bridge(whole, gap).Add(next[0])
		return append(whole[:from], w.aligner.Settle(whole[from:])...).Join(next[1:])
	}
	// Up to the holes of a scaffold's gap, the letters go on as they did. Left-aligning pairs off the rest.
	for last := &whole[len(whole)-1]; gap.Shorter() > 0 && w.aligner.Known(gap.T0, gap.Q0); gap = gap.After(last.Box()) {
		last.Len++
	}
	return whole.Join(next)
}

// withoutOverlap gives each letter of the target that two paths share to the one that aligns it better.
func (w *worker) withoutOverlap(whole, next pairwise.Path, overlap interval) (_, _ pairwise.Path) {
	chooser := split.Chooser{Letters: &w.aligner.Pair, Axis: split.Target}
	exit, entry, ok := chooser.Switch(whole, next, overlap.Grown(1), overlap.Grown(1))
	if !ok {
		exit, entry = overlap.Hi, overlap.Hi
	}
	for whole[len(whole)-1].T >= exit {
		whole = whole[:len(whole)-1]
	}
	last := &whole[len(whole)-1]
	last.Len = min(last.Len, exit-last.T)
	return whole, next.Within(next.Box().OnTarget(interval{Lo: entry, Hi: next.Box().T1}))
}
