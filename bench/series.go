package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
)

// A seriesJoin is one self-join of the series suite, under znorm.
type seriesJoin struct {
	name, input string
	window      int
	correlation string
	top         int // if set, seqjoin finds this many closest pairs, and only the baseline takes the correlation
	pairs       int // in the whole input, from an independent program; 0 where there is no such answer
}

// The names that end in a count form a ladder: their thresholds let about that many pairs through, and under a million.
var seriesJoins = []seriesJoin{
	{"sp500", "sp500", 21, "0.995", 0, 4_743},
	{"sp500-100k", "sp500", 21, "0.988", 0, 0},
	{"sp500-1m", "sp500", 21, "0.9817", 0, 0},
	{"ecg300", "ecg300", 256, "0.997", 0, 360_062},
	{"ecg300-1m", "ecg300", 256, "0.9965", 0, 0},
	{"ecg300-top", "ecg300", 256, "0.997", 10, 0},
	{"earthquake-10k", "earthquake100K", 256, "0.86", 0, 0},
	{"earthquake-100k", "earthquake100K", 256, "0.67", 0, 0},
	{"earthquake-1m", "earthquake100K", 256, "0.46", 0, 0},
	{"noise-10k", "noise", 256, "0.3", 0, 0},
	{"noise-100k", "noise", 256, "0.272", 0, 0},
	{"noise-1m", "noise", 256, "0.242", 0, 0},
}

var (
	seriesTools  = []string{"seqjoin", "seqjoin-noasm", "baseline"}
	sizeDivisors = map[string]int{"tenth": 10, "whole": 1}
)

func (j seriesJoin) threshold() []string {
	if j.top > 0 {
		return []string{"--top", strconv.Itoa(j.top)}
	}
	return []string{"--corr", j.correlation}
}

// scanCommand runs the all-pairs baseline on two threads.
func scanCommand(program, window, correlation, values string) []string {
	return []string{"sh", "-c", `OMP_NUM_THREADS=2 exec "$0" "$1" "$2" < "$3"`, program, window, correlation, values}
}

func (j seriesJoin) command(tool, program string, in seriesInput) []string {
	window := strconv.Itoa(j.window)
	if tool == "baseline" {
		return scanCommand(program, window, j.correlation, in.values)
	}
	argv := append([]string{program, "series", "-t2", in.path, "-w", window}, j.threshold()...)
	if j.top == 0 {
		argv = append(argv, "--pairs")
	}
	return argv
}

// seriesSuite holds one run of the suite.
type seriesSuite struct {
	options
	sizes          []string
	data, baseline string

	work     workspace
	programs map[string]string      // by tool
	inputs   map[string]seriesInput // by size and name, once prepared
	results  table
}

// runSeries prints the table for whatever finished, and fails if a tool or a check did.
func runSeries(args []string) error {
	var joinNames []string
	for _, j := range seriesJoins {
		joinNames = append(joinNames, j.name)
	}
	s := seriesSuite{sizes: []string{"tenth", "whole"}, programs: map[string]string{}, inputs: map[string]seriesInput{}}
	flags := flag.NewFlagSet("series", flag.ExitOnError)
	flags.StringVar(&s.data, "data", "", "the `DIR` that holds sp500_5yr.tar.xz, long/ecg300.txt and long/earthquake100K.txt")
	flags.StringVar(&s.baseline, "baseline", "", "build the baseline from `FILE.c` instead of bench/baseline/allpairs.c")
	flags.Func("sizes", "comma-separated `list` of input sizes (default tenth,whole)", pick(&s.sizes))
	s.options = parseOptions(flags, args, joinNames, seriesTools)
	s.results = table{
		header: slices.Concat([]string{"Join", "Size", "Threshold", "Tool"}, costHeader, []string{"Pairs"}), labels: 4,
	}

	joins := slices.DeleteFunc(slices.Clone(seriesJoins), func(j seriesJoin) bool { return !slices.Contains(s.joins, j.name) })
	if s.data == "" && slices.ContainsFunc(joins, func(j seriesJoin) bool { return j.input != "noise" }) {
		return errNoData
	}
	if err := s.buildTools(); err != nil {
		return err
	}
	var failures []error
	for _, j := range joins {
		for _, size := range s.sizes {
			if err := s.run(j, size); err != nil {
				failures = append(failures, fmt.Errorf("%s, %s: %w", j.name, size, err))
			}
		}
	}
	fmt.Print(s.results)
	return errors.Join(failures...)
}

