package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/align/planted"
)

func runAlign(args []string) error {
	flags := flag.NewFlagSet("align", flag.ExitOnError)
	return runCases(flags, args, slices.Concat([]benchCase{
		relatives("human-22", "chimp-22"), relatives("human-22", "orangutan-22"),
		relatives("tritici", "pseudotritici"), relatives("tritici", "passerinii"),
		strains("pylori-g27", "pylori-sjm180"), strains("ecoli-mg1655", "ecoli-dh1"),
		strains("klebsiella-hs11286", "klebsiella-mgh78578"),
		plainPair("mouse-mito", "asm20", "human-mito.fa", "mouse-mito.fa"),
		plainPair("close-strains", "asm5", "ecoli-mg1655.fa", "ecoli-dh1.fa"),
		{"many-queries", manyQueries},
	}, plantedCases(flags), []benchCase{
		draftAsQuery("draft-usa300", "aureus-usa300.fa", "aureus-usa300-contigs.fa"),
		draftAsTarget("draft-mg1655", "ecoli-mg1655-contigs.fa", "ecoli-mg1655.fa"),
		fungalDraft("draft-a26b"), fungalDraft("draft-pseudotritici"),
		selfAlignment("self-falciparum", "falciparum.fa"),
		selfAlignment("self-human-x", "human-x.fa", "--min-length", "1k", "--min-identity", "90"),
	}), "seqjoin", "one-thread", "minimap2", "dnadiff")
}

// align returns seqjoin's aligner on two threads.
func (s *caseSuite) align(result resultReader, args ...string) invocation {
	return s.ours(result, append([]string{"align"}, args...)...)[0]
}

func minimap2(result resultReader, preset string, args ...string) invocation {
	return invocation{"minimap2", [][]string{append([]string{"minimap2", "-v1", "-t2", "-c", "-x", preset}, args...)}, result}
}

func dnadiff(result resultReader, paths []string) invocation {
	return invocation{"dnadiff", [][]string{{"dnadiff", paths[0], paths[1]}}, result}
}

// dnadiffFigures returns the groups of a pattern in the report that dnadiff left in dir.
func dnadiffFigures(dir, pattern string) ([]string, error) {
	text, err := os.ReadFile(filepath.Join(dir, "out.report"))
	found := regexp.MustCompile(pattern).FindStringSubmatch(string(text))
	if found == nil {
		return nil, errors.Join(err, fmt.Errorf("the report of dnadiff has no %s", pattern))
	}
	return found[1:], nil
}

// relatives are scored against their published alignment.
func relatives(target, query string) benchCase {
	return benchCase{query, func(s *caseSuite, _ string) ([]invocation, error) {
		paths, err := s.genomes(target+".fa", query+".fa", query+".truth.paf")
		if err != nil {
			return nil, err
		}
		score := func(paf string) (string, error) { return scorePlaces(paf, paths[2], 0) }
		return append(s.ours(score, "align", paths[0], paths[1]), minimap2(score, "asm20", paths[0], paths[1])), nil
	}}
}

// plainPair has no truth, so it only counts the aligned letters of the query.
func plainPair(name, preset, target, query string) benchCase {
	return benchCase{name, func(s *caseSuite, _ string) ([]invocation, error) {
		paths, err := s.genomes(target, query)
		return []invocation{s.align(describeQueryLetters, paths...), minimap2(describeQueryLetters, preset, paths...)}, err
	}}
}

// strains have real rearrangements, and are set beside the report of MUMmer's dnadiff.
func strains(target, query string) benchCase {
	const figures = "%.2f%% over %.1f%% and %.1f%%"
	return benchCase{query, func(s *caseSuite, dir string) ([]invocation, error) {
		paths, err := s.genomes(target+".fa", query+".fa")
		if err != nil {
			return nil, err
		}
		ours := func(string) (string, error) {
			text, err := os.ReadFile(filepath.Join(dir, "report.tsv"))
			_, row, _ := strings.Cut(string(text), "\n")
			var name string
			var queryBases, targetBases, queryAligned, targetAligned, identity float64
			_, errScan := fmt.Sscan(row, &name, &name, &queryBases, &targetBases, &queryAligned, &targetAligned, &identity)
			targetShare, queryShare := 100*targetAligned/targetBases, 100*queryAligned/queryBases
			return fmt.Sprintf(figures, identity, targetShare, queryShare), errors.Join(err, errScan)
		}
		theirs := func(string) (string, error) {
			found, err := dnadiffFigures(dir, `(?s)AlignedBases +\d+\((\S+)%\) +\d+\((\S+)%\).*?AvgIdentity +(\S+)`)
			if err != nil {
				return noValue, err
			}
			var targetShare, queryShare, identity float64
			_, err = fmt.Sscan(strings.Join(found, " "), &targetShare, &queryShare, &identity)
			return fmt.Sprintf(figures, identity, targetShare, queryShare), err
		}
		return []invocation{s.align(ours, paths[0], paths[1], "--report", "report.tsv"), dnadiff(theirs, paths)}, nil
	}}
}

// manyQueries aligns more small files in one call than the process may hold open.
func manyQueries(s *caseSuite, dir string) ([]invocation, error) {
	const queries, length = 600, 5000
	paths, err := s.genomes("ecoli-mg1655.fa", "ecoli-dh1.fa")
	if err != nil {
		return nil, err
	}
	fasta, err := os.ReadFile(paths[1])
	if err != nil {
		return nil, err
	}
	letters := planted.Letters(fasta, 0, len(fasta))
	args := paths[:1]
	for i := range queries {
		name := fmt.Sprintf("query-%03d", i)
		start := i * (len(letters) / queries)
		if err := writeFasta(filepath.Join(dir, name+".fa"), name, letters[start:start+length]); err != nil {
			return nil, err
		}
		args = append(args, name+".fa")
	}
	invocations := []invocation{s.align(describeQueryLetters, args...), minimap2(describeQueryLetters, "asm5", args...)}
	for _, in := range invocations {
		in.steps[0] = append([]string{"sh", "-c", `ulimit -n 256 && exec "$@"`, "sh"}, in.steps[0]...)
	}
	return invocations, nil
}
