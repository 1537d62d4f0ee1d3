package schedule

import (
	"math"

	"github.com/seqjoin/seqjoin/internal/base/pageheap"
)

const (
	evictOptimal = "optimal"
	evictLRU     = "lru"
)

var evictions = []string{evictOptimal, evictLRU}

// A request is one mention of a page in an itinerary.
type request struct {
	number int // counts through all visits, each one's hold before its stream
	visit  int
	page   Page
}

// A ranking is an eviction policy. It ranks a page once a request for it has
// been served, and the page with the highest rank is evicted first.
type ranking func(request) int64

const (
	pinned = pageheap.Lowest // the rank of a page that the current visit holds
	never  = math.MaxInt64   // the rank of a page that is not requested again
)

func leastRecentlyUsed(r request) int64 { return -int64(r.number) }

// furthestAhead is Belady's rule: a page ranks by its next request.
func furthestAhead(route itinerary, pages int) ranking {
	if route.nextUse != nil {
		return route.nextUse
	}
	total := 0
	for _, v := range route.visits {
		total += len(v.Hold) + len(v.Stream)
	}
	gap := make([]uint32, total) // by request: the distance to the page's next, or 0
	latest := make([]int, pages) // by page: its latest request, plus 1
	seen := 0
	note := func(list []Page) {
		for _, page := range list {
			seen++
			if before := latest[page]; before > 0 {
				gap[before-1] = uint32(min(int64(seen-before), math.MaxUint32))
			}
			latest[page] = seen
		}
	}
	for _, v := range route.visits {
		note(v.Hold)
		note(v.Stream)
	}
	return func(r request) int64 {
		if gap[r.number] == 0 {
			return never
		}
		return int64(r.number) + int64(gap[r.number])
	}
}
