package schedule

import (
	"slices"
	"testing"
)

// Example 2 of Kahveci, Lang and Singh, "Joining Massive High-Dimensional
// Datasets". Its text gives only the pages of each cluster, so all their pairs
// are marked. The paper credits only what a cluster shares with the one just
// before it. LRU can keep more, depending on the order within a cluster; in the
// order below it keeps just that.
func TestPaperExample2(t *testing.T) {
	const r1, r2, r3, r4, r5, r6, r7, s1, s2, s3, s4, s5, s6, s7 Page = 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13
	c1 := Visit{Hold: []Page{r3, r2, s5, s6, s7}}
	c2 := Visit{Hold: []Page{r2, r3, r4, s3, s4}}
	c3 := Visit{Hold: []Page{s4, s5, r6, r7}}
	c4 := Visit{Hold: []Page{s3, s2, r3, r4, r5}}
	c5 := Visit{Hold: []Page{r1, s1}}
	reads := func(evict string, visits ...Visit) int {
		m := build(7, 7, false, func(r, c int) bool {
			return slices.ContainsFunc(visits, func(v Visit) bool {
				return slices.Contains(v.Hold, Page(r)) && slices.Contains(v.Hold, s1+Page(c))
			})
		})
		return int(newProblem(m, Options{Evict: evict, Buffer: 5}).volume(itinerary{visits: visits}))
	}
	all, separately := []Visit{c1, c2, c3, c4, c5}, 0
	for _, c := range all {
		separately += reads(evictLRU, c)
	}
	toured, err := new(problem).tour(all)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		name      string
		got, want int
	}{
		{"each cluster from an empty buffer", separately, 21},
		{"scenario 1", reads(evictLRU, c4, c1, c3, c5, c2), 19},
		{"scenario 2", reads(evictLRU, c4, c2, c1, c3, c5), 15},
		{"the greedy tour", reads(evictLRU, toured.visits...), 15},
		{"scenario 2 with optimal eviction", reads(evictOptimal, c4, c2, c1, c3, c5), 14},
	} {
		if c.got != c.want {
			t.Errorf("%s: %d reads, want %d", c.name, c.got, c.want)
		}
	}
}