// buildTools builds the chosen tools, and seqjoin in any case: its time is the yardstick.
func (s *seriesSuite) buildTools() (err error) {
	s.work, err = findWorkspace()
	if err != nil {
		return err
	}
	s.tools = slices.DeleteFunc(slices.Clone(seriesTools), func(t string) bool {
		return t != "seqjoin" && !slices.Contains(s.tools, t)
	})
	for _, tool := range s.tools {
		switch tool {
		case "baseline":
			s.programs[tool], err = s.work.buildC(cmp.Or(s.baseline,
				filepath.Join(s.work.root, "bench", "baseline", "allpairs.c")))
		case "seqjoin-noasm":
			s.programs[tool], err = s.work.buildSeqjoin(tool, "noasm")
		default:
			s.programs[tool], err = s.work.buildSeqjoin(tool, "")
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *seriesSuite) input(name, size string) (seriesInput, error) {
	if in, ready := s.inputs[size+"/"+name]; ready {
		return in, nil
	}
	dir, err := s.work.dir("series", size)
	if err != nil {
		return seriesInput{}, err
	}
	in, err := prepareSeries(name, s.data, dir, sizeDivisors[size])
	if err == nil {
		s.inputs[size+"/"+name] = in
	}
	return in, err
}

// run measures every tool on one join, adds their rows and checks their results.
func (s *seriesSuite) run(j seriesJoin, size string) error {
	in, err := s.input(j.input, size)
	if err != nil {
		return err
	}
	dir, err := s.work.dir("out", j.name+"-"+size)
	if err != nil {
		return err
	}
	var jobs []job
	for _, tool := range s.tools {
		steps := [][]string{j.command(tool, s.programs[tool], in)}
		jobs = append(jobs, job{j.name + ", " + size + ", " + tool, steps, dir, filepath.Join(dir, tool+".out")})
	}
	outcomes := measureInterleaved(jobs, s.options)

	var failures []error
	pairs := map[string][]windowPair{} // of the tools that finished
	for i, tool := range s.tools {
		threshold, starts, count, err := j.threshold(), in.starts, noValue, outcomes[i].err
		if tool == "baseline" {
			threshold, starts = []string{"--corr", j.correlation}, nil
		}
		if outcomes[i].finished() {
			pairs[tool], err = readWindowPairs(jobs[i].Stdout, starts)
			if err == nil {
				count = strconv.Itoa(len(pairs[tool]))
			}
		}
		if tool == "seqjoin-noasm" && err == nil && outcomes[0].finished() && outcomes[i].finished() {
			err = checkSameBytes(jobs[i].Stdout, jobs[0].Stdout)
		}
		if outcomes[i].TimedOut && tool != "seqjoin-noasm" {
			err = fmt.Errorf("%s did not finish in %v, so nothing is checked; raise -limit", tool, s.limit)
		}
		failures = append(failures, err)
		labels := []string{j.name, size, fmt.Sprintf("-w %d %s %s", j.window, threshold[0], threshold[1]), tool}
		s.results.rows = append(s.results.rows, slices.Concat(labels, costCells(outcomes[i], outcomes[0]), []string{count}))
	}
	if err := errors.Join(failures...); err != nil {
		return err
	}
	return j.check(pairs, size)
}

// check compares seqjoin's pairs with the known count, and with the baseline's if it ran.
func (j seriesJoin) check(pairs map[string][]windowPair, size string) error {
	got := pairs["seqjoin"]
	want, compared := pairs["baseline"]
	switch {
	case size == "whole" && j.pairs > 0 && len(got) != j.pairs:
		return fmt.Errorf("seqjoin gives %d pairs, want %d", len(got), j.pairs)
	case j.top > 0:
		return checkTop(got, want, j.top, j.window)
	case compared:
		return checkSamePairs(got, want)
	}
	return nil
}
