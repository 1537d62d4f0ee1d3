package schedule

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// naiveLoads pages through a list of requests by the textbook rules.
func naiveLoads(requests []Page, buffer int, evict string) []Page {
	var held, loads []Page // held has the least recently used first
	for now, page := range requests {
		at := slices.Index(held, page)
		if at < 0 {
			loads = append(loads, page)
		}
		if at < 0 && len(held) == buffer {
			at = 0
			if evict == evictOptimal {
				future := slices.Concat(requests[now:], held)
				at = slices.Index(held, slices.MaxFunc(held, func(a, b Page) int {
					return slices.Index(future, a) - slices.Index(future, b)
				}))
			}
		}
		if at >= 0 {
			held = slices.Delete(held, at, at+1)
		}
		held = append(held, page)
	}
	return loads
}

func loads(p *problem, route itinerary) []Page {
	var pages []Page
	for step := range p.steps(route) {
		pages = append(pages, step.Load)
	}
	return pages
}

func TestEvictionEqualsNaive(t *testing.T) {
	empty := build(10, 10, false, func(int, int) bool { return false })
	rapid.Check(t, func(t *rapid.T) {
		route := itinerary{readsAll: true}
		var requests []Page
		for _, page := range rapid.SliceOfN(rapid.Int32Range(0, 19), 50, 200).Draw(t, "requests") {
			requests = append(requests, Page(page))
			route.visits = append(route.visits, Visit{Hold: []Page{Page(page)}})
		}
		buffer := rapid.IntRange(2, 15).Draw(t, "buffer")
		for _, evict := range evictions {
			got := loads(newProblem(empty, Options{Evict: evict, Buffer: buffer}), route)
			if want := naiveLoads(requests, buffer, evict); !slices.Equal(got, want) {
				t.Fatalf("%s loads %v, want %v", evict, got, want)
			}
		}
	})
}

func TestNestedLoopsKnowTheirNextUse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := newProblem(drawMatrix(t), Options{Buffer: rapid.IntRange(2, 30).Draw(t, "buffer")})
		route, err := planNestedLoops(p)
		if err != nil {
			t.Fatal(err)
		}
		got := loads(p, route)
		route.nextUse = nil
		if want := loads(p, route); !slices.Equal(got, want) {
			t.Fatalf("loads %v, but %v from the table of requests", got, want)
		}
	})
}
