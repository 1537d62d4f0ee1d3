package sequence

import (
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// heldPairSpans is how many spans are sorted at a time, in cache.
const heldPairSpans = 1 << 14

// A pairSpan is pairs on one diagonal, between target positions first and last. Its layout is part of the stored format.
//
// For regions it is a chain: there are pairs at both ends and never more than a
// window apart, which is all that linking needs to know. For a list of pairs,
// every position in it is a pair, at one distance.
type pairSpan struct {
	diagonal    int64 // j-i, or j+i if reverse
	first, last int64
	distance    int32
	reverse     bool
	_           [3]byte
}

// queryAt returns the query position of the pair at target position i.
func (r pairSpan) queryAt(i int64) int64 {
	if r.reverse {
		return r.diagonal - i
	}
	return r.diagonal + i
}

// queries returns the query positions of the span's pairs.
func (r pairSpan) queries() interval {
	if r.reverse {
		return interval{r.diagonal - r.last, r.diagonal - r.first}
	}
	return interval{r.diagonal + r.first, r.diagonal + r.last}
}

// A pairSpanWriter passes spans to a sorter. A tandem array gives many, on neighbouring diagonals and nearly in order
// on each. The writer orders those by a counting sort, which leaves the sorter little to do.
type pairSpanWriter struct {
	sorter        *spill.SortWriter[pairSpan]
	chainGap      int64      // the window, or 0 if the spans are not chains
	held, ordered []pairSpan // of one strand
	ends          []int32
	added         int64
}

func (w *pairSpanWriter) add(r pairSpan) {
	if len(w.held) == heldPairSpans {
		w.pass()
	}
	w.held, w.added = append(w.held, r), w.added+1
}

// flush must come between two strands.
func (w *pairSpanWriter) flush() error {
	w.pass()
	return w.sorter.Err()
}

func (w *pairSpanWriter) pass() {
	for _, r := range w.inOrder() {
		w.sorter.Add(r)
	}
	w.held = w.held[:0]
}

// inOrder returns the held spans. They are sorted byDiagonal, unless their diagonals are far apart.
func (w *pairSpanWriter) inOrder() []pairSpan {
	if len(w.held) == 0 {
		return nil
	}
	diagonals := interval{w.held[0].diagonal, w.held[0].diagonal}
	for i := range w.held {
		diagonals = diagonals.hull(interval{w.held[i].diagonal, w.held[i].diagonal})
	}
	if diagonals.hi-diagonals.lo > int64(len(w.held)) {
		return w.held
	}
	w.ends = store.Resize(w.ends, int(diagonals.hi-diagonals.lo)+2)
	clear(w.ends)
	for i := range w.held {
		w.ends[w.held[i].diagonal-diagonals.lo+1]++
	}
	for i := range w.ends[1:] {
		w.ends[i+1] += w.ends[i]
	}
	w.ordered = store.Resize(w.ordered, len(w.held))
	for _, r := range w.held {
		end := &w.ends[r.diagonal-diagonals.lo]
		w.ordered[*end] = r
		*end++
	}
	return w.joined(w.ordered)
}

// joined sorts the spans of each diagonal, and merges the chains that are within a window of each other.
func (w *pairSpanWriter) joined(spans []pairSpan) []pairSpan {
	for i := 1; i < len(spans); i++ {
		for at := i; at > 0 && spans[at].first < spans[at-1].first && spans[at].diagonal == spans[at-1].diagonal; at-- {
			spans[at], spans[at-1] = spans[at-1], spans[at]
		}
	}
	if w.chainGap == 0 {
		return spans
	}
	kept := spans[:1]
	for _, r := range spans[1:] {
		if last := &kept[len(kept)-1]; last.diagonal == r.diagonal && r.first-last.last <= w.chainGap {
			last.last = max(last.last, r.last)
		} else {
			kept = append(kept, r)
		}
	}
	return kept
}
