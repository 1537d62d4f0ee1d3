package main

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
)

// A lineParser returns the matches on one line of a tool's output, given as its blank-separated fields.
type lineParser func(fields []string) ([]match, error)

// readMatches parses a file line by line, skipping blank lines and # comments.
func readMatches(path string, parse lineParser) ([]match, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var matches []match
	for i, line := range strings.Split(string(text), "\n") {
		fields := strings.Fields(line)
		if len(fields) == 0 || strings.HasPrefix(line, "#") {
			continue
		}
		onLine, err := parse(fields)
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, i+1, err)
		}
		matches = append(matches, onLine...)
	}
	return matches, nil
}

// pafSpanColumns is how many leading columns of PAF say where a match lies.
const pafSpanColumns = 9

// parsePAF returns the two spans of a PAF line as one match.
func parsePAF(f []string) ([]match, error) {
	if len(f) < pafSpanColumns || (f[4] != "+" && f[4] != "-") {
		return nil, errors.New("not a line of PAF")
	}
	n, err := integers(f[7], f[8], f[2], f[3])
	if err != nil {
		return nil, err
	}
	return []match{{span{f[5], n[0], n[1]}, span{f[0], n[2], n[3]}, f[4] == "-"}}, nil
}

var cigarOperation = regexp.MustCompile(`(\d+)([MID])`)

// parsePAFBlocks returns the gapless blocks of a PAF line's alignment. minimap2 aligns across gaps of
// many kilobases, so the ends of a line do not tell which diagonals it visits.
func parsePAFBlocks(f []string) ([]match, error) {
	matches, err := parsePAF(f)
	if err != nil {
		return nil, err
	}
	whole := matches[0]
	_, cigar, _ := strings.Cut(strings.Join(f[pafSpanColumns:], " "), "cg:Z:")
	cigar, _, _ = strings.Cut(cigar, " ")

	var blocks []match
	target, query := whole.target, whole.query // what the alignment has yet to consume
	for _, op := range cigarOperation.FindAllStringSubmatch(cigar, -1) {
		length, err := strconv.Atoi(op[1])
		if err != nil {
			return nil, err
		}
		block := match{reverse: whole.reverse}
		if op[2] != "I" {
			block.target = target.take(length, false)
		}
		if op[2] != "D" {
			block.query = query.take(length, whole.reverse)
		}
		if op[2] == "M" {
			blocks = append(blocks, block)
		}
	}
	if target.start != target.end || query.start != query.end {
		return nil, errors.New("no cg:Z tag that covers both spans")
	}
	return blocks, nil
}

// take removes n letters from one end of the span and returns them.
func (s *span) take(n int, fromEnd bool) span {
	if fromEnd {
		s.end -= n
		return span{s.record, s.end, s.end + n}
	}
	s.start += n
	return span{s.record, s.start - n, s.start}
}

// vmatchParser parses lines of "length record start D|P length record start ...", the target first.
// Vmatch numbers the records, so it takes their names in file order.
func vmatchParser(targets, queries []string) lineParser {
	return func(f []string) ([]match, error) {
		if len(f) < 7 || (f[3] != "D" && f[3] != "P") {
			return nil, errors.New("not a line of Vmatch")
		}
		target, targetErr := vmatchSpan(f[:3], targets)
		query, queryErr := vmatchSpan(f[4:7], queries)
		return []match{{target, query, f[3] == "P"}}, errors.Join(targetErr, queryErr)
	}
}

func vmatchSpan(fields, records []string) (span, error) {
	n, err := integers(fields...)
	if err != nil {
		return span{}, err
	}
	length, record, start := n[0], n[1], n[2]
	if record < 0 || record >= len(records) {
		return span{}, fmt.Errorf("record %d of a file with %d", record, len(records))
	}
	return span{records[record], start, start + length}, nil
}

var stellarQuery = regexp.MustCompile(`^(.+);seq2Range=(\d+),(\d+)`)

// parseStellar parses STELLAR's GFF, which counts from 1, includes ends, and holds the query in its ninth column.
func parseStellar(f []string) ([]match, error) {
	var query []string
	if len(f) >= 9 {
		query = stellarQuery.FindStringSubmatch(f[8])
	}
	if query == nil {
		return nil, errors.New("not a line of STELLAR's GFF")
	}
	n, err := integers(f[3], f[4], query[2], query[3])
	if err != nil {
		return nil, err
	}
	return []match{{span{f[0], n[0] - 1, n[1]}, span{query[1], n[2] - 1, n[3]}, f[6] == "-"}}, nil
}

var fastaName = regexp.MustCompile(`(?m)^>(\S*)`)

// recordNames returns the first word of each header of a FASTA file.
func recordNames(path string) ([]string, error) {
	fasta, err := os.ReadFile(path)
	var names []string
	for _, header := range fastaName.FindAllSubmatch(fasta, -1) {
		names = append(names, string(header[1]))
	}
	return names, err
}

func integers(fields ...string) ([]int, error) {
	numbers := make([]int, len(fields))
	for i, field := range fields {
		var err error
		numbers[i], err = strconv.Atoi(field)
		if err != nil {
			return nil, err
		}
	}
	return numbers, nil
}
