package sequence

import (
	"cmp"
	"context"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/sequence/wavefront"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// A trimming has a region's bounds, and those that give the spans of its best-scoring part.
type trimming struct{ whole, part bounds }

// drainTrimmed passes the regions to visit in the order of their trimmed spans. Trimming moves starts,
// so each is aligned here to find its place, and once more when it is written: a CIGAR cannot be sorted.
func (j *Joiner) drainTrimmed(ctx context.Context, regions *spill.Sorter[bounds], visit func(bounds) error) error {
	sorted := spill.NewSorter(j.job.Dir, j.job.Threads, j.job.Budget(), func(a, b trimming) int {
		return cmp.Or(inOutputOrder(a.part, b.part), inOutputOrder(a.whole, b.whole))
	})
	aligners := make([]wavefront.Aligner, j.job.Threads)
	var waiting []bounds
	flush := func() error {
		defer func() { waiting = waiting[:0] }()
		return parallel.For(ctx, j.job.Threads, len(waiting), func(thread, i int) error {
			aligned, part, err := j.lineOf(ctx, &aligners[thread], waiting[i])
			if len(aligned.Path) > 0 && j.longEnough(part) {
				sorted.Writer(thread).Add(trimming{waiting[i], part})
			}
			return err
		})
	}
	err := regions.Drain(ctx, func(b bounds) error {
		waiting = append(waiting, b)
		if len(waiting) < alignedTogether {
			return nil
		}
		return flush()
	})
	if err == nil {
		err = flush()
	}
	if err != nil {
		return err
	}
	aligners = nil
	return sorted.Drain(ctx, func(t trimming) error { return visit(t.whole) })
}

// lineOf returns a region's alignment as it is written, and the bounds that give its spans.
func (j *Joiner) lineOf(ctx context.Context, aligner *wavefront.Aligner, b bounds) (pairwise.Alignment, bounds, error) {
	whole, err := j.alignment(ctx, aligner, b)
	if err != nil || !j.Trim {
		return whole, b, err
	}
	best := whole.BestPart()
	target, query, w := best.Box.Target(), best.Box.Query(), int64(j.Window)
	if b.reverse {
		query = pairwise.Interval{Lo: whole.Box.Q1 - query.Hi, Hi: whole.Box.Q1 - query.Lo}
	}
	b.target = interval{b.target.lo + int64(target.Lo), b.target.lo + int64(target.Hi) - w}
	b.query = interval{b.query.lo + int64(query.Lo), b.query.lo + int64(query.Hi) - w}
	return best, b, aligner.Err()
}
