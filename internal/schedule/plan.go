package schedule

import (
	"cmp"
	"maps"
	"slices"
)

// A Visit holds some pages together, while others pass through the rest of the
// buffer one at a time. A cluster is a visit with no stream; a block of a nested
// loop has one. Hold has no page twice and none of the stream, fits into the buffer, and
// leaves room for a page if there is a stream. Visits may share memory.
// Where pages have sizes, a visit that is too large is split (see fit).
type Visit struct {
	Hold, Stream []Page
}

// An itinerary is what a plan returns. The pages of every marked entry must
// meet in some visit: both in hold, or one in hold and one in the stream.
type itinerary struct {
	visits []Visit
	// readsAll has a page read even when it has no entries left to join.
	readsAll bool
	// nextUse, if set, spares optimal eviction its table of all requests.
	nextUse ranking
	// clusters, if set, is the number of parts that the plan made, where its visits are finer.
	clusters int
	// choice, if set, names what the plan chose among several ways.
	choice string
}

func (route itinerary) count() int { return cmp.Or(route.clusters, len(route.visits)) }

// A planner makes the itinerary of one plan. It must be deterministic.
type planner func(*problem) (itinerary, error)

// planners is filled by the init function of each plan's file.
var planners = map[string]planner{}

// Plans returns the names of all plans, sorted.
func Plans() []string { return slices.Sorted(maps.Keys(planners)) }
