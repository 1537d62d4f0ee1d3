package gapped

import (
	"slices"

	"github.com/seqjoin/seqjoin/internal/sequence/pairwise"
)

// maxDeficit is how far an extension may fall behind other alignments of the same letters. It is more than
// two jumps cost, so beyond it the better choice is to leave this alignment, even if it recovers later.
const maxDeficit = 300

// extend aligns from the start of a box, or backwards from its end, for as long as the letters are alike.
// It fills one table after another, each longer than the last, since most extensions are short.
func (a *Aligner) extend(b box, backwards bool) (p path) {
	deficit := 0
	for letters := tableLetters / 8; b.Shorter() > 0; letters = min(2*letters, tableLetters) {
		n, m := b.Sides()
		n, m = min(n, letters), min(m, letters)
		step := box{T0: b.T0, T1: b.T0 + n, Q0: b.Q0, Q1: b.Q0 + m}
		if backwards {
			step = box{T0: b.T1 - n, T1: b.T1, Q0: b.Q1 - m, Q1: b.Q1}
		}
		target, query := a.letters(step)
		blocks, score, ended := a.table.extend(target, query, backwards)
		goesOn := ended && letters < b.Longer() && !a.isItself(step.T0, step.Q0+a.MinOffset/2)
		// In DNA of nearly only A and T, or of microsatellites, chance alone would keep the score rising.
		if goesOn && score < Match*letters/2 {
			goesOn = 2*score > a.Redundancy(step.Query())
		}
		if goesOn && a.Others != nil {
			deficit = max(deficit+a.Others.Score(step.Query())-score, 0)
			goesOn = deficit <= maxDeficit
		}
		if goesOn && letters < b.Shorter() { // the end of a table is no reason for the path to bend
			blocks = blocks.Within(box{T1: letters - 4*anchorEdge, Q1: letters - 4*anchorEdge})
		}
		for _, found := range blocks {
			if backwards {
				found.T, found.Q = step.T1-found.TEnd(), step.Q1-found.QEnd()
				b = b.Before(found.Box())
			} else {
				found.T, found.Q = step.T0+found.T, step.Q0+found.Q
				b = b.After(found.Box())
			}
			p = append(p, found)
		}
		if goesOn && a.Others != nil && len(p) > 0 {
			goesOn = !a.Others.Pass(p[len(p)-1].T, p[len(p)-1].Q)
		}
		if !goesOn || len(blocks) == 0 && letters == tableLetters {
			break
		}
	}
	if backwards {
		slices.Reverse(p)
	}
	joined := p[:0]
	for _, found := range p {
		joined = joined.Add(found)
	}
	return joined
}

// Extend lengthens both ends of a path within bounds, for as long as the letters are alike.
func (a *Aligner) Extend(p pairwise.Path, bounds box) pairwise.Path {
	all := p.Box()
	return a.extend(bounds.Before(all), true).Join(p).Join(a.extend(bounds.After(all), false))
}

// minOverlap is the least score, without a gap, with which an alignment counts as going on into a long gap.
// Chance reaches it about once in a thousand times.
const minOverlap = 32

// ExtendIntoGaps is Extend for the ends of a segment whose letters go on matching. That happens where a long gap
// lies in a repeat, and the segments on both sides of it then overlap, so that the best place of the gap can be chosen.
func (a *Aligner) ExtendIntoGaps(p pairwise.Path, bounds box, start, end bool) pairwise.Path {
	const probed = 32
	all := p.Box()
	near := all.Grown(probed).Within(bounds)
	if start && a.gaplessGain(near.Before(all), -1) >= minOverlap {
		p = a.extend(bounds.Before(all), true).Join(p)
	}
	if end && a.gaplessGain(near.After(all), 1) >= minOverlap {
		p = slices.Clone(p).Join(a.extend(bounds.After(all), false))
	}
	return p
}

// gaplessGain returns the best score along the diagonal from the start of a box, or in direction -1 from its end.
func (a *Aligner) gaplessGain(b box, direction int) (best int) {
	if b.Shorter() <= 0 {
		return 0
	}
	target, query := a.letters(b)
	t, q := 0, 0
	if direction < 0 {
		t, q = len(target)-1, len(query)-1
	}
	for n, score := 0, 0; n < b.Shorter(); n++ {
		score += int(scores.Pairs[(target[t+n*direction]^query[q+n*direction])&15])
		best = max(best, score)
	}
	return best
}

// Cover aligns a box of equal sides whose letters are known to be alike, and goes on beyond it within bounds.
func (a *Aligner) Cover(b, bounds box) pairwise.Path {
	p := a.extend(bounds.Before(b), true)
	for done := 0; done < b.Shorter(); done += tableLetters {
		p = a.Bridge(p, block{T: b.T0 + done, Q: b.Q0 + done, Len: tableLetters}.Box().Within(b))
	}
	return p.Join(a.extend(bounds.After(b), false))
}
