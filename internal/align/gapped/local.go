package gapped

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/seqjoin/seqjoin/internal/align/chain"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A spaced seed has two bits for each of its letters: 3 if they must be equal, 1 if a transition will do, 0 if anything will.
const (
	seedSpan   = 13
	lightSeed  = 0b11_11_01_00_11_01_00_11_00_01_01_11_11 // as rare as 8 letters
	heavySeed  = 0b11_11_01_11_11_01_00_11_00_11_01_11_11 // as 9 and a half
	heavyAbove = 2500                                     // letters on the shorter side
)

const (
	// minMatchScore is the least score of a match that may join a chain. Weaker ones are mostly chance.
	minMatchScore = 44
	// gaplessXDrop is how far below its best score a match without gaps goes on.
	gaplessXDrop = 22
	// maxPartners of a seed are tried, and the maxMatches best are kept, so that repeats stay cheap.
	maxPartners     = 6
	maxMatches      = 160
	maxMatchLetters = 1 << 15
)

// A matcher finds the matches without gaps in a small box, down to identities where no long word is shared.
type matcher struct {
	heads, reached []int32
	entries        []entry
	found          []chain.Anchor
}

type entry struct {
	word   uint32
	before int32 // in the same slot, counted from 1
}

// pushed adds a letter to a word, so coded that a transition changes only its high bit.
func pushed(word uint32, letter byte) uint32 { return word<<2 | uint32(letter^letter>>1)&3 }

// isSkewed reports whether a word has next to no G and C, or next to nothing else. In a genome of such a composition
// those words make most of the hits, and nearly all by chance.
func isSkewed(word uint32) bool {
	const minEach = 2
	strong := bits.OnesCount32((word ^ word>>1) & (1<<(2*seedSpan) - 1) & 0x55555555)
	return uint(strong-minEach) > seedSpan-2*minEach
}

// matches returns those that score minMatchScore or more, by chain.ByTarget. They hold until the next call.
func (a *Aligner) matches(b box) []chain.Anchor {
	m := &a.matcher
	m.found = m.found[:0]
	if b.Shorter() < seedSpan {
		return nil
	}
	indexed, scanned := a.letters(b)
	swapped := len(indexed) > len(scanned)
	if swapped {
		indexed, scanned = scanned, indexed
	}
	m.search(indexed, scanned)
	for i := range m.found {
		f := &m.found[i]
		if swapped {
			f.T, f.Q = f.Q, f.T
		}
		f.T, f.Q = f.T+b.T0, f.Q+b.Q0
	}
	m.found = slices.DeleteFunc(m.found, func(f chain.Anchor) bool { return a.isItself(f.T, f.Q) })
	if len(m.found) > maxMatches {
		slices.SortFunc(m.found, func(x, y chain.Anchor) int {
			return cmp.Or(cmp.Compare(y.Score, x.Score), chain.ByTarget(x, y))
		})
		m.found = m.found[:maxMatches]
	}
	slices.SortFunc(m.found, chain.ByTarget)
	return m.found
}

// search finds matches with T in indexed and Q in scanned.
func (m *matcher) search(indexed, scanned []byte) {
	mask := uint32(lightSeed)
	if len(indexed) > heavyAbove {
		mask = heavySeed
	}
	// Few slots are taken, so that the scan seldom branches.
	width := min(bits.Len(uint(len(indexed)))+4, bits.Len(uint(len(scanned)))+1, 16)
	slot := func(word uint32) uint32 { return word * 0x9e3779b1 >> ((32 - width) & 31) }
	m.heads, m.entries = store.Resize(m.heads, 1<<width), store.Resize(m.entries, len(indexed))
	m.reached = store.Resize(m.reached, len(indexed)+len(scanned))
	heads, entries := m.heads, m.entries
	clear(heads)
	clear(m.reached)
	var word uint32
	for i, letter := range indexed {
		word = pushed(word, letter)
		if i >= seedSpan-1 && letter < targetHole && !isSkewed(word) {
			head := &heads[slot(word&mask)]
			entries[i], *head = entry{word & mask, *head}, int32(i+1)
		}
	}
	for j, letter := range scanned {
		word = pushed(word, letter)
		next := heads[slot(word&mask)]
		if next == 0 || j < seedSpan-1 {
			continue
		}
		for tried := 0; next > 0 && tried < maxPartners; tried++ {
			i := int(next - 1)
			if reached := &m.reached[len(indexed)+j-i]; entries[i].word == word&mask && int(*reached) <= j {
				*reached = int32(m.grow(indexed, scanned, i-seedSpan/2, j-seedSpan/2) + seedSpan/2)
			}
			next = entries[i].before
		}
	}
}

// grow extends a match both ways from a column, keeps it if it is good, and returns its end in scanned.
func (m *matcher) grow(indexed, scanned []byte, i, j int) (end int) {
	x, y := indexed[i:], scanned[j:]
	after, gainAfter := 0, 0
	for k, score := 0, 0; k < min(len(x), len(y), maxMatchLetters) && score >= gainAfter-gaplessXDrop; k++ {
		score += int(scores.Pairs[(x[k]^y[k])&15])
		if score > gainAfter {
			after, gainAfter = k+1, score
		}
	}
	before, gainBefore := 0, 0
	for k, score := 1, 0; k <= min(i, j, maxMatchLetters-1) && score >= gainBefore-gaplessXDrop; k++ {
		score += int(scores.Pairs[(indexed[i-k]^scanned[j-k])&15])
		if score > gainBefore {
			before, gainBefore = k, score
		}
	}
	if gainBefore+gainAfter >= minMatchScore {
		m.found = append(m.found, chain.Anchor{
			T: i - before, Q: j - before, Len: uint16(before + after), Score: int32(gainBefore + gainAfter),
		})
	}
	return j + after
}
