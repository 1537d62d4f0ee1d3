// Package pageheap keeps a set of pages with the highest rank on top.
// container/heap would box a value at every page read.
package pageheap

import "math"

// Lowest is the rank with which a page is added.
const Lowest = math.MinInt64

// A Heap holds some of the pages below a bound.
type Heap[Page ~int32] struct {
	Items []Item[Page] // for reading only; the first has the highest rank
	slot  []int32      // by page: its place in Items plus 1, or 0
	// member has a bit for each page with a slot. It is small enough to stay in the cache.
	member []uint64
}

// An Item is a page in the heap.
type Item[Page ~int32] struct {
	rank int64
	Page Page
}

// New returns an empty heap for so many pages.
func New[Page ~int32](pages int) Heap[Page] {
	return Heap[Page]{slot: make([]int32, pages), member: make([]uint64, (pages+63)/64)}
}

// Clear removes all pages.
func (h *Heap[Page]) Clear() {
	for _, item := range h.Items {
		h.slot[item.Page], h.member[item.Page>>6] = 0, 0
	}
	h.Items = h.Items[:0]
}

// Holds reports whether page is in the heap.
func (h *Heap[Page]) Holds(page Page) bool { return h.member[page>>6]&(1<<(page&63)) != 0 }

// Find returns the first index from i on at which page first+numbers[index] is held, or len(numbers).
func (h *Heap[Page]) Find(first Page, numbers []int32, i int) int {
	member := h.member
	for at, number := range numbers[i:] {
		if page := uint32(first) + uint32(number); member[page>>6]&(1<<(page&63)) != 0 {
			return i + at
		}
	}
	return len(numbers)
}

// Top returns the page with the highest rank.
func (h *Heap[Page]) Top() Page { return h.Items[0].Page }

// Add adds a page that is not held. The lowest rank belongs at the bottom.
func (h *Heap[Page]) Add(page Page) {
	h.Items = append(h.Items, Item[Page]{Lowest, page})
	h.slot[page] = int32(len(h.Items))
	h.member[page>>6] |= 1 << (page & 63)
}

// SetRank ranks a page that is held.
func (h *Heap[Page]) SetRank(page Page, rank int64) {
	h.settle(int(h.slot[page])-1, Item[Page]{rank, page})
}

// Remove removes a page that is held.
func (h *Heap[Page]) Remove(page Page) {
	at, n := int(h.slot[page])-1, len(h.Items)-1
	last := h.Items[n]
	h.Items, h.slot[page] = h.Items[:n], 0
	h.member[page>>6] &^= 1 << (page & 63)
	if at < n {
		h.settle(at, last)
	}
}

// settle overwrites a place with moved, and restores the heap's order.
func (h *Heap[Page]) settle(at int, moved Item[Page]) {
	for at > 0 && h.Items[(at-1)/2].rank < moved.rank {
		h.put(at, h.Items[(at-1)/2])
		at = (at - 1) / 2
	}
	for child := 2*at + 1; child < len(h.Items); child = 2*at + 1 {
		if child+1 < len(h.Items) && h.Items[child+1].rank > h.Items[child].rank {
			child++
		}
		if h.Items[child].rank <= moved.rank {
			break
		}
		h.put(at, h.Items[child])
		at = child
	}
	h.put(at, moved)
}

func (h *Heap[Page]) put(at int, item Item[Page]) {
	h.Items[at] = item
	h.slot[item.Page] = int32(at + 1)
}
