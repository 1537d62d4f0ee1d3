package align

import (
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/align/chance"
	"github.com/seqjoin/seqjoin/internal/align/split"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

const (
	// rareJump is added to the cost of finding any place in the target, since most letters follow their neighbours.
	rareJump = 70
	// maxChoices bounds how often a section is chosen anew without the candidates that proved to be chance.
	maxChoices = 3
)

// farJump is what it costs to go on at an unrelated place of the target.
func (c *Comparison) farJump() int { return chance.Score(int(c.Target.Letters), 2) + rareJump }

// choose applies the rule of package split to segments, on all threads. It passes each section and a chooser to do,
// and returns what they return, laid end to end.
func (c *Comparison) choose(ctx context.Context, axis split.Axis, segments []segment,
	do func(*worker, *sectionChooser) ([]segment, error),
) ([]segment, error) {
	c.job.Ledger.Sweep(int64(len(segments)) * segmentBytes / 2)
	candidates := make([]split.Candidate, len(segments))
	for i, s := range segments {
		frame := c.frame(s.Box)
		candidates[i] = split.Candidate{Box: s.Box, Score: int(s.score), Family: s.family}
		candidates[i].Records[split.Query], candidates[i].Records[split.Target] = frame.Query().Lo, frame.T0
	}
	sections := split.Sections(axis, candidates)
	chosen, choosers := make([][]segment, len(sections)), map[*worker]*split.Chooser{}
	for i := range c.workers {
		choosers[&c.workers[i]] = &split.Chooser{
			Letters: &c.workers[i].aligner.Pair, Axis: axis, FarJump: c.farJump(),
			Path: func(i int) (pairwise.Path, error) { return c.paths.Get(segments[i].Ref) },
		}
	}
	err := c.forEach(ctx, len(sections), func(w *worker, i int) (err error) {
		chosen[i], err = do(w, &sectionChooser{choosers[w], sections[i], candidates, segments})
		return err
	})
	c.job.Ledger.Sweep(int64(len(segments)) * segmentBytes / 2)
	return slices.Concat(chosen...), err
}

// A sectionChooser chooses among the segments that reach into one section.
type sectionChooser struct {
	*split.Chooser
	section    split.Section
	candidates []split.Candidate
	segments   []segment
}

// choose returns the chosen segments in the order of the axis, and the part that each is.
func (s *sectionChooser) choose(w *worker) (chosen []segment, parts []split.Part, err error) {
	all, err := s.Choose(s.candidates, s.section)
	chosen = make([]segment, 0, len(all))
	for i := 0; err == nil && i < len(all); i++ {
		whole := &s.segments[all[i].Candidate]
		part, ok, errCut := w.cut(whole, s.Axis.Clip(whole.Box, all[i].Interval))
		if ok {
			chosen, parts = append(chosen, part), append(parts, all[i])
		}
		err = errCut
	}
	return chosen, parts, err
}

// chooseBest gives each letter of the query its best place.
func (c *Comparison) chooseBest(ctx context.Context) (err error) {
	c.chosen, err = c.choose(ctx, split.Query, c.candidates, (*worker).chooseBestOf)
	if err == nil {
		err = c.chooseExact(ctx)
	}
	if err == nil && c.Circular {
		err = c.workerOn(0).crossOrigins()
	}
	c.typical = typicalDivergence(c.chosen)
	c.weighGroups(c.chosen)
	return err
}

// chooseBestOf leaves out the groups that chance would give. If those have taken letters from others, it chooses again.
func (w *worker) chooseBestOf(s *sectionChooser) ([]segment, error) {
	for tries := 1; ; tries++ {
		chosen, parts, err := s.choose(w)
		isChance := w.areChance(chosen)
		kept, isDropped := chosen[:0], map[int]bool{}
		for i, p := range parts {
			if isChance[i] && p.Rival > 0 {
				isDropped[p.Candidate] = true
			}
		}
		for i, p := range parts {
			if !isChance[i] {
				chosen[i].rival = int32(p.Rival)
				kept = append(kept, chosen[i])
				delete(isDropped, p.Candidate)
			}
		}
		if err != nil || len(isDropped) == 0 || tries == maxChoices {
			return kept, err
		}
		s.section.Members = slices.DeleteFunc(s.section.Members, func(i int) bool { return isDropped[i] })
	}
}

// areChance reports of each of some segments, in the order of the query, whether its group is worth no more than chance.
func (w *worker) areChance(segments []segment) []bool {
	groups, worths := w.groups(segments), make([]int, len(segments))
	for i, s := range segments {
		switch {
		case worths[groups[i]] >= w.minScore:
		case w.isWholeRecord(s.Box, s):
			worths[groups[i]] = w.minScore
		default:
			worths[groups[i]] += max(w.worth(s.Box, int(s.score), int(s.equal)), 0)
		}
	}
	isChance := make([]bool, len(segments))
	for i := range segments {
		isChance[i] = worths[groups[i]] < w.minScore
	}
	return isChance
}
