package schedule

import "slices"

// maxAhead is how many reads earlier than needed a page may be read.
const maxAhead = 256

// A stay is one time that a page is in the buffer, in steps of a replay.
type stay struct {
	page        Page
	first, last int32 // its load, and its last join
	next        int32 // the load of the page's next stay, or -1
	visit       int32
}

// stays replays a route, and lists its stays in the order of their loads.
func (p *problem) stays(route itinerary) (stays []stay) {
	latest := slices.Repeat([]int32{-1}, p.pages())
	for step := range p.steps(route) {
		now := int32(len(stays))
		if before := latest[step.Load]; before >= 0 {
			stays[before].next = now
		}
		stays = append(stays, stay{page: step.Load, first: now, last: now, next: -1, visit: int32(step.Visit)})
		latest[step.Load] = now
		for _, entry := range step.Join {
			stays[latest[entry.Row]].last = now
			stays[latest[p.cols.first+Page(entry.Col)]].last = now
		}
	}
	return stays
}

// readAhead saves seeks, and adds no read. With each page that route loads, it loads the pages on
// either side that route would soon need, for as far as frames are idle until then.
func (p *problem) readAhead(route itinerary) itinerary {
	stays := p.stays(route)
	used := make([]int64, len(stays)+1) // by step: the size of the pages with a join to come
	coming := slices.Repeat([]int32{-1}, p.pages())
	for _, s := range slices.Backward(stays) {
		used[s.first] += p.size(s.page)
		used[s.last+1] -= p.size(s.page)
		coming[s.page] = s.first
	}
	for step := range stays {
		used[step+1] += used[step]
	}
	heldUntil := slices.Repeat([]int32{-1}, p.pages())
	// bring moves a page's coming stay forward to the step now, if there is room.
	bring := func(page Page, now int32) bool {
		if page < 0 || int(page) >= p.pages() || heldUntil[page] >= now || coming[page] < now || coming[page] > now+maxAhead {
			return false
		}
		s := stays[coming[page]]
		wait := used[now:s.first]
		if slices.ContainsFunc(wait, func(size int64) bool { return size+p.size(page) > p.capacity }) {
			return false
		}
		for i := range wait {
			wait[i] += p.size(page)
		}
		coming[page], heldUntil[page] = s.next, s.last
		return true
	}
	loads, ends := make([]Page, 0, len(stays)), make([]int32, 0, len(stays))
	visits := make([]Visit, len(route.visits))
	for _, s := range stays {
		if !bring(s.page, s.first) { // it was brought before
			continue
		}
		low, high := s.page, s.page
		for bring(high+1, s.first) {
			high++
		}
		for bring(low-1, s.first) {
			low--
		}
		for page := low; page <= high; page++ {
			loads, ends = append(loads, page), append(ends, heldUntil[page])
		}
		v := &visits[s.visit]
		v.Stream = loads[len(loads)-len(v.Stream)-int(high-low+1):]
	}
	// The stays that are not over always fit, so the one that ended first can give up its frame.
	endedFirst := func(r request) int64 { return -int64(ends[r.number]) }
	return itinerary{visits: visits, nextUse: endedFirst, clusters: route.count()}
}
