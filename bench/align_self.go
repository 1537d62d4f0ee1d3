package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
)

// selfAlignment aligns a genome with itself. minimap2 does other work here: its time on human and chimp 22 is the unit
// in which a self-alignment is measured.
func selfAlignment(name, genome string, flags ...string) benchCase {
	return benchCase{name, func(s *caseSuite, dir string) ([]invocation, error) {
		paths, err := s.genomes(genome, "human-22.fa", "chimp-22.fa")
		if err != nil {
			return nil, err
		}
		coverage := func(paf string) (string, error) {
			exact := filepath.Join(dir, "dna.paf")
			if _, err := output(dir, s.seqjoin, "dna", "-q", "-w", "1500", "-k", "15", paths[0], "-o", exact); err != nil {
				return noValue, err
			}
			regions, err := readMatches(exact, parsePAF)
			lines, errLines := readMatches(paf, parsePAF)
			covered, duplicated := coverDuplications(lines, regions)
			return fmt.Sprintf("%d lines cover %.2f%% of %d letters", len(lines), percent(covered, duplicated), duplicated),
				errors.Join(err, errLines)
		}
		return []invocation{
			s.align(coverage, append([]string{paths[0]}, flags...)...),
			minimap2(func(string) (string, error) { return "on human and chimp 22", nil }, "asm20", paths[1], paths[2]),
		}, nil
	}}
}

// coverDuplications counts the letters of an exact self-join's regions that lie outside tandem arrays, and how many of
// them lie in the lines. A tandem array is what a region covers if its two spans overlap on the same strand.
func coverDuplications(lines, regions []match) (covered, duplicated int) {
	var arrays, matched, aligned []span
	for _, m := range regions {
		matched = append(matched, m.target, m.query)
		if !m.reverse && m.target.overlaps(m.query) {
			arrays = append(arrays, m.target, m.query)
		}
	}
	for _, m := range lines {
		aligned = append(aligned, m.target, m.query)
	}
	duplicated = lettersIn(matched) - lettersIn(arrays)
	missed := lettersIn(slices.Concat(matched, aligned)) - lettersIn(slices.Concat(arrays, aligned))
	return duplicated - missed, duplicated
}
