package gapped

import "github.com/seqjoin/seqjoin/internal/sequence/pairwise"

// Settle mends the gaps of a path without breaks, where anchors that matched by chance have pushed them aside.
func (a *Aligner) Settle(whole pairwise.Path) pairwise.Path {
	return a.settleGaps(a.withoutIslands(whole))
}

// withoutIslands aligns anew where a short block stands beside a long gap: it may be a match that chance has made.
func (a *Aligner) withoutIslands(whole path) path {
	const maxIsland = 32
	done := make(path, 0, len(whole))
	for _, b := range whole {
		last := len(done) - 1
		if last > 0 && done[last].Len <= maxIsland {
			around := pairwise.Between(done[last-1], b)
			gaps := pairwise.Between(done[last-1], done[last]).Longer() + pairwise.Between(done[last], b).Longer()
			if gaps >= LongGap && around.Shorter() <= 2*maxIsland {
				done = a.Bridge(done[:last], around)
			}
		}
		done = done.Add(b)
	}
	return done
}

// settleGaps slides each gap of a path to its best place nearby, in the same memory.
// A match that reached past a gap by chance may have pushed it aside.
func (p *Pair) settleGaps(whole path) path {
	for i := 1; i < len(whole); i++ {
		before, after := &whole[i-1], &whole[i]
		steps := p.bestSlide(*after, before.From(before.Len), after.Len-1, 1)
		if steps == 0 {
			steps = p.bestSlide(before.From(before.Len-1), after.From(-1), before.Len-1, -1)
		}
		before.Len += steps
		*after = after.From(steps)
	}
	return whole
}

// bestSlide returns how many columns up to limit, from the start of one block in a direction, score more on
// the diagonal of another.
func (p *Pair) bestSlide(from, to block, limit, direction int) (steps int) {
	const giveUp, farthest = 20, 200
	query := p.queryStrand(from.Q)
	column := func(b block, step int) int { return int(scores.Pairs[(p.target.at(b.T+step)^query.at(b.Q+step))&15]) }
	for n, gain, best := 0, 0, 0; n < min(limit, farthest) && gain > best-giveUp; n++ {
		gain += column(to, n*direction) - column(from, n*direction)
		if gain > best {
			best, steps = gain, (n+1)*direction
		}
	}
	return steps
}
