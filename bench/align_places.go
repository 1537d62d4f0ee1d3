package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sort"
	"strconv"
)

// placeSlack is how far from its published partner a letter may be aligned, since a gap has no single right place.
const placeSlack = 20

// primaryLines narrows a parser of PAF to the lines that are not secondary, and have at least that mapping quality.
func primaryLines(minMapQ int, parse lineParser) lineParser {
	const mapQColumn = 11
	return func(f []string) ([]match, error) {
		if len(f) > mapQColumn && (numberIn(f[mapQColumn]) < minMapQ || slices.Contains(f, "tp:A:S")) {
			return nil, nil
		}
		return parse(f)
	}
}

// scorePlaces gives the share of the published pairs of letters that the primary lines place within placeSlack, and the
// share of the lines' pairs that lie further from the published place.
func scorePlaces(pafPath, truthPath string, minMapQ int) (string, error) {
	blocks, err := readMatches(pafPath, primaryLines(minMapQ, parsePAFBlocks))
	truth, errTruth := readMatches(truthPath, parsePAFBlocks)
	if err := errors.Join(err, errTruth); err != nil {
		return noValue, err
	}
	slices.SortFunc(truth, func(a, b match) int { return bySpanStart(a.query, b.query) })
	var published, aligned, misplaced int
	for _, right := range truth {
		published += right.query.end - right.query.start
	}
	var placed []span
	for _, block := range blocks {
		q := block.query
		aligned += q.end - q.start
		diagonal, _ := block.diagonals()
		first := sort.Search(len(truth), func(i int) bool {
			return cmp.Or(cmp.Compare(truth[i].query.record, q.record), cmp.Compare(truth[i].query.end, q.start)) > 0
		})
		for _, right := range truth[first:] {
			if !right.query.overlaps(q) {
				break
			}
			shared := span{q.record, max(q.start, right.query.start), min(q.end, right.query.end)}
			rightDiagonal, _ := right.diagonals()
			isNear := max(diagonal-rightDiagonal, rightDiagonal-diagonal) <= placeSlack
			if isNear && right.target.record == block.target.record && right.reverse == block.reverse {
				placed = append(placed, shared)
			} else {
				misplaced += shared.end - shared.start
			}
		}
	}
	return fmt.Sprintf("placed %.2f%%, misplaced %.3f%%", percent(lettersIn(placed), published), percent(misplaced, aligned)), nil
}

// queryLetters counts the letters of the query that lie within the lines of a PAF file.
func queryLetters(pafPath string) (int, error) {
	lines, err := readMatches(pafPath, parsePAF)
	var spans []span
	for _, line := range lines {
		spans = append(spans, line.query)
	}
	return lettersIn(spans), err
}

func describeQueryLetters(pafPath string) (string, error) {
	letters, err := queryLetters(pafPath)
	return fmt.Sprint(letters, " letters"), err
}

// lettersIn counts the letters that lie in any of the spans.
func lettersIn(spans []span) (letters int) {
	var last span
	for _, s := range slices.SortedFunc(slices.Values(spans), bySpanStart) {
		if s.record != last.record {
			last = span{record: s.record}
		}
		letters += max(s.end-max(s.start, last.end), 0)
		last.end = max(last.end, s.end)
	}
	return letters
}

func bySpanStart(a, b span) int {
	return cmp.Or(cmp.Compare(a.record, b.record), cmp.Compare(a.start, b.start))
}

func percent(part, whole int) float64 { return 100 * float64(part) / float64(max(whole, 1)) }

func numberIn(cell string) int {
	n, _ := strconv.Atoi(cell) // the tools under test write numbers here
	return n
}
