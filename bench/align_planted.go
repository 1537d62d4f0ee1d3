package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"

	"github.com/seqjoin/seqjoin/internal/align/planted"
)

const plantedLength, centromereLength = 10_000_000, 2_000_000

// plantedCases plant SNPs and structural variants, and count what each tool finds and what it invents.
func plantedCases(flags *flag.FlagSet) []benchCase {
	seed := flags.Uint64("seed", 1, "the seed of the planted cases")
	shift := flags.Uint("shift", 0, "move the slices of the planted cases by so many `letters`")
	slice := func(name, genome string, start int, snpRate float64) benchCase {
		return benchCase{name, func(s *caseSuite, dir string) ([]invocation, error) {
			paths, err := s.genomes(genome)
			if err != nil {
				return nil, err
			}
			fasta, err := os.ReadFile(paths[0])
			if err != nil {
				return nil, err
			}
			target := planted.Letters(fasta, start+int(*shift), plantedLength)
			c, err := planted.Rearrange(target, planted.Options{Seed: *seed, SNPRate: snpRate})
			if err != nil {
				return nil, err
			}
			return plantedInvocations(s, dir, c)
		}}
	}
	return []benchCase{
		slice("planted-human", "human-x.fa", 20_000_000, 0.001),
		slice("planted-human-1pct", "human-x.fa", 20_000_000, 0.01),
		slice("planted-falciparum", "falciparum.fa", 0, 0.001),
		{"planted-centromere", func(s *caseSuite, dir string) ([]invocation, error) {
			return plantedInvocations(s, dir, planted.Centromere(centromereLength, *seed, 0.0005))
		}},
	}
}

func plantedInvocations(s *caseSuite, dir string, c *planted.Case) ([]invocation, error) {
	paths := []string{filepath.Join(dir, "target.fa"), filepath.Join(dir, "query.fa")}
	words := func(score planted.Score) string {
		return fmt.Sprintf("%.2f%% of %d SNPs found, %d false", percent(score.Found, score.SNPs), score.SNPs, score.False)
	}
	ours := func(string) (string, error) {
		small, err := readSmallVariants(filepath.Join(dir, "small.vcf"))
		events, errEvents := readEvents(filepath.Join(dir, "events.tsv"))
		score := c.Score(small, events)
		result := words(score)
		if score.Events > 0 {
			result += fmt.Sprintf("; %d of %d events right", score.Right, score.Events)
		}
		return result, errors.Join(err, errEvents)
	}
	theirs := func(paf string) (string, error) {
		small, _, err := variantsOfLines(paf)
		return words(c.Score(small, nil)), err
	}
	err := errors.Join(writeFasta(paths[0], "target", c.Target), writeFasta(paths[1], "query", c.Query))
	return []invocation{
		s.align(ours, paths[0], paths[1], "--vcf", "small.vcf", "--sv", "events.tsv"),
		minimap2(theirs, "asm5", "--cs", paths[0], paths[1]),
	}, err
}
