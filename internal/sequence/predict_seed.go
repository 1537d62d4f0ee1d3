package sequence

import (
	"context"
	"math/bits"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/seed"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/predmatrix"
)

const (
	// bucketSeeds is about how many seeds are sorted at a time, in cache.
	bucketSeeds   = 1 << 13
	maxBucketBits = 11
)

// sharedSeeds holds, for each page, those of its seeds that can be a hit.
//
// Their keys are no longer hashes, but the position of the k-mer's first
// occurrence. The seeds that two pages share are thus mostly neighbours in both
// lists, and the kernel gallops over the rest.
type sharedSeeds struct {
	file    *store.File
	extents []store.Extent // by overall number
}

// minimizers is the seeding for close joins. A shard owns a share of the seeds, by their hash, so
// it sorts and follows only those; where there are no seeds, it owns a share of the diagonals.
type minimizers struct {
	*Joiner
	scheme seed.Scheme
	// shared holds each page's seeds if predict has run.
	shared *sharedSeeds
}

func newMinimizers(j *Joiner) *minimizers {
	return &minimizers{Joiner: j, scheme: seed.NewScheme(j.Alphabet, j.Window/(j.Edits+1), j.maxLetters())}
}

func (m *minimizers) newSampler() *seed.Sampler {
	return seed.NewSampler(m.Alphabet, m.scheme, m.BothStrands, m.job.Shard)
}

func (m *minimizers) newLayout() layout {
	step := m.stepFrom(defaultPageLetters * min(max(m.job.Shard.Count/2, 1), 4)) // a shard has fewer seeds on a page
	return layout{[2]int{step, step}}
}

func (m *minimizers) seedBytes(letters int64) int64 {
	return m.scheme.ExpectedSeeds(letters) * int64(store.SizeOf[seed.Seed]())
}

func (m *minimizers) forecast(_ context.Context, chosen work) (work, error) { return chosen, nil }

func (m *minimizers) prepare(context.Context) error { return nil }

// predict marks the pairs of pages that share a seed, as those of a pair of windows do (see seed.Scheme).
func (m *minimizers) predict(ctx context.Context) (*predmatrix.Matrix, error) {
	if m.scheme.Seedless {
		return m.shape().Full(), nil
	}
	m.job.Stats.Predictor.Add("seed")
	p := newSeedPredictor(m)
	file, err := m.job.Dir.Create()
	if err != nil {
		return nil, err
	}
	m.shared = &sharedSeeds{file: file, extents: make([]store.Extent, m.allPages())}
	for _, pass := range []struct {
		items int
		do    func(thread, item int) error
	}{
		{m.allPages(), p.samplePage},
		{1 << p.hashBits, p.markBucket},
		{m.allPages()>>p.pageShift + 1, p.storeBucket},
	} {
		if err := parallel.For(ctx, m.job.Threads, pass.items, m.job.Progress.Counted(pass.items, pass.do)); err != nil {
			return nil, err
		}
	}
	p.byHash.Close()
	p.byPage.Close()
	for _, other := range p.threads[1:] {
		p.threads[0].builder.Merge(other.builder)
	}
	return p.threads[0].builder.Matrix(), nil
}

// A seedPredictor distributes all seeds into buckets by hash, and marks the pages that share a seed in each bucket. It
// then distributes the shared seeds by page, for the kernels.
type seedPredictor struct {
	*minimizers
	byHash, byPage      *spill.Buckets[seed.Seed]
	hashBits, pageShift int
	positionBits        int
	rows                uint32
	threads             []*seedThread
}

type seedThread struct {
	sampler *seed.Sampler
	sorter  seed.Sorter
	builder *predmatrix.Builder
	page    page
	seeds   []seed.Seed
	pages   []uint32
}

