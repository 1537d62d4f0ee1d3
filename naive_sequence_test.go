package seqjoin_test

import (
	"cmp"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/sequence/seqtest"
)

// This file is the judge of the sequence joins: every pair of windows, by the definition.

type record struct{ name, letters string }

type sequenceCase struct {
	options       seqjoin.SequenceOptions
	protein       bool
	target, query []record // no query in a self-join
}

func (c sequenceCase) sides() (target, query []record) {
	if c.query == nil {
		return c.target, c.target
	}
	return c.target, c.query
}

// normal returns letters in upper case, with hole for each that matches nothing.
func (c sequenceCase) normal(letters string, hole byte) []byte {
	if !c.options.MaskLower {
		letters = strings.ToUpper(letters)
	}
	valid := "ABCDEFGHIJKLMNOPQRSTUVWYZ"
	if !c.protein {
		valid, letters = "ACGT", strings.ReplaceAll(letters, "U", "T")
	}
	text := []byte(letters)
	for i := range text {
		if strings.IndexByte(valid, text[i]) < 0 {
			text[i] = hole
		}
	}
	return text
}

func reverseComplement(letters []byte) []byte {
	other := make([]byte, len(letters))
	for i, letter := range letters {
		if at := strings.IndexByte("ACGTacgt", letter); at >= 0 {
			letter = "TGCAtgca"[at]
		}
		other[len(letters)-1-i] = letter
	}
	return other
}

type naivePair struct {
	target, query, i, j int
	reverse             bool
	distance            int
}

func (c sequenceCase) naivePairs() (pairs []naivePair) {
	targets, queries := c.sides()
	w, k, self := c.options.Window, c.options.Edits, c.query == nil
	exclude, row := *cmp.Or(c.options.Exclude, &k), make([]int, w+1)
	var texts [][]byte
	for _, target := range targets {
		texts = append(texts, c.normal(target.letters, '!'))
	}
	for q, query := range queries {
		b := c.normal(query.letters, '?')
		for j := 0; j+w <= len(b); j++ {
			windows := [][]byte{b[j : j+w]}
			if !c.protein && !c.options.ForwardOnly {
				windows = append(windows, reverseComplement(windows[0]))
			}
			for t, a := range texts {
				for i := 0; i+w <= len(a); i++ {
					for strand, window := range windows {
						if self && (t > q || t == q && (i > j || strand == 0 && j-i <= exclude)) {
							continue
						}
						if d := seqtest.EditDistance(a[i:i+w], window, k, row); d <= k {
							pairs = append(pairs, naivePair{t, q, i, j, strand == 1, d})
						}
					}
				}
			}
		}
	}
	return pairs
}

func abs(n int) int { return max(n, -n) }

func (c sequenceCase) linked(a, b naivePair) bool {
	diagonals := (a.j - a.i) - (b.j - b.i)
	if a.reverse {
		diagonals = (a.j + a.i) - (b.j + b.i)
	}
	return a.target == b.target && a.query == b.query && a.reverse == b.reverse &&
		abs(a.i-b.i) <= c.options.Window && abs(a.j-b.j) <= c.options.Window && abs(diagonals) <= c.options.Edits
}

// naiveRegions returns the connected groups of pairs, without alignments and in no set order.
func (c sequenceCase) naiveRegions(pairs []naivePair) (regions []seqjoin.Region) {
	targets, queries := c.sides()
	span := func(r record, start int) seqjoin.Span {
		return seqjoin.Span{
			Name: r.name, Length: int64(len(r.letters)), Start: int64(start), End: int64(start + c.options.Window),
		}
	}
	grow := func(s *seqjoin.Span, start int) {
		s.Start, s.End = min(s.Start, int64(start)), max(s.End, int64(start+c.options.Window))
	}
	pairs = slices.Clone(pairs)
	for len(pairs) > 0 {
		first, found := pairs[0], 1
		region := seqjoin.Region{
			Target: span(targets[first.target], first.i), Query: span(queries[first.query], first.j), Reverse: first.reverse,
		}
		for next := 0; next < found; next++ {
			grow(&region.Target, pairs[next].i)
			grow(&region.Query, pairs[next].j)
			for other := found; other < len(pairs); other++ {
				if c.linked(pairs[next], pairs[other]) {
					pairs[found], pairs[other] = pairs[other], pairs[found]
					found++
				}
			}
		}
		regions, pairs = append(regions, region), pairs[found:]
	}
	return regions
}
