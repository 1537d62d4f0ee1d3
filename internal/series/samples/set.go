// Package samples holds one side of a series join in temporary files: its
// series end to end, each in time order and followed by one NaN spacer.
package samples

import (
	"math"
	"path/filepath"
	"sort"
	"time"

	"github.com/seqjoin/seqjoin/internal/base/clock"
)

// A Series is one series of a Set.
type Series struct {
	Name, File, Column string
	Start, Len         int64 // the position of the first value, and the values without the spacer
	Timed              bool
	Clock              bool  // some time is not midnight
	First, Last        int64 // the times of the first and last value, in microseconds since 1970 UTC

	// These describe the times as they were read, and a Shape drops them.
	zoning     zoning
	offsets    clock.Offsets
	dateOffset int64 // see [seqio.SeriesInfo]
}

// A Set is one side of a join. It lasts as long as the job's temporary files.
type Set struct {
	Series []Series
	Len    int64 // positions, spacers included
	MaxLen int64 // the greatest Len of a series

	// Variables names those of each series, if they are taken together.
	Variables []string
	// MaxStep, if set, ends every window where two rows are further apart; see MarkBreaks.
	MaxStep int64
	// Returns is set if the values are log returns. Levels may then hold the series that they were taken of.
	Returns bool
	Levels  *Set

	zone            *time.Location // whose days count, or nil
	ranks           *column[int64]
	input, fileName string // the input's path, and what names a series that is all of a single file
	extents         []extent
	lo, hi          float64
}

// newSet lays parts end to end.
func newSet(input string, parts []part) *Set {
	s := &Set{input: input, fileName: filepath.Base(input), lo: math.Inf(1), hi: math.Inf(-1)}
	if input == "-" {
		s.fileName = "stdin"
	}
	for _, p := range parts {
		if len(p.series) == 0 {
			continue
		}
		for i := range p.series {
			p.series[i].Start += s.Len
			s.MaxLen = max(s.MaxLen, p.series[i].Len)
		}
		if s.Series == nil {
			s.Series = p.series
		} else {
			s.Series = append(s.Series, p.series...)
		}
		p.start = s.Len
		s.extents = append(s.extents, p.extent)
		s.Len += p.len
		s.lo, s.hi = min(s.lo, p.lo), max(s.hi, p.hi)
	}
	return s
}

// Width returns the number of values at a position.
func (s *Set) Width() int { return max(len(s.Variables), 1) }

// Values fills dst with the values from position start on, and with NaN past
// Len. It may be called concurrently.
func (s *Set) Values(dst []float64, start int64) error { return s.Variable(0, dst, start) }

// Variable is Values for one of several variables.
func (s *Set) Variable(v int, dst []float64, start int64) error {
	return gather(s, dst, start, math.NaN(), func(p extent, dst []float64, offset int64) error {
		return p.values(dst, int64(v)*p.len+offset)
	})
}

// Times is like Values, and gives 0 for spacers, untimed series and past Len.
func (s *Set) Times(dst []int64, start int64) error {
	return gather(s, dst, start, 0, extent.times)
}

func gather[T comparable](s *Set, dst []T, start int64, past T, read func(extent, []T, int64) error) error {
	first := sort.Search(len(s.extents), func(i int) bool { return s.extents[i].start+s.extents[i].len > start })
	for _, p := range s.extents[first:] {
		if len(dst) == 0 {
			break
		}
		n := min(int64(len(dst)), p.start+p.len-start)
		if err := read(p, dst[:n], start-p.start); err != nil {
			return err
		}
		dst, start = dst[n:], start+n
	}
	for i := range dst {
		dst[i] = past
	}
	return nil
}

// Find returns the index of the series that holds position, its spacer included.
func (s *Set) Find(position int64) int {
	return sort.Search(len(s.Series), func(i int) bool { return s.Series[i].Start > position }) - 1
}

// Holds reports whether the given number of positions from start on lie in one series.
func (s *Set) Holds(start int64, n int) bool {
	if start < 0 || start >= s.Len {
		return false
	}
	series := &s.Series[s.Find(start)]
	return int64(n) <= series.Start+series.Len-start
}

// Range returns the least and the greatest value, or 0, 0 if there is none.
func (s *Set) Range() (lo, hi float64) {
	if s.lo > s.hi {
		return 0, 0
	}
	return s.lo, s.hi
}
