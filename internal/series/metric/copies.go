package metric

import (
	"cmp"
	"hash/maphash"
	"math"
	"math/bits"
	"slices"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// Two z-scores below leastScore may differ by a gap whose square is 0.
const leastScore = 1e-140

// Copies returns the sets of two or more windows that have the very same z-scores, each in order. The windows of a set have
// the same distance to any other, and to none outside it the distance 0 under znorm. It may leave sets out, and leaves out
// all unless the windows are normalised. Those must have been prepared, and not roughly.
func (w *Windows) Copies(window int) (sets [][]int) {
	if w.scales == nil {
		return nil
	}
	type hashed struct {
		hash  uint64
		index int
	}
	var all []hashed
	var scores, others []float64
	seed := maphash.MakeSeed()
	for _, i := range w.mayHaveCopies(window) {
		scores = w.appendScores(scores[:0], i, window)
		if slices.ContainsFunc(scores, func(z float64) bool { return z != 0 && math.Abs(z) < leastScore }) {
			return nil
		}
		all = append(all, hashed{maphash.Bytes(seed, store.Bytes(scores)), i})
	}
	slices.SortFunc(all, func(a, b hashed) int { return cmp.Or(cmp.Compare(a.hash, b.hash), a.index-b.index) })
	for start, end := 0, 1; start < len(all); start, end = end, end+1 {
		if end == len(all) || all[end].hash != all[start].hash {
			continue
		}
		set := []int{all[start].index}
		for scores = w.appendScores(scores[:0], set[0], window); end < len(all) && all[end].hash == all[start].hash; end++ {
			others = w.appendScores(others[:0], all[end].index, window)
			if !slices.Equal(scores, others) {
				return nil // two sets share a hash
			}
			set = append(set, all[end].index)
		}
		sets = append(sets, set)
	}
	return sets
}

// mayHaveCopies returns the windows that seem to share two z-scores with another, in constant time for each.
func (w *Windows) mayHaveCopies(window int) (some []int) {
	// With 32 slots for each window, few share one by chance.
	slotBits := bits.Len(uint(len(w.scales))) + 5
	slotOf := func(i int) (word int, bit uint64) {
		var hash uint64
		for _, t := range [...]int{window / 2, window - 1} {
			if z := w.score(i, t); math.Abs(z) >= leastScore {
				hash = (hash ^ math.Float64bits(z)) * 0x9e3779b97f4a7c15
			}
		}
		slot := hash >> (64 - slotBits)
		return int(slot / 64), 1 << (slot % 64)
	}
	seen := make([][2]uint64, 1<<slotBits/64) // once, and twice
	for i := range w.Matching(window) {
		word, bit := slotOf(i)
		seen[word] = [2]uint64{seen[word][0] | bit, seen[word][1] | seen[word][0]&bit}
	}
	for i := range w.Matching(window) {
		if word, bit := slotOf(i); seen[word][1]&bit != 0 {
			some = append(some, i)
		}
	}
	return some
}

// score returns value t of window i as it is compared. Both zeros get the same bits.
func (w *Windows) score(i, t int) float64 {
	return float64((w.Values[i+t]-w.Values[i]-w.means[i])*w.scales[i]) + 0
}

func (w *Windows) appendScores(scores []float64, i, window int) []float64 {
	for v := range 1 + len(w.More) {
		for t := range window {
			scores = append(scores, w.Variable(v).score(i, t))
		}
	}
	return scores
}
