package methods

import (
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/spatial"
	"github.com/seqjoin/seqjoin/mrindex"
)

func init() {
	register("sisj", sisj(insertReinsertSplit))
	register("sisj:irs", sisj(insertReinsertSplit))
	register("sisj:xl", sisj(splitXL))
	register("sisj:hc", sisj(splitHC))
	register("sisj:str", sisj(splitSTR))
}

// sisj is the method of Mamoulis and Papadias, "Slot Index Spatial Join". It groups the entries of the
// first input's R-tree into slots, hashes the second input by the slots' boxes, and joins each bucket
// with the leaves under its slot, starting with the buckets that have the least on disk.
//
// Where the paper leaves a choice, or its trees differ from these:
//   - Slots are always groups of leaves, as is usual with the paper's nodes of hundreds of entries.
//   - There are just enough slots for an average slot and bucket to fit, with a quarter replicated.
//   - A full buffer flushes the bucket with the most full pages while hashing, and the last in order while joining.
//   - A buffer of 2 allows one slot, so recursion cannot help: the bucket is scanned for each leaf.
func sisj(policy slotPolicy) joinFunc {
	return func(ctx context.Context, p *spatial.Problem) error {
		index, err := indexFirst(ctx, p)
		if err != nil {
			return err
		}
		overflow, err := spatial.NewFile(p.Job.Dir, index.Format)
		if err != nil {
			return err
		}
		return runMatcher(p, index, 0, func(m *matcher) error {
			return slotJoin{m, policy, index, overflow}.joinSlots(ctx, index.Leaves(), wholeFile(p.Heaps[engine.B]))
		})
	}
}

type slotJoin struct {
	*matcher
	policy          slotPolicy
	index, overflow *spatial.File
}

// joinSlots joins the leaves under root with input, which is all on disk.
func (j slotJoin) joinSlots(ctx context.Context, root slot, input *bucket) error {
	slots := []slot{root}
	if wanted := min((len(root)+input.pages()*5/4)/j.Buffer()+2, j.room, len(root)); wanted > 1 {
		slots = j.policy(root, wanted, j.room)
	}
	extents := make([]mrindex.Box, len(slots))
	for i, s := range slots {
		extents[i] = s.box()
		// The order of the file is that of the tree, and saves seeks.
		slices.SortFunc(s, func(a, b mrindex.Leaf) int { return a.Page - b.Page })
	}
	table, err := j.replicate(ctx, input, j.overflow, extents)
	if err != nil {
		return err
	}
	for order := table.byStoredPages(); len(order) > 0; order = order[1:] {
		b := &table.buckets[order[0]]
		if err := j.joinFirst(ctx, slots[order[0]], table, order); err != nil {
			return err
		}
		j.buffer.Release(b.held...)
		b.held = nil
	}
	return nil
}

// joinFirst makes room for the first bucket in order, and joins it with its slot.
func (j slotJoin) joinFirst(ctx context.Context, s slot, table *hashTable, order []int) error {
	b := &table.buckets[order[0]]
	switch {
	case b.pages() == 0: // a filtered slot is not read
		return nil
	case b.pages() <= j.room:
		if err := table.free(order[1:], len(b.stored)+1); err != nil {
			return err
		}
		return j.repartition(ctx, s, b)
	case len(s) <= j.room || j.room == 1:
		if err := table.free(order, len(s)+1); err != nil {
			return err
		}
		return j.probeSlot(ctx, s, b)
	default:
		if err := table.flushAll(); err != nil {
			return err
		}
		return j.joinSlots(ctx, s, b)
	}
}

// repartition is the paper's R-tree leaf node partitioning: it holds the bucket,
// hashes it again by the slot's leaves, and reads those one at a time.
func (j slotJoin) repartition(ctx context.Context, s slot, b *bucket) error {
	frames, err := j.loadAll(ctx, b)
	if err != nil {
		return err
	}
	frame := j.buffer.Take()
	defer j.buffer.Release(append(frames, frame)...)
	j.Job.Stats.Clusters++
	return j.query(mrindex.New(s), j.recordsOf(frames), func(leaf int, near [][]float64) error {
		if err := j.loadLeaf(ctx, j.index, leaf, frame); err != nil {
			return err
		}
		return j.match(ctx, frame, near)
	})
}

// probeSlot holds the slot's leaves, and runs the bucket's window queries on them.
func (j slotJoin) probeSlot(ctx context.Context, s slot, b *bucket) error {
	for leaves := range slices.Chunk(s, j.room) {
		frames := make([]*spatial.Page, len(leaves))
		for i, leaf := range leaves {
			frames[i] = j.buffer.Take()
			if err := j.loadLeaf(ctx, j.index, leaf.Page, frames[i]); err != nil {
				return err
			}
		}
		if err := j.probeFrames(ctx, frames, b); err != nil {
			return err
		}
	}
	return nil
}
