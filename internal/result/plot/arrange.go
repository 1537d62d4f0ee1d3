package plot

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// The target is taken for the draft if its records are this many times shorter than the first query's. Two finished
// genomes differ by less, so the target of such a pair keeps its order.
const draftRatio = 2

// arrange orders and turns the records of each draft so that its matches form a rising diagonal, and reports which
// sides it changed. The queries follow the target. A target that is itself a draft follows the first query instead.
// The only record of a file is never turned.
func (g grid) arrange(matches []match) (changed [2]bool) {
	if g.isSelfJoin() {
		return changed
	}
	target, queries := g[0].records, g[1].files()
	if len(target) > 1 && draftRatio*typicalLength(target) < typicalLength(queries[0]) {
		g[1].sortUnknownOrder(queries[0])
		changed[0] = follow(target, queries[0], matches, 0)
		queries = queries[1:]
	} else if len(g[1].records) > len(queries) {
		g[0].sortUnknownOrder(target)
	}
	for _, query := range queries {
		if len(query) > 1 && follow(query, target, matches, 1) {
			changed[1] = true
		}
	}
	return changed
}

// isSelfJoin reports whether both sides are one input. A saved result does not say so, but then the sides share
// names, and each shared name has one length.
func (g grid) isSelfJoin() bool {
	if g[0] == g[1] || g[0].complete || g[1].complete || g[1].prefixes != nil {
		return g[0] == g[1]
	}
	shared := false
	for id, target := range g[0].byID {
		if query := g[1].byID[id]; query != nil {
			if query.length != target.length {
				return false
			}
			shared = true
		}
	}
	return shared
}

// files splits the list into the records of each file. The parts share the list's memory.
func (l *recordList) files() (files [][]*record) {
	slices.SortStableFunc(l.records, func(a, b *record) int { return cmp.Compare(a.file, b.file) })
	start := 0
	for i, r := range l.records {
		if i+1 == len(l.records) || l.records[i+1].file != r.file {
			files, start = append(files, l.records[start:i+1]), i+1
		}
	}
	return files
}

// sortUnknownOrder puts some of the list's records in the order of their names, with chr2 before chr10, unless the
// input gave an order. The order in which a draft's lines happen to meet them would mean nothing.
func (l *recordList) sortUnknownOrder(records []*record) {
	if l.complete {
		return
	}
	slices.SortFunc(records, func(a, b *record) int {
		stemA, stemB := strings.TrimRight(a.name, "0123456789"), strings.TrimRight(b.name, "0123456789")
		return cmp.Or(cmp.Compare(stemA, stemB), cmp.Compare(len(a.name), len(b.name)), cmp.Compare(a.name, b.name))
	})
}

// typicalLength is the mean length of the record that a letter lies in. Like N50, it hardly counts small extra records.
func typicalLength(records []*record) float64 {
	var letters, squares float64
	for _, r := range records {
		letters += r.length
		squares += r.length * r.length
	}
	return squares / letters
}

// follow sorts the draft, which is on the given side of the matches, by where its records lie in the guide. It turns
// those that mostly match the opposite strand, and reports whether anything changed. A record's place is the median
// of its matched letters, which a few repeats cannot move. Records without a match go last.
func follow(draft, guide []*record, matches []match, side int) (changed bool) {
	type hit struct{ position, letters float64 }
	type evidence struct {
		hits                    []hit
		letters, reverse, place float64
	}
	offsets, total := make(map[*record]float64, len(guide)), 0.0
	for _, r := range guide {
		offsets[r] = total
		total += r.length
	}
	evidenceOf := make(map[*record]*evidence, len(draft))
	for _, r := range draft {
		evidenceOf[r] = &evidence{place: math.Inf(1)}
	}
	for _, m := range matches {
		own, other := m.spans[side], m.spans[1-side]
		offset, inGuide := offsets[other.record]
		e := evidenceOf[own.record]
		if e == nil || !inGuide {
			continue
		}
		letters := max(own.end-own.start, 1)
		middle := other.at((other.start+other.end)/2) - other.offset
		e.hits = append(e.hits, hit{offset + middle, letters})
		e.letters += letters
		if m.reverse != other.turned {
			e.reverse += letters
		}
	}
	for r, e := range evidenceOf {
		slices.SortFunc(e.hits, func(a, b hit) int { return cmp.Compare(a.position, b.position) })
		for i, passed := 0, 0.0; passed < e.letters/2; i++ {
			e.place = e.hits[i].position
			passed += e.hits[i].letters
		}
		r.turned = e.reverse > e.letters/2
		changed = changed || r.turned
	}
	byPlace := func(a, b *record) int { return cmp.Compare(evidenceOf[a].place, evidenceOf[b].place) }
	changed = changed || !slices.IsSortedFunc(draft, byPlace)
	slices.SortStableFunc(draft, byPlace)
	return changed
}
