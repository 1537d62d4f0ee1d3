package seqjoin_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/seqjoin/seqjoin"
)

// A choice says, for each letter of each record of a side, whether it lies in a range.
type choice [][]bool

// drawRanges returns up to the given number of ranges, and the letters that they choose.
func drawRanges(random *rand.Rand, records []record, maxRanges int) (ranges []string, chosen choice) {
	count := random.IntN(maxRanges + 1)
	for _, r := range records {
		chosen = append(chosen, slices.Repeat([]bool{count == 0}, len(r.letters)))
	}
	for len(ranges) < count {
		i := random.IntN(len(records))
		n := len(records[i].letters)
		if n == 0 {
			continue
		}
		from := pick(random, 0, random.IntN(n), random.IntN(n))
		to := pick(random, n+random.IntN(2), from+1+random.IntN(n-from), from+1+random.IntN(n-from))
		ranges = append(ranges, fmt.Sprintf("%s:%d-%d", records[i].name, from, to))
		for at := from; at < min(to, n); at++ {
			chosen[i][at] = true
		}
	}
	return ranges, chosen
}

func (c choice) holds(record, start, window int) bool {
	for at := start; at < start+window; at++ {
		if !c[record][at%len(c[record])] {
			return false
		}
	}
	return true
}

// restrict gives c random ranges, and returns the judge's pairs within them, round the circle if c has one.
func (c *sequenceCase) restrict(random *rand.Rand, maxRanges int) []naivePair {
	targets, queries := c.sides()
	var inTarget, inQuery choice
	c.options.TargetRanges, inTarget = drawRanges(random, targets, maxRanges)
	inQuery = inTarget
	if c.query != nil {
		c.options.QueryRanges, inQuery = drawRanges(random, queries, maxRanges)
	}
	w, exclude := c.options.Window, *cmp.Or(c.options.Exclude, &c.options.Edits)
	unrolled := *c
	unrolled.target, unrolled.query = slices.Clone(c.target), slices.Clone(c.query)
	for _, side := range [][]record{unrolled.target, unrolled.query} {
		for i, r := range side {
			if c.options.Circular && len(r.letters) >= w {
				side[i].letters += r.letters[:w-1]
			}
		}
	}
	return slices.DeleteFunc(unrolled.naivePairs(), func(p naivePair) bool {
		closeBehind := c.options.Circular && c.query == nil && p.target == p.query &&
			!p.reverse && p.i+len(targets[p.target].letters)-p.j <= exclude
		return closeBehind || !inTarget.holds(p.target, p.i, w) || !inQuery.holds(p.query, p.j, w)
	})
}

// checkRestricted compares the pairs with the judge's, and returns the regions, which must not depend on shards.
func (c sequenceCase) checkRestricted(t *testing.T, random *rand.Rand, naive []naivePair) []seqjoin.Region {
	targets, queries := c.sides()
	var want []seqjoin.SequencePair
	for _, p := range naive {
		want = append(want, seqjoin.SequencePair{
			Target: targets[p.target].name, Query: queries[p.query].name,
			TargetStart: int64(p.i), QueryStart: int64(p.j), Reverse: p.reverse, Distance: p.distance,
		})
	}
	c.options.Options, c.options.Letters = randomOptions(random, 32), true
	requireSame(t, "pairs", c.pairs(t), want)
	regions := c.regions(t)
	if !slices.IsSortedFunc(regions, c.order) {
		t.Fatalf("the regions are out of order: %+v", regions)
	}
	for _, r := range regions {
		c.checkAlignment(t, r)
		letters := c.normal(queries[indexOf(queries, r.Query.Name)].letters[r.Query.Start:r.Query.End],
			map[bool]byte{false: 'N', true: 'X'}[c.protein])
		if r.Reverse {
			letters = reverseComplement(letters)
		}
		if r.Letters != string(letters) {
			t.Fatalf("%+v should have the letters %s", r, letters)
		}
	}
	if _, join, _ := c.joins(); random.IntN(8) == 0 {
		requireSame(t, "merged regions", mergeSequenceShards(t, c, join, random), regions)
	}
	return regions
}

