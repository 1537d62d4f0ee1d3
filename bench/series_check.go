package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
)

// A windowPair gives its windows by their lines in the baseline's input.
type windowPair struct {
	a, b     int
	distance float64
}

func byPosition(p, q windowPair) int { return cmp.Or(p.a-q.a, p.b-q.b) }

// readWindowPairs reads seqjoin's table, given where its series start, or the baseline's lines if starts is nil.
func readWindowPairs(path string, starts map[string]int) ([]windowPair, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	text := string(data)
	if starts != nil {
		_, text, _ = strings.Cut(text, "\n")
	}
	var pairs []windowPair
	for line := range strings.Lines(text) {
		p, ok := parseWindowPair(strings.Fields(line), starts)
		if !ok {
			return nil, fmt.Errorf("%s: not a pair of known series: %q", path, line)
		}
		pairs = append(pairs, p)
	}
	return pairs, nil
}

func parseWindowPair(fields []string, starts map[string]int) (p windowPair, ok bool) {
	if starts != nil && len(fields) >= 5 {
		var knownA, knownB bool
		p.a, knownA = starts[fields[0]]
		p.b, knownB = starts[fields[2]]
		fields, ok = []string{fields[1], fields[3], fields[4]}, knownA && knownB
	} else {
		ok = starts == nil && len(fields) == 3
	}
	if !ok {
		return p, false
	}
	a, errA := strconv.Atoi(fields[0])
	b, errB := strconv.Atoi(fields[1])
	distance, err := strconv.ParseFloat(fields[2], 64)
	return windowPair{p.a + a, p.b + b, distance}, errors.Join(errA, errB, err) == nil
}

// checkSamePairs compares two lists in any order, and sorts them.
func checkSamePairs(got, want []windowPair) error {
	slices.SortFunc(got, byPosition)
	slices.SortFunc(want, byPosition)
	for i := range min(len(got), len(want)) {
		// A baseline may print as few as nine digits.
		if byPosition(got[i], want[i]) != 0 ||
			!(max(got[i].distance-want[i].distance, want[i].distance-got[i].distance) <= 1e-6) {
			return fmt.Errorf("seqjoin has the pair %v where the baseline has %v", got[i], want[i])
		}
	}
	if len(got) != len(want) {
		return fmt.Errorf("seqjoin has %d pairs and the baseline %d", len(got), len(want))
	}
	return nil
}

// checkTop compares the result of --top n with the same choice among all pairs within some threshold.
// A tight threshold leaves fewer than n to choose, and then only the first ones can be checked.
func checkTop(got, all []windowPair, n, window int) error {
	if len(got) != n {
		return fmt.Errorf("seqjoin has %d pairs, want %d", len(got), n)
	}
	slices.SortFunc(all, func(p, q windowPair) int { return cmp.Or(cmp.Compare(p.distance, q.distance), byPosition(p, q)) })
	overlap := func(i, j int) bool { return max(i-j, j-i) < window }
	var want []windowPair
	for _, p := range all {
		if len(want) < n &&
			!slices.ContainsFunc(want, func(q windowPair) bool { return overlap(p.a, q.a) && overlap(p.b, q.b) }) {
			want = append(want, p)
		}
	}
	return checkSamePairs(got[:len(want)], want)
}
