package reference

import "sort"

const (
	// maxCompared copies of a seed, those nearest to its own position, have their flanks compared. Without a bound,
	// a satellite would take time with the square of its length. Position breaks ties as well, so that a
	// genome meets itself in place, however often a contig is repeated.
	maxCompared = 128
	// A hit is kept if one flank has minEqual equal letters, or both together have minEqualInBoth.
	// One chance hit in 150 has, and 97% of those at 75% identity.
	minEqual       = 9
	minEqualInBoth = 14
)

// withKey returns those of sorted seeds that have the key.
func withKey(seeds []seed, key uint32) []seed {
	if seeds[0].key == key && seeds[len(seeds)-1].key == key {
		return seeds
	}
	if len(seeds) == 1 {
		return nil
	}
	seeds = seeds[sort.Search(len(seeds), func(i int) bool { return seeds[i].key >= key }):]
	return seeds[:sort.Search(len(seeds), func(i int) bool { return seeds[i].key > key })]
}

// before counts the seeds, of one key, that lie before a position.
func before(copies []seed, position int) int {
	return sort.Search(len(copies), func(i int) bool { return copies[i].at() >= position })
}

// list emits the hits of a seed of the query with its copies in the target.
func (k *kernel) list(s seed, copies []seed) {
	if k.MinOffset > 0 {
		copies = copies[:before(copies, s.at()-k.MinOffset+1)]
	}
	switch {
	case len(copies) == 1:
		k.hit(s, copies[0], 0, false)
	case len(copies) > 1:
		k.listBest(s, copies)
	}
}

func (k *kernel) listBest(s seed, copies []seed) {
	isPartial, listed, own := len(copies) > maxCompared, len(copies), 0
	if listed > k.MaxCopies {
		listed, own = k.KeptCopies, k.positionInQuery(s)
	}
	if isPartial && k.MaxTies > 0 {
		return
	}
	if isPartial {
		copies = copies[min(max(before(copies, own)-maxCompared/2, 0), len(copies)-maxCompared):][:maxCompared]
	}
	// atLeast counts the copies that have so many equal letters, or more.
	var atLeast [2*FlankLetters + 2]int
	k.ranked = k.ranked[:0]
	for _, other := range copies {
		before, after := equalFlanks(s, other)
		k.ranked = append(k.ranked, before+after)
		atLeast[before+after]++
	}
	cutoff := 2 * FlankLetters
	for ; atLeast[cutoff] < listed; cutoff-- {
		atLeast[cutoff-1] += atLeast[cutoff]
	}
	if atLeast[cutoff] <= k.MaxTies {
		listed = atLeast[cutoff]
	}
	for i, equal := range k.ranked {
		if equal > cutoff || equal == cutoff && atLeast[cutoff] == listed {
			k.hit(s, copies[i], atLeast[equal]-1, isPartial)
		}
	}
	if atLeast[cutoff] > listed && k.MaxTies == 0 {
		k.listNearest(s, copies, own, cutoff, listed-atLeast[cutoff+1], atLeast[cutoff]-1)
	}
}

// listNearest emits so many of the copies with the given count of equal letters, from the nearest to a position on.
func (k *kernel) listNearest(s seed, copies []seed, position, equal, count, rivals int) {
	above := before(copies, position)
	for below := above - 1; count > 0; {
		next := above
		if above == len(copies) || below >= 0 && position-copies[below].at() < copies[above].at()-position {
			next = below
			below--
		} else {
			above++
		}
		if k.ranked[next] == equal {
			k.hit(s, copies[next], rivals, true)
			count--
		}
	}
}

func (k *kernel) positionInQuery(s seed) int {
	after := sort.Search(len(k.Stretches), func(i int) bool { return k.Stretches[i].Base > s.at() })
	return s.at() - k.Stretches[after-1].Base
}

func (k *kernel) hit(query, target seed, rivals int, repeated bool) {
	before, after := equalFlanks(query, target)
	if max(before, after) >= minEqual || before+after >= minEqualInBoth {
		k.emit(Hit{
			Target: target.at(), Query: query.at(), Before: before, After: after, Rivals: rivals,
			Reverse: (query.rest^target.rest)&1 != 0, Repeated: repeated,
		})
	}
}
