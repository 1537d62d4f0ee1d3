package align

import (
	"cmp"
	"context"

	"github.com/seqjoin/seqjoin/internal/align/reference"
	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// The size of a tile is part of the stored format, since a shard owns whole tiles.
	tileBits    = 18
	tileLetters = 1 << tileBits
	// tileContext letters on each side of a tile count for its chains, so that a chain is not weak for being cut.
	tileContext = 16 << 10
	// tileOverhang letters on each side are aligned with it, so that two tiles cross their edge in the same column.
	tileOverhang = 1 << 10
	// copyNanoseconds is about what each hit costs when copies are aligned, as on the human X chromosome.
	copyNanoseconds = 2000
)

// A tile is tileLetters of a query, and what has been aligned of them.
type tile struct {
	candidates, copies []segment
	// Between the sparse round and the dense one, coverage holds the tile's scores and weak says where they are low.
	coverage store.Extent
	weak     pairwise.Intervals
}

func spanOfTile(number int) interval {
	return interval{Lo: number << tileBits, Hi: (number + 1) << tileBits}
}

// A round is a search for anchors, and what each tile does with its own.
type round struct {
	*reference.Index
	reference.Search
	number int
	// context is how far outside a tile its anchors may lie.
	context int
	// stretches returns where a query's seeds are wanted.
	stretches func(*Comparison) []interval
	// minChain returns the least score of a chain.
	minChain func(*Comparison) int
	do       func(w *worker, r *round, tile int) error
	// hitNanoseconds, if set, is about what do takes for each hit.
	hitNanoseconds float64
}

// alignTiles aligns the tiles of the job's shard. Long, sparse seeds settle most of close genomes, and
// short, dense ones then look where that has left letters unaligned or aligned badly.
func (b *batch) alignTiles(ctx context.Context) (err error) {
	var rounds []round
	if !b.self {
		rounds = append(rounds, round{
			Index: b.sparse, Search: reference.Search{MaxCopies: 4, KeptCopies: 2, MaxTies: 16, Indexed: b.sparseQuery},
			context: tileContext, stretches: func(c *Comparison) []interval { return c.ownLetters(tileContext) },
			minChain: func(c *Comparison) int { return 3 * c.minScore }, do: (*worker).findCandidates,
		}, round{
			Index: b.dense, Search: reference.Search{MaxCopies: 6, KeptCopies: 2}, number: 1,
			stretches: (*Comparison).weakLetters,
			minChain:  func(*Comparison) int { return anchorScore(b.dense.KmerLen, 0) + minLoneBonus },
			do:        (*worker).findCandidates,
		})
	}
	if b.wantsCopies() {
		copies := round{
			Index: b.medium, Search: reference.Search{MaxCopies: 24, KeptCopies: 3}, number: 2, context: tileOverhang,
			stretches: func(c *Comparison) []interval { return c.ownLetters(tileOverhang) },
			minChain:  (*Comparison).minCopyChain, do: (*worker).findCopies, hitNanoseconds: copyNanoseconds,
		}
		if b.self {
			copies.MinOffset = minSelfOffset
		}
		rounds = append(rounds, copies)
	}
	for i := 0; err == nil && i < len(rounds) && b.Target.Long > 0; i++ {
		err = b.run(ctx, &rounds[i])
	}
	return err
}

// ownTiles returns the tiles that are the shard's. The queries take turns with the shards' numbers,
// so that many small ones do not all fall to the last.
func (c *Comparison) ownTiles() (first, end int) {
	count := max(c.job.Shard.Count, 1)
	index := (c.job.Shard.Index + c.Number) % count
	return len(c.tiles) * index / count, len(c.tiles) * (index + 1) / count
}

