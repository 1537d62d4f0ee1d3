package simd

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

// A FlankProbe is the letters on both sides of a key of the query, and the groups From to To, both included, to compare
// them with.
type FlankProbe struct {
	From, To      uint32
	Before, After uint32
	// Later is the letters from the second after the key on.
	Later uint32
}

// ProbesAhead is how many probes after the last MatchFlanks may read, to fetch their groups early.
const ProbesAhead = 12

// A FlankMatch has a bit for each key of a group that passes a probe.
type FlankMatch struct {
	Group       uint32
	Probe, Keys uint16
}

// MatchFlanks lists the keys that are equal to a probe before it, and may be within one edit of it after it.
// It begins at probes[first] and stops when found is full. It returns the matches, and the probe at
// which to go on, whose From it has moved. Probes has room for ProbesAhead more.
func MatchFlanks(found []FlankMatch, groups []Flanks, probes []FlankProbe, first int, letterBits uint32) (matches, next int) {
	if active >= avx2 && first < len(probes) {
		_, _ = probes[:len(probes)+ProbesAhead], found[0]
		return matchFlanksAVX2(&found[0].Group, len(found), &groups[0].Before[0], &probes[0].From, first, len(probes), letterBits)
	}
	for next = first; next < len(probes); next++ {
		p := &probes[next]
		for group := p.From; group <= p.To; group++ {
			keys := p.compare(&groups[group], letterBits)
			if keys == 0 {
				continue
			}
			if matches == len(found) {
				p.From = group
				return matches, next
			}
			found[matches] = FlankMatch{Group: group, Probe: uint16(next), Keys: keys}
			matches++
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
