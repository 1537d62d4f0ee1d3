package main

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A distantJoin is an exact join at many edits, or of a tandem array with changes.
type distantJoin struct {
	name, kind    string
	inputs        []string
	window, edits int
}

var distantJoins = []distantJoin{
	{"chimp-k5", "dna", []string{"human-22.fa", "chimp-22.fa"}, 500, 5},
	{"chimp-k15", "dna", []string{"human-22.fa", "chimp-22.fa"}, 500, 15},
	{"chimp-k25", "dna", []string{"human-22.fa", "chimp-22.fa"}, 500, 25},
	{"chimp-k50", "dna", []string{"human-22.fa", "chimp-22.fa"}, 500, 50},
	{"pseudotritici-k25", "dna", []string{"tritici.fa", "pseudotritici.fa"}, 500, 25},
	{"human-x-w1000", "dna", []string{"human-x.fa"}, 1000, 20},
	{"human-x-w2000", "dna", []string{"human-x.fa"}, 2000, 40},
	{"human-x-w7000", "dna", []string{"human-x.fa"}, 7000, 140},
	{"pylori-w100-k10", "dna", []string{"pylori-g27.fa", "pylori-sjm180.fa"}, 100, 10},
	{"proteins", "protein", []string{"proteins.fa", "protein-queries.fa"}, 50, 10},
	{"at-mutated", "dna", nil, 500, 5},
	{"poly-a-mutated", "dna", nil, 500, 5},
	{"centromere-750k", "dna", nil, 500, 5},
	{"centromere-1500k", "dna", nil, 500, 5},
	{"centromere-3000k", "dna", nil, 500, 5},
}

func runDistant(args []string) error {
	flags := flag.NewFlagSet("distant", flag.ExitOnError)
	commit := flags.String("commit", "fc37cd9", "the `commit` of the tool \"earlier\"")
	var cases []benchCase
	for _, j := range distantJoins {
		cases = append(cases, benchCase{
			j.name, func(s *caseSuite, dir string) ([]invocation, error) { return j.invocations(s, dir, *commit) },
		})
	}
	return runCases(flags, args, cases, "seqjoin", "one-thread", "earlier", "minimap2", "vmatch")
}

func (j distantJoin) paths(s *caseSuite, dir string) ([]string, error) {
	if j.inputs != nil {
		return s.genomes(j.inputs...)
	}
	path := filepath.Join(dir, "array.fa")
	size, isCentromere := strings.CutPrefix(j.name, "centromere-")
	if !isCentromere {
		return []string{path}, os.WriteFile(path, repeatFasta(j.name), 0o644)
	}
	letters := centromere(1000*numberIn(strings.TrimSuffix(size, "k")), rand.New(rand.NewPCG(1, 2)))
	return []string{path}, writeFasta(path, "array", letters)
}

func (j distantJoin) invocations(s *caseSuite, dir, commit string) ([]invocation, error) {
	paths, err := j.paths(s, dir)
	if err != nil {
		return nil, err
	}
	args := slices.Concat([]string{j.kind, "-w", strconv.Itoa(j.window), "-k", strconv.Itoa(j.edits)}, paths)
	invocations := s.ours(countLines("regions", 0), args...)
	if s.wants("earlier") {
		earlier, err := s.work.buildCommit(commit)
		if err != nil {
			return nil, err
		}
		invocations = append(invocations, invocation{"earlier",
			[][]string{slices.Concat([]string{earlier}, args, []string{"-q", "-t2"})}, func(stdout string) (string, error) {
				return "same regions", checkAnswers(seqjoinBeside(stdout), stdout)
			}})
	}
	if j.edits < 25 || len(paths) == 1 {
		return invocations, nil
	}
	invocations = append(invocations, minimap2(nil, "asm20", paths...))
	if j.edits == 25 { // at 50, Vmatch refuses: the pieces are shorter than the prefixes of its index
		invocations = append(invocations, invocation{
			"vmatch", vmatchSteps("vmatch", genomeJoin{inputs: paths, window: j.window, edits: j.edits}), nil,
		})
	}
	return invocations, nil
}

func countLines(noun string, header int) resultReader {
	return func(stdout string) (string, error) {
		text, err := os.ReadFile(stdout)
		return fmt.Sprint(bytes.Count(text, []byte("\n"))-header, " ", noun), err
	}
}
