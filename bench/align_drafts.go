package main

import (
	"errors"
	"fmt"
	"path/filepath"
)

// confidentMapQ is the mapping quality from which lines are also scored on their own.
const confidentMapQ = 30

// draftAsQuery counts the SNPs between a finished genome and contigs of the same strain. Few of them can be real.
func draftAsQuery(name, genome, contigs string) benchCase {
	return benchCase{name, func(s *caseSuite, dir string) ([]invocation, error) {
		paths, err := s.genomes(genome, contigs)
		if err != nil {
			return nil, err
		}
		ours := func(string) (string, error) {
			small, err := readSmallVariants(filepath.Join(dir, "small.vcf"))
			return fmt.Sprint(countSNPs(small), " SNPs"), err
		}
		theirs := func(paf string) (string, error) {
			small, _, err := variantsOfLines(paf)
			return fmt.Sprint(countSNPs(small), " SNPs"), err
		}
		byDnadiff := func(string) (string, error) {
			figures, err := dnadiffFigures(dir, `TotalSNPs +(\d+)`)
			if err != nil {
				return noValue, err
			}
			return figures[0] + " SNPs", nil
		}
		return []invocation{
			s.align(ours, paths[0], paths[1], "--vcf", "small.vcf"),
			minimap2(theirs, "asm5", "--cs", paths[0], paths[1]),
			dnadiff(byDnadiff, paths),
		}, nil
	}}
}

// draftAsTarget counts the structural variants of a finished genome against its own contigs. Few of them can be real.
func draftAsTarget(name, contigs, genome string) benchCase {
	return benchCase{name, func(s *caseSuite, dir string) ([]invocation, error) {
		paths, err := s.genomes(contigs, genome)
		if err != nil {
			return nil, err
		}
		ours := func(string) (string, error) {
			events, err := readEvents(filepath.Join(dir, "events.tsv"))
			return fmt.Sprint(len(events), " events"), err
		}
		theirs := func(paf string) (string, error) {
			_, longGaps, err := variantsOfLines(paf)
			return fmt.Sprint(longGaps, " long gaps within lines"), err
		}
		return []invocation{
			s.align(ours, paths[0], paths[1], "--sv", "events.tsv"),
			minimap2(theirs, "asm5", "--cs", paths[0], paths[1]),
		}, nil
	}}
}

// fungalDraft scores the contigs of a Zymoseptoria against their published alignment with the finished Z. tritici.
func fungalDraft(name string) benchCase {
	return benchCase{name, func(s *caseSuite, _ string) ([]invocation, error) {
		paths, err := s.genomes("tritici-chromosomes.fa", name+".fa", name+".truth.paf")
		if err != nil {
			return nil, err
		}
		score := func(paf string) (string, error) {
			all, err := scorePlaces(paf, paths[2], 0)
			confident, errConfident := scorePlaces(paf, paths[2], confidentMapQ)
			return fmt.Sprintf("%s; from MAPQ %d: %s", all, confidentMapQ, confident), errors.Join(err, errConfident)
		}
		return []invocation{s.align(score, paths[0], paths[1]), minimap2(score, "asm20", paths[0], paths[1])}, nil
	}}
}
