package seqjoin_test

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/seqjoin/seqjoin"
)

// This file judges the variants of one-to-one lines by the letters of both genomes.

// letters returns those of a record, with N for any that is unknown.
func (c alignCase) letters(records []record, name string) []byte {
	return c.normal(records[indexOf(records, name)].letters, 'N')
}

// checkVariants requires them to be in order and true to both genomes, to spell each line, and to add up to the report.
func (c alignCase) checkVariants(t fataler, r alignResult) {
	var counted seqjoin.AlignReport
	for i, v := range r.variants {
		c.checkVariant(t, v)
		if last := r.variants[max(i-1, 0)]; i > 0 && cmp.Or(indexOf(c.target, last.Target)-indexOf(c.target, v.Target),
			int(last.Position-v.Position)+len(last.Ref)) > 0 {
			t.Fatalf("%+v does not come after %+v", v, last)
		}
		switch {
		case v.Filter != "":
		case len(v.Alt) > len(v.Ref):
			counted.Insertions++
		case len(v.Ref) > 1:
			counted.Deletions++
		default:
			counted.SNPs++
		}
	}
	// The report also counts the indels beside rearrangements, which only the events list.
	report := r.reports[0]
	beside := report.Insertions + report.Deletions - counted.Insertions - counted.Deletions
	if report.SNPs != counted.SNPs || beside < 0 || beside > int64(len(r.structural)) {
		t.Fatalf("the variants that pass are %+v, and the report is %+v", counted, report)
	}
	for _, l := range r.lines {
		c.checkSpelling(t, l, r.variants)
	}
	c.checkCallable(t, r)
}

func (c alignCase) checkVariant(t fataler, v seqjoin.Variant) {
	ref := c.letters(c.target, v.Target)[v.Position:][:len(v.Ref)]
	alt := c.letters(c.query, v.Query)[v.QueryPosition:][:len(v.Alt)]
	if v.Reverse {
		alt = reverseComplement(alt)
	}
	isIndel := len(v.Ref) != len(v.Alt) && min(len(v.Ref), len(v.Alt)) == 1
	couldMove := isIndel && v.Ref[len(v.Ref)-1] == v.Alt[len(v.Alt)-1]
	if string(ref) != v.Ref || string(alt) != v.Alt || v.Ref == v.Alt || bytes.ContainsRune(slices.Concat(ref, alt), 'N') {
		t.Fatalf("%+v stands for %s and %s", v, ref, alt)
	}
	// Only a line's first column may hold a gap back, and the floor's lines alone keep that.
	if couldMove && v.Filter == "" {
		t.Fatalf("%+v is not leftmost", v)
	}
}

// checkSpelling requires a variant for each difference in a line's CIGAR, unless unknown letters are in it or beside it.
func (c alignCase) checkSpelling(t fataler, l seqjoin.Alignment, variants []seqjoin.Variant) {
	target, query := c.spanLetters(l, 'N', 'N')
	own := map[int]seqjoin.Variant{}
	for _, v := range variants {
		if v.Target == l.Target.Name && v.Position >= l.Target.Start && v.Position+int64(len(v.Ref)) <= l.Target.End {
			own[int(v.Position-l.Target.Start)] = v
		}
	}
	// An indel between two lines starts with the last letter of the first.
	delete(own, len(target)-1)
	if spelled := spell(target, own); !bytes.Equal(spelled, query) &&
		!bytes.ContainsRune(slices.Concat(c.letters(c.target, l.Target.Name), c.letters(c.query, l.Query.Name)), 'N') {
		t.Fatalf("the variants of %+v do not spell its query: %+v", l, own)
	}
	// A replacement stands for a long gap and the differences beside it.
	isReplaced := map[int]bool{}
	for i, v := range own {
		for k := -1; v.Ref[0] != v.Alt[0] && len(v.Ref)+len(v.Alt) > 2 && k < len(v.Ref); k++ {
			isReplaced[i+k] = true
		}
	}
	require := func(i int, ref, alt []byte, isKnown bool) {
		if isReplaced[i] {
			delete(own, i)
			return
		}
		if v, found := own[i]; found && (v.Ref != string(ref) || v.Alt != string(alt)) || !found && isKnown {
			t.Fatalf("%+v has %s for %s at %d, and the variant there is %+v", l, alt, ref, i, v)
		}
		delete(own, i)
	}
	i, j := 0, 0
	for _, run := range cigarRun.FindAllStringSubmatch(l.Cigar, -1) {
		n, _ := strconv.Atoi(run[1])
		deleted, inserted := n, n
		switch run[2] {
		case "X":
			for k := range n {
				require(i+k, target[i+k:][:1], query[j+k:][:1], target[i+k] != 'N' && query[j+k] != 'N')
			}
		case "D":
			inserted = 0
		case "I":
			deleted = 0
		}
		if deleted != inserted {
			require(i-1, target[i-1:i+deleted], query[j-1:j+inserted], !c.mayTouchHole(l, i, j, deleted, inserted))
		}
		i, j = i+deleted, j+inserted
	}
	maps.DeleteFunc(own, func(i int, _ seqjoin.Variant) bool { return isReplaced[i] })
	if len(own) > 0 {
		t.Fatalf("%+v has none of %+v", l, own)
	}
}

// spell applies variants, by their positions, to letters.
func spell(letters []byte, variants map[int]seqjoin.Variant) (spelled []byte) {
	done := 0
	for _, at := range slices.Sorted(maps.Keys(variants)) {
		spelled, done = append(append(spelled, letters[done:at]...), variants[at].Alt...), at+len(variants[at].Ref)
	}
	return append(spelled, letters[done:]...)
}

// mayTouchHole reports whether a gap holds an unknown letter, or stands beside one anywhere that it can slide to.
func (c alignCase) mayTouchHole(l seqjoin.Alignment, i, j, deleted, inserted int) bool {
	target, query := c.letters(c.target, l.Target.Name)[l.Target.Start:], c.letters(c.query, l.Query.Name)
	if l.Reverse {
		query = reverseComplement(query[:l.Query.End])
	} else {
		query = query[l.Query.Start:]
	}
	held, n := target[i:], deleted
	if inserted > 0 {
		held, n = query[j:], inserted
	}
	slide := 0
	for n+slide < len(held) && held[slide] == held[n+slide] {
		slide++
	}
	if i+deleted+slide >= len(target) || j+inserted+slide >= len(query) {
		return true // what lies beyond a record is not judged
	}
	return bytes.ContainsRune(slices.Concat(target[i:i+deleted+slide+1], query[j:j+inserted+slide+1]), 'N')
}

// checkCallable requires that neither an unknown letter of the target is callable, nor a substitution that does not pass.
func (c alignCase) checkCallable(t fataler, r alignResult) {
	for i, known := range r.callable {
		span := known.Target
		if last := r.callable[max(i-1, 0)].Target; i > 0 && last.Name == span.Name && last.End >= span.Start ||
			bytes.ContainsRune(c.letters(c.target, span.Name)[span.Start:span.End], 'N') {
			t.Fatalf("%+v is out of order, or holds unknown letters", span)
		}
	}
	for _, v := range r.variants {
		isCallable := slices.ContainsFunc(r.callable, func(known seqjoin.Callable) bool {
			return overlap(known.Target, seqjoin.Span{Name: v.Target, Start: v.Position, End: v.Position + 1})
		})
		if len(v.Ref)+len(v.Alt) == 2 && isCallable && v.Filter != "" || len(r.callable) == 0 && v.Filter == "" {
			t.Fatalf("%+v disagrees with the callable spans %+v", v, r.callable)
		}
	}
}
