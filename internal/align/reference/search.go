package reference

import (
	"context"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A Stretch is where k-mers of a query start. Base is added to its positions, which tells the queries apart.
type Stretch struct {
	In *collection.Collection
	pairwise.Interval
	Base int
}

// A Hit is a k-mer of the target and an equal one of a query, by their starts on the forward strands.
type Hit struct {
	Target, Query int
	// Before and After count the equal letters in the two flanks.
	Before, After int
	// Rivals counts the seed's other copies whose flanks are at least as alike.
	Rivals  int
	Reverse bool
	// Repeated says that such a copy may not have been listed.
	Repeated bool
}

// A Search says which hits are wanted. They depend on it alone, and on no setting of the job.
type Search struct {
	// Stretches are in the order of their bases.
	Stretches []Stretch
	// Of a seed with more than MaxCopies in the target, the KeptCopies with the most similar flanks are listed.
	MaxCopies, KeptCopies int
	// Copies that tie with the last of those are all listed, up to MaxTies, or else none is. With 0, the nearest fill the list.
	MaxTies int
	// MinOffset, if set, says that target and query are one. A hit's query then lies at least so far after its target.
	MinOffset int
	// Last says that no other search is under way or will follow, so the index need hold only the seeds of this one.
	Last bool
	// Emit returns the function that takes the hits of a thread.
	Emit func(thread int) func(Hit)
}

// Find runs a search.
func (x *Index) Find(ctx context.Context, job *engine.Job, search Search) error {
	return searcher{x, job}.find(ctx, search)
}

func (x searcher) find(ctx context.Context, search Search) error {
	if search.Last {
		defer x.Close()
	}
	letters := 0
	for _, s := range search.Stretches {
		letters += s.Len()
	}
	expected, indexed := x.minimizers().ExpectedSeeds(int64(letters)), x.minimizers().ExpectedSeeds(x.target.Letters)
	queries := x.newBuckets(expected)
	defer queries.Close()
	err := x.job.Stage("predict", func() error {
		var wanted keySet
		if search.Last && x.table == nil && 2*expected < indexed {
			wanted, indexed = newKeySet(expected, x.budget()), 2*expected
		}
		if err := x.deal(ctx, search.Stretches, queries, wanted.add); err != nil {
			return err
		}
		return x.build(ctx, wanted, indexed)
	})
	if err != nil {
		return err
	}
	x.job.Stats.Predictor.Add("seed")
	matrix := engine.Shape{Rows: len(x.pages), Cols: len(x.pages)}.NewBuilder()
	for number, extent := range x.pages {
		if extent.Records > 0 {
			matrix.Mark(number, number)
		}
	}
	earlier := x.job.Stats
	err = engine.Join(ctx, x.job, matrix.Matrix(), engine.PageJoin[*page]{
		FrameBytes: 2 * max(expected, indexed) * int64(store.SizeOf[seed]()) >> x.pageBits,
		NewFrame:   func() *page { return new(page) },
		NewWorker: func(thread int) engine.Worker[*page] {
			return &kernel{Search: &search, index: x.Index, queries: queries, emit: search.Emit(thread)}
		},
	})
	x.job.Stats.Marked += earlier.Marked
	x.job.Stats.Clusters += earlier.Clusters
	return err
}

// A page is a frame of the buffer. Only the target's has a directory.
type page struct {
	seeds []seed
	directory
}

type kernel struct {
	*Search
	index   *Index
	queries *spill.Buckets[seed]
	emit    func(Hit)
	ranked  []int
}

// Load reads a page of the table, or the bucket of the queries that has the same keys.
func (k *kernel) Load(side engine.Side, number int, p *page) (err error) {
	if side == engine.B {
		p.seeds, err = k.queries.Read(number, p.seeds)
		return err
	}
	p.seeds, err = store.Get(k.index.table, k.index.pages[number], p.seeds[:0])
	p.count(p.seeds, k.index.pageBits)
	return err
}

func (k *kernel) Join(_ context.Context, target, query *page) error {
	for _, s := range query.seeds {
		slot := target.slot(s.key)
		if copies := target.seeds[target.starts[slot]:target.starts[slot+1]]; len(copies) > 0 {
			k.list(s, withKey(copies, s.key))
		}
	}
	return nil
}
