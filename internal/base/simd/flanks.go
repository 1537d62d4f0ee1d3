package simd

import "math/bits"

// FlankGroup is how many keys a Flanks holds.
const FlankGroup = 8

// The bits of letters that are kept before a key, and after it.
const (
	BeforeBits = 24
	AfterBits  = 32
)

// Flanks holds the packed letters on both sides of a group of keys, nearest first, in one cache line.
// The high spare bits of each side do not count. A word of Before is:
//
//	31           8 7                4 3                 0
//	|   letters   | spare after / 2  | spare before / 2  |
type Flanks struct{ Before, After [FlankGroup]uint32 }

// Set gives key i its letters, of which the given even numbers of bits count: at least 2 after it.
func (f *Flanks) Set(i int, before, after uint32, beforeBits, afterBits int) {
	spares := max(AfterBits-afterBits, 0)/2<<4 | max(BeforeBits-beforeBits, 0)/2
	f.Before[i], f.After[i] = before<<(32-BeforeBits)|uint32(spares), after
}

// A FlankProbe is the letters on both sides of a key of the query, and the keys [From, To) of the groups to compare
// them with.
type FlankProbe struct {
	From, To      uint32
	Before, After uint32
	// Later is the letters from the second after the key on.
	Later uint32
}

// ProbesAhead is how many probes after the last MatchFlanks may read, to fetch their groups early.
const ProbesAhead = 24

// MaxFlankMatches is the most matches that one call of MatchFlanks lists.
const MaxFlankMatches = 512

// FlankMatches lists keys, and the probe that each passes.
type FlankMatches struct{ Keys, Probes [MaxFlankMatches]uint32 }

// MatchFlanks lists the keys that are equal to a probe before it, and may be within one edit of it after it.
// It begins at probes[first] and stops when found has no room for a group. It returns the matches, and the probe at
// which to go on, whose From it has moved. Probes has room for ProbesAhead more.
func MatchFlanks(found *FlankMatches, groups []Flanks, probes []FlankProbe, first int, letterBits uint32) (matches, next int) {
	if active >= avx2 && first < len(probes) {
		_ = probes[:len(probes)+ProbesAhead]
		return matchFlanksAVX2(&found.Keys[0], &groups[0].Before[0], &probes[0].From, first, len(probes), letterBits)
	}
	for next = first; next < len(probes); next++ {
		p := &probes[next]
		for start := p.From &^ (FlankGroup - 1); start < p.To; start += FlankGroup {
			if matches > MaxFlankMatches-FlankGroup {
				p.From = max(p.From, start)
				return matches, next
			}
			for keys := p.compare(&groups[start/FlankGroup], letterBits); keys != 0; keys &= keys - 1 {
				if key := start + uint32(bits.TrailingZeros16(keys)); p.From <= key && key < p.To {
					found.Keys[matches], found.Probes[matches] = key, uint32(next)
					matches++
				}
			}
		}
	}
	return matches, next
}

func (p *FlankProbe) compare(f *Flanks, letterBits uint32) (keys uint16) {
	for i, before := range f.Before {
		if (before>>(32-BeforeBits)^p.Before)<<(32-BeforeBits+before&15*2) != 0 {
			continue
		}
		after, spare := f.After[i], before>>3&30
		differ := after ^ p.After
		// The edit can be put at the first letter that differs. These masks begin in it, and in the next.
		edited := differ | -differ
		later := edited << letterBits
		if min(differ&later<<spare, (after^p.Later)&edited<<spare, (after^p.After<<letterBits)&later<<spare) == 0 {
			keys |= 1 << i
		}
	}
	return keys
}
