package packed

import "math/bits"

// A FrontBound grants boundProbe letters for each edit, and looks only at the shifts that then match as many letters.
// One in 4,096 does so by chance.
const boundProbe = 6

// A FrontBound is an upper bound on the reaches of a Front in DNA. After each edit it goes on from the furthest reach, on
// whichever shift matches longest from there. A path that has fallen behind cannot get further on its own shift than that.
// An edit takes a few word operations for 23 shifts, where a Front takes as many for one.
type FrontBound struct {
	// MaxShift is the furthest that a path may stray from its first diagonal.
	MaxShift int
	// Steps counts the words of shifts that were tested.
	Steps int64

	pair               *Pair
	x, y, limit        int
	reach, latestShift int
}

// Start is that of a Front.
func (f *FrontBound) Start(pair *Pair, x, y, limit int) int {
	f.pair, f.x, f.y, f.limit = pair, x, y, limit
	f.reach, f.latestShift = pair.Match(x, y, limit), 0
	return f.reach
}

// Reach bounds the letters, up to limit, that a path with so many edits covers if it starts on any shift.
// MaxShift letters before y are read.
func (f *FrontBound) Reach(pair *Pair, x, y, limit, edits int) int {
	f.pair, f.x, f.y, f.limit, f.reach, f.latestShift = pair, x, y, limit, -1, 0
	for spent := 0; spent <= edits && f.reach < limit; spent++ {
		f.Advance(f.MaxShift)
	}
	return f.reach
}

// Drop does nothing, since a bound keeps no reach but the furthest.
func (*FrontBound) Drop(int) {}

// Advance allows one more edit, which makes so many in all, and returns the bound on the reach.
func (f *FrontBound) Advance(edits int) int {
	const shiftsInWord, lowBits = WordBits/2 - boundProbe + 1, 0x5555555555555555
	p, from := f.pair, min(f.reach+1, f.limit)
	x, y, room := f.x+from, f.y+from, f.limit-from
	run := max(p.matchAtLeast(x, y+f.latestShift, room), boundProbe-1)
	if run >= room {
		f.reach = f.limit
		return f.reach
	}
	// A longer run holds the letter at which this one ends, and those before it.
	probe, width := run-(boundProbe-1), min(edits, f.MaxShift)
	letters := load(p.a, 2*(x+probe))
	a0, a1, a2 := letters&3*lowBits, letters>>2&3*lowBits, letters>>4&3*lowBits
	a3, a4, a5 := letters>>6&3*lowBits, letters>>8&3*lowBits, letters>>10&3*lowBits
	for first := -width; first <= width; first += shiftsInWord {
		f.Steps++
		b := load(p.b, 2*(y+probe+first))
		differ := (b ^ a0) | (b>>2 ^ a1) | (b>>4 ^ a2) | (b>>6 ^ a3) | (b>>8 ^ a4) | (b>>10 ^ a5)
		for equal := ^(differ | differ>>1) & lowBits & (1<<(2*shiftsInWord) - 1); equal != 0; equal &= equal - 1 {
			shift := first + bits.TrailingZeros64(equal)/2
			if own := p.matchAtLeast(x, y+shift, room); own > run {
				run, f.latestShift = min(own, room), shift
			}
		}
	}
	f.reach = from + run
	return f.reach
}

// matchAtLeast is no less than Match in DNA. It looks for holes only beyond its first two words.
func (p *Pair) matchAtLeast(x, y, limit int) int {
	const letters = WordBits / 2
	first := bits.TrailingZeros64(load(p.a, 2*x)^load(p.b, 2*y)|1<<WordBits) / 2
	second := bits.TrailingZeros64(load(p.a, 2*(x+letters))^load(p.b, 2*(y+letters))|1<<WordBits) / 2
	if first < letters {
		second = 0
	}
	if second < letters {
		return first + second
	}
	return p.matchLong(x, y, limit)
}
