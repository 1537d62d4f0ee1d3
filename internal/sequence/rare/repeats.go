package rare

import "slices"

const (
	// A key is frequent if at least minFrequent pieces have it, and as many probes of one search.
	minFrequent = 32
	// maxFrequentKeys is the most frequent keys that one search keeps track of.
	maxFrequentKeys = 64
	// maxCountedGap caps a gap between two pieces of a frequent key, so that the distance between two arrays does not
	// hide them.
	maxCountedGap = 4096
	// Ranges of repeats up to maxRepeatGap letters apart count as one. A search with a stride of 1 covers as many.
	maxRepeatGap = SearchedKeys
)

// A Range is the letters from First to Last, both included.
type Range struct{ First, Last int }

// A RepeatBlock stands for all hits between a microsatellite of the query and those of the target. The hits lie on
// every diagonal, so measuring all windows there costs less than following them.
type RepeatBlock struct {
	// Query and Target hold where the pieces end on each side. The ranges of Target are in order and apart.
	Query  Range
	Target []Range
}

// Add extends b, which may be empty, to cover another block.
func (b *RepeatBlock) Add(other RepeatBlock) {
	if len(b.Target) == 0 {
		b.Query = other.Query
	}
	b.Query = Range{min(b.Query.First, other.Query.First), max(b.Query.Last, other.Query.Last)}
	b.Target = append(b.Target, other.Target...)
	all := b.Target
	slices.SortFunc(all, func(x, y Range) int { return x.First - y.First })
	b.Target = all[:0]
	for _, r := range all {
		b.Target = extend(b.Target, r)
	}
}

// IsContinuedBy reports whether a block follows b in the query, and within the same arrays of the target.
func (b *RepeatBlock) IsContinuedBy(next RepeatBlock) bool {
	return next.Query.First-b.Query.Last <= maxRepeatGap && slices.EqualFunc(b.Target, next.Target, func(x, y Range) bool {
		return max(x.First-y.First, y.First-x.First, x.Last-y.Last, y.Last-x.Last) <= maxRepeatGap
	})
}

// extend appends a range that starts no earlier than the last, or joins it to that if it is near.
func extend(ranges []Range, r Range) []Range {
	if n := len(ranges); n > 0 && r.First-ranges[n-1].Last <= maxRepeatGap {
		ranges[n-1].Last = max(ranges[n-1].Last, r.Last)
		return ranges
	}
	return append(ranges, r)
}

// Holds reports whether a hit with these ends lies within the block.
func (b *RepeatBlock) Holds(pieceEnd, queryEnd int) bool {
	if len(b.Target) == 0 || queryEnd < b.Query.First || queryEnd > b.Query.Last {
		return false
	}
	i, _ := slices.BinarySearchFunc(b.Target, pieceEnd, func(r Range, end int) int { return r.Last - end })
	return i < len(b.Target) && b.Target[i].First <= pieceEnd
}

// A frequentKey is a large bucket, and the probes of one search that it gets.
type frequentKey struct {
	bucket
	probes int
	query  Range
}

// takeRepeats removes the probes of microsatellites from the first n, and returns how many are left.
func (s *Searcher) takeRepeats(x *Index, n int) (left int) {
	s.repeats.Target = s.repeats.Target[:0]
	keys, probes := s.frequentKeys(x, n)
	keys = slices.DeleteFunc(keys, func(key frequentKey) bool { return !x.isDense(key.bucket, probes/2) })
	if len(keys) == 0 {
		return n
	}
	for _, key := range keys {
		s.ranges = s.ranges[:0]
		for entry := key.start; entry < key.end; entry++ {
			s.ranges = extend(s.ranges, Range{x.pieceEnd(entry), x.pieceEnd(entry)})
		}
		s.repeats.Add(RepeatBlock{key.query, s.ranges})
	}
	for i, b := range s.buckets[:n] {
		if !slices.ContainsFunc(keys, func(key frequentKey) bool { return key.bucket == b }) {
			s.buckets[left], s.present[left] = b, s.present[i]
			left++
		}
	}
	return left
}

// frequentKeys returns the frequent keys among the first n probes, and how many probes they have in all.
func (s *Searcher) frequentKeys(x *Index, n int) (keys []frequentKey, probes int) {
	keys = s.frequent[:0]
	for i, b := range s.buckets[:n] {
		if b.end-b.start < minFrequent {
			continue
		}
		end := int(s.present[i]) + x.keyLen
		if at := slices.IndexFunc(keys, func(key frequentKey) bool { return key.bucket == b }); at >= 0 {
			keys[at].probes, keys[at].query.Last = keys[at].probes+1, end+x.stride-1
		} else if len(keys) < len(s.frequent) {
			keys = append(keys, frequentKey{b, 1, Range{end, end + x.stride - 1}})
		} else {
			return nil, 0 // too many for a microsatellite
		}
	}
	keys = slices.DeleteFunc(keys, func(key frequentKey) bool { return key.probes < minFrequent })
	for _, key := range keys {
		probes += key.probes
	}
	return keys, probes
}

// isDense reports whether the pieces of a bucket, which are in order, are on average no more than so many letters apart.
func (x *Index) isDense(b bucket, letters int) bool {
	room := int(b.end-b.start) * letters
	for i := b.start + 1; i < b.end && room >= 0; i++ {
		room -= min(x.pieceEnd(i)-x.pieceEnd(i-1), maxCountedGap)
	}
	return room >= 0
}
