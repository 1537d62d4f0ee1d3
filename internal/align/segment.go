package align

import (
	"cmp"
	"slices"

	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/align/pathstore"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

// A segment is an alignment within one tile. Segments are what is chosen among; lines are linked from them afterwards.
// Only a copy may have a long gap.
type segment struct {
	pathstore.Ref
	// score leaves out the columns with a hole. Differences are the mismatches and the gaps.
	score, equal, differences int32
	evidence
	place
}

// An evidence is what a segment has from its chain.
type evidence struct {
	// family is shared by the segments of one chain.
	family int
	// anchored counts the letters of the anchors on the segment, and repeated those of them that had more
	// copies than were listed.
	anchored, repeated int32
}

// A place says how sure it is that a chosen segment belongs where it is.
type place struct {
	// rival is the best score of another family on the same letters of the query.
	rival int32
	// The segments that are in order with this one, and near it, are a group. These are the group's lead
	// over its rivals, its equal letters and its differences.
	groupLead, groupEqual, groupDifferences int32
}

// measure returns the segment of a path, but for its Ref.
func measure(letters *gapped.Pair, path pairwise.Path) (s segment) {
	letters.EachRun(path, s.add)
	return s
}

func (s *segment) add(r gapped.Run) {
	s.score += int32(gapped.Match*r.Len) - r.Loss
	s.equal += int32(r.Len)
	s.differences += r.Differences
}

// partOf returns the segment that some of another's columns make.
func partOf(letters *gapped.Pair, whole *segment, path pairwise.Path) segment {
	if path.Box() == whole.Box {
		return *whole
	}
	part := measure(letters, path)
	part.Ref, part.evidence, part.place = whole.Narrowed(path.Box()), whole.evidence, whole.place
	some, all := part.Query().Len(), whole.Query().Len()
	part.anchored, part.repeated = share(part.anchored, some, all), share(part.repeated, some, all)
	part.rival = share(part.rival, some, all)
	return part
}

// share returns some of all of a count, rounded up.
func share(count int32, some, all int) int32 { return int32((int(count)*some + all - 1) / all) }

// cut returns the part of a segment in a box, from its first equal column to its last, or false if there is none.
func (w *worker) cut(whole *segment, to box) (_ segment, ok bool, err error) {
	if to.Within(whole.Box) == whole.Box {
		return *whole, true, nil
	}
	path, err := w.paths.Get(whole.Ref)
	path = pairwise.Trim(&w.aligner.Pair, path.Within(to))
	if len(path) == 0 {
		return segment{}, false, err
	}
	return partOf(&w.aligner.Pair, whole, path), true, nil
}

// store gives each segment its path.
func (b *batch) store(segments []segment, paths []pairwise.Path) error {
	refs, err := b.paths.Put(paths...)
	for i := range refs {
		segments[i].Ref = refs[i]
	}
	return err
}

// byPlace is the order of the output.
func byPlace(a, b box) int {
	x, y := a.Query(), b.Query()
	if x.Lo != y.Lo {
		return cmp.Compare(x.Lo, y.Lo)
	}
	return cmp.Or(cmp.Compare(a.T0, b.T0), cmp.Compare(b.Q0, a.Q0), cmp.Compare(x.Hi, y.Hi), cmp.Compare(a.T1, b.T1))
}

func sortByPlace(segments []segment) {
	slices.SortStableFunc(segments, func(a, b segment) int { return byPlace(a.Box, b.Box) })
}

// A divergence is the differences for each million equal letters.
type divergence int

const percent divergence = 10_000

func divergenceOf(differences, equal int) divergence {
	return divergence(differences * 100 * int(percent) / max(equal, 1))
}

// typicalDivergence returns that of the segment which holds the median letter.
func typicalDivergence(segments []segment) divergence {
	type sample struct {
		divergence
		letters int
	}
	samples, letters := make([]sample, len(segments)), 0
	for i, s := range segments {
		samples[i] = sample{divergenceOf(int(s.differences), int(s.equal)), int(s.equal)}
		letters += int(s.equal)
	}
	slices.SortFunc(samples, func(a, b sample) int { return cmp.Compare(a.divergence, b.divergence) })
	for _, s := range samples {
		letters -= 2 * s.letters
		if letters <= 0 {
			return s.divergence
		}
	}
	return 0
}

// isDivergent reports whether an alignment is far less alike than the rest of the query, as a paralog or a foreign
// contig is. Divergence varies about threefold along a genome, and a few differences more or less are chance.
func (c *Comparison) isDivergent(differences, equal int32) bool {
	const chanceDifferences = 3
	return divergenceOf(int(differences)-chanceDifferences, int(equal)) > 3*c.typical+percent
}

// isForeign reports whether a group is divergent, and short enough to be a mobile element or a stray contig.
// A longer one is in its place, and has come by recombination.
func (c *Comparison) isForeign(group place) bool {
	const maxForeign = 100_000
	return group.groupEqual < maxForeign && c.isDivergent(group.groupDifferences, group.groupEqual)
}
