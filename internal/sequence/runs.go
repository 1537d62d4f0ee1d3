package sequence

import (
	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// heldRuns are put in order at a time, in cache.
const heldRuns = 1 << 14

// A run is pairs on one diagonal, between target positions first and last.
//
// For regions it is a chain: there are pairs at both ends and never more than a
// window apart, which is all that linking needs to know. For a list of pairs,
// every position in it is a pair, at one distance.
type run struct {
	diagonal    int64 // j-i, or j+i if reverse
	first, last int64
	distance    int32
	reverse     bool
	_           [3]byte
}

// queryAt returns the query position of the pair at target position i.
func (r run) queryAt(i int64) int64 {
	if r.reverse {
		return r.diagonal - i
	}
	return r.diagonal + i
}

// queries returns the query positions of a run's pairs.
func (r run) queries() interval {
	if r.reverse {
		return interval{r.diagonal - r.last, r.diagonal - r.first}
	}
	return interval{r.diagonal + r.first, r.diagonal + r.last}
}

// A runWriter passes runs to a sorter. A tandem array gives many, on neighbouring diagonals and
// nearly in order on each. Those it puts in order by counting, which leaves the sorter little to do.
type runWriter struct {
	sorter        *spill.SortWriter[run]
	chainGap      int64 // the window, or 0 if the runs are no chains
	held, ordered []run // of one strand
	ends          []int32
	added         int64
}

func (w *runWriter) add(r run) {
	if len(w.held) == heldRuns {
		w.pass()
	}
	w.held, w.added = append(w.held, r), w.added+1
}

// flush must come between two strands.
func (w *runWriter) flush() error {
	w.pass()
	return w.sorter.Err()
}

func (w *runWriter) pass() {
	for _, r := range w.inOrder() {
		w.sorter.Add(r)
	}
	w.held = w.held[:0]
}

// inOrder returns the held runs, byDiagonal unless those are far apart.
func (w *runWriter) inOrder() []run {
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

// joined orders the runs of each diagonal, and makes one chain of those that are.
func (w *runWriter) joined(runs []run) []run {
	for i := 1; i < len(runs); i++ {
		for at := i; at > 0 && runs[at].first < runs[at-1].first && runs[at].diagonal == runs[at-1].diagonal; at-- {
			runs[at], runs[at-1] = runs[at-1], runs[at]
		}
	}
	if w.chainGap == 0 {
		return runs
	}
	kept := runs[:1]
	for _, r := range runs[1:] {
		if last := &kept[len(kept)-1]; last.diagonal == r.diagonal && r.first-last.last <= w.chainGap {
			last.last = max(last.last, r.last)
		} else {
			kept = append(kept, r)
		}
	}
	return kept
}
