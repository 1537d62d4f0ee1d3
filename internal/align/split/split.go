// Package split chooses, among alignments that overlap on one sequence, the parts that cover it with the greatest
// score, less a cost for each jump from one to another. The rule is that of Frith and Kawaguchi, "Split-alignment of
// genomes finds orthologies more accurately". Along the query it gives each letter its best place; along the target
// it makes the choice one to one.
//
// Most letters have one candidate, and are not looked at. Where there are several, the dynamic programme
// takes a cell of letters at a time, and each jump is then moved to its best letter.
package split

import (
	"cmp"
	"slices"

	"github.com/seqjoin/seqjoin/internal/align/gapped"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

const (
	// cellLetters score 128 at most, so no part that pays for two jumps fits between two cell borders unseen.
	cellLetters = 32
	// sureLetters of a candidate that has no rival there outweigh any jump, so they are chosen whatever their exact score.
	sureLetters = 1024
	// minSectionLetters make a section long enough to be worth a task of its own.
	minSectionLetters = 1 << 17
	// The paths of maxLoadedTracks take about a megabyte. Only repeats make larger sections.
	maxLoadedTracks = 2048
	// sameDiagonals is how far apart two alignments of the same letters may place their gaps.
	sameDiagonals = 24
)

// A Candidate is an alignment without a long gap.
type Candidate struct {
	pairwise.Box
	Score int
	// Family is shared by the candidates from one chain, which rival another together.
	Family int
	// Records tell the records of each Axis apart.
	Records [2]int
}

// A Part is the letters of the axis that a candidate gets.
type Part struct {
	// Candidate is its number.
	Candidate int
	pairwise.Interval
	// Rival is the best score of another family on these letters.
	Rival int
}

// A Section is a stretch of the axis whose choice does not depend on the rest.
type Section struct {
	pairwise.Interval
	// Members are the numbers of the candidates that reach into it, by their start.
	Members []int
}

// Sections cuts the axis between its records, and in the middle of long stretches that have one candidate.
// A candidate that is cut so gets a part on each side, and the two touch.
func Sections(axis Axis, candidates []Candidate) (sections []Section) {
	order := make([]int, len(candidates))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(axis.Of(candidates[a].Box).Lo-axis.Of(candidates[b].Box).Lo, a-b)
	})
	// Furthest is the candidate that reaches furthest so far, and it is alone from the position alone on.
	var open Section
	furthest, reach, alone := -1, 0, 0
	for _, i := range order {
		own := axis.Of(candidates[i].Box)
		if furthest >= 0 && own.Lo-open.Lo >= minSectionLetters {
			if candidates[i].Records[axis] != candidates[furthest].Records[axis] {
				open.Hi = reach
				sections, open = append(sections, open), Section{Interval: pairwise.Interval{Lo: own.Lo}}
			} else if end := min(reach, own.Lo); end-alone > 2*sureLetters {
				open.Hi = (alone + end) / 2
				sections, open = append(sections, open), Section{pairwise.Interval{Lo: open.Hi}, []int{furthest}}
			}
		}
		open.Members = append(open.Members, i)
		alone = max(alone, own.Lo, min(reach, own.Hi))
		if own.Hi > reach {
			furthest, reach = i, own.Hi
		}
	}
	open.Hi = reach
	if len(open.Members) > 0 {
		sections = append(sections, open)
	}
	return sections
}

// A Chooser serves one goroutine, and keeps its memory from one call to the next.
type Chooser struct {
	Letters *gapped.Pair
	Axis    Axis
	// FarJump is what it costs to go on at an unrelated place, or to start.
	FarJump int
	// ExtraLoss is how many more times each mismatch and gap counts.
	ExtraLoss int
	// Path returns the blocks of a candidate.
	Path func(candidate int) (pairwise.Path, error)

	tracks        []track
	borders       []int
	depths        []int32 // how many candidates lie between each border and the next
	steps, others []step
	entries       []entry
	heaviest      []family // between each border and the next
}

// A track is a candidate in a section, with its score at each border that it spans.
type track struct {
	*Candidate
	number int
	pairwise.Interval
	path  pairwise.Path // nil until it is needed
	first int           // of its borders
	// scores and diagonals count from the track's first border, and from the diagonal at its start.
	scores, diagonals []int32
	startDiagonal     int
	// handicapped takes the place of scores in the choice.
	handicapped []int32
	state
}

// Choose returns the best parts of a section, in order.
func (c *Chooser) Choose(candidates []Candidate, section Section) ([]Part, error) {
	c.tracks = slices.Grow(c.tracks[:0], len(section.Members))
	for _, i := range section.Members {
		own := c.Axis.Of(candidates[i].Box).Within(section.Interval)
		c.tracks = append(c.tracks, track{Candidate: &candidates[i], number: i, Interval: own})
	}
	c.layBorders()
	for i := range c.tracks {
		if err := c.measure(&c.tracks[i]); err != nil {
			return nil, err
		}
		c.unload(&c.tracks[i])
	}
	c.handicapTracks()
	chosen := c.sweep()
	rivals := c.rivals(chosen)
	parts := make([]Part, len(chosen))
	for i, p := range chosen {
		parts[i] = Part{p.track.number, pairwise.Interval{Lo: c.borders[p.from], Hi: c.borders[p.to]}, rivals[i]}
		if i > 0 {
			if err := c.refine(chosen[i-1].track, p.track, &parts[i-1], &parts[i]); err != nil {
				return nil, err
			}
			c.unload(chosen[i-1].track)
		}
	}
	return parts, nil
}

