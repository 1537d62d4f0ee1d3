package search

import (
	"github.com/seqjoin/seqjoin/internal/search/distance"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// longRun is the length of the longest run of equal distances that one page decides alone. It is part of the stored format.
const longRun = 64

// A verifier is the state for deciding the candidates of one pattern.
type verifier struct {
	number  uint32
	letters []byte
	edits   int
	// The matchers are set when they are first needed.
	forward, backward, other distance.Matcher
	hasForward, hasBackward  bool
	distances, lengths       []uint16
	mirrors                  [2][]byte
}

func (k *kernel) setPattern(number uint32) {
	k.number, k.letters, k.hasForward, k.hasBackward = number, k.Patterns.At(int(number)), false, false
	k.edits = k.limit(len(k.letters))
}

// verify reports the hits that end from first to last. The ends next to those are too far from the pattern.
func (k *kernel) verify(first, last int) {
	segments := k.view.segmentsIn(first, last)
	for i := range segments {
		s := &segments[i]
		switch {
		case k.Circular && int64((len(k.letters)-k.edits)*max(k.view.step, -k.view.step)) > s.record.Length:
		case k.Gapless || k.edits == 0:
			k.verifyGapless(s, max(first, s.ownFrom+1, s.from+len(k.letters)), min(last, s.ownTo))
		case first <= s.ownTo && last > s.ownFrom:
			k.verifyEdits(s, max(first, s.ownFrom-longRun, s.from+1), min(last, s.ownTo+longRun+1, s.to))
		}
	}
}

func (k *kernel) verifyGapless(s *segment, first, last int) {
	for end := first; end <= last; end++ {
		k.work.letters++
		start := end - len(k.letters)
		if d := k.Patterns.Mismatches(k.letters, k.view.letters[start:end], k.edits); d <= k.edits && k.fits(s, end) {
			k.report(s, k.findingAt(s, start, end, d))
		}
	}
}

func (k *kernel) verifyEdits(s *segment, first, last int) {
	if !k.hasForward {
		k.forward.Set(k.Patterns.Alphabet, k.letters, false)
		k.hasForward = true
	}
	from := max(s.from, first-len(k.letters)-k.edits)
	k.distances = store.Resize(k.distances, last-from)
	k.forward.Ends(k.distances, k.view.letters[from:last], k.edits)
	k.work.letters += int64(last - from)
	distanceAt := func(end int) int {
		if end < first || end > last {
			return k.edits + 1
		}
		return int(k.distances[end-from-1])
	}
	owns := func(end int) bool { return s.ownFrom < end && end <= s.ownTo }
	for end := first; end <= last; end++ {
		d, runStart, kind := distanceAt(end), end, hit
		if d > k.edits {
			continue
		}
		if d > 0 && len(k.PAM) == 0 {
			for distanceAt(end+1) == d {
				end++
			}
			// A run that is cut short at first or last is long, if it has an end that the page owns.
			isLong, fell := end-runStart >= longRun, distanceAt(runStart-1) > d
			if isLong && owns(runStart) {
				k.reportRunStart(s, runStart, fell)
			}
			if isLong {
				kind = runEnd
			}
			if distanceAt(end+1) < d || !isLong && !fell {
				continue
			}
		}
		if owns(end) && k.fits(s, end) {
			f := k.findingAt(s, k.startOf(s, end, d), end, d)
			f.Kind = kind
			k.report(s, f)
		}
	}
}

// fits reports whether a hit that ends there has its PAM, and the letters that must be exact.
func (k *kernel) fits(s *segment, end int) bool {
	text, exact := k.view.letters, min(k.ExactEnd, len(k.letters))
	return end+len(k.PAM) <= s.to && k.Patterns.Mismatches(k.PAM, text[end:], 0) == 0 &&
		end-exact >= s.from && k.Patterns.Mismatches(k.letters[len(k.letters)-exact:], text[end-exact:], 0) == 0
}

// startOf returns the start of the stretch at distance d whose length is nearest to the pattern's, and of two the shorter.
func (k *kernel) startOf(s *segment, end, d int) int {
	m, text := len(k.letters), k.view.letters
	if end-m >= s.from && k.Patterns.Mismatches(k.letters, text[end-m:], d) == d {
		return end - m
	}
	if !k.hasBackward {
		k.backward.Set(k.Patterns.Alphabet, k.letters, true)
		k.hasBackward = true
	}
	k.lengths = k.backward.Lengths(k.lengths, text[max(s.from, end-m-d):end])
	return end - distance.Nearest(k.lengths, d, m)
}

// findingAt returns the hit of the whole pattern on the letters [start, end) of the view.
func (k *kernel) findingAt(s *segment, start, end, edits int) finding {
	a, b := k.view.offset(s, start), k.view.offset(s, end)
	f := finding{
		Text: k.round.text.number, Record: int64(s.record.Number), Start: min(a, b), End: max(a, b),
		Pattern: k.number, To: uint16(len(k.letters)), Edits: uint16(edits),
	}
	if k.view.reverse {
		f.Strand = 1
	}
	return f
}

func (k *kernel) reportRunStart(s *segment, end int, fell bool) {
	f := k.findingAt(s, end, end, 0)
	f.Kind = runRise
	if fell {
		f.Kind = runFall
	}
	k.found.add(f, 0)
}

func (k *kernel) report(s *segment, f finding) {
	if f.Kind == hit && !f.placeOn(s.record) {
		return
	}
	k.found.add(f, max(s.record.Start+f.Start, 0))
	k.work.hits++
	k.searcher.keep(k.round, s.record, f)
}
