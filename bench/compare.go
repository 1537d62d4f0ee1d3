package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A compareSuite has the sizes of the generated inputs, and where they are kept.
type compareSuite struct {
	data                        string
	isolates, outbreak, species int
	inputsOnly                  bool
}

func runCompare(args []string) error {
	flags, c := flag.NewFlagSet("compare", flag.ExitOnError), new(compareSuite)
	flags.StringVar(&c.data, "data", "", "the `folder` that keeps the inputs (default bench/work/compare)")
	flags.IntVar(&c.isolates, "isolates", 40, "the genomes of the case outbreak-pairs")
	flags.IntVar(&c.outbreak, "outbreak", 1000, "the genomes of the case snps-large")
	flags.IntVar(&c.species, "species", 200, "the species of the case made, with ten genomes each")
	flags.BoolVar(&c.inputsOnly, "inputs-only", false, "fetch and generate the inputs, and run nothing")
	cases := []benchCase{
		{"bacteria", c.bacteria}, {"outbreak-pairs", c.outbreakPairs}, {"snps", c.snps},
		{"snps-large", c.largeSNPs}, {"made", c.made},
	}
	for i, one := range cases {
		cases[i].prepare = func(s *caseSuite, dir string) ([]invocation, error) {
			invocations, err := one.prepare(s, dir)
			if c.inputsOnly {
				invocations = nil
			}
			return invocations, err
		}
	}
	return runCases(flags, args, cases, "seqjoin", "one-thread", "fastANI", "minimap2", "parsnp", "capped", "square", "nlj")
}

// pairsOfTable counts the rows of a table.
func pairsOfTable(stdout string) (string, error) {
	text, err := os.ReadFile(stdout)
	return fmt.Sprint(strings.Count(string(text), "\n")-1, " pairs"), err
}

func (c *compareSuite) bacteria(s *caseSuite, dir string) ([]invocation, error) {
	folder, err := c.folder(s, "bacteria", fetchBacteria)
	paths, errPaths := filepath.Glob(filepath.Join(folder, "*.fa"))
	list := filepath.Join(dir, "list.txt")
	err = errors.Join(err, errPaths, os.WriteFile(list, []byte(strings.Join(paths, "\n")+"\n"), 0o644))
	fastANI := invocation{"fastANI", [][]string{{"fastANI", "-t", "2", "--ql", list, "--rl", list, "-o", "ani.tsv"}}, nil}
	return append(s.ours(pairsOfTable, "compare", folder), fastANI), err
}

// outbreakPairs gives minimap2 one pair, where seqjoin has all.
func (c *compareSuite) outbreakPairs(s *caseSuite, _ string) ([]invocation, error) {
	_, folder, err := c.outbreakOf(s, "E.Coli-MG1655-K12.fa", c.isolates)
	onePair := func(string) (string, error) { return "1 pair", nil }
	peer := minimap2(onePair, "asm5", filepath.Join(folder, isolateName(0)), filepath.Join(folder, isolateName(1)))
	return append(s.ours(pairsOfTable, "compare", folder), peer), err
}

func (c *compareSuite) snps(s *caseSuite, dir string) ([]invocation, error) {
	reference, folder, err := c.outbreakOf(s, "S.Aureus-COL.fa", 40)
	peer := invocation{"parsnp", [][]string{{"parsnp", "-p", "2", "-c", "-r", reference, "-d", folder, "-o", "parsnp"}}, nil}
	err = errors.Join(err, os.RemoveAll(filepath.Join(dir, "parsnp")))
	return append(s.ours(pairsOfTable, "snps", reference, folder, "--core", "core.fa", "--tree", "tree.nwk"), peer), err
}

func (c *compareSuite) largeSNPs(s *caseSuite, _ string) ([]invocation, error) {
	reference, folder, err := c.outbreakOf(s, "S.Aureus-COL.fa", c.outbreak)
	return s.ours(pairsOfTable, "snps", reference, folder, "--core", "core.fa", "--tree", "tree.nwk", "--memory", "256M")[:1], err
}

// made runs without a cap, and then with one under three plans, whose loads it gives.
func (c *compareSuite) made(s *caseSuite, dir string) ([]invocation, error) {
	folder, err := c.folder(s, fmt.Sprint("made-", c.species), func(dir string) error { return writeSpecies(dir, c.species) })
	run := func(tool string, flags ...string) invocation {
		call := slices.Concat([]string{s.seqjoin, "compare", folder, "-q", "-t2", "--stats", tool + ".json"}, flags)
		return invocation{tool, [][]string{call}, func(stdout string) (string, error) {
			var stats struct {
				Results int `json:"results"`
				Loads   int `json:"page_reads"`
			}
			text, err := os.ReadFile(filepath.Join(dir, tool+".json"))
			err = errors.Join(err, json.Unmarshal(text, &stats), checkSameBytes(stdout, seqjoinBeside(stdout)))
			return fmt.Sprintf("%d pairs, %d loads", stats.Results, stats.Loads), err
		}}
	}
	return []invocation{
		run("seqjoin"), run("capped", "--memory", "256M"),
		run("square", "--memory", "256M", "--plan", "square"), run("nlj", "--memory", "256M", "--plan", "nlj"),
	}, err
}