func newSeedPredictor(m *minimizers) *seedPredictor {
	pages, threads := m.allPages(), m.job.Threads
	letters := m.sides[engine.A].Letters
	if !m.self {
		letters += m.sides[engine.B].Letters
	}
	expected := m.scheme.ExpectedSeeds(letters+int64(pages)*int64(m.Window)) / int64(max(m.job.Shard.Count, 1))
	p := &seedPredictor{
		minimizers: m, rows: uint32(m.pages(engine.A)), positionBits: bits.Len64(uint64(m.sides[engine.A].Letters)),
		hashBits:  min(bits.Len64(uint64(expected/bucketSeeds)), maxBucketBits),
		pageShift: bits.Len(uint(pages >> maxBucketBits)),
	}
	p.byHash = spill.NewBuckets[seed.Seed](m.job.Dir, 1<<p.hashBits, threads, expected, m.job.Budget())
	p.byPage = spill.NewBuckets[seed.Seed](m.job.Dir, pages>>p.pageShift+1, threads, expected/4, m.job.Budget())
	for range threads {
		p.threads = append(p.threads, &seedThread{sampler: m.newSampler(), builder: m.shape().NewBuilder()})
	}
	return p
}

func (p *seedPredictor) samplePage(thread, number int) error {
	t, out := p.threads[thread], p.byHash.Writer(thread)
	side, index := p.sideOf(number)
	if err := p.readLetters(side, index, &t.page); err != nil {
		return err
	}
	t.sampler.Sample(&t.page.Page, number)
	for _, s := range t.page.Seeds {
		out.Add(int(s.Key()>>(seed.KeyBits-p.hashBits)), s)
	}
	return out.Err()
}

func (p *seedPredictor) markBucket(thread, bucket int) (err error) {
	t, out := p.threads[thread], p.byPage.Writer(thread)
	t.seeds, err = p.byHash.Take(bucket, t.seeds)
	if err != nil {
		return err
	}
	t.seeds = t.sorter.ByHash(t.seeds, p.hashBits)
	for rest := t.seeds; len(rest) > 0; {
		var group []seed.Seed
		group, rest = seed.SplitGroup(rest)
		if first, shared := p.firstOfShared(group); shared {
			p.mark(t, group)
			for _, s := range group {
				out.Add(int(s.Page>>p.pageShift), s.WithKey(first))
			}
		}
	}
	return out.Err()
}

// firstOfShared returns the first position of a group of equal seeds, and whether they make any hit.
func (p *seedPredictor) firstOfShared(group []seed.Seed) (first uint64, shared bool) {
	step := uint64(p.layout.steps[engine.A])
	first, last, lastPage, alone := ^uint64(0), uint64(0), uint32(0), false
	for _, s := range group {
		position := uint64(s.Page)*step + uint64(s.Offset)
		if s.Page < p.rows {
			first = min(first, position)
		}
		last, lastPage, alone = max(last, position), max(lastPage, s.Page), alone || s.MeetsItself()
	}
	if !p.self {
		return first, first != ^uint64(0) && lastPage >= p.rows
	}
	// A k-mer that matches only its own position can give only pairs whose starts are within Edits/2.
	return first, first < last || alone || p.Exclude < p.Edits/2
}

func (p *seedPredictor) mark(t *seedThread, group []seed.Seed) {
	if len(group) == 2 && !p.self {
		t.builder.Mark(int(min(group[0].Page, group[1].Page)), int(max(group[0].Page, group[1].Page)-p.rows))
		return
	}
	t.pages = t.pages[:0]
	for _, s := range group {
		t.pages = append(t.pages, s.Page)
	}
	slices.Sort(t.pages)
	pages := slices.Compact(t.pages)
	targets, _ := slices.BinarySearch(pages, p.rows)
	for i, row := range pages[:targets] {
		if p.self {
			for _, col := range pages[i:] {
				t.builder.Mark(int(row), int(col))
			}
		}
		for _, col := range pages[targets:] {
			t.builder.Mark(int(row), int(col-p.rows))
		}
	}
}

func (p *seedPredictor) storeBucket(thread, bucket int) (err error) {
	t := p.threads[thread]
	t.seeds, err = p.byPage.Take(bucket, t.seeds)
	if err != nil || len(t.seeds) == 0 {
		return err
	}
	t.seeds = t.sorter.ByKey(t.seeds, p.positionBits)
	if p.pageShift > 0 {
		t.seeds = t.sorter.ByPage(t.seeds, p.pageShift)
	}
	all, err := store.Put(p.shared.file, t.seeds)
	for i, s := range t.seeds {
		extent := &p.shared.extents[s.Page]
		if extent.Records == 0 {
			extent.Offset = all.Offset + int64(i*store.SizeOf[seed.Seed]())
		}
		extent.Records++
	}
	return err
}
