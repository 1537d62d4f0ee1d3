package main

import (
	"errors"
	"flag"
	"fmt"
	"path/filepath"
	"slices"
)

// A resultReader describes what a tool has written to a file, and fails if that is wrong.
type resultReader func(stdout string) (string, error)

// An invocation is one tool's way to do the work of a case.
type invocation struct {
	tool   string
	steps  [][]string
	result resultReader // may be nil
}

// A benchCase is some work that several tools do.
type benchCase struct {
	name string
	// prepare writes the inputs into dir. The first invocation is seqjoin's, with which the others are compared.
	prepare func(s *caseSuite, dir string) ([]invocation, error)
}

// debianPackages hold the peers that are installed when a case needs them.
var debianPackages = map[string]string{
	"minimap2": "minimap2", "dnadiff": "mummer", "vmatch": "vmatch", "fastANI": "fastani", "parsnp": "parsnp",
}

// A caseSuite compares tools by their processor time.
type caseSuite struct {
	options
	work    workspace
	seqjoin string
}

// runCases prints the table for whatever finished, and fails if a tool or a check did.
func runCases(flags *flag.FlagSet, args []string, cases []benchCase, tools ...string) (err error) {
	var names []string
	for _, c := range cases {
		names = append(names, c.name)
	}
	s := &caseSuite{options: parseOptions(flags, args, names, tools)}
	s.work, err = findWorkspace()
	if err != nil {
		return err
	}
	s.seqjoin, err = s.work.buildSeqjoin("seqjoin", "")
	if err != nil {
		return err
	}
	results := table{
		header: slices.Concat([]string{"Work", "Tool"}, costHeader, []string{"Processor (s)", "Processor / seqjoin", "Result"}),
		labels: 2,
	}
	for _, c := range cases {
		if slices.Contains(s.joins, c.name) {
			rows, failure := s.run(c)
			results.rows = append(results.rows, rows...)
			if failure != nil {
				err = errors.Join(err, fmt.Errorf("%s: %w", c.name, failure))
			}
		}
	}
	fmt.Print(results)
	return err
}

func (s *caseSuite) run(c benchCase) (rows [][]string, err error) {
	dir, err := s.work.dir("out", c.name)
	if err != nil {
		return nil, err
	}
	invocations, err := c.prepare(s, dir)
	if err != nil {
		return nil, err
	}
	invocations = slices.DeleteFunc(invocations, func(in invocation) bool { return in.tool != "seqjoin" && !s.wants(in.tool) })
	var jobs []job
	for _, in := range invocations {
		if pkg, isPeer := debianPackages[in.tool]; isPeer {
			if err := needProgram(in.tool, pkg); err != nil {
				return nil, err
			}
		}
		jobs = append(jobs, job{c.name + ", " + in.tool, in.steps, dir, filepath.Join(dir, in.tool+".out")})
	}
	outcomes := measureInterleaved(jobs, s.options)
	for i, o := range outcomes {
		result, failure := noValue, o.err
		if o.finished() && invocations[i].result != nil {
			result, failure = invocations[i].result(jobs[i].Stdout)
		}
		err = errors.Join(err, failure)
		labels := []string{c.name, invocations[i].tool}
		rows = append(rows, slices.Concat(labels, costCells(o, outcomes[0]), processorCells(o, outcomes[0]), []string{result}))
	}
	return rows, err
}

// processorCells formats an outcome's processor time, alone and over seqjoin's.
func processorCells(o, seqjoin outcome) []string {
	cells, bound := []string{noValue, noValue}, ""
	if o.TimedOut {
		bound = "> "
	}
	if o.err == nil {
		cells[0] = fmt.Sprintf("%s%.2f", bound, o.Processor.Seconds())
	}
	if o.err == nil && seqjoin.finished() {
		cells[1] = fmt.Sprintf("%s%.2f", bound, o.Processor.Seconds()/seqjoin.Processor.Seconds())
	}
	return cells
}

func (s *caseSuite) wants(tool string) bool { return slices.Contains(s.tools, tool) }

// ours returns seqjoin on two threads and, as a check of its bytes too, on one.
func (s *caseSuite) ours(result resultReader, args ...string) []invocation {
	sameBytes := func(stdout string) (string, error) {
		return "same bytes", checkSameBytes(stdout, seqjoinBeside(stdout))
	}
	return []invocation{
		{"seqjoin", [][]string{slices.Concat([]string{s.seqjoin}, args, []string{"-q", "-t2"})}, result},
		{"one-thread", [][]string{slices.Concat([]string{s.seqjoin}, args, []string{"-q", "-t1"})}, sameBytes},
	}
}

// seqjoinBeside returns seqjoin's output from the same case as another tool's.
func seqjoinBeside(stdout string) string { return filepath.Join(filepath.Dir(stdout), "seqjoin.out") }

// genomes fetches the named genomes, and returns their paths.
func (s *caseSuite) genomes(names ...string) (paths []string, err error) {
	dir, err := s.work.dir("genomes")
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		paths = append(paths, filepath.Join(dir, name))
	}
	return paths, fetchGenomes(dir, names)
}
