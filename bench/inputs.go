package main

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A madeInput is a file that the suite writes, and the join that reads it.
type madeInput struct {
	// file names it in the tables and in -joins.
	file string
	// args follow seqjoin, with {} for the file.
	args string
	// write makes the file at a multiple of its usual size. The writer keeps its own errors.
	write func(w *bufio.Writer, scale int) error
}

// largeInputs strain the cap on memory, and are written at scale 1. formatInputs show that time follows size.
// Each family of readers lists its own in a file beside this one.
var (
	largeInputs  = slices.Concat(largeSequences, largeTables)
	formatInputs = slices.Concat(sequenceFormats, tableFormats)
)

func runInputs(args []string) error {
	var names []string
	for _, in := range slices.Concat(largeInputs, formatInputs) {
		names = append(names, in.file)
	}
	opts := parseOptions(flag.NewFlagSet("inputs", flag.ContinueOnError), args, names, []string{"seqjoin"})
	w, err := findWorkspace()
	if err != nil {
		return err
	}
	suite := inputSuite{options: opts}
	suite.dir, err = w.dir("inputs")
	if err != nil {
		return err
	}
	suite.binary, err = w.buildSeqjoin("seqjoin", "")
	if err != nil {
		return err
	}
	peaks := table{
		header: []string{"Input", "Size (MiB)", "Peak at 32M (MiB)", "Peak at 64M (MiB)", "Time at 64M (s)"}, labels: 1,
	}
	times := table{
		header: []string{"Input", "Size (MiB)", "Time (s)", "At ten times the size (s)", "Ratio", "Its peak at 64M (MiB)"},
		labels: 1,
	}
	errPeaks, errTimes := suite.fill(&peaks, largeInputs, suite.peaks), suite.fill(&times, formatInputs, suite.times)
	fmt.Printf("%s\n%s", peaks, times)
	return errors.Join(errPeaks, errTimes)
}

type inputSuite struct {
	options
	dir, binary string
}

func (s inputSuite) fill(t *table, inputs []madeInput, row func(madeInput) ([]string, error)) (failures error) {
	for _, in := range inputs {
		if !slices.Contains(s.joins, in.file) {
			continue
		}
		cells, err := row(in)
		if err != nil {
			failures = errors.Join(failures, fmt.Errorf("%s: %w", in.file, err))
		}
		if cells != nil {
			t.rows = append(t.rows, append([]string{in.file}, cells...))
		}
		failures = errors.Join(failures, os.RemoveAll(filepath.Join(s.dir, in.file)))
	}
	return failures
}

// peaks allows a refusal, but no peak over the cap.
func (s inputSuite) peaks(in madeInput) ([]string, error) {
	size, failures := s.write(in, 1)
	if failures != nil {
		return nil, failures
	}
	cells := []string{mebibytes(size)}
	var last cost
	for _, limit := range []int64{32, 64} {
		var err error
		last, err = launch(launchRequest{Job: s.job(in, limit), Limit: s.limit, MayRefuse: true})
		if err != nil {
			return nil, err
		}
		cells = append(cells, mebibytes(last.PeakBytes))
		if last.Refused {
			cells[len(cells)-1] += ", refused"
		}
		if last.PeakBytes > limit<<20 || last.TimedOut {
			failures = errors.Join(failures, fmt.Errorf("over the cap of %dM, or the time limit", limit))
		}
	}
	return append(cells, fmt.Sprintf("%.2f", last.Wall.Seconds())), failures
}

func (s inputSuite) times(in madeInput) ([]string, error) {
	var sizes []int64
	var outcomes []outcome
	for _, scale := range []int{1, 10} {
		size, err := s.write(in, scale)
		if err != nil {
			return nil, err
		}
		o := measureInterleaved([]job{s.job(in, 64)}, s.options)[0]
		if !o.finished() {
			return nil, errors.Join(fmt.Errorf("unfinished at scale %d", scale), o.err)
		}
		sizes, outcomes = append(sizes, size), append(outcomes, o)
	}
	usual, large := outcomes[0].Wall.Seconds(), outcomes[1].Wall.Seconds()
	return []string{
		mebibytes(sizes[0]), fmt.Sprintf("%.3f", usual), fmt.Sprintf("%.3f", large), fmt.Sprintf("%.1f", large/usual),
		mebibytes(outcomes[1].PeakBytes),
	}, nil
}

func (s inputSuite) job(in madeInput, memory int64) job {
	argv := slices.Concat([]string{s.binary}, strings.Fields(strings.ReplaceAll(in.args, "{}", in.file)), []string{
		"-q", "--memory", fmt.Sprint(memory, "M"),
	})
	return job{Name: in.file, Steps: [][]string{argv}, Dir: s.dir, Stdout: os.DevNull}
}

func (s inputSuite) write(in madeInput, scale int) (size int64, err error) {
	file, err := os.Create(filepath.Join(s.dir, in.file))
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	w := bufio.NewWriter(file)
	if err := errors.Join(in.write(w, scale), w.Flush()); err != nil {
		return 0, err
	}
	info, err := file.Stat()
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}

func mebibytes(bytes int64) string { return fmt.Sprintf("%.1f", float64(bytes)/(1<<20)) }