// layBorders puts one at each end of a track, and one after every cell where tracks overlap.
func (c *Chooser) layBorders() {
	ends := make([]int, 0, 2*len(c.tracks)) // twice the position, and 1 more for a start
	for _, t := range c.tracks {
		ends = append(ends, 2*t.Lo+1, 2*t.Hi)
	}
	slices.Sort(ends)
	c.borders, c.depths = c.borders[:0], c.depths[:0]
	depth := int32(0)
	for i, end := range ends {
		depth += int32(end&1*2 - 1)
		next := end/2 + 1
		if i+1 < len(ends) {
			next = ends[i+1] / 2
		}
		for at := end / 2; at < next; at = at&-cellLetters + cellLetters {
			c.borders, c.depths = append(c.borders, at), append(c.depths, depth)
			if depth < 2 {
				break
			}
		}
	}
}

func (c *Chooser) load(t *track) (err error) {
	if t.path == nil {
		t.path, err = c.Path(t.number)
	}
	return err
}

// unload frees a track's path, unless the section is small enough to hold all of them.
func (c *Chooser) unload(t *track) {
	if len(c.tracks) > maxLoadedTracks {
		t.path = nil
	}
}

// measure gives a track its scores and diagonals.
func (c *Chooser) measure(t *track) error {
	t.first, _ = slices.BinarySearch(c.borders, t.Lo)
	cells, _ := slices.BinarySearch(c.borders[t.first:], t.Hi)
	borders, depths := c.borders[t.first:t.first+cells+1], c.depths[t.first:]
	both := make([]int32, 2*len(borders))
	t.scores, t.diagonals = both[:len(borders)], both[len(borders):]
	start, end := c.Axis.diagonal(t.T0, t.Q0, t.Reverse()), c.Axis.diagonal(t.T1, t.Q1, t.Reverse())
	if c.Axis.isMirrored(t.Box) {
		start, end = end, start
	}
	t.startDiagonal, t.diagonals[cells] = start, int32(end-start)
	isSure := func(i int) bool { return depths[i] == 1 && (cells == 1 || borders[i+1]-borders[i] >= sureLetters) }
	for i := 0; i < cells; {
		if isSure(i) {
			t.scores[i+1] = t.scores[i] + int32(max(t.Score*(borders[i+1]-borders[i])/c.Axis.Of(t.Box).Len(), 0))
			i++
			continue
		}
		last := i + 1
		for last < cells && !isSure(last) {
			last++
		}
		if err := c.load(t); err != nil {
			return err
		}
		c.steps = c.profile(c.steps, t.path, pairwise.Interval{Lo: borders[i], Hi: borders[last]})
		c.fill(t, i, last)
		i = last
	}
	return nil
}

// fill sets the scores and diagonals of a track's borders from one to another, by the steps between them.
func (c *Chooser) fill(t *track, from, to int) {
	steps, base := c.steps, t.scores[from]
	for i := from; i <= to; i++ {
		at := c.borders[t.first+i]
		for len(steps) > 1 && steps[1].Lo < at {
			steps = steps[1:]
		}
		t.scores[i] = base
		if len(steps) > 0 {
			t.scores[i], t.diagonals[i] = base+int32(steps[0].scoreAt(at)), int32(steps[0].diagonal-t.startDiagonal)
		}
	}
}

// refine moves the jump between two parts from the border of a cell to its best letters.
func (c *Chooser) refine(from, to *track, before, after *Part) error {
	if before.Hi == from.Hi && after.Lo == to.Lo {
		return nil
	}
	if err := cmp.Or(c.load(from), c.load(to)); err != nil {
		return err
	}
	around := func(position int) pairwise.Interval {
		return pairwise.Interval{Lo: max(position-cellLetters, before.Lo), Hi: min(position+cellLetters, after.Hi)}
	}
	if exit, entry, ok := c.Switch(from.path, to.path, around(before.Hi), around(after.Lo)); ok {
		before.Hi, after.Lo = exit, entry
	}
	return nil
}

// rivals returns, for each choice, the best score of another family between its borders.
func (c *Chooser) rivals(chosen []choice) []int {
	// The tracks of a family may overlap, so each counts from where the one before has ended.
	type sum struct{ score, border int }
	rivals, sums := make([]int, len(chosen)), map[int]sum{}
	var passing []*track
	next := 0
	for i, p := range chosen {
		for ; next < len(c.tracks) && c.tracks[next].first < p.to; next++ {
			passing = append(passing, &c.tracks[next])
		}
		passing = slices.DeleteFunc(passing, func(t *track) bool { return t.last() <= p.from })
		clear(sums)
		for _, t := range passing {
			from, to := max(p.from, t.first), min(p.to, t.last())
			if t != p.track && !t.runsWith(p.track, (from+to)/2) {
				s := sums[t.Family]
				s.score += max(t.scoreAt(to)-t.scoreAt(min(max(from, s.border), to)), 0)
				sums[t.Family] = sum{s.score, max(s.border, to)}
				rivals[i] = max(rivals[i], s.score, t.scoreAt(to)-t.scoreAt(from))
			}
		}
	}
	return rivals
}

func (t *track) last() int                 { return t.first + len(t.scores) - 1 }
func (t *track) scoreAt(border int) int    { return int(t.scores[border-t.first]) }
func (t *track) valueAt(border int) int    { return int(t.handicapped[border-t.first]) }
func (t *track) diagonalAt(border int) int { return t.startDiagonal + int(t.diagonals[border-t.first]) }

// runsWith reports whether two tracks give the letter at a border the same place, or nearly.
func (t *track) runsWith(other *track, border int) bool {
	return t.Reverse() == other.Reverse() && abs(t.diagonalAt(border)-other.diagonalAt(border)) <= sameDiagonals
}

func abs(n int) int { return max(n, -n) }
