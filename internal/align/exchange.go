package align

import (
	"cmp"
	"context"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// A finding is one block of a segment, as a shard stores it. Its memory is part of the stored format.
type finding struct {
	t, q               int64
	family             int64
	query, tile        int32
	segment            int32 // the tile's candidates count from 0, and its copies from firstCopy
	length             int32
	score              int32 // not read, since the letters give it
	anchored, repeated int32
	_                  int32
}

const firstCopy = 1 << 30

func (f finding) block() pairwise.Block {
	return pairwise.Block{T: int(f.t), Q: int(f.q), Len: int(f.length)}
}

func bySegment(a, b finding) int {
	return cmp.Or(cmp.Compare(a.query, b.query), cmp.Compare(a.tile, b.tile), cmp.Compare(a.segment, b.segment))
}

// runSplit is Run for a shard, which aligns its tiles of each query, and for a merge, which does the rest.
func (a *Aligner) runSplit(ctx context.Context, visit func(*Comparison) error) error {
	found, err := engine.Collect(ctx, a.job, engine.Findings[finding]{
		Order: func(x, y finding) int { return cmp.Or(bySegment(x, y), cmp.Compare(x.t, y.t)) },
		Find: func(out *spill.Sorter[finding]) error {
			return a.eachBatch(func(b *batch) error { return b.export(ctx, out.Writer(0)) })
		},
		Valid: a.isValid,
	})
	if err != nil {
		return err
	}
	in := importer{batch: a.newBatch(0), finish: func(b *batch) error { return b.finish(ctx, visit) }}
	defer func() { in.close() }()
	if err := found.Drain(ctx, in.add); err != nil {
		return err
	}
	return cmp.Or(in.moveTo(len(a.Queries)), a.refusal())
}

func (b *batch) export(ctx context.Context, out *spill.SortWriter[finding]) error {
	err := b.alignTiles(ctx)
	for _, c := range b.comparisons {
		for i := 0; err == nil && i < len(c.tiles); i++ {
			err = cmp.Or(c.export(out, i, 0, c.tiles[i].candidates), c.export(out, i, firstCopy, c.tiles[i].copies))
		}
	}
	return err
}

func (c *Comparison) export(out *spill.SortWriter[finding], tile, first int, segments []segment) error {
	for i, s := range segments {
		path, err := c.paths.Get(s.Ref)
		if err != nil {
			return err
		}
		for _, b := range path {
			out.Add(finding{
				t: int64(b.T), q: int64(b.Q), length: int32(b.Len), query: int32(c.Number), tile: int32(tile),
				segment: int32(first + i), family: int64(s.family), score: s.score, anchored: s.anchored, repeated: s.repeated,
			})
		}
	}
	return out.Err()
}

// isValid reports whether a block lies in its tile, and in one record of each side.
func (a *Aligner) isValid(f finding) bool {
	if f.query < 0 || int(f.query) >= len(a.Queries) || f.length <= 0 || min(f.segment, f.tile, f.anchored, f.repeated) < 0 {
		return false
	}
	b := f.block().Box()
	frame, inside := (&Comparison{batch: &batch{Aligner: a}, Query: a.Queries[f.query]}).frameOf(b.T0, b.Q0)
	return inside && b.Within(frame.OnQuery(spanOfTile(int(f.tile)))) == b
}

// An importer gives the tiles of each batch what the shards have found, and finishes one after another.
type importer struct {
	*batch
	finish func(*batch) error
	// firstQuery is the number of the batch's first.
	firstQuery int
	// first is the first block of the segment in hand, and path holds all so far.
	first finding
	path  pairwise.Path
}

func (in *importer) comparison() *Comparison {
	return in.comparisons[int(in.first.query)-in.firstQuery]
}

func (in *importer) add(f finding) error {
	if len(in.path) > 0 && bySegment(f, in.first) == 0 {
		gap, frame := pairwise.Between(in.path[len(in.path)-1], f.block()), in.comparison().frame(in.path.Box())
		if gap.Shorter() != 0 || gap.Longer() == 0 || gap.T1 >= frame.T1 || gap.Q1 >= frame.Q1 {
			return archive.Damaged("the blocks of an alignment do not follow each other")
		}
		in.path = append(in.path, f.block())
		return nil
	}
	err := in.moveTo(int(f.query))
	in.first, in.path = f, pairwise.Path{f.block()}
	return err
}

// moveTo stores the segment in hand, and finishes the batches before that of a query.
func (in *importer) moveTo(query int) error {
	err := in.storeSegment()
	for err == nil && in.firstQuery < len(in.Queries) && query >= in.firstQuery+len(in.comparisons) {
		err = in.finish(in.batch)
		in.close()
		in.firstQuery += len(in.comparisons)
		in.batch = in.newBatch(in.firstQuery)
	}
	return err
}

func (in *importer) storeSegment() error {
	if len(in.path) == 0 {
		return nil
	}
	f, w := in.first, in.comparison().workerOn(0)
	made := []segment{measure(&w.aligner.Pair, in.path)}
	made[0].evidence = evidence{family: int(f.family), anchored: f.anchored, repeated: min(f.repeated, f.anchored)}
	err := in.store(made, []pairwise.Path{in.path})
	if t := &w.tiles[f.tile]; f.segment >= firstCopy {
		t.copies = in.keep(t.copies, made)
	} else {
		t.candidates = in.keep(t.candidates, made)
	}
	return cmp.Or(err, w.aligner.Err())
}
