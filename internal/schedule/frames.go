package schedule

// frames is the set of held pages, as a heap with the highest rank on top.
// container/heap would box a value at every page read.
type frames struct {
	heap []frame
	slot []int32 // by page: its place in heap plus 1, or 0
	// member repeats who has a slot, in few enough bytes to stay in the cache.
	member []uint64
}

func newFrames(pages int) frames {
	return frames{slot: make([]int32, pages), member: make([]uint64, (pages+63)/64)}
}

func (f *frames) clear() {
	for _, fr := range f.heap {
		f.slot[fr.page], f.member[fr.page>>6] = 0, 0
	}
	f.heap = f.heap[:0]
}

type frame struct {
	rank int64
	page Page
}

func (f *frames) holds(page Page) bool { return f.member[page>>6]&(1<<(page&63)) != 0 }

// find returns the first index from i on at which page first+numbers[index] is held, or len(numbers).
func (f *frames) find(first Page, numbers []int32, i int) int {
	member := f.member
	for at, number := range numbers[i:] {
		if page := uint32(first) + uint32(number); member[page>>6]&(1<<(page&63)) != 0 {
			return i + at
		}
	}
	return len(numbers)
}

// victim returns the page with the highest rank.
func (f *frames) victim() Page { return f.heap[0].page }

// pin adds a page that is not held. The lowest rank belongs at the bottom.
func (f *frames) pin(page Page) {
	f.heap = append(f.heap, frame{pinned, page})
	f.slot[page] = int32(len(f.heap))
	f.member[page>>6] |= 1 << (page & 63)
}

func (f *frames) setRank(page Page, rank int64) { f.settle(int(f.slot[page])-1, frame{rank, page}) }

func (f *frames) remove(page Page) {
	at, n := int(f.slot[page])-1, len(f.heap)-1
	last := f.heap[n]
	f.heap, f.slot[page] = f.heap[:n], 0
	f.member[page>>6] &^= 1 << (page & 63)
	if at < n {
		f.settle(at, last)
	}
}

// settle overwrites a place with moved, and restores the heap's order.
func (f *frames) settle(at int, moved frame) {
	for at > 0 && f.heap[(at-1)/2].rank < moved.rank {
		f.put(at, f.heap[(at-1)/2])
		at = (at - 1) / 2
	}
	for child := 2*at + 1; child < len(f.heap); child = 2*at + 1 {
		if child+1 < len(f.heap) && f.heap[child+1].rank > f.heap[child].rank {
			child++
		}
		if f.heap[child].rank <= moved.rank {
			break
		}
		f.put(at, f.heap[child])
		at = child
	}
	f.put(at, moved)
}

func (f *frames) put(at int, fr frame) {
	f.heap[at] = fr
	f.slot[fr.page] = int32(at + 1)
}
