package main

import (
	"errors"
	"flag"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A spatialJoin is one join of points or shapes.
type spatialJoin struct {
	name   string
	inputs []string
	args   string // seqjoin's, before the inputs
	// The peer's arguments stand before and after the inputs.
	before, after []string
	pairs         int // in the original inputs, from an independent program; 0 where only the peer checks them
	enlarge       func(text []byte) ([]byte, error)
}

var spatialJoins = []spatialJoin{
	{
		name: "cities-airports", inputs: []string{"world_cities_5000.csv", "airports.csv"}, args: "points --eps 3mi",
		before: []string{"miles", "3"}, pairs: 9_052, enlarge: turnedCopies,
	},
	{
		name: "letters", inputs: []string{"letter-recognition.data"}, args: "points --eps 3",
		before: []string{"euclidean", "3"}, after: []string{",", "1", "1", "17"}, pairs: 178_237,
		enlarge: vectorLayout{delimiter: ",", headerLines: 1, column: 1}.shiftedCopies,
	},
	{
		name: "landsat", inputs: []string{"sat.trn"}, args: "points --columns 1-36 --eps 25",
		before: []string{"euclidean", "25"}, after: []string{" ", "0", "0", "36"}, pairs: 71_546,
		enlarge: vectorLayout{delimiter: " "}.shiftedCopies,
	},
	{
		name: "counties-railways", inputs: []string{"geojson-counties-fips.json", "ne_10m_railroads_north_america.json"},
		args: "shapes", before: []string{"intersects"}, pairs: 3_063, enlarge: shiftedFeatures,
	},
	{
		name: "within", inputs: []string{"airports.csv", "geojson-counties-fips.json"},
		args: "shapes --predicate within", before: []string{"within"},
	},
	{
		name: "left-carry", inputs: []string{"airports.csv", "geojson-counties-fips.json"},
		args: "shapes --predicate within --left --b-carry NAME", before: []string{"left-carry"},
	},
	{
		name: "distance", inputs: []string{"geojson-counties-fips.json", "ne_10m_railroads_north_america.json"},
		args: "shapes --eps 0.05 --distance", before: []string{"distance"},
	},
	{
		name: "nearest", inputs: []string{"airports.csv", "ne_50m_urban_areas.json"},
		args: "shapes --knn 1", before: []string{"nearest"},
	},
	{
		name: "cosine", inputs: []string{"letter-recognition.data"}, args: "points --metric cosine --eps 0.00501",
		before: []string{"cosine", "0.00501"}, after: []string{",", "1", "1", "17"},
	},
}

// A pythonPeer is a script in bench/baseline that stands in for one of seqjoin's commands.
type pythonPeer struct {
	name, command, script string
	args                  []string
}

var pythonPeers = []pythonPeer{
	{"scipy", "points", "kdtree.py", []string{"pairs"}},
	{"scipy-threads", "points", "kdtree.py", []string{"threads"}},
	{"shapely", "shapes", "strtree.py", nil},
}

var errNoData = errors.New("name the folder of inputs with -data; bench/README.md says where they come from")

func spatialJoinNames() (names []string) {
	for _, j := range spatialJoins {
		names = append(names, j.name)
	}
	return names
}

// spatialSuite holds one run of the suite.
type spatialSuite struct {
	options
	data, seqjoin string
	work          workspace
	results       table
}

// runSpatial prints the table for whatever finished, and fails if a tool or a check did.
func runSpatial(args []string) (err error) {
	var s spatialSuite
	sizes, tools := []string{"whole", "tenfold"}, []string{"seqjoin"}
	for _, p := range pythonPeers {
		tools = append(tools, p.name)
	}
	flags := flag.NewFlagSet("spatial", flag.ExitOnError)
	flags.StringVar(&s.data, "data", "", "the `DIR` that holds the points and shapes")
	flags.Func("sizes", "comma-separated `list` of input sizes (default whole,tenfold)", pick(&sizes))
	s.options = parseOptions(flags, args, spatialJoinNames(), tools)
	s.results = table{
		header: slices.Concat([]string{"Join", "Size", "Tool"}, costHeader, []string{"Peak / seqjoin", "Pairs"}), labels: 3,
	}
	if s.data == "" {
		return errNoData
	}
	s.work, err = findWorkspace()
	if err != nil {
		return err
	}
	s.seqjoin, err = s.work.buildSeqjoin("seqjoin", "")
	if err != nil {
		return err
	}
	var failures []error
	for _, j := range spatialJoins {
		if !slices.Contains(s.joins, j.name) {
			continue
		}
		for _, size := range sizes {
			if size == "tenfold" && j.enlarge == nil {
				continue
			}
			if err := s.run(j, size); err != nil {
				failures = append(failures, fmt.Errorf("%s, %s: %w", j.name, size, err))
			}
		}
	}
	fmt.Print(s.results)
	return errors.Join(failures...)
}

// jobs prepares the inputs and the peers, and returns the tools' names and jobs, seqjoin's first.
func (s *spatialSuite) jobs(j spatialJoin, size string) (tools []string, jobs []job, err error) {
	inputs, err := j.paths(s.data)
	if err == nil && size == "tenfold" {
		inputs, err = writeEnlarged(s.work, inputs, j.enlarge)
	}
	if err != nil {
		return nil, nil, err
	}
	dir, err := s.work.dir("out", j.name+"-"+size)
	if err != nil {
		return nil, nil, err
	}
	add := func(tool string, argv ...[]string) {
		tools = append(tools, tool)
		jobs = append(jobs, job{
			j.name + ", " + size + ", " + tool, [][]string{slices.Concat(argv...)}, dir, filepath.Join(dir, tool+".out"),
		})
	}
	args := strings.Fields(j.args)
	add("seqjoin", []string{s.seqjoin}, args, []string{"-q", "-t2"}, inputs)
	for _, p := range pythonPeers {
		if p.command != args[0] || !slices.Contains(s.tools, p.name) {
			continue
		}
		script, err := s.work.python(p.script)
		if err != nil {
			return nil, nil, err
		}
		add(p.name, script, p.args, j.before, inputs, j.after)
	}
	return tools, jobs, nil
}

// run measures every tool on one join, adds their rows and checks their results.
func (s *spatialSuite) run(j spatialJoin, size string) error {
	tools, jobs, err := s.jobs(j, size)
	if err != nil {
		return err
	}
	outcomes := measureInterleaved(jobs, s.options)
	var failures []error
	pairs := make([][]windowPair, len(tools))
	for i, o := range outcomes {
		count, peak, err := noValue, noValue, o.err
		if o.TimedOut {
			err = fmt.Errorf("%s did not finish in %v, so it is not checked; raise -limit", tools[i], s.limit)
		}
		if o.finished() {
			pairs[i], err = readRowPairs(jobs[i].Stdout)
			if err == nil {
				count = strconv.Itoa(len(pairs[i]))
			}
			if outcomes[0].finished() && outcomes[0].PeakBytes > 0 {
				peak = fmt.Sprintf("%.2f", float64(o.PeakBytes)/float64(outcomes[0].PeakBytes))
			}
		}
		if err == nil && size == "whole" && j.pairs > 0 && len(pairs[i]) != j.pairs {
			err = fmt.Errorf("%s gives %d pairs, want %d", tools[i], len(pairs[i]), j.pairs)
		}
		if err == nil && i > 0 && failures[0] == nil {
			err = checkSamePairs(pairs[0], pairs[i])
			if err != nil {
				err = fmt.Errorf("%s: %w", tools[i], err)
			}
		}
		failures = append(failures, err)
		s.results.rows = append(s.results.rows,
			slices.Concat([]string{j.name, size, tools[i]}, costCells(o, outcomes[0]), []string{peak, count}))
	}
	return errors.Join(failures...)
}
