package gapped

import (
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// A path is cut where its score falls by more than the Z-drop. That is minZDrop between identical genomes,
	// which 50 unrelated letters lose, and grows with the divergence to maxZDrop, since distant ones lose that by chance.
	minZDrop, maxZDrop = 50, 150
	zDropPerPercent    = 80
	// maxOvershoot letters at an end may have been added by chance.
	maxOvershoot = 100
)

// A Segment is a part of a path that has no break and no long gap. It begins and ends with equal letters.
type Segment struct {
	Path path
	// Runs are those of Path. The first has nothing before it.
	Runs []Run
}

// Segments cuts a path at its breaks and long gaps, and cuts out the stretches that it does not explain.
// An end on the border of the records, which frame gives, is kept as it is. The runs hold until the next call.
func (a *Aligner) Segments(whole path, frame box) (segments []Segment) {
	var parts []path
	var ends []int
	a.runs = a.runs[:0]
	for _, part := range whole.Split(math.MaxInt) {
		part = pairwise.LeftAlign(&a.Pair, a.Settle(part), false)
		if len(part) > 0 {
			a.runs = a.Runs(a.runs, part)
			parts, ends = append(parts, part), append(ends, len(a.runs))
		}
	}
	equal, differences := usualDifferences(a.runs)
	zDrop := min(minZDrop+100*zDropPerPercent*differences/equal, maxZDrop)
	// By this penalty, a stretch with two and a half times the path's differences gains nothing.
	penalty := min(max(2*Match*equal/(5*(differences+1)), Match), 6*Match)
	start := 0
	for i, part := range parts {
		for _, runs := range a.explained(a.runs[start:ends[i]], zDrop) {
			segments = appendSegments(segments, part, withoutOvershoot(runs, penalty, frame))
		}
		start = ends[i]
	}
	return segments
}

// usualDifferences counts the equal letters of some runs, and their differences without those of any unrelated stretch.
// Where differences lie at random, the run around a letter is twice as long as the mean run. So the lengths of the runs give
// a second count, which a dense cluster hardly changes. It is doubled, since real differences cluster a little.
func usualDifferences(runs []Run) (equal, differences int) {
	equal, squares := 1, 1
	for _, r := range runs {
		equal, squares, differences = equal+r.Len, squares+r.Len*r.Len, differences+int(r.Differences)
	}
	return equal, min(differences, 4*equal/max(squares/equal, 1))
}

// explained returns the stretches of runs whose scores, less zDrop for each, have the greatest sum.
// No one indel counts for as much as zDrop, however long it is.
func (a *Aligner) explained(runs []Run, zDrop int) (parts [][]Run) {
	// If the best choice among the runs up to i ends with i, then starts[i] begins that stretch. Else it is -1.
	a.starts = store.Resize(a.starts, len(runs))
	open, closed, start := math.MinInt/2, 0, int32(0)
	for i, r := range runs {
		open -= min(int(r.Loss), 2*zDrop/3*int(r.Differences))
		if fresh := closed - zDrop; open < fresh {
			open, start = fresh, int32(i)
		}
		open += Match * r.Len
		a.starts[i] = -1
		if open > closed {
			closed, a.starts[i] = open, start
		}
	}
	for i := len(runs) - 1; i >= 0; i-- {
		if a.starts[i] >= 0 {
			parts = append(parts, runs[a.starts[i]:i+1])
			i = int(a.starts[i])
		}
	}
	slices.Reverse(parts)
	return parts
}

// withoutOvershoot takes off the ends that are much less alike than the path as a whole. The usual scores let
// an alignment run on through anything that is two thirds alike, and each difference there would be a variant.
func withoutOvershoot(runs []Run, penalty int, frame box) []Run {
	first, last := 0, len(runs)-1
	if start := runs[0]; start.T != frame.T0 && start.Q != frame.Q0 {
		for i, score, lowest := 1, 0, 0; i <= last && runs[i].Q < start.Q+maxOvershoot; i++ {
			score += Match*runs[i-1].Len - penalty*int(runs[i].Differences)
			if score < lowest {
				lowest, first = score, i
			}
		}
	}
	if end := runs[last]; end.TEnd() != frame.T1 && end.QEnd() != frame.Q1 {
		for i, score, lowest := last-1, 0, 0; i >= first && runs[i].QEnd() > end.QEnd()-maxOvershoot; i-- {
			score += Match*runs[i+1].Len - penalty*int(runs[i+1].Differences)
			if score < lowest {
				lowest, last = score, i
			}
		}
	}
	return runs[first : last+1]
}

// appendSegments cuts runs of a path at their long gaps.
func appendSegments(segments []Segment, whole path, runs []Run) []Segment {
	for start, i := 0, 1; i <= len(runs); i++ {
		if i < len(runs) {
			if gap := pairwise.Between(runs[i-1].Block, runs[i].Block); gap.Longer()-gap.Shorter() < LongGap {
				continue
			}
		}
		runs[start] = Run{Block: runs[start].Block}
		segments = append(segments, Segment{whole.Within(runs[start].Box().Hull(runs[i-1].Box())), runs[start:i]})
		start = i
	}
	return segments
}
