package mrindex

import (
	"math"

	"github.com/seqjoin/seqjoin/frequency"
)

// SequenceLeaves returns the leaves of the MRS-index for one page of letters,
// coded as in package frequency. Each box has one dimension for each letter of
// the alphabet, and is the smallest that holds the frequency vectors of a group
// of windowsPerBox consecutive windows.
//
// Windows with more than maxUnknown unknown letters are left out, and a group
// of only such windows has no leaf. Each unknown letter costs an edit, so a
// join within maxUnknown edits loses nothing by that.
//
// It panics unless alphabet, window and windowsPerBox are positive.
func SequenceLeaves(page int, letters []byte, alphabet, window, windowsPerBox, maxUnknown int) []Leaf {
	if alphabet < 1 || window < 1 || windowsPerBox < 1 {
		panic("mrindex: alphabet, window and windowsPerBox must be positive")
	}
	windows := len(letters) - window + 1
	if windows < 1 {
		return nil
	}
	groups := (windows-1)/windowsPerBox + 1
	leaves := make([]Leaf, 0, groups)
	bounds := make([]float64, groups*2*alphabet)
	s := newSlider(letters, alphabet, window, maxUnknown)
	for s.start < windows {
		if !s.boundNext(min(windowsPerBox, windows-s.start)) {
			continue
		}
		box := Box{Lo: bounds[:alphabet:alphabet], Hi: bounds[alphabet : 2*alphabet : 2*alphabet]}
		bounds = bounds[2*alphabet:]
		for letter := range alphabet {
			box.Lo[letter], box.Hi[letter] = float64(s.lo[letter]), float64(s.hi[letter])
		}
		leaves = append(leaves, Leaf{Page: page, Box: box})
	}
	return leaves
}

// slider moves a window along a sequence and bounds its frequency vectors.
type slider struct {
	letters            []byte
	window, maxUnknown int

	start   int // of the current window
	counts  frequency.Vector
	unknown int
	lo, hi  []int
}

func newSlider(letters []byte, alphabet, window, maxUnknown int) *slider {
	s := &slider{
		letters: letters, window: window, maxUnknown: maxUnknown,
		counts: frequency.Count(letters[:window], alphabet), unknown: window,
		lo: make([]int, alphabet), hi: make([]int, alphabet),
	}
	for _, count := range s.counts {
		s.unknown -= count
	}
	return s
}

// boundNext sets lo and hi from the next n windows and moves past them. It
// reports whether any of them had few enough unknown letters.
func (s *slider) boundNext(n int) bool {
	for letter := range s.lo {
		s.lo[letter], s.hi[letter] = math.MaxInt, 0
	}
	found := false
	for end := s.start + n; s.start < end; s.step() {
		if s.unknown > s.maxUnknown {
			continue
		}
		found = true
		for letter, count := range s.counts {
			s.lo[letter], s.hi[letter] = min(s.lo[letter], count), max(s.hi[letter], count)
		}
		s.start += s.boundKnown(s.letters[s.start:end-1], s.letters[s.start+s.window:])
	}
	return found
}

// boundKnown slides and bounds the counts for as long as the letters that
// leave and enter are known, and returns the number of steps. In a step only
// the one can reach a new low, and only the other a new high.
func (s *slider) boundKnown(leaving, entering []byte) int {
	counts := s.counts
	lo, hi := s.lo[:len(counts)], s.hi[:len(counts)]
	entering = entering[:len(leaving)]
	for i, out := range leaving {
		in := entering[i]
		if int(out) >= len(counts) || int(in) >= len(counts) {
			return i
		}
		counts.Slide(out, in)
		lo[out] = min(lo[out], counts[out])
		hi[in] = max(hi[in], counts[in])
	}
	return len(leaving)
}

func (s *slider) step() {
	if next := s.start + s.window; next < len(s.letters) {
		out, in := s.letters[s.start], s.letters[next]
		s.counts.Slide(out, in)
		if int(out) >= len(s.counts) {
			s.unknown--
		}
		if int(in) >= len(s.counts) {
			s.unknown++
		}
	}
	s.start++
}
