package schedule

import "slices"

// blocks holds the marked pages of one side, size at a time, while their
// partners stream past in ascending order.
func (p *problem) blocks(resident side, size int) []visit {
	var visits []visit
	set := p.newPageSet()
	for block := range slices.Chunk(resident.marked(), size) {
		// In a self matrix this keeps the block out of its own stream.
		for _, page := range block {
			set.add(page)
		}
		for _, page := range block {
			set.addAll(resident.opposite, resident.partners(int(page-resident.first)))
		}
		stream := set.take()[len(block):]
		slices.Sort(stream)
		visits = append(visits, visit{hold: block, stream: stream})
	}
	return visits
}
