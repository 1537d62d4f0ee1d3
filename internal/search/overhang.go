package search

import (
	"slices"

	"github.com/seqjoin/seqjoin/internal/search/distance"
)

// hangNear reports where the pattern hangs over the ends of the records that its candidates reach.
func (k *kernel) hangNear(list []candidate) {
	m := len(k.letters)
	if k.minInside(m) == m {
		return
	}
	opened, closed := -1, -1 // where the last records that were tried begin and end
	for _, c := range list {
		first, last := int(c.first)-m-k.edits, int(c.last)
		segments := k.view.segmentsIn(first, last)
		for i := range segments {
			s := &segments[i]
			if s.opens && s.ownFrom == s.from && s.from >= first && s.from > opened {
				opened = s.from
				k.hangOverStart(s)
				k.hangOverBoth(s)
			}
			if s.closes && s.ownTo == s.to && s.to <= last && s.to > closed {
				closed = s.to
				k.hangOverEnd(s)
			}
		}
	}
}

// reportPart reports that the letters [from, to) of the pattern lie on [start, end) of the view.
func (k *kernel) reportPart(s *segment, from, to, start, end, edits int) {
	f := k.findingAt(s, start, end, edits)
	f.From, f.To = uint16(from), uint16(to)
	k.report(s, f)
}

func (k *kernel) hangOverEnd(s *segment) {
	text := k.view.letters[max(s.from, s.to-len(k.letters)-k.edits):s.to]
	k.eachPrefix(k.letters, text, func(inside, length, edits int) { k.reportPart(s, 0, inside, s.to-length, s.to, edits) })
}

func (k *kernel) hangOverStart(s *segment) {
	m := len(k.letters)
	letters, text := k.mirror(0, k.letters), k.mirror(1, k.view.letters[s.from:min(s.to, s.from+m+k.edits)])
	k.eachPrefix(letters, text, func(inside, length, edits int) { k.reportPart(s, m-inside, m, s.from, s.from+length, edits) })
}

func (k *kernel) mirror(buffer int, letters []byte) []byte {
	k.mirrors[buffer] = append(k.mirrors[buffer][:0], letters...)
	slices.Reverse(k.mirrors[buffer])
	return k.mirrors[buffer]
}

// eachPrefix visits the proper prefixes of letters that are hits on the last length letters of text. Without gaps that is
// each within its edits. With gaps it is the one with the most letters less twice its edits, and of those the longest.
func (k *kernel) eachPrefix(letters, text []byte, visit func(inside, length, edits int)) {
	m, alphabet := len(letters), k.Patterns.Alphabet
	if k.Gapless {
		for n := k.minInside(m); n < m && n <= len(text); n++ {
			if d := alphabet.Mismatches(letters[:n], text[len(text)-n:], k.limit(n)); d <= k.limit(n) {
				visit(n, n, d)
			}
		}
		return
	}
	k.other.Set(alphabet, letters, false)
	k.distances = k.other.Prefixes(k.distances, text, distance.AnywhereInText)
	best, bestScore := m, 0
	for n := k.minInside(m); n <= m; n++ {
		if d := int(k.distances[n]); d <= k.limit(n) && n-2*d >= bestScore {
			best, bestScore = n, n-2*d
		}
	}
	if best == m {
		return
	}
	d := int(k.distances[best])
	k.other.Set(alphabet, letters[:best], true)
	k.lengths = k.other.Lengths(k.lengths, text)
	visit(best, distance.Nearest(k.lengths, d, best), d)
}

// hangOverBoth reports a record that lies inside the pattern. With gaps that is at the last place where it has the fewest edits.
func (k *kernel) hangOverBoth(s *segment) {
	m, text, alphabet := len(k.letters), k.view.letters[s.from:s.to], k.Patterns.Alphabet
	if !s.closes || len(text) > m+k.edits || len(text) < k.minInside(m)-k.slack(k.edits) {
		return
	}
	try := func(from, to, edits int) {
		if from > 0 && to < m && to-from >= k.minInside(m) && edits <= k.limit(to-from) {
			k.reportPart(s, from, to, s.from, s.to, edits)
		}
	}
	if k.Gapless {
		for from := 1; from+len(text) < m; from++ {
			try(from, from+len(text), alphabet.Mismatches(k.letters[from:from+len(text)], text, k.edits))
		}
		return
	}
	k.other.Set(alphabet, k.letters, false)
	k.distances = k.other.Prefixes(k.distances, text, distance.AnywhereInPattern)
	d := int(slices.Min(k.distances))
	if d > k.edits {
		return
	}
	to := distance.Nearest(k.distances, d, m)
	k.other.Set(alphabet, k.letters[:to], true)
	k.lengths = k.other.Prefixes(k.lengths, k.mirror(1, text), distance.AtBothStarts)
	try(to-distance.Nearest(k.lengths, d, len(text)), to, d)
}
