package search

import (
	"encoding/binary"
	"math/bits"
)

// wordBases is how many packed bases one load is sure to give.
const wordBases = 28

// withPAM keeps the places that have the first letters of a PAM where their pattern can end.
func (l *lookup) withPAM(t *table, start int, pairs []pair) []pair {
	kept, last := 0, 8*(len(l.pams)-9)
	for _, p := range pairs {
		place := &t.places[p.item]
		from := start + int(p.position) + int(place.toEnd) - int(place.slack)
		// A word has the ends of a slack below 32. With more, the place stays.
		near := l.pamsFrom(min(max(from, 0), last))&(1<<(2*place.slack+1)-1) | uint64(place.slack>>5)
		pairs[kept] = p
		kept += int((near | -near) >> 63)
	}
	return pairs[:kept]
}

// withinMismatches keeps the places at which the first bases of the group have no more mismatches than it is allowed.
func (l *lookup) withinMismatches(t *table, groups []group, start int, pairs []pair) []pair {
	kept := 0
	for _, p := range pairs {
		place := &t.places[p.item]
		g, at := &groups[place.group], uint(max(start+int(p.position)-int(place.offset), 0))
		differing := binary.LittleEndian.Uint64(l.codes[at/4:at/4+8])>>(at%4*2) ^ g.bases
		pairs[kept] = p
		kept += int(uint(bits.OnesCount64((differing|differing>>1)&g.plain)-int(g.edits)-1) >> 63)
	}
	return pairs[:kept]
}

// testPlaces adds the candidates of the keys that a block has at their places.
func (k *kernel) testPlaces(b *builtBatch, start int, pairs []pair) {
	if len(k.PAM) > 0 {
		pairs = k.lookup.withPAM(b.table, start, pairs)
	}
	k.work.groups += int64(len(pairs))
	isPacked := k.Gapless && !k.isProtein() && k.MinCover == 100
	if isPacked {
		pairs = k.lookup.withinMismatches(b.table, b.groups, start, pairs)
	}
	for _, p := range pairs {
		place := &b.table.places[p.item]
		g, letters, from := &b.groups[place.group], k.view.letters, start+int(p.position)-int(place.offset)
		to := from + int(g.length)
		end, slack, own := to+int(g.after), k.slack(int(g.limit)), k.slack(int(g.edits))
		var passes bool
		switch {
		case k.candidates.holds(g.member, end-slack, end+slack):
			continue
		case own > 0:
			passes = g.isWithin(letters[min(max(from-own, 0), len(letters)):min(to+own, len(letters))])
		case isPacked && g.before+g.after == 0: // the group is the pattern, which is verified next
			passes = true
		case from >= 0 && to <= len(letters):
			passes = g.isWithinGapless(letters[from:to])
		}
		// Where a pattern hangs over an end, the group of its best part may too.
		if passes || g.hangs && k.view.hasEndIn(from-int(g.before)-slack, end+slack) {
			k.candidates.add(g.member, end-slack, end+slack)
		}
	}
}
