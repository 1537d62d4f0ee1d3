package reference

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// One key in sampledKeys is tried, to tell whether two genomes are nearly equal. They are if nine in ten
	// of at least minSampled such seeds are plain, which takes 99.85% of identity and few repeats.
	sampledKeys, minSampled = 64, 400
	// Between those, one plain hit in thinning is listed. That leaves one in 260 letters.
	thinning = 8
)

// appendSeeds appends, in order, those of a built table whose keys are in [lo, hi).
func (x *Index) appendSeeds(seeds []seed, lo, hi uint64) (_ []seed, err error) {
	for page := x.pageOf(uint32(lo)); err == nil && page <= x.pageOf(uint32(hi-1)); page++ {
		seeds, err = store.Get(x.table, x.pages[page], seeds)
	}
	from := func(key uint64) int {
		return sort.Search(len(seeds), func(i int) bool { return uint64(seeds[i].key) >= key })
	}
	return slices.Delete(seeds[:from(hi)], 0, from(lo)), err
}

// prepareIndexed builds both tables, and reports whether their genomes are nearly equal.
func (x searcher) prepareIndexed(ctx context.Context, query *Index) (areNearlyEqual bool, err error) {
	var sample [2][]seed
	for i, index := range [...]*Index{x.Index, query} {
		if err := (searcher{index, x.job}).build(ctx, nil, x.minimizers().ExpectedSeeds(index.target.Letters)); err != nil {
			return false, err
		}
		var errSample error
		sample[i], errSample = index.appendSeeds(nil, 0, 1<<32/sampledKeys)
		err = cmp.Or(err, errSample)
	}
	plain := 0
	merge(sample[0], sample[1], func(s seed, copies []seed) {
		if isPlain(s, copies) {
			plain++
		}
	})
	return len(sample[1]) >= minSampled && 10*plain >= 9*len(sample[1]), err
}

// isPlain reports whether a seed has one copy, with equal flanks. Its hit then says no more than those around it.
func isPlain(s seed, copies []seed) bool { return len(copies) == 1 && s.rest>>8 == copies[0].rest>>8 }

// merge passes on each of a query's sorted seeds that has copies among the target's.
func merge(target, query []seed, visit func(s seed, copies []seed)) {
	for _, s := range query {
		for len(target) > 0 && target[0].key < s.key {
			target = target[1:]
		}
		n := 0
		for n < len(target) && n <= maxCompared && target[n].key == s.key {
			n++
		}
		if n > maxCompared {
			n = len(withKey(target, s.key))
		}
		if n > 0 {
			visit(s, target[:n])
		}
	}
}

// joinIndexed is Join for a query whose seeds are sorted too.
func (k *kernel) joinIndexed(target, query *page) {
	merge(target.seeds, query.seeds, func(s seed, copies []seed) {
		if !k.thins || s.key%thinning == 0 || !isPlain(s, copies) {
			k.list(s, copies)
		}
	})
}
