package genome

import (
	"cmp"
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/gapped"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// The floor wants nine tenths of each region of the exact join inside lines. A region's query span is a union of
// windows, and so also of some that cover no letter more than twice. So it is enough that no window
// has more than a twentieth outside. The same holds for the longer matches into which windows merge.
const floorShare = 20

// trimRuns cuts each run to its first and last equal column, as its line will be. The floor can then count on its span.
func (c *Comparison) trimRuns(runs []run) (_ []run, err error) {
	for i := 0; err == nil && i < len(runs); i++ {
		r := runs[i]
		for kept := false; err == nil && !kept && len(r) > 0; {
			if kept, err = c.trimSegment(&r[0]); !kept {
				r = r[1:]
			}
		}
		for kept := false; err == nil && !kept && len(r) > 1; {
			if kept, err = c.trimSegment(&r[len(r)-1]); !kept {
				r = r[:len(r)-1]
			}
		}
		runs[i] = r
	}
	return slices.DeleteFunc(runs, func(r run) bool { return len(r) == 0 }), cmp.Or(err, c.workers[0].aligner.Err())
}

// trimSegment reports whether anything is left.
func (c *Comparison) trimSegment(s *segment) (bool, error) {
	letters := c.workers[0].aligner.Pair
	if letters.Equal(s.T0, s.Q0) && letters.Equal(s.T1-1, s.Q1-1) {
		return true, nil
	}
	p, err := c.shelf.get(*s)
	path := letters.Trim(p.path)
	if err != nil || len(path) == 0 {
		return false, err
	}
	stored, err := c.shelf.put([]piece{p.cut(letters, path)})
	*s = stored[0]
	return true, err
}

// layFloor returns segments for the matches of the exact join that the runs leave out.
func (c *Comparison) layFloor(ctx context.Context, runs []run) ([]segment, error) {
	var covered spans
	for _, r := range runs {
		covered = covered.with(queryOf(r.sum().Box))
	}
	var added []piece
	aligner := c.workers[0].aligner
	longestFirst := func(a, b gapped.Box) int { return cmp.Or(cmp.Compare(b.Longer(), a.Longer()), byPlace(a, b)) }
	err := c.exactMatches(ctx, c.openWindows(covered), longestFirst, func(match gapped.Box) error {
		query := queryOf(match)
		if covered.free(query).letters()*floorShare <= query.letters() {
			return nil
		}
		frame, _ := c.frameOf(match.T0, match.Q0)
		for _, hole := range covered.free(query) {
			near := onQuery(match, hole.grown(c.Window))
			near.T0, near.T1 = match.T0+near.Q0-match.Q0, match.T0+near.Q1-match.Q0
			room := covered.free(hole.grown(tileLetters))
			bounds := onQuery(frame, room[room.from(hole.lo)])
			if path := aligner.Normalise(aligner.Cover(near, bounds).Within(bounds), true); len(path) > 0 {
				for _, part := range path.Split(c.MaxGap) {
					added = append(added, newPiece(aligner.Pair, part, standing{floor: true}))
					covered = covered.with(queryOf(part.Box()))
				}
			}
		}
		return aligner.Err()
	})
	if err != nil {
		return nil, err
	}
	return c.shelf.put(added)
}

// openWindows returns the letters of the query's windows that have more than their share outside covered.
func (c *Comparison) openWindows(covered spans) (open spans) {
	for record := range c.Query.Records.All() {
		whole := span{int(record.Start), int(record.End())}
		if whole.letters() < c.Window {
			continue
		}
		holes := covered.free(whole)
		for _, hole := range holes {
			// Every window that meets the hole lies in near.
			near, outside := hole.grown(c.Window-1).within(whole), 0
			for _, other := range holes[holes.from(near.lo):] {
				if other.lo >= near.hi || outside > c.Window {
					break
				}
				outside += other.within(near).letters()
			}
			if outside*floorShare > c.Window {
				open = open.with(near)
			}
		}
	}
	return open
}

// exactMatches joins the target with spans of the query, and passes on each longest stretch of a diagonal that its pairs cover.
func (c *Comparison) exactMatches(ctx context.Context, open spans, order func(a, b gapped.Box) int, visit func(gapped.Box) error) error {
	if len(open) == 0 {
		return nil
	}
	wanted := make([]collection.Range, len(open))
	for i, s := range open {
		wanted[i] = collection.Range{From: int64(s.lo), To: int64(s.hi)}
	}
	return c.job.Stage("floor", func() error {
		// A join of its own, whole even in a merge.
		job := *c.job
		job.Stats, job.Exchange = engine.Stats{}, engine.Exchange{}
		job.Memory = min(job.Memory, engine.MinMemory(job.Threads)+4*mostBudget)
		query, err := c.Query.Extract(ctx, &job, wanted, c.Window)
		if err != nil {
			return err
		}
		params := sequence.Params{Alphabet: query.File.Alphabet, Window: c.Window, Edits: c.Edits, BothStrands: !c.ForwardOnly}
		sorted := spill.NewSorter(job.Dir, 1, job.Budget(), order)
		err = sequence.New(&job, params, c.Target.WithWindow(c.Window), query).Matches(ctx, func(m sequence.Match) {
			at := query.Records.From(m.Query)
			start := open[at].lo + int(m.Query-query.Records.At(at).Start)
			sorted.Writer(0).Add(boxOf(span{int(m.Target), int(m.Target + m.Length)}, span{start, start + int(m.Length)}, m.Reverse))
		})
		c.job.Stats.PageReads += job.Stats.PageReads
		c.job.Stats.Seeks += job.Stats.Seeks
		if err != nil {
			return err
		}
		return sorted.Drain(ctx, visit)
	})
}

// layFloorOfCopies adds a copy for each match of the whole exact join that no lines near its target cover.
func (c *Comparison) layFloorOfCopies(ctx context.Context) (err error) {
	if c.copies, err = c.trimRuns(c.copies); err != nil {
		return err
	}
	var coming, passing []gapped.Box
	for _, r := range slices.Concat(c.best, c.copies) {
		coming = append(coming, r.sum().Box)
	}
	slices.SortFunc(coming, byPlace)
	aligner := c.workers[0].aligner
	return c.exactMatches(ctx, c.openWindows(nil), byPlace, func(match gapped.Box) error {
		query := queryOf(match)
		for ; len(coming) > 0 && queryOf(coming[0]).lo < query.hi; coming = coming[1:] {
			passing = append(passing, coming[0])
		}
		passing = slices.DeleteFunc(passing, func(line gapped.Box) bool { return queryOf(line).hi <= query.lo })
		var covered spans
		for _, line := range passing {
			if line.Reverse() == match.Reverse() && line.T0 < match.T1 && match.T0 < line.T1 {
				covered = covered.with(queryOf(line))
			}
		}
		if covered.free(query).letters()*floorShare <= query.letters() {
			return nil
		}
		frame, _ := c.frameOf(match.T0, match.Q0)
		var added []piece
		for _, part := range aligner.Normalise(aligner.Cover(match, frame), true).Split(c.MaxGap) {
			added, passing = append(added, newPiece(aligner.Pair, part, standing{floor: true})), append(passing, part.Box())
		}
		stored, err := c.shelf.put(added)
		for _, s := range stored {
			c.copies = append(c.copies, run{s})
		}
		return cmp.Or(err, aligner.Err())
	})
}
