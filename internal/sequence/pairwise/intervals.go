package pairwise

import (
	"cmp"
	"slices"
	"sort"
)

// Intervals are sorted, and do not overlap.
type Intervals []Interval

// Union sorts any intervals and unites those that overlap or touch, in the same memory.
func Union(all []Interval) Intervals {
	slices.SortFunc(all, func(a, b Interval) int { return cmp.Compare(a.Lo, b.Lo) })
	united := Intervals(all[:0])
	for _, i := range all {
		if last := len(united) - 1; last >= 0 && i.Lo <= united[last].Hi {
			united[last].Hi = max(united[last].Hi, i.Hi)
		} else if i.Len() > 0 {
			united = append(united, i)
		}
	}
	return united
}

// From returns the index of the first interval that ends after position.
func (is Intervals) From(position int) int {
	return sort.Search(len(is), func(i int) bool { return is[i].Hi > position })
}

// Overlapping returns those that share a position with i.
func (is Intervals) Overlapping(i Interval) Intervals {
	if i.Len() <= 0 {
		return nil
	}
	rest := is[is.From(i.Lo):]
	return rest[:sort.Search(len(rest), func(n int) bool { return rest[n].Lo >= i.Hi })]
}

// Free returns the parts of i that lie in none.
func (is Intervals) Free(i Interval) (parts Intervals) {
	for _, taken := range is.Overlapping(i) {
		if taken.Lo > i.Lo {
			parts = append(parts, Interval{i.Lo, taken.Lo})
		}
		i.Lo = taken.Hi
	}
	if i.Lo < i.Hi {
		parts = append(parts, i)
	}
	return parts
}

// With adds an interval, and unites it with those that it overlaps or touches.
func (is Intervals) With(i Interval) Intervals {
	first := is.From(i.Lo - 1)
	end := first
	for ; end < len(is) && is[end].Lo <= i.Hi; end++ {
		i = i.Hull(is[end])
	}
	return slices.Replace(is, first, end, i)
}

// Len counts the positions of all.
func (is Intervals) Len() (sum int) {
	for _, i := range is {
		sum += i.Len()
	}
	return sum
}
