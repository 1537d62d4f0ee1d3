package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// A speedJoin is one main job, to be set beside its floor, one thread and the portable build.
type speedJoin struct {
	name, kind string
	inputs     []string
	flags      []string
}

func speedJoins() (joins []speedJoin) {
	for _, j := range genomeJoins {
		joins = append(joins, speedJoin{
			j.name, "dna", j.inputs, []string{"-c", "-w", fmt.Sprint(j.window), "-k", fmt.Sprint(j.edits)},
		})
	}
	joins = append(joins, speedJoin{"human-x", "dna", []string{"human-x.fa"}, []string{"-c"}})
	for _, name := range repeatNames {
		joins = append(joins, speedJoin{name, "dna", []string{name}, []string{"-c"}})
	}
	return append(joins,
		speedJoin{"sp500", "series", []string{"sp500"}, []string{"-w", "21", "--corr", "0.995", "--pairs"}},
		speedJoin{"ecg300", "series", []string{"ecg300"}, []string{"-w", "256", "--corr", "0.997", "--pairs"}})
}

// The runs of each join, by tool. The first is the yardstick.
var speedTools = []string{"two-threads", "floor", "one-thread", "portable"}

var speedStages = []string{"read", "predict", "join", "merge", "write"}

type speedSuite struct {
	options
	work              workspace
	data              string
	program, portable string
}

func runSpeed(args []string) (err error) {
	var s speedSuite
	var names []string
	for _, j := range speedJoins() {
		names = append(names, j.name)
	}
	flags := flag.NewFlagSet("speed", flag.ExitOnError)
	flags.StringVar(&s.data, "data", "", "the `folder` of the series suite; without it the series are left out")
	s.options = parseOptions(flags, args, names, speedTools)
	s.work, err = findWorkspace()
	if err != nil {
		return err
	}
	s.program, err = s.work.buildSeqjoin("seqjoin", "")
	if err != nil {
		return err
	}
	s.portable, err = s.work.buildSeqjoin("seqjoin-noasm", "noasm")
	if err != nil {
		return err
	}
	results := table{
		header: slices.Concat([]string{"Join", "Time (s)", "Peak (MB)", "Floor (s)", "One thread / two", "Portable / assembly"},
			speedStages), labels: 1,
	}
	defer func() { fmt.Print(results) }()
	for _, j := range speedJoins() {
		if !slices.Contains(s.joins, j.name) || j.kind == "series" && s.data == "" {
			continue
		}
		row, err := s.run(j)
		if err != nil {
			return err
		}
		results.rows = append(results.rows, row)
	}
	return nil
}

// input returns the path of a named input, which it fetches or makes.
func (s *speedSuite) input(kind, name, dir string) (string, error) {
	switch {
	case kind == "series":
		in, err := prepareSeries(name, s.data, dir, 1)
		return in.path, err
	case slices.Contains(repeatNames, name):
		path := filepath.Join(dir, name+".fa")
		return path, os.WriteFile(path, repeatFasta(name), 0o644)
	}
	genomes, err := s.work.dir("genomes")
	if err != nil {
		return "", err
	}
	return filepath.Join(genomes, name), fetchGenomes(genomes, []string{name})
}

func (s *speedSuite) run(j speedJoin) ([]string, error) {
	dir, err := s.work.dir("speed", j.name)
	if err != nil {
		return nil, err
	}
	var paths []string
	for _, name := range j.inputs {
		path, err := s.input(j.kind, name, dir)
		if err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	var jobs []job
	var tools []string
	for i, tool := range speedTools {
		if i == 0 || slices.Contains(s.tools, tool) {
			tools = append(tools, tool)
			jobs = append(jobs, job{j.name + ", " + tool, s.steps(tool, j, paths), dir, filepath.Join(dir, tool)})
		}
	}
	outcomes := measureInterleaved(jobs, s.options)
	row := slices.Concat([]string{j.name}, costCells(outcomes[0], outcomes[0])[:2], []string{noValue, noValue, noValue})
	for i, o := range outcomes {
		if !o.finished() {
			return nil, errors.Join(o.err, fmt.Errorf("%s did not finish", jobs[i].Name))
		}
		if _, err := output(dir, "cmp", jobs[0].Stdout, jobs[i].Stdout); err != nil && tools[i] != "floor" {
			return nil, err
		}
		if at := slices.Index(speedTools, tools[i]); tools[i] == "floor" {
			row[2+at] = fmt.Sprintf("%.3f", o.Wall.Seconds())
		} else if at > 0 {
			row[2+at] = costCells(o, outcomes[0])[2]
		}
	}
	shares, err := stageShares(filepath.Join(dir, "stats.json"))
	return append(row, shares...), err
}

func (s *speedSuite) steps(tool string, j speedJoin, paths []string) [][]string {
	join := func(program string, more ...string) [][]string {
		return [][]string{slices.Concat([]string{program, j.kind, "-q"}, j.flags, more, paths)}
	}
	switch tool {
	case "one-thread":
		return join(s.program, "-t1")
	case "portable":
		return join(s.portable, "-t2")
	case "floor":
		read := []string{s.program, "index", j.kind, "-q", "-t2", paths[0], "-o", os.DevNull}
		if len(paths) > 1 { // with a window that nothing fits, a join only reads and packs, both inputs at once
			read = join(s.program, "-t2", "-w", fmt.Sprint(1<<26))[0]
		}
		return [][]string{read, {"cat", speedTools[0]}}
	}
	return join(s.program, "-t2", "--stats", "stats.json")
}

// stageShares returns each stage's share of the time of all stages, in the last run.
func stageShares(path string) (cells []string, err error) {
	var stats struct{ Seconds map[string]float64 }
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &stats)
	}
	var total float64
	for _, seconds := range stats.Seconds {
		total += seconds
	}
	for _, stage := range speedStages {
		cells = append(cells, fmt.Sprintf("%.0f%%", 100*stats.Seconds[stage]/total))
	}
	return cells, err
}
