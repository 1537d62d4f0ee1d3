package align

import (
	"cmp"
	"context"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// A match is a longest stretch of a diagonal that pairs of the exact join cover, in a query of a batch.
type match struct {
	query int
	box
}

// exactMatches joins the target with the windows of each query that have more than their share outside what
// is covered of it. It passes on the matches query by query, and those of each in the given order.
func (b *batch) exactMatches(ctx context.Context, covered func(query int) pairwise.Intervals, order func(a, b box) int,
	visit func(query int, match box) error,
) error {
	var open []collection.Extract
	var owners []int
	for i, c := range b.comparisons {
		for _, e := range b.openWindows(c.Query, covered(i)) {
			open, owners = append(open, e), append(owners, i)
		}
	}
	if len(open) == 0 {
		return nil
	}
	return b.job.Stage("floor", func() error {
		// A join of its own, whole even in a merge.
		job := *b.job
		job.Stats, job.Exchange, job.Dir = engine.Stats{}, engine.Exchange{}, b.job.Dir.Sibling()
		defer job.Dir.Close()
		job.Memory = min(job.Memory, engine.MinMemory(job.Threads)+4*maxBudget)
		j := exactJoin{Aligner: b.Aligner, job: &job, open: open, owners: owners}
		j.found = spill.NewSorter(job.Dir, 1, job.Budget(), func(x, y match) int {
			return cmp.Or(x.query-y.query, order(x.box, y.box))
		})
		err := j.run(ctx)
		b.job.Stats.PageReads += job.Stats.PageReads
		b.job.Stats.Seeks += job.Stats.Seeks
		if err != nil {
			return err
		}
		return j.found.Drain(ctx, func(m match) error { return visit(m.query, m.box) })
	})
}

// openWindows returns the letters of an input's windows that have more than their share outside covered.
func (a *Aligner) openWindows(in *collection.Collection, covered pairwise.Intervals) (extracts []collection.Extract) {
	for record := range in.Records.All() {
		whole := interval{Lo: int(record.Start), Hi: int(record.End())}
		if whole.Len() < a.Window {
			continue
		}
		var open pairwise.Intervals
		holes := covered.Free(whole)
		for _, hole := range holes {
			// Every window that meets the hole lies in near.
			near, outside := hole.Grown(a.Window-1).Within(whole), 0
			for _, other := range holes[holes.From(near.Lo):] {
				if other.Lo >= near.Hi || outside > a.Window {
					break
				}
				outside += other.Within(near).Len()
			}
			if outside*floorShare > a.Window {
				open = open.With(near)
			}
		}
		for _, i := range open {
			extracts = append(extracts, collection.Extract{In: in, Range: collection.Range{From: int64(i.Lo), To: int64(i.Hi)}})
		}
		if a.Circular && a.Window > 1 && len(holes) > 0 {
			extracts = append(extracts, a.originOf(in, record))
		}
	}
	return extracts
}

// originOf returns the letters of the windows that run across the origin of a record.
func (a *Aligner) originOf(in *collection.Collection, record collection.Record) collection.Extract {
	n := int64(a.Window - 1)
	return collection.Extract{
		In: in, Range: collection.Range{From: record.End() - n, To: record.End()},
		Wrapped: collection.Range{From: record.Start, To: record.Start + n},
	}
}

// An exactJoin finds the matches of some extracts of the queries, each of which has an owner.
type exactJoin struct {
	*Aligner
	job    *engine.Job
	open   []collection.Extract
	owners []int
	found  *spill.Sorter[match]
}

func (j *exactJoin) run(ctx context.Context) error {
	query, err := collection.Pack(ctx, j.job, j.open, j.Window)
	if err == nil {
		err = j.join(ctx, j.Target.WithWindow(j.Window), nil, query)
	}
	var origins []collection.Extract
	for record := range j.Target.Records.All() {
		if j.Circular && j.Window > 1 && int(record.Length) >= j.Window {
			origins = append(origins, j.originOf(j.Target, record))
		}
	}
	if err != nil || len(origins) == 0 {
		return err
	}
	target, err := collection.Pack(ctx, j.job, origins, j.Window)
	if err != nil {
		return err
	}
	return j.join(ctx, target, origins, query)
}

// join takes the target, or with extracts what has been packed of them.
func (j *exactJoin) join(ctx context.Context, target *collection.Collection, extracts []collection.Extract,
	query *collection.Collection,
) error {
	params := sequence.Params{Alphabet: query.File.Alphabet, Window: j.Window, Edits: j.Edits, BothStrands: !j.ForwardOnly}
	return sequence.New(j.job, params, target, query).Matches(ctx, func(m sequence.Match) {
		onTarget := interval{Lo: int(m.Target), Hi: int(m.Target + m.Length)}
		onQuery := interval{Lo: int(m.Query), Hi: int(m.Query + m.Length)}
		whole := pairwise.Path{pairwise.BoxOf(onTarget, onQuery, m.Reverse).Diagonal()}
		for _, t := range stretchesAt(target, extracts, m.Target) {
			for _, q := range stretchesAt(query, j.open, m.Query) {
				for _, part := range whole.Within(pairwise.BoxOf(t.Interval, q.Interval, m.Reverse)) {
					moved := pairwise.BoxOf(t.moved(part.Box().Target()), q.moved(part.Box().Query()), m.Reverse)
					j.found.Writer(0).Add(match{j.owners[query.Records.From(m.Query)], moved})
				}
			}
		}
	})
}

// A stretch is positions of packed extracts that follow each other in their input too, where they stand shift further.
type stretch struct {
	pairwise.Interval
	shift int
}

func (s stretch) moved(i interval) interval { return interval{Lo: i.Lo + s.shift, Hi: i.Hi + s.shift} }

// stretchesAt returns those of the extract that holds a position, before its origin and after.
// Without extracts, nothing has moved.
func stretchesAt(packed *collection.Collection, extracts []collection.Extract, position int64) [2]stretch {
	if extracts == nil {
		return [2]stretch{{Interval: interval{Hi: int(packed.Letters)}}}
	}
	record := packed.Records.At(packed.Records.From(position))
	e := extracts[record.Number]
	origin := record.Start + e.To - e.From
	return [2]stretch{
		{interval{Lo: int(record.Start), Hi: int(origin)}, int(e.From - record.Start)},
		{interval{Lo: int(origin), Hi: int(record.End())}, int(e.Wrapped.From - origin)},
	}
}
