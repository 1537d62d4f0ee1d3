package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/seqjoin/seqjoin"
)

const (
	smallCap = 64 << 20
	largeCap = 128 << 20
)

// scaleSuite holds one run of the suite.
type scaleSuite struct {
	options
	arrayBytes int

	work    workspace
	program string
	dir     string // the current join's files, removed after it
	results table
}

var scaleJoins = []struct {
	name string
	run  func(s *scaleSuite, name string) error
}{
	{"human-x", (*scaleSuite).cappedGenome},
	{"falciparum", (*scaleSuite).cappedGenome},
	{"dna-10m", func(s *scaleSuite, name string) error { return s.plantedGenomes(name, 10e6) }},
	{"dna-100m", func(s *scaleSuite, name string) error { return s.plantedGenomes(name, 100e6) }},
	{"dna-1g", func(s *scaleSuite, name string) error { return s.plantedGenomes(name, 1e9) }},
	{"human-like-100m", func(s *scaleSuite, name string) error { return s.humanLike(name, 100e6, 1<<30) }},
	{"human-like-1g", func(s *scaleSuite, name string) error { return s.humanLike(name, 1e9, 1<<30) }},
	{"human-like-3g", func(s *scaleSuite, name string) error { return s.humanLike(name, 3e9, 2<<30) }},
	{"series", func(s *scaleSuite, name string) error {
		return s.plantedArray(name, writePlantedWalk, "series", "-w", fmt.Sprint(walkWindow), "--corr", "0.9999", "--pairs")
	}},
	{"points", func(s *scaleSuite, name string) error {
		return s.plantedArray(name, writePlantedPoints, "points", "--eps", fmt.Sprint(pointsEps))
	}},
	{"shards-human-x", shardedGenomes(nil, "human-x.fa")},
	{"shards-chimp-k25", shardedGenomes([]string{"-k", "25"}, "human-22.fa", "chimp-22.fa")},
	{"shards-pseudotritici-k25", shardedGenomes([]string{"-k", "25"}, "tritici.fa", "pseudotritici.fa")},
	{"shards-series", shardedMade("walk.npy", writeWalk, 1<<21, "series", "-w", fmt.Sprint(walkWindow), "--corr", "0.995")},
	{"shards-points", shardedMade("points.npy", writePoints, 1<<22, "points", "--eps", "0.01")},
	{"shards-places", shardedMade("places.csv", writePlaces, 4e6, "points", "--eps", "200m")},
	{"shards-neighbours", shardedMade("places.csv", writePlaces, 1e6, "points", "--knn", "3")},
	{"shards-shapes", shardedMade("parcels.csv", writeParcels, 1e6, "shapes")},
	{"shards-kinds", (*scaleSuite).shardedKinds},
}

// runScale prints the table for whatever finished, and fails if a join or a check did.
func runScale(args []string) (err error) {
	var names []string
	for _, j := range scaleJoins {
		names = append(names, j.name)
	}
	var s scaleSuite
	flags := flag.NewFlagSet("scale", flag.ExitOnError)
	megabytes := flags.Int("mb", 640, "`size` of the generated series and points, in MiB")
	// The largest joins need more than the other suites' limit.
	s.options = parseOptions(flags, append([]string{"-limit", "30m"}, args...), names, []string{"align", "dna"})
	s.arrayBytes = *megabytes << 20
	if s.arrayBytes <= 0 {
		return errors.New("-mb must be positive")
	}
	s.results = table{header: []string{"Join", "Run", "Time (s)", "Peak (MiB)", "Temporary (MiB)", "Results", "Check"}, labels: 2}
	s.work, err = findWorkspace()
	if err != nil {
		return err
	}
	s.program, err = s.work.buildSeqjoin("seqjoin", "")
	if err != nil {
		return err
	}
	var failures []error
	for _, j := range scaleJoins {
		if !slices.Contains(s.joins, j.name) {
			continue
		}
		s.dir, err = s.work.dir("scale", j.name)
		if err != nil {
			return err
		}
		if err := errors.Join(j.run(&s, j.name), os.RemoveAll(s.dir)); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", j.name, err))
		}
	}
	fmt.Println(s.results)
	return errors.Join(failures...)
}

// A scaleRun is one call of seqjoin, and once measured, what it took.
type scaleRun struct {
	label   string
	args    []string
	memory  int64 // the cap in bytes, or 0 for the default
	threads int   // or 0 for two

	cost
	stats  seqjoin.Stats
	stdout string
}

// measure runs the calls in turn, and fails unless all of them finish.
func (s *scaleSuite) measure(name string, runs ...*scaleRun) error {
	var jobs []job
	for i, r := range runs {
		r.stdout = filepath.Join(s.dir, fmt.Sprint(i, ".out"))
		argv := slices.Concat([]string{s.program}, r.args, []string{
			"-q", fmt.Sprint("-t", cmp.Or(r.threads, 2)), "--tmp", s.dir, "--stats", r.stdout + ".json",
		})
		if r.memory > 0 {
			argv = append(argv, "--memory", fmt.Sprint(r.memory>>20, "M"))
		}
		jobs = append(jobs, job{Name: name + ", " + r.label, Steps: [][]string{argv}, Dir: s.dir, Stdout: r.stdout})
	}
	for i, o := range measureInterleaved(jobs, s.options) {
		if o.err != nil {
			return o.err
		}
		if o.TimedOut {
			return fmt.Errorf("%s: stopped after %v", runs[i].label, o.Wall)
		}
		runs[i].cost = o.cost
		text, err := os.ReadFile(runs[i].stdout + ".json")
		if err != nil {
			return err
		}
		if err := json.Unmarshal(text, &runs[i].stats); err != nil {
			return err
		}
	}
	return nil
}

