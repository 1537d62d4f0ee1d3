package schedule

import "slices"

// blocks holds the marked pages of one side, size at a time, while their
// partners stream past in ascending order.
func (p *problem) blocks(resident side, size int) []Visit {
	var visits []Visit
	set := p.newPageSet()
	for block := range slices.Chunk(resident.marked(), size) {
		visits = append(visits, resident.block(block, set))
	}
	return visits
}

// block holds pages of the side while their partners stream past in ascending order.
func (s side) block(pages []Page, set *pageSet) Visit {
	// In a self matrix this keeps the block out of its own stream.
	for _, page := range pages {
		set.add(page)
	}
	for _, page := range pages {
		set.addAll(s.opposite, s.partners(int(page-s.first)))
	}
	stream := set.take()[len(pages):]
	slices.Sort(stream)
	return Visit{Hold: pages, Stream: stream}
}
