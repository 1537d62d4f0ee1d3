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
	// Indexed, if set, is the index of the only query under the same scheme, and the stretches are all of that query.
	// It saves the sampling where a genome meets many. Between nearly equal genomes, most plain hits are then left out.
	Indexed *Index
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
	k := kernel{Search: &search, index: x.Index}
	if search.Indexed == nil {
		k.queries = x.newBuckets(expected)
		defer k.queries.Close()
	}
	err := x.job.Stage("predict", func() (err error) {
		if search.Indexed != nil {
			k.thins, err = x.prepareIndexed(ctx, search.Indexed)
			return err
		}
		var wanted keySet
		if search.Last && x.table == nil && 2*expected < indexed {
			wanted, indexed = newKeySet(expected, x.budget()), 2*expected
		}
		if err := x.deal(ctx, search.Stretches, k.queries, wanted.add); err != nil {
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
			own := k
			own.emit = search.Emit(thread)
			return &own
		},
	})
	x.job.Stats.Marked += earlier.Marked
	x.job.Stats.Clusters += earlier.Clusters
	return err
}

// A page is a frame of the buffer.
type page struct{ seeds []seed }

type kernel struct {
	*Search
	index   *Index
	queries *spill.Buckets[seed]
	emit    func(Hit)
	ranked  []int
	thins   bool
	directory
}

// Load reads a page of the table, or the bucket of the queries that has the same keys.
func (k *kernel) Load(side engine.Side, number int, p *page) (err error) {
	switch keyBits := 32 - k.index.pageBits; {
	case side == engine.A:
		p.seeds, err = store.Get(k.index.table, k.index.pages[number], p.seeds[:0])
	case k.Indexed != nil:
		p.seeds, err = k.Indexed.appendSeeds(p.seeds[:0], uint64(number)<<keyBits, uint64(number+1)<<keyBits)
	default:
		p.seeds, err = k.queries.Read(number, p.seeds)
	}
	return err
}

func (k *kernel) Join(_ context.Context, target, query *page) error {
	// A binary search takes about as long as entering searchedSeeds seeds into a directory.
	const searchedSeeds = 32
	if k.Indexed != nil {
		k.joinIndexed(target, query)
		return nil
	}
	hasDirectory := searchedSeeds*len(query.seeds) > len(target.seeds)
	if hasDirectory {
		k.count(target.seeds, k.index.pageBits)
	}
	for _, s := range query.seeds {
		copies := target.seeds
		if hasDirectory {
			slot := k.slot(s.key)
			copies = copies[k.starts[slot]:k.starts[slot+1]]
		}
		if len(copies) > 0 {
			k.list(s, withKey(copies, s.key))
		}
	}
	return nil
}
