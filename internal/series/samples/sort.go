package samples

import (
	"cmp"
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/storage/spill"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/seqio"
)

const maxHeld = 1 << 20

// A sorter orders samples by series, then time, then arrival. It can be used again once drained.
type sorter struct {
	held, dealt []seqio.Sample
	room        int // samples that may be held
	spill       *spill.Sorter[numbered]
	spilled     int64
}

// A numbered sample carries its place in the input, since the external sort is not stable.
type numbered struct {
	seqio.Sample
	number int64
}

func newSorter(dir *store.Dir, budget int64) *sorter {
	room := min(budget/4/int64(store.SizeOf[seqio.Sample]()), maxHeld)
	return &sorter{room: int(room), spill: spill.NewSorter(dir, 1, budget/2, compareNumbered)}
}

func compareNumbered(a, b numbered) int {
	switch {
	case a.Series != b.Series:
		return cmp.Compare(a.Series, b.Series)
	case a.Time != b.Time:
		return cmp.Compare(a.Time, b.Time)
	}
	return cmp.Compare(a.number, b.number)
}

func (s *sorter) add(sample seqio.Sample) {
	if len(s.held) >= s.room {
		s.spillHeld()
	}
	if len(s.held) == cap(s.held) { // doubling leaves less garbage than append
		s.held = slices.Grow(s.held, min(max(len(s.held), batch), s.room-len(s.held)))
	}
	s.held = append(s.held, sample)
}

func (s *sorter) err() error { return s.spill.Writer(0).Err() }

func (s *sorter) spillHeld() {
	for _, sample := range s.held {
		s.spill.Writer(0).Add(numbered{sample, s.spilled})
		s.spilled++
	}
	s.held = s.held[:0]
}

// drain empties s into w. The samples' series are numbered below series.
func (s *sorter) drain(ctx context.Context, series int, w *writer) error {
	if s.spilled == 0 {
		for _, sample := range s.sortHeld(series) {
			w.add(sample)
		}
		s.held = s.held[:0]
		return nil
	}
	s.spillHeld()
	s.spilled = 0
	return s.spill.Drain(ctx, func(n numbered) error {
		w.add(n.Sample)
		return w.spool.err()
	})
}

// sortHeld groups the samples in memory by series with a counting sort, which is all that most tables need.
func (s *sorter) sortHeld(series int) []seqio.Sample {
	next := make([]int, series+1)
	for _, sample := range s.held {
		next[sample.Series+1]++
	}
	for i := range series {
		next[i+1] += next[i]
	}
	s.dealt = store.Resize(s.dealt, len(s.held))
	for _, sample := range s.held {
		s.dealt[next[sample.Series]] = sample
		next[sample.Series]++
	}
	start := 0
	for _, end := range next[:series] {
		sortByTime(s.dealt[start:end])
		start = end
	}
	return s.dealt
}

func sortByTime(rows []seqio.Sample) {
	ascending, descending := true, true
	for i := 1; i < len(rows); i++ {
		if rows[i].Time < rows[i-1].Time {
			ascending = false
		} else {
			descending = false
		}
	}
	switch {
	case ascending:
	case descending: // strictly, so no equal times change places
		slices.Reverse(rows)
	default:
		slices.SortStableFunc(rows, func(a, b seqio.Sample) int { return cmp.Compare(a.Time, b.Time) })
	}
}
