package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"log"
	"path/filepath"
	"slices"
)

// A genomeJoin is one comparison of the genomes suite.
type genomeJoin struct {
	name           string
	inputs         []string // the target, then the query unless it is a self-join
	window, edits  int
	regions, pairs int // from an independent program; 0 where there is no such answer
}

var genomeJoins = []genomeJoin{
	{"ecoli", []string{"ecoli-mg1655.fa", "ecoli-dh1.fa"}, 500, 5, 360, 24_442_872},
	{"klebsiella", []string{"klebsiella-hs11286.fa", "klebsiella-mgh78578.fa"}, 500, 5, 931, 15_806_278},
	{"pylori", []string{"pylori-g27.fa", "pylori-sjm180.fa"}, 500, 5, 90, 77_125},
	{"human-4m", []string{"human-4m.fa"}, 500, 5, 426, 2_841_981},
	{"pylori-w200-k10", []string{"pylori-g27.fa", "pylori-sjm180.fa"}, 200, 10, 0, 0},
	{"pylori-w100-k10", []string{"pylori-g27.fa", "pylori-sjm180.fa"}, 100, 10, 0, 0},
}

func (j genomeJoin) target() string     { return j.inputs[0] }
func (j genomeJoin) query() string      { return j.inputs[len(j.inputs)-1] }
func (j genomeJoin) isSelfJoin() bool   { return len(j.inputs) == 1 }
func (j genomeJoin) errorRate() float64 { return float64(j.edits) / float64(j.window) }

// genomeSuite holds one run of the suite.
type genomeSuite struct {
	options
	checkPairs bool
	answersDir string

	work     workspace
	programs map[string]string // by name, for the tools that take part
	results  table
}

// runGenomes prints the table for whatever finished, and fails if a tool or a check did.
func runGenomes(args []string) error {
	var joinNames, toolNames []string
	for _, j := range genomeJoins {
		joinNames = append(joinNames, j.name)
	}
	for _, t := range genomeTools {
		toolNames = append(toolNames, t.name)
	}
	var s genomeSuite
	flags := flag.NewFlagSet("genomes", flag.ExitOnError)
	flags.BoolVar(&s.checkPairs, "pairs", false, "also check the number of pairs that --pairs lists")
	flags.StringVar(&s.answersDir, "answers", "", "compare the first nine PAF columns with `DIR`/JOIN.tsv")
	s.options = parseOptions(flags, args, joinNames, toolNames)
	s.results = table{header: slices.Concat([]string{"Join", "Tool"}, costHeader, []string{"Regions found"}), labels: 2}

	if err := s.installTools(); err != nil {
		return err
	}
	var failures []error
	for _, j := range genomeJoins {
		if slices.Contains(s.joins, j.name) {
			failures = append(failures, s.run(j))
		}
	}
	fmt.Print(s.results)
	return errors.Join(failures...)
}

// installTools prepares the chosen tools, and seqjoin in any case: its regions and time are the yardstick.
func (s *genomeSuite) installTools() (err error) {
	s.work, err = findWorkspace()
	if err != nil {
		return err
	}
	s.programs = map[string]string{}
	for i, t := range genomeTools {
		if i == 0 || slices.Contains(s.tools, t.name) {
			s.programs[t.name], err = t.install(s.work)
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// run measures every tool on one join, adds their rows and checks seqjoin's result.
func (s *genomeSuite) run(j genomeJoin) error {
	j, err := s.fetch(j)
	if err != nil {
		return err
	}
	dir, err := s.work.dir("out", j.name)
	if err != nil {
		return err
	}
	var tools []genomeTool
	var jobs []job
	for _, t := range genomeTools {
		program, chosen := s.programs[t.name]
		if steps := t.steps(program, j); chosen && steps != nil {
			tools = append(tools, t)
			jobs = append(jobs, job{j.name + ", " + t.name, steps, dir, filepath.Join(dir, t.name+".out")})
		}
	}
	outcomes := measureInterleaved(jobs, s.options)

	seqjoin, exactPath := outcomes[0], jobs[0].Stdout
	var failures []error
	for i, t := range tools {
		found, err := noValue, outcomes[i].err
		if seqjoin.finished() && outcomes[i].finished() {
			found, err = regionsFound(t, j, filepath.Join(dir, cmp.Or(t.resultFile, t.name+".out")), exactPath)
		}
		failures = append(failures, err)
		row := slices.Concat([]string{j.name, t.name}, costCells(outcomes[i], seqjoin), []string{found})
		s.results.rows = append(s.results.rows, row)
	}
	if seqjoin.TimedOut {
		failures = append(failures, fmt.Errorf("%s: seqjoin did not finish in %v; raise -limit", j.name, s.limit))
	}
	if seqjoin.finished() && j.regions > 0 {
		failures = append(failures, s.check(j, exactPath))
	}
	return errors.Join(failures...)
}

// fetch gets the join's genomes and returns the join with their full paths.
func (s *genomeSuite) fetch(j genomeJoin) (genomeJoin, error) {
	dir, err := s.work.dir("genomes")
	if err != nil {
		return j, err
	}
	names := j.inputs
	j.inputs = nil
	for _, name := range names {
		j.inputs = append(j.inputs, filepath.Join(dir, name))
	}
	return j, fetchGenomes(dir, names)
}

// regionsFound returns the table's cell for how many of the exact regions a tool's result holds.
func regionsFound(t genomeTool, j genomeJoin, resultPath, exactPath string) (string, error) {
	regions, err := readMatches(exactPath, parsePAF)
	if err != nil || len(regions) == 0 {
		return noValue, err
	}
	found := len(regions)
	if t.pkg == "" {
		err = checkSameBytes(resultPath, exactPath)
	} else {
		var reported []match
		reported, err = t.read(resultPath, j)
		found = countFound(regions, reported, j.isSelfJoin())
	}
	if err != nil {
		return noValue, err
	}
	return fmt.Sprintf("%d (%.1f%%)", found, 100*float64(found)/float64(len(regions))), nil
}

// check compares seqjoin's result with the join's known answers.
func (s *genomeSuite) check(j genomeJoin, resultPath string) error {
	regions, err := readMatches(resultPath, parsePAF)
	if err != nil {
		return err
	}
	var failures []error
	if len(regions) != j.regions {
		failures = append(failures, fmt.Errorf("%s: seqjoin gives %d regions, want %d", j.name, len(regions), j.regions))
	}
	if s.answersDir != "" {
		failures = append(failures, checkAnswers(resultPath, filepath.Join(s.answersDir, j.name+".tsv")))
	}
	if s.checkPairs {
		failures = append(failures, checkPairs(s.programs["seqjoin"], j))
	}
	if err := errors.Join(failures...); err != nil {
		return err
	}
	log.Printf("%s: checks passed", j.name)
	return nil
}