// record adds a row, and fails if the run passed its cap.
func (s *scaleSuite) record(name string, r *scaleRun, check string) error {
	mebibytes := func(n int64) string { return fmt.Sprintf("%.1f", float64(n)/(1<<20)) }
	s.results.rows = append(s.results.rows, []string{
		name, r.label, fmt.Sprintf("%.2f", r.Wall.Seconds()),
		mebibytes(r.PeakBytes), mebibytes(r.stats.BytesWritten), fmt.Sprint(r.stats.Results), check,
	})
	if r.memory > 0 && r.PeakBytes > r.memory {
		return fmt.Errorf("%s: a peak of %s MiB passes the cap", r.label, mebibytes(r.PeakBytes))
	}
	return nil
}

func cappedRun(memory int64, args ...string) *scaleRun {
	return &scaleRun{label: fmt.Sprintf("--memory %dM", memory>>20), args: args, memory: memory}
}

// sameOutput compares two runs, and words the outcome for the table.
func sameOutput(a, b *scaleRun) (string, error) {
	if a.stats.Results == 0 {
		return "no results", errors.New("there are no results to compare")
	}
	if err := checkSameBytes(a.stdout, b.stdout); err != nil {
		return "bytes differ", err
	}
	return "same bytes", nil
}

func (s *scaleSuite) genome(name string) (string, error) {
	dir, err := s.work.dir("genomes")
	if err != nil {
		return "", err
	}
	return filepath.Join(dir, name), fetchGenomes(dir, []string{name})
}

func (s *scaleSuite) cappedGenome(name string) error {
	path, err := s.genome(name + ".fa")
	if err != nil {
		return err
	}
	free, capped := &scaleRun{label: "uncapped", args: []string{"dna", path}}, cappedRun(smallCap, "dna", path)
	if err := s.measure(name, free, capped); err != nil {
		return err
	}
	check, err := sameOutput(free, capped)
	check += fmt.Sprintf(", %.2f of uncapped", capped.Wall.Seconds()/free.Wall.Seconds())
	return errors.Join(err, s.record(name, free, noValue), s.record(name, capped, check))
}

func (s *scaleSuite) plantedGenomes(name string, bases int) error {
	target, query := filepath.Join(s.dir, "target.fa"), filepath.Join(s.dir, "query.fa")
	plants, err := writePlantedGenomes(target, query, bases)
	if err != nil {
		return err
	}
	r := cappedRun(largeCap, "dna", target, query)
	if err := s.measure(name, r); err != nil {
		return err
	}
	paf, err := os.ReadFile(r.stdout)
	if err != nil {
		return err
	}
	found, err := countPlantedMatches(string(paf), plants)
	if r.stats.Results > int64(len(plants)) {
		err = errors.Join(err, fmt.Errorf("%d regions, but only %d were planted", r.stats.Results, len(plants)))
	}
	return errors.Join(err, s.recordPlanted(name, r, found, len(plants)))
}

// humanLike runs align, and dna at its defaults.
func (s *scaleSuite) humanLike(name string, bases, memory int64) error {
	if err := writeHumanLike(filepath.Join(s.dir, "target.fa"), filepath.Join(s.dir, "query.fa"), bases); err != nil {
		return err
	}
	for _, command := range []string{"align", "dna"} {
		if !slices.Contains(s.tools, command) {
			continue
		}
		r := cappedRun(memory, command, "target.fa", "query.fa")
		r.label = command + " " + r.label
		isShard := command == "dna" && bases > 100e6 // the time grows with the square of the repeats
		if isShard {
			share := fmt.Sprint("1/", bases/50e6)
			r.label, r.args = r.label+" --shard "+share, append(r.args, "--shard", share, "-o", "1.part")
		}
		if err := s.measure(name, r); err != nil {
			return err
		}
		covered, err := queryLetters(r.stdout)
		check := fmt.Sprintf("covers %.1f%%", 100*float64(covered)/float64(bases))
		if isShard {
			check = noValue
		}
		if command == "align" && int64(covered) < bases*99/100 {
			err = errors.Join(err, errors.New("under 99% of the query is aligned"))
		}
		if err := errors.Join(err, s.record(name, r, check)); err != nil {
			return err
		}
	}
	return nil
}

func (s *scaleSuite) plantedArray(name string, write func(path string, size int) ([]plantedPair, error), args ...string) error {
	path := filepath.Join(s.dir, "values.npy")
	plants, err := write(path, s.arrayBytes)
	if err != nil {
		return err
	}
	name = fmt.Sprintf("%s, %d MiB", name, s.arrayBytes>>20)
	r := cappedRun(smallCap, append(args, path)...)
	if err := s.measure(name, r); err != nil {
		return err
	}
	tsv, err := os.ReadFile(r.stdout)
	if err != nil {
		return err
	}
	return s.recordPlanted(name, r, countPlantedPairs(string(tsv), plants), len(plants))
}

func (s *scaleSuite) recordPlanted(name string, r *scaleRun, found, planted int) error {
	err := s.record(name, r, fmt.Sprintf("%d of %d planted", found, planted))
	if found != planted {
		err = errors.Join(err, fmt.Errorf("missed %d planted matches", planted-found))
	}
	return err
}
