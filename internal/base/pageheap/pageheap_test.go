package pageheap

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestHeapEqualsAMap(t *testing.T) {
	const pages = 150
	random, heap, ranks := rand.New(rand.NewPCG(1, 0)), New[int32](pages), map[int32]int64{}
	for step := range 5000 {
		page := random.Int32N(pages)
		_, held := ranks[page]
		switch {
		case heap.Holds(page) != held:
			t.Fatalf("step %d: page %d is held: %v", step, page, !held)
		case step%1000 == 999:
			heap.Clear()
			clear(ranks)
		case !held:
			heap.Add(page)
			ranks[page] = Lowest
		case random.IntN(3) == 0:
			heap.Remove(page)
			delete(ranks, page)
		default:
			ranks[page] = random.Int64N(1000)
			heap.SetRank(page, ranks[page])
		}
		if len(heap.Items) != len(ranks) ||
			len(ranks) > 0 && ranks[heap.Top()] != slices.Max(slices.Collect(maps.Values(ranks))) {
			t.Fatalf("step %d: the heap is %v, want %v", step, heap.Items, ranks)
		}
	}
}

func TestFindSkipsPagesThatAreNotHeld(t *testing.T) {
	heap, numbers := New[int32](200), []int32{1, 5, 70, 80}
	heap.Add(105)
	heap.Add(170)
	for from, want := range []int{1, 1, 2, 4, 4} {
		if got := heap.Find(100, numbers, from); got != want {
			t.Errorf("from %d: got %d, want %d", from, got, want)
		}
	}
}
