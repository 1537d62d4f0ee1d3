package correlate

import (
	"cmp"
	"fmt"
	"slices"
	"sort"

	"github.com/seqjoin/seqjoin/internal/series/samples"
)

// placeOnCalendar finds where each series begins among the times of all, and counts those. Under a calendar, a series has
// a row for every time from its first to its last. Series without times all begin at 0.
func placeOnCalendar(sets []*samples.Set) (sides []*side, times int64, err error) {
	type member struct {
		*samples.Series
		times  *samples.TimeCache
		offset *int64
	}
	var timed []member
	for _, set := range sets {
		s, cache := &side{Set: set, offsets: make([]int64, len(set.Series))}, samples.NewTimeCache(set, 0)
		sides = append(sides, s)
		for i := range set.Series {
			if series := &set.Series[i]; series.Timed && series.Len > 0 {
				timed = append(timed, member{series, cache, &s.offsets[i]})
			} else {
				times = max(times, series.Len)
			}
		}
	}
	// A series begins among the rows of the earlier one that reaches furthest, or else just after them.
	slices.SortStableFunc(timed, func(x, y member) int { return cmp.Compare(x.First, y.First) })
	var furthest member
	for _, m := range timed {
		if furthest.Series != nil {
			*m.offset = *furthest.offset + int64(sort.Search(int(furthest.Len), func(row int) bool {
				return furthest.times.At(furthest.Start+int64(row)).UnixMicro() >= m.First
			}))
			err = cmp.Or(err, furthest.times.Err)
		}
		if end := *m.offset + m.Len; end > times {
			furthest, times = m, end
		}
	}
	return sides, times, err
}

// DefaultCalendar returns the common one if all series have times, and none if none has.
func DefaultCalendar(sets []*samples.Set) (string, error) {
	files := map[bool]string{} // the first with times, and the first without
	for _, set := range sets {
		for _, s := range set.Series {
			files[s.Timed] = cmp.Or(files[s.Timed], s.File)
		}
	}
	if len(files) == 2 {
		return "", fmt.Errorf("%s has times and %s has none, so their rows cannot be lined up; give both a column of dates",
			files[true], files[false])
	}
	if _, timed := files[true]; timed {
		return samples.Common, nil
	}
	return "", nil
}
