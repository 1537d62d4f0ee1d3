package search

import (
	"cmp"
	"slices"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// maxCandidates bounds the memory of a view's candidates. Beyond it, each pattern's latest candidate grows to take in the new ones.
const maxCandidates = 1 << 17

// A candidate is the ends from first to last, in a view, at which a member of the batch may have a hit.
type candidate struct {
	member      uint32
	first, last int32
}

// candidates are those of one view and one batch.
type candidates struct {
	list []candidate
	// latest has the place in list of each member's latest candidate. It is stale unless that one is the member's.
	latest []uint32
}

func (c *candidates) reset(members int) {
	c.list, c.latest = c.list[:0], store.Resize(c.latest, members)
}

func (c *candidates) latestOf(member uint32) *candidate {
	if at := c.latest[member]; int(at) < len(c.list) && c.list[at].member == member {
		return &c.list[at]
	}
	return nil
}

// holds reports whether a member's latest candidate has all these ends.
func (c *candidates) holds(member uint32, first, last int) bool {
	own := c.latestOf(member)
	return own != nil && int(own.first) <= first && last <= int(own.last)
}

func (c *candidates) add(member uint32, first, last int) {
	next, own := candidate{member, int32(first), int32(last)}, c.latestOf(member)
	if own != nil && (next.first <= own.last+1 && own.first <= next.last+1 || len(c.list) >= maxCandidates) {
		own.first, own.last = min(own.first, next.first), max(own.last, next.last)
		return
	}
	c.latest[member], c.list = uint32(len(c.list)), append(c.list, next)
}

// united returns the candidates by member and position. Those within a member's gap of each other become one.
func (c *candidates) united(gap func(member uint32) int) []candidate {
	slices.SortFunc(c.list, func(a, b candidate) int {
		return cmp.Compare(int64(a.member)<<32+int64(a.first), int64(b.member)<<32+int64(b.first))
	})
	list := c.list[:0]
	for _, next := range c.list {
		if n := len(list) - 1; n >= 0 && list[n].member == next.member && int(next.first-list[n].last) <= gap(next.member) {
			list[n].last = max(list[n].last, next.last)
		} else {
			list = append(list, next)
		}
	}
	return list
}