// ownLetters returns the shard's tiles with a margin, in whole tiles, so that all shards sample alike.
func (c *Comparison) ownLetters(margin int) []interval {
	first, end := c.ownTiles()
	if first == end {
		return nil
	}
	all := interval{Lo: first << tileBits, Hi: end << tileBits}.Grown(margin)
	return []interval{{Lo: all.Lo & -tileLetters, Hi: min((all.Hi+tileLetters-1)&-tileLetters, int(c.Query.Letters))}}
}

func (c *Comparison) weakLetters() (weak []interval) {
	first, end := c.ownTiles()
	for number := first; number < end; number++ {
		if t := &c.tiles[number]; t.coverage.Records > 0 {
			weak, t.weak = append(weak, t.weak...), nil
		} else {
			weak = append(weak, spanOfTile(number).Within(interval{Hi: int(c.Query.Letters)}))
		}
	}
	return weak
}

// A slot is a tile of a batch. The tiles of all its queries are numbered through, and lie end to end in a search.
type slot struct {
	*Comparison
	tile int
	// own are the slots of the query's tiles that are the shard's.
	own interval
}

// layOut gives a round its stretches.
func (b *batch) layOut(r *round) (slots []slot, letters int) {
	for _, c := range b.comparisons {
		first, end := c.ownTiles()
		for _, s := range r.stretches(c) {
			r.Stretches = append(r.Stretches, reference.Stretch{In: c.Query, Interval: s, Base: len(slots) << tileBits})
			letters += s.Len()
		}
		own := interval{Lo: len(slots) + first, Hi: len(slots) + end}
		for number := range c.tiles {
			slots = append(slots, slot{c, number, own})
		}
	}
	return slots, letters
}

func (b *batch) run(ctx context.Context, r *round) error {
	slots, letters := b.layOut(r)
	if letters == 0 {
		return nil
	}
	hits := spill.NewBuckets[hit](b.job.Dir, len(slots), b.job.Threads, int64(letters/r.Window), b.budget())
	defer hits.Close()
	counts := make([]*int, b.job.Threads)
	r.Last, r.Emit = b.isLast() && !b.isShared, func(thread int) func(reference.Hit) {
		out, count := hits.Writer(thread), new(int)
		counts[thread] = count
		return func(h reference.Hit) {
			if h.Reverse && b.ForwardOnly {
				return
			}
			*count++
			own := slots[h.Query>>tileBits].own
			for i := max((h.Query-r.context)>>tileBits, own.Lo); i <= min((h.Query+r.context)>>tileBits, own.Hi-1); i++ {
				out.Add(i, newHit(h, h.Query-i<<tileBits))
			}
		}
	}
	if err := r.Find(ctx, b.job, r.Search); err != nil {
		return err
	}
	b.warnIfSlow(r, counts)
	maxHits := 0
	for i := range slots {
		maxHits = max(maxHits, hits.Len(i))
	}
	threads := b.holdScratch(maxHits)
	return b.job.Stage("align", func() error {
		return parallel.For(ctx, threads, len(slots), b.job.Progress.Counted(len(slots), func(thread, i int) (err error) {
			if b.skipsTile(hits.Len(i)) {
				return nil
			}
			w := slots[i].workerOn(thread)
			if w.isCrowded(hits.Len(i)) { // the tile before has left as much garbage
				w.job.Ledger.Sweep(int64(hits.Len(i)) * hitBytes)
			}
			w.hits, err = hits.Take(i, w.hits)
			if err != nil || len(w.hits) == 0 {
				return err
			}
			w.findChains(slots[i].tile, r.KmerLen, r.minChain(w.Comparison))
			return cmp.Or(r.do(w, r, slots[i].tile), w.aligner.Err())
		}))
	})
}

func (b *batch) warnIfSlow(r *round, hits []*int) {
	sum := 0
	for _, count := range hits {
		sum += *count
	}
	if b.MinLength >= longCopy {
		sum /= longCopySaving
	}
	b.job.WarnIfSlow(float64(sum)*r.hitNanoseconds,
		"the copies of repeats are many; --min-length and --min-identity save work, and so do --mask and --mask-lower")
}
