// Package reference indexes a target once, and finds the k-mers that any number of queries share with it.
//
// An index is a table of the target's seeds, cut into pages by their keys. The seeds of the queries are dealt into
// pages by the same keys, and the engine joins each with its counterpart. So neither side need fit into memory.
// Unlike the hits of the exact join, these need not be complete: of a frequent seed only the best copies are listed.
package reference

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
	"sync"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// defaultPageBytes of seeds, with their directory, stay in the second-level cache.
	defaultPageBytes = 256 << 10
	// maxPageBits bounds the pages, since each needs a buffer on every thread while seeds are dealt.
	maxPageBits = 11
	// maxBudget bounds each collection of seeds. The system's cache serves the rest as fast as fresh memory would.
	maxBudget = 48 << 20
)

// An Index holds the seeds of a target under one scheme. The first search builds it, and it serves any number at once.
type Index struct {
	Scheme
	target   *collection.Collection
	pageBits int
	building sync.Mutex
	// table holds each page sorted by key and position. It is nil until it is built.
	table *store.File
	pages []store.Extent
}

// New returns the index of a target, with pages of about so many bytes, or 0 for the usual size.
// It costs nothing until it is searched.
func New(target *collection.Collection, scheme Scheme, pageBytes int) *Index {
	x := &Index{Scheme: scheme, target: target}
	x.pageBits = min(bits.Len64(uint64(scheme.Bytes(target.Letters)/int64(cmp.Or(pageBytes, defaultPageBytes)))), maxPageBits)
	return x
}

// Bytes returns about what the table of so many letters takes.
func (s Scheme) Bytes(letters int64) int64 {
	return s.minimizers().ExpectedSeeds(letters) * int64(store.SizeOf[seed]())
}

// Close frees the table, once no search is under way. A later search builds it again.
func (x *Index) Close() {
	if x.table != nil {
		_ = x.table.Close() // never fails
	}
	x.table = nil
}

func (x *Index) pageOf(key uint32) int { return int(uint64(key) >> (32 - x.pageBits)) }

// A searcher is an index at work for one job.
type searcher struct {
	*Index
	job *engine.Job
}

func (x searcher) budget() int64 { return min(x.job.Budget()/2, maxBudget) }

func (x searcher) newBuckets(expected int64) *spill.Buckets[seed] {
	return spill.NewBuckets[seed](x.job.Dir, 1<<x.pageBits, x.job.Threads, expected, x.budget())
}

// deal samples stretches on all threads, and puts the seeds that keep returns into the buckets of their pages.
func (x searcher) deal(ctx context.Context, stretches []Stretch, into *spill.Buckets[seed], keep func([]seed) []seed) error {
	var cut []Stretch
	for _, s := range stretches {
		for _, unit := range units(s.Interval) {
			cut = append(cut, Stretch{s.In, unit, s.Base})
		}
	}
	samplers := make([]*sampler, x.job.Threads)
	return x.forEach(ctx, len(cut), func(thread, i int) error {
		if samplers[thread] == nil {
			samplers[thread] = newSampler(x.Scheme)
		}
		seeds, err := samplers[thread].sample(cut[i], keep)
		out := into.Writer(thread)
		for _, s := range seeds {
			out.Add(x.pageOf(s.key), s)
		}
		return cmp.Or(err, out.Err())
	})
}

func (x searcher) forEach(ctx context.Context, items int, do func(thread, item int) error) error {
	return parallel.For(ctx, x.job.Threads, items, x.job.Progress.Counted(items, do))
}

// build makes the table, unless there is one, of about so many seeds: those whose keys are wanted.
func (x searcher) build(ctx context.Context, wanted keySet, expected int64) error {
	x.building.Lock()
	defer x.building.Unlock()
	if x.table != nil {
		return nil
	}
	buckets := x.newBuckets(expected)
	defer buckets.Close()
	all := Stretch{In: x.target, Interval: pairwise.Interval{Hi: int(x.target.Letters)}}
	if err := x.deal(ctx, []Stretch{all}, buckets, wanted.filter); err != nil {
		return err
	}
	table, pages := x.job.Dir.CreateInMemory(x.budget()), make([]store.Extent, 1<<x.pageBits)
	sorters := make([]pageSorter, x.job.Threads)
	err := x.forEach(ctx, len(pages), func(thread, number int) (err error) {
		s := &sorters[thread]
		s.dealt, err = buckets.Take(number, s.dealt)
		if err == nil {
			pages[number], err = store.Put(table, s.sort(x.pageBits))
		}
		return err
	})
	if err == nil {
		x.table, x.pages = table, pages
	}
	return err
}

// A directory finds the seeds of a page by the leading bits in which their keys differ.
type directory struct {
	// starts[slot] counts the seeds in earlier slots.
	starts []int32
	shift  uint
	mask   uint32
}

func (d *directory) slot(key uint32) uint32 { return key >> (d.shift & 31) & d.mask }

func (d *directory) count(seeds []seed, pageBits int) {
	width := min(bits.Len(uint(len(seeds)))+1, 32-pageBits)
	d.shift, d.mask = uint(32-pageBits-width), 1<<width-1
	d.starts = store.Resize(d.starts, 1<<width+1)
	clear(d.starts)
	for _, s := range seeds {
		d.starts[d.slot(s.key)+1]++
	}
	var sum int32
	for i, count := range d.starts {
		sum += count
		d.starts[i] = sum
	}
}

// A pageSorter keeps its memory from one page to the next.
type pageSorter struct {
	directory
	dealt, sorted []seed
}

// sort orders the dealt seeds by key and position. Counting leaves few out of place, and those within their slot.
func (p *pageSorter) sort(pageBits int) []seed {
	p.count(p.dealt, pageBits)
	p.sorted = store.Resize(p.sorted, len(p.dealt))
	for _, s := range p.dealt {
		next := &p.starts[p.slot(s.key)]
		p.sorted[*next] = s
		*next++
	}
	for i := 1; i < len(p.sorted); i++ {
		if byKey(p.sorted[i-1], p.sorted[i]) <= 0 {
			continue
		}
		slot, start := p.slot(p.sorted[i].key), 0
		if slot > 0 {
			start = int(p.starts[slot-1])
		}
		i = int(p.starts[slot])
		slices.SortFunc(p.sorted[start:i], byKey)
	}
	return p.sorted
}

func byKey(a, b seed) int {
	if a.key != b.key {
		return int(a.key) - int(b.key)
	}
	return a.at() - b.at()
}
