package seqjoin_test

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin"
)

// This file judges alignments letter by letter: all that Align promises, whichever places it has chosen.

type alignCase struct {
	sequenceCase
	align seqjoin.AlignOptions
}

type alignResult struct {
	lines      []seqjoin.Alignment
	variants   []seqjoin.Variant
	callable   []seqjoin.Callable
	structural []seqjoin.StructuralVariant
	reports    []seqjoin.AlignReport
}

func appendTo[T any](list *[]T) func(T) error {
	return func(item T) error {
		*list = append(*list, item)
		return nil
	}
}

// asking returns the case's options, set to fill r.
func (c alignCase) asking(r *alignResult) seqjoin.AlignOptions {
	options := c.align
	options.Cigar = seqjoin.CigarEqX
	if c.query != nil {
		options.OnVariant, options.OnStructural = appendTo(&r.variants), appendTo(&r.structural)
		options.OnReport = appendTo(&r.reports)
		options.OnCallable = appendTo(&r.callable)
	}
	return options
}

func (c alignCase) run(t fataler, inputs ...seqjoin.Input) (r alignResult) {
	r.lines = collect(t, seqjoin.Align(context.Background(), c.asking(&r), inputs...))
	return r
}

func (r alignResult) requireSame(t fataler, what string, want alignResult) {
	requireSame(t, "lines "+what, r.lines, want.lines)
	requireSame(t, "variants "+what, r.variants, want.variants)
	requireSame(t, "callable spans "+what, r.callable, want.callable)
	requireSame(t, "structural variants "+what, r.structural, want.structural)
	requireSame(t, "reports "+what, r.reports, want.reports)
}

func (c sequenceCase) spanLetters(l seqjoin.Alignment, targetHole, queryHole byte) (target, query []byte) {
	targets, queries := c.sides()
	target = c.normal(targets[indexOf(targets, l.Target.Name)].letters[l.Target.Start:l.Target.End], targetHole)
	query = c.normal(queries[indexOf(queries, l.Query.Name)].letters[l.Query.Start:l.Query.End], queryHole)
	if l.Reverse {
		query = reverseComplement(query)
	}
	return target, query
}

func columnScore(a, b byte) int64 {
	switch pair := string([]byte{min(a, b), max(a, b)}); {
	case a == b:
		return 4
	case pair[0] < 'A':
		return -2
	case pair == "AG" || pair == "CT":
		return -3
	}
	return -6
}

// checkLine replays a CIGAR on its letters.
func (c alignCase) checkLine(t fataler, l seqjoin.Alignment) {
	target, query := c.spanLetters(l, '!', '?')
	runs := cigarRun.FindAllStringSubmatch(l.Cigar, -1)
	if runs[0][2] != "=" || runs[len(runs)-1][2] != "=" {
		t.Fatalf("%+v does not begin and end with equal letters", l)
	}
	want, isFloor := l, l.MappingQuality == 0
	want.Matches, want.Columns, want.Score, want.LongDeleted, want.LongInserted = 0, 0, 0, 0, 0
	var i, j, unknown int64
	var highest int64 // the best score before a gap
	for number, run := range runs {
		n, _ := strconv.ParseInt(run[1], 10, 64)
		want.Columns += n
		op := run[2]
		for ; n > 0 && (op == "=" || op == "X"); n, i, j = n-1, i+1, j+1 {
			if (target[i] == query[j]) != (op == "=") {
				t.Fatalf("%+v: run %d is not %s", l, number, op)
			}
			want.Score += columnScore(target[i], query[j])
			if op == "=" {
				want.Matches++
			}
			if min(target[i], query[j]) < 'A' {
				unknown++
			}
		}
		if n == 0 {
			continue
		}
		highest = max(highest, want.Score)
		long := &want.LongDeleted
		if op == "D" {
			i += n
		} else {
			j, long = j+n, &want.LongInserted
		}
		// Only the line's first column may hold a gap back.
		couldMove := target[i-1] == query[j-1] && (number > 1 || runs[0][1] != "1")
		if couldMove || runs[number-1][2] != "=" || n > int64(*cmp.Or(c.align.MaxGap, new(10_000))) {
			t.Fatalf("%+v: the gap in run %d is too long, or not leftmost", l, number)
		}
		want.Score -= min(12+3*n, 36+n)
		if n >= 50 {
			*long += n
		}
		if want.Score <= 0 && !isFloor {
			t.Fatalf("%+v: the letters before the gap in run %d do not pay for it", l, number)
		}
	}
	if l.Score <= 0 || l.Score < highest && !isFloor || l.Unknown < unknown || l.Unknown > l.Columns-l.Matches {
		t.Fatalf("%+v scores %d before a gap, and has %d columns with a hole", l, highest, unknown)
	}
	if int(i) != len(target) || int(j) != len(query) || l != want || l.MappingQuality < 0 || l.MappingQuality > 60 {
		t.Fatalf("%+v spells %d and %d letters, and should be %+v", l, i, j, want)
	}
}

func overlap(a, b seqjoin.Span) bool { return a.Name == b.Name && a.Start < b.End && b.Start < a.End }

func (c alignCase) checkLines(t fataler, lines []seqjoin.Alignment) {
	asRegion := func(l seqjoin.Alignment) seqjoin.Region {
		return seqjoin.Region{Target: l.Target, Query: l.Query, Reverse: l.Reverse}
	}
	if !slices.IsSortedFunc(lines, func(a, b seqjoin.Alignment) int { return c.order(asRegion(a), asRegion(b)) }) {
		t.Fatalf("the lines are out of order: %+v", lines)
	}
	for i, l := range lines {
		c.checkLine(t, l)
		if l.Reverse && c.align.ForwardOnly || l.Secondary && c.align.Keep != "all" ||
			c.query == nil && overlap(l.Target, l.Query) {
			t.Fatalf("%+v was not asked for", l)
		}
		for _, other := range lines[:i] {
			shares := overlap(l.Query, other.Query) || c.align.Keep == "one-to-one" && overlap(l.Target, other.Target)
			if c.query != nil && !l.Secondary && !other.Secondary && shares {
				t.Fatalf("%+v shares letters with %+v", l, other)
			}
		}
	}
}

// checkFloor requires nine tenths of each region of the exact join inside lines.
func (c alignCase) checkFloor(t fataler, lines []seqjoin.Alignment) {
	c.options.Cigar = seqjoin.NoCigar
	for _, r := range c.regions(t) {
		covered := make([]byte, r.Query.End-r.Query.Start)
		for _, l := range lines {
			if overlap(l.Query, r.Query) && (c.align.Keep != "all" || l.Reverse == r.Reverse && overlap(l.Target, r.Target)) {
				for at := max(l.Query.Start, r.Query.Start); at < min(l.Query.End, r.Query.End); at++ {
					covered[at-r.Query.Start] = 1
				}
			}
		}
		// A piece that an origin has cut off a window may hold all of that window's edits, and a line cannot end with those.
		excused := 5 * c.options.Edits * bit(len(covered) < c.options.Window)
		if inside := strings.Count(string(covered), "\x01"); 10*(inside+excused) < 9*len(covered) {
			t.Fatalf("only %d letters of %+v are aligned", inside, r)
		}
	}
}
