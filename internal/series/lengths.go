package series

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/series/collect"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// Lengths are joins of the same sides, with ascending lengths of their windows.
type Lengths []*Joiner

// A sizedPair is a finding of one of several lengths. Its layout is part of the stored format.
type sizedPair struct {
	Pair
	Window int32
	// Last is 1 for a shard's last pair of this length, if the shard has left out further ones.
	Last int32
}

// index returns that of the join with this window, or -1.
func (l Lengths) index(window int32) int {
	i, found := slices.BinarySearchFunc(l, int(window), func(j *Joiner, window int) int { return j.Window - window })
	if !found {
		return -1
	}
	return i
}

// collect is collectPairs for several lengths. The pairs come by length, and then in the given order.
func (l Lengths) collect(
	ctx context.Context, order func(a, b Pair) int, find func(*spill.SortWriter[sizedPair]) error,
) (*spill.Sorter[sizedPair], error) {
	return engine.Collect(ctx, l[0].job, engine.Findings[sizedPair]{
		Order: func(a, b sizedPair) int { return cmp.Or(cmp.Compare(a.Window, b.Window), order(a.Pair, b.Pair)) },
		Find: func(found *spill.Sorter[sizedPair]) error {
			return cmp.Or(find(found.Writer(0)), found.Writer(0).Err())
		},
		Valid: func(p sizedPair) bool { return l.index(p.Window) >= 0 && l[l.index(p.Window)].isValid(p.Pair) },
	})
}

// Discords is [Joiner.Discords] for each length in turn. Visit gets the index of the length.
func (l Lengths) Discords(ctx context.Context, n int, visit func(length int, p Pair) error) error {
	if err := l[0].warnOfGaps(ctx); err != nil {
		return err
	}
	found, err := l.collect(ctx, collect.ByFarness, func(found *spill.SortWriter[sizedPair]) (err error) {
		var known *hints
		for i := 0; err == nil && i < len(l); i++ {
			known, err = l[i].discordsAfter(ctx, n, known, func(p Pair) error {
				found.Add(sizedPair{Pair: p, Window: int32(l[i].Window)})
				return found.Err()
			})
		}
		return err
	})
	if err != nil {
		return err
	}
	window, top := int32(0), new(collect.Top)
	return l[0].job.Stage("write", func() error {
		return found.Drain(ctx, func(p sizedPair) error {
			if p.Window != window {
				window, top = p.Window, collect.NewTop(n, int(p.Window))
			}
			if !top.Take(Pair{A: p.A}) {
				return nil
			}
			return visit(l.index(window), p.Pair)
		})
	})
}

// hints are what the search of one length leaves for the next. A window that grows a little stays about as near to its
// neighbour, and the discords stay about where they were. Both only say what to measure first, so they lose nothing.
type hints struct {
	// neighbours holds the nearest one found for each window from first on, or -1.
	neighbours *store.File
	first      int64
	discords   []int64
	// hadCopies says that some windows were hidden. Longer windows have fewer copies.
	hadCopies bool
}

// discordsAfter passes on the windows that may be discords, given the hints of a shorter length or nil. It returns its own.
func (j *Joiner) discordsAfter(ctx context.Context, n int, known *hints, visit func(Pair) error) (*hints, error) {
	file, err := j.job.Dir.Create()
	if err != nil {
		return nil, err
	}
	next, search := &hints{neighbours: file}, discordSearch{n: n}
	err = j.inStripes(ctx, 1, known, func(p *profiler) error {
		search.profiler, next.hadCopies = p, len(p.copies) > 0
		return cmp.Or(search.search(ctx), next.add(p), p.visitWanted(ctx, visit))
	})
	for _, pair := range search.furthestApart(search.settled, j.Window) {
		next.discords = append(next.discords, pair.A)
	}
	if known != nil {
		err = cmp.Or(err, known.neighbours.Close())
	}
	return next, err
}

// add takes the neighbours of the next stripe.
func (h *hints) add(p *profiler) error {
	if h.neighbours.Size() == 0 {
		h.first = p.share.first
	}
	block := make([]int64, defaultPageWindows)
	for first := p.share.first; first < p.share.end; first += int64(len(block)) {
		some := block[:min(int64(len(block)), p.share.end-first)]
		p.nearest.Closest(some, first)
		if _, err := store.Put(h.neighbours, some); err != nil {
			return err
		}
	}
	return nil
}

// follow offers each window of the stripe its hinted neighbour.
func (p *profiler) follow(ctx context.Context, h *hints) error {
	const hintBytes = 8
	return p.inBlocks(ctx, func(k *kernel, first, end int64) error {
		first, end = max(first, h.first), min(end, h.first+h.neighbours.Size()/hintBytes)
		others := make([]int64, max(end-first, 0))
		if len(others) == 0 {
			return nil
		}
		err := h.neighbours.Fill(store.Bytes(others), (first-h.first)*hintBytes)
		for i := 0; err == nil && i < len(others); i++ {
			if position := first + int64(i); others[i] >= 0 && others[i] < p.starts(engine.B) {
				err = k.decideAlone(position, others[i])
			}
		}
		return err
	})
}

// MaxLength is the greatest window that a finding of several lengths can hold.
const MaxLength = math.MaxInt32
