package search

import (
	"math/bits"
	"slices"
)

// maxFlank is how many letters of a part's other half an entry holds.
const maxFlank = 11

// A flank is the letters beside a key, which must be within one edit of the text there. The zero value passes any text.
//
//	bits 0-21   the bases, from the nearest on
//	bits 22-25  their number
//	bits 26-31  how far after the key's start they begin, or 0 if they run backwards from just before it
type flank uint32

// These give each letter its code in a key: for DNA that of simd.PackDNA. A rare amino acid shares that of A.
var baseCodes, acidCodes = codesOf("ACTG"), codesOf("ACDEFGHIKLMNPQRSTVWY")

func codesOf(letters string) *[32]byte {
	codes := new([32]byte)
	for code, letter := range []byte(letters) {
		codes[letter&31] = byte(code)
	}
	return codes
}

// A keyMaker lists the keys of a batch.
type keyMaker struct {
	*Params
	length, letterBits int
	codes              *[32]byte
	seeds              []seed
	// Each place has its flank.
	places []place
	flanks []flank
	// pamDistances is as in a table.
	pamDistances uint64

	// letters are those of the part at hand, and keys are what has been made of them.
	letters []byte
	keys    []uint32
}

// A seed is a key, with the number of its place.
type seed struct{ key, place uint32 }

// A place says where a key stands in a group, and how far before its pattern's end. Edits may move that end by slack.
type place struct {
	group                uint32
	offset, toEnd, slack uint16
}

// newKeyMaker makes room for about so many keys and parts.
func newKeyMaker(params *Params, length, keys, parts int) *keyMaker {
	m := &keyMaker{Params: params, length: length, letterBits: 2, codes: baseCodes}
	if params.isProtein() {
		m.letterBits, m.codes = 5, acidCodes
	}
	if length > 0 {
		m.seeds, m.places, m.flanks = make([]seed, 0, keys), make([]place, 0, 2*parts), make([]flank, 0, 2*parts)
	}
	return m
}

// take adds the keys of another maker.
func (m *keyMaker) take(other *keyMaker) {
	for i := range other.seeds {
		other.seeds[i].place += uint32(len(m.places))
	}
	m.seeds, m.places = append(m.seeds, other.seeds...), append(m.places, other.places...)
	m.flanks, m.pamDistances = append(m.flanks, other.flanks...), m.pamDistances|other.pamDistances
}

// addPart adds the keys of a part of the group with that number.
func (m *keyMaker) addPart(letters []byte, p part, halved bool, number uint32, g *group) {
	slack := m.slack(int(g.limit))
	if p.to == len(letters) { // no other part's edits come before the PAM
		slack = m.slack(p.edits)
	}
	add := func(from, to, edits int, beside flank) {
		m.letters, m.keys = letters[from:to], m.keys[:0]
		m.extend(0, 0, 0, edits)
		if edits > 0 && !m.Gapless || m.isProtein() {
			slices.Sort(m.keys)
			m.keys = slices.Compact(m.keys)
		}
		for _, key := range m.keys {
			m.seeds = append(m.seeds, seed{key, uint32(len(m.places))})
		}
		m.places = append(m.places, place{number, uint16(from) - g.before, uint16(len(letters) - from), uint16(slack)})
		m.flanks = append(m.flanks, beside)
		for distance := max(len(letters)-from-slack, 0); len(m.PAM) > 0 && distance <= len(letters)-from+slack; distance++ {
			m.pamDistances |= 1 << min(distance, farPAM)
		}
	}
	if !halved || p.edits != 1 {
		add(p.from, p.to, p.edits, 0)
		return
	}
	middle := (p.from + p.to) / 2
	add(p.from, middle, 0, m.flankOf(letters[middle:p.to], middle-p.from))
	add(middle, p.to, 0, m.flankOf(letters[p.from:middle], 0))
}

// extend lists the keys that go on from one of depth letters, which stands for the part's first used letters.
// A stretch that begins with an extra letter is left out, since it holds a better one.
func (m *keyMaker) extend(key uint32, depth, used, edits int) {
	for ; edits == 0 && depth < m.length && used < len(m.letters); depth, used = depth+1, used+1 {
		if set := m.Patterns.Set(m.letters[used]); set == 0 || set&(set-1) != 0 {
			break
		}
		key |= uint32(m.codes[m.letters[used]&31]) << (depth * m.letterBits)
	}
	if depth == m.length {
		m.keys = append(m.keys, key)
		return
	}
	matching := ^uint32(0) // any letter may follow the part
	if used < len(m.letters) {
		matching = m.Patterns.Set(m.letters[used])
	}
	with := func(letter byte) uint32 { return key | uint32(m.codes[letter&31])<<(depth*m.letterBits) }
	if edits == 0 && used < len(m.letters) {
		for ; matching != 0; matching &= matching - 1 {
			m.extend(with(byte(bits.TrailingZeros32(matching))), depth+1, used+1, 0)
		}
		return
	}
	mayGap := !m.Gapless && used < len(m.letters)
	for _, letter := range []byte(m.Patterns.Letters) {
		isEqual := matching>>(letter&31)&1 != 0
		if isEqual || letter == 'A' && matching&rareAcids != 0 {
			m.extend(with(letter), depth+1, used+1, edits)
			continue
		}
		m.extend(with(letter), depth+1, used+1, edits-1)
		if mayGap && depth > 0 {
			m.extend(with(letter), depth+1, used, edits-1)
		}
	}
	if mayGap {
		m.extend(key, depth, used+1, edits-1)
	}
}

// rareAcids is the set of selenocysteine and pyrrolysine.
const rareAcids = 1<<('U'&31) | 1<<('O'&31)

// flankOf returns the flank of bases that begin so far after a key's start, or at 0 end before it. An ambiguity code ends it.
func (m *keyMaker) flankOf(bases []byte, after int) flank {
	codes, n := 0, 0
	for ; n < min(len(bases), maxFlank); n++ {
		letter := bases[n]
		if after == 0 {
			letter = bases[len(bases)-1-n]
		}
		if bits.OnesCount32(m.Patterns.Set(letter)) != 1 {
			break
		}
		codes |= int(m.codes[letter&31]) << (2 * n)
	}
	return flank(codes | n<<22 | after<<26)
}

func (f flank) after() int { return int(f >> 26) }

// passes reports whether packed bases start within one edit of f. After the first difference, all else must be equal
// on one of three diagonals.
func (f flank) passes(bases uint32) bool {
	all, differing := uint32(1)<<(f>>21&30)-1, uint32(f)^bases
	from := -uint32(1<<(bits.TrailingZeros32(differing|1<<30)&30)) & all
	return min(differing&(from<<2)&all, (uint32(f)^bases<<2)&(from<<2)&all, (uint32(f)^bases>>2)&from) == 0
}