func TestSequenceRangesEqualTheNaiveJoin(t *testing.T) {
	forSequenceCases(t, 80, func(t *testing.T, c sequenceCase, random *rand.Rand) {
		naive := c.restrict(random, 5)
		c.options.MinLength = pick(random, 0, c.options.Window+random.IntN(c.options.Window))
		want := slices.DeleteFunc(c.naiveRegions(naive), func(r seqjoin.Region) bool {
			return min(r.Target.End-r.Target.Start, r.Query.End-r.Query.Start) < int64(c.options.MinLength)
		})
		requireSame(t, "regions", c.bare(c.checkRestricted(t, random, naive)), c.bare(want))
	})
}

// rotate moves the origin of each record, so that matches come to lie across it.
func rotate(random *rand.Rand, records []record) {
	for i, r := range records {
		cut := random.IntN(len(r.letters) + 1)
		records[i].letters = r.letters[cut:] + r.letters[:cut]
	}
}

func TestSequenceCirclesEqualTheNaiveJoin(t *testing.T) {
	forSequenceCases(t, 100, func(t *testing.T, c sequenceCase, random *rand.Rand) {
		rotate(random, c.target)
		rotate(random, c.query)
		c.options.Circular, c.options.Edits = true, pick(random, 0, c.options.Edits)
		naive := c.restrict(random, pick(random, 0, 0, 5))
		regions := c.checkRestricted(t, random, naive)
		lines := c.bare(regions)
		for _, r := range c.naiveRegions(naive) {
			if r.Target.End <= r.Target.Length && r.Query.End <= r.Query.Length && !slices.Contains(lines, r) {
				t.Fatalf("%+v crosses no origin, and is missing", r)
			}
		}
		if c.options.Edits == 0 {
			c.checkSameLettersMatch(t, naive, regions)
		}
	})
}

// checkSameLettersMatch requires exact regions to match just the letters that the pairs do.
func (c sequenceCase) checkSameLettersMatch(t *testing.T, pairs []naivePair, regions []seqjoin.Region) {
	targets, queries := c.sides()
	mark := func(cells map[naivePair]bool, p naivePair, n int) {
		for step := range n {
			cell := p
			cell.i = (p.i + step) % len(targets[p.target].letters)
			if p.reverse {
				step = n - 1 - step
			}
			cell.j = (p.j + step) % len(queries[p.query].letters)
			if c.query == nil && p.target == p.query && cell.i > cell.j {
				cell.i, cell.j = cell.j, cell.i
			}
			cells[cell] = true
		}
	}
	got, want := map[naivePair]bool{}, map[naivePair]bool{}
	for _, p := range pairs {
		mark(want, p, c.options.Window)
	}
	for _, r := range regions {
		corner := naivePair{
			target: indexOf(targets, r.Target.Name), query: indexOf(queries, r.Query.Name),
			i: int(r.Target.Start), j: int(r.Query.Start), reverse: r.Reverse,
		}
		mark(got, corner, int(r.Columns))
	}
	for cell := range want {
		if !got[cell] {
			t.Fatalf("no region matches the letters %+v", cell)
		}
	}
	if len(got) != len(want) {
		t.Fatalf("the regions match %d pairs of letters, and the judge %d", len(got), len(want))
	}
}

func TestSequenceRotatedCircleTakesTwoLines(t *testing.T) {
	for seed := range uint64(60) {
		e := evolver{Rand: rand.New(rand.NewPCG(seed, 7)), alphabet: "ACGT"}
		circle, cut := e.fresh(1000), pick(e.Rand, 0, 30+e.IntN(70), 30+e.IntN(940))
		turned := slices.Concat(circle[cut:], circle[:cut])
		c := sequenceCase{
			options: seqjoin.SequenceOptions{Window: 100, Edits: e.IntN(8), Circular: true},
			target:  []record{{"t", string(circle)}},
			query:   []record{{"q", string(pick(e.Rand, turned, reverseComplement(turned)))}},
		}
		regions, matches := c.regions(t), int64(0)
		for _, r := range regions {
			matches += r.Matches
		}
		if len(regions) != 1+min(cut, 1) || abs(int(matches)-len(circle)) > c.options.Edits {
			t.Errorf("turned by %d, with %d edits: %+v", cut, c.options.Edits, regions)
		}
	}
}
