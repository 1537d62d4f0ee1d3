// Package chain lines up short matches that can belong to one alignment.
//
// A position of the query's reverse strand is negative: the complement of letter x stands at -1-x.
// Both strands thus run upwards with the target, and need no code of their own.
package chain

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/seqjoin/seqjoin/internal/storage/store"
)

const (
	// Reach is the greatest distance, on either side, between neighbours in a chain.
	Reach = 12_000
	// lookBack anchors are tried as the one before each.
	lookBack = 64
)

// An Anchor is a match without gaps, with its score as an alignment.
type Anchor struct {
	T, Q  int
	Score int32
	Len   uint16
	// Repeated says that the target has more places for it than were listed.
	Repeated bool
	// Exact says that the letters around it are all equal too.
	Exact bool
}

// Diagonal is the same for anchors with no gap between them.
func (a Anchor) Diagonal() int { return a.T - a.Q }

// ByTarget is the order in which a Chainer takes anchors.
func ByTarget(a, b Anchor) int {
	if a.T != b.T {
		return cmp.Compare(a.T, b.T)
	}
	return cmp.Compare(a.Q, b.Q)
}

// A Chain is anchors that start ever further up both sides. They may overlap.
type Chain struct {
	Anchors []Anchor
	Score   int
}

// StepCost is what it costs to go on to an anchor so many letters further. It is about the score
// that chance gives the best match so far along and so far off the diagonal.
func StepCost(targetLetters, queryLetters int) int {
	along, off := max(min(targetLetters, queryLetters), 0), max(targetLetters-queryLetters, queryLetters-targetLetters)
	cost := 2 * bits.Len(uint(along))
	if off > 0 {
		cost += 8 + 3*bits.Len(uint(off)) + off>>9
	}
	return cost
}

// gain is what b adds to a chain that ends with a, which starts before it on both sides.
func gain(a, b *Anchor) int {
	targetGap, queryGap := b.T-a.T-int(a.Len), b.Q-a.Q-int(a.Len)
	score := int(b.Score)
	if overlap := -min(targetGap, queryGap); overlap > 0 {
		score = score * (int(b.Len) - overlap) / int(b.Len)
	}
	return score - StepCost(targetGap, queryGap)
}

// A Chainer keeps its memory from one call to the next.
type Chainer struct {
	links []link
	order []uint64
}

// A link is the best chain that ends with an anchor.
type link struct {
	score, before int32
	// ceiling is the greatest score up to here, among anchors that a chain could connect.
	ceiling int32
	// place is where the anchor goes once a chain has taken it, and -1 until then.
	place int32
}

// Chains appends to found the chains of at least the given score, among anchors sorted by ByTarget.
// No anchor is in two. It reorders the anchors, so that each chain is a part of them.
func (c *Chainer) Chains(found []Chain, anchors []Anchor, minScore int) []Chain {
	c.link(anchors)
	c.order = slices.Grow(c.order[:0], len(anchors))
	for i, l := range c.links {
		if int(l.score) >= minScore {
			c.order = append(c.order, uint64(l.score)<<32|uint64(i))
		}
	}
	slices.Sort(c.order)
	start := int32(len(anchors)) // chains are traced backwards, so they fill the anchors from the end
	for _, word := range slices.Backward(c.order) {
		at, end := int32(uint32(word)), start
		score := int(c.links[at].score)
		for ; at >= 0 && c.links[at].place < 0; at = c.links[at].before {
			start--
			c.links[at].place = start
		}
		if at >= 0 {
			score -= int(c.links[at].score)
		}
		if start < end && score >= minScore {
			found = append(found, Chain{Anchors: anchors[start:end:end], Score: score})
		}
	}
	c.moveToPlaces(anchors)
	return found
}

// moveToPlaces settles one anchor with each swap.
func (c *Chainer) moveToPlaces(anchors []Anchor) {
	for i := range anchors {
		for to := c.links[i].place; to >= 0 && int(to) != i; to = c.links[i].place {
			anchors[i], anchors[to] = anchors[to], anchors[i]
			c.links[i].place, c.links[to].place = c.links[to].place, to
		}
	}
}

func (c *Chainer) link(anchors []Anchor) {
	c.links = store.Resize(c.links, len(anchors))
	for i := range anchors {
		b := &anchors[i]
		best := link{score: b.Score, before: -1, place: -1}
		for j := i - 1; j >= max(i-lookBack, 0) && b.T-anchors[j].T <= Reach && c.links[j].ceiling+b.Score > best.score; j-- {
			if a := &anchors[j]; a.T < b.T && a.Q < b.Q && b.Q-a.Q <= Reach {
				if score := c.links[j].score + int32(gain(a, b)); score > best.score {
					best.score, best.before = score, int32(j)
				}
			}
		}
		best.ceiling = best.score
		if i > 0 && b.T-anchors[i-1].T <= Reach {
			best.ceiling = max(best.score, c.links[i-1].ceiling)
		}
		c.links[i] = best
	}
}

// A Corner is a place between letters where an alignment is known to pass.
type Corner struct{ T, Q int }

// Between returns the best chain among a few anchors, sorted by ByTarget, from one corner to another.
// A nil corner leaves that end free. The score is what the chain gains over none, and positive if there is one.
func (c *Chainer) Between(anchors []Anchor, from, to *Corner) (best Chain) {
	c.links = store.Resize(c.links, len(anchors))
	without, last := 0, int32(-1)
	if from != nil && to != nil {
		without = -StepCost(to.T-from.T, to.Q-from.Q)
	}
	for i := range anchors {
		b, l := &anchors[i], &c.links[i]
		*l = link{score: b.Score, before: -1}
		if from != nil {
			l.score -= int32(StepCost(b.T-from.T, b.Q-from.Q))
		}
		for j := range i {
			if a := &anchors[j]; a.T < b.T && a.Q < b.Q {
				if score := c.links[j].score + int32(gain(a, b)); score > l.score {
					l.score, l.before = score, int32(j)
				}
			}
		}
		score := int(l.score) - without
		if to != nil {
			score -= StepCost(to.T-b.T-int(b.Len), to.Q-b.Q-int(b.Len))
		}
		if score > best.Score {
			best.Score, last = score, int32(i)
		}
	}
	for ; last >= 0; last = c.links[last].before {
		best.Anchors = append(best.Anchors, anchors[last])
	}
	slices.Reverse(best.Anchors)
	return best
}

// WithoutDetours drops, in place, each short run of anchors that leaves its neighbours' diagonals
// only to come back. Tandem repeats make such runs, and an alignment forced through one gets two false gaps.
func WithoutDetours(anchors []Anchor) []Anchor {
	const minDetour, lettersPerDiagonal = 4, 6
	kept := anchors[:0]
	for start, end := 0, 0; start < len(anchors); start = end {
		diagonal := anchors[start].Diagonal()
		for end < len(anchors) && anchors[end].Diagonal() == diagonal {
			end++
		}
		if len(kept) > 0 && end < len(anchors) {
			before, after := kept[len(kept)-1].Diagonal(), anchors[end].Diagonal()
			detour := max(diagonal-max(before, after), min(before, after)-diagonal)
			letters := anchors[end-1].Q + int(anchors[end-1].Len) - anchors[start].Q
			if detour >= minDetour && letters < min(32+lettersPerDiagonal*detour, 200) {
				continue
			}
		}
		kept = append(kept, anchors[start:end]...)
	}
	return kept
}
