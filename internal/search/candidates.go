package search

import (
	"cmp"
	"slices"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// maxCandidates bounds the memory of a view's candidates. Beyond it, each pattern's latest one grows to take in the new ones.
const maxCandidates = 1 << 17

// A candidate is the ends from first to last, in a view, at which a member of the batch may have a hit.
type candidate struct {
	member      uint32
	first, last int32
	// earlier is the place in the list of the member's candidate before this one, or -1.
	earlier int32
}

// candidates are those of one view and one batch.
type candidates struct {
	list []candidate
	// members are those that have a candidate.
	members []uint32
	// latest has the place in list of each member's latest candidate. It is stale unless that one is the member's.
	latest []uint32
	own    []candidate
}

func (c *candidates) reset(members int) {
	c.list, c.members, c.latest = c.list[:0], c.members[:0], store.Resize(c.latest, members)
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
	next := candidate{member, int32(first), int32(last), -1}
	switch own := c.latestOf(member); {
	case own == nil:
		c.members = append(c.members, member)
	case next.first <= own.last+1 && own.first <= next.last+1, len(c.list) >= maxCandidates:
		own.first, own.last = min(own.first, next.first), max(own.last, next.last)
		return
	default:
		next.earlier = int32(c.latest[member])
	}
	c.latest[member], c.list = uint32(len(c.list)), append(c.list, next)
}

// of returns a member's candidates in order, valid until the next call. Those within gap of each other become one.
func (c *candidates) of(member uint32, gap int) []candidate {
	c.own = c.own[:0]
	for at := int32(c.latest[member]); at >= 0; at = c.list[at].earlier {
		c.own = append(c.own, c.list[at])
	}
	slices.Reverse(c.own)
	slices.SortFunc(c.own, func(a, b candidate) int { return cmp.Compare(a.first, b.first) })
	united := c.own[:1]
	for _, next := range c.own[1:] {
		if last := &united[len(united)-1]; int(next.first-last.last) <= gap {
			last.last = max(last.last, next.last)
		} else {
			united = append(united, next)
		}
	}
	return united
}
