package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// profileSuite knows the folder of the series suite.
type profileSuite struct{ data *string }

func runProfiles(args []string) error {
	flags := flag.NewFlagSet("profiles", flag.ExitOnError)
	p := profileSuite{flags.String("data", "", "the `DIR` of the series suite, with long/GAP.csv.gz")}
	return runCases(flags, args, []benchCase{
		{"ecg300", p.profile("ecg300", "256")},
		{"sp500", p.profile("sp500", "21")},
		{"earthquake", p.profile("earthquake100K", "256")},
		{"earthquake-1000", p.profile("earthquake100K", "1000")},
		{"discords", p.profile("ecg300", "256", "--discords", "5")},
		{"ecg300-last", p.lastValues},
		{"ecg300-last-profile", p.profileOfLastValues},
		{"dtw-pattern", p.warpedPattern},
		{"dtw-motif", func(s *caseSuite, dir string) ([]invocation, error) {
			path, err := p.slice(dir, "ecg300.txt", 0, 100_000)
			return closestWarped(s, path), err
		}},
		{"ties-l2", ties("profile", "--metric", "l2")},
		{"ties-l2-top", ties("series", "--metric", "l2", "--top", "5")},
		{"ties-znorm", ties("profile")},
		{"ties-znorm-top", ties("series", "--top", "5")},
	}, "seqjoin", "one-thread", "scan", "stumpy", "cascade", "equal", "ramp", "tenths", "sine")
}

// ties sets a command on series whose windows tie beside the same on noise, which is the tool "seqjoin".
func ties(command ...string) func(*caseSuite, string) ([]invocation, error) {
	random := rand.New(rand.NewPCG(1, 2))
	shapes := []struct {
		tool  string
		value func(t float64) float64
	}{
		{"seqjoin", func(float64) float64 { return random.NormFloat64() }},
		{"equal", func(float64) float64 { return 5 }},
		{"ramp", func(t float64) float64 { return t }},
		{"tenths", func(t float64) float64 { return t * 0.1 }},
		{"sine", func(t float64) float64 { return math.Sin(2 * math.Pi * t / 100) }},
	}
	return func(s *caseSuite, dir string) (invocations []invocation, err error) {
		for _, shape := range shapes {
			var text []byte
			for t := range 15_000 {
				text = fmt.Appendln(text, shape.value(float64(t)))
			}
			path := filepath.Join(dir, shape.tool+".txt")
			err = errors.Join(err, os.WriteFile(path, text, 0o644))
			own := s.ours(countLines("rows", 1), slices.Concat(command, []string{"-w", "64", path})...)[0]
			own.tool = shape.tool
			invocations = append(invocations, own)
		}
		return invocations, err
	}
}

// scan returns the all-pairs baseline.
func scan(s *caseSuite, values, window, correlation string, result resultReader) (invocation, error) {
	program, err := s.work.buildC(filepath.Join(s.work.root, "bench", "baseline", "allpairs.c"))
	return invocation{"scan", [][]string{scanCommand(program, window, correlation, values)}, result}, err
}

// profile is set beside a scan that keeps no neighbours, and reports nothing: the least that a full matrix costs.
func (p profileSuite) profile(name, window string, flags ...string) func(*caseSuite, string) ([]invocation, error) {
	return func(s *caseSuite, dir string) ([]invocation, error) {
		in, err := prepareSeries(name, *p.data, dir, 1)
		if err != nil {
			return nil, errors.Join(errNoData, err)
		}
		baseline, err := scan(s, in.values, window, "0.999999", nil)
		args := append([]string{"profile", in.path, "-w", window}, flags...)
		invocations := append(s.ours(countLines("rows", 1), args...), baseline)
		if err != nil || flags != nil || !s.wants("stumpy") {
			return invocations, err
		}
		script, err := s.work.python("stump.py")
		return append(invocations, invocation{"stumpy", [][]string{append(script, window, in.values)}, compareDistances}), err
	}
}

// compareDistances checks a peer's last column against seqjoin's distances.
func compareDistances(stdout string) (string, error) {
	ours, err := os.ReadFile(seqjoinBeside(stdout))
	theirs, errTheirs := os.ReadFile(stdout)
	rows := strings.Split(strings.TrimSpace(string(ours)), "\n")[1:]
	peerRows := strings.Split(strings.TrimSpace(string(theirs)), "\n")
	if err := errors.Join(err, errTheirs); err != nil || len(rows) != len(peerRows) {
		return noValue, errors.Join(err, fmt.Errorf("seqjoin has %d rows, and its peer %d", len(rows), len(peerRows)))
	}
	for i, row := range rows {
		got, errGot := strconv.ParseFloat(strings.Split(row, "\t")[4], 64)
		want, errWant := strconv.ParseFloat(peerRows[i][strings.LastIndexByte(peerRows[i], ' ')+1:], 64)
		if errGot != nil || errWant != nil || math.Abs(got-want) > 1e-4 {
			return noValue, fmt.Errorf("seqjoin has %q where its peer has %q", row, peerRows[i])
		}
	}
	return "same distances", nil
}

// slice writes the values from one line to before another, which count from the end if negative. To 0 is to the end.
func (p profileSuite) slice(dir, name string, from, to int) (string, error) {
	source := filepath.Join(*p.data, "long", name)
	read := os.ReadFile
	if strings.HasSuffix(name, ".gz") {
		read = readCompressed
	}
	text, err := read(source)
	if err != nil {
		return "", errors.Join(errNoData, err)
	}
	path, lines := filepath.Join(dir, fmt.Sprint(from, "_", to, ".txt")), slices.Collect(bytes.Lines(text))
	if from < 0 {
		from += len(lines)
	}
	if to <= 0 {
		to += len(lines)
	}
	return path, os.WriteFile(path, bytes.Join(lines[from:to], nil), 0o644)
}

func (p profileSuite) lastValues(s *caseSuite, dir string) ([]invocation, error) {
	path, err := p.slice(dir, "ecg300.txt", -300_000, 0)
	baseline, errScan := scan(s, path, "256", "0.997", countLines("pairs", 0))
	ours := s.ours(countLines("pairs", 1), "series", path, "-w", "256", "--corr", "0.997", "--pairs")
	return append(ours, baseline), errors.Join(err, errScan)
}

func (p profileSuite) profileOfLastValues(s *caseSuite, dir string) ([]invocation, error) {
	path, err := p.slice(dir, "ecg300.txt", -300_000, 0)
	baseline, errScan := scan(s, path, "256", "0.999999", nil)
	return append(s.ours(countLines("rows", 1), "profile", path, "-w", "256"), baseline), errors.Join(err, errScan)
}

// warpedPattern seeks the last 256 values in all before them.
func (p profileSuite) warpedPattern(s *caseSuite, dir string) ([]invocation, error) {
	pattern, err := p.slice(dir, "GAP.csv.gz", -256, 0)
	series, errSeries := p.slice(dir, "GAP.csv.gz", 0, -256)
	program, errBuild := s.work.buildC(filepath.Join(s.work.root, "bench", "baseline", "cascade.c"))
	cascade := invocation{"cascade", [][]string{{program, "12", pattern, series}}, compareDistances}
	return append(closestWarped(s, pattern, series), cascade), errors.Join(err, errSeries, errBuild)
}

// closestWarped seeks the closest pair of windows under time warping.
func closestWarped(s *caseSuite, inputs ...string) []invocation {
	args := []string{"series", "-w", "256", "--metric", "dtw", "--band", "5%", "--top", "1"}
	return s.ours(countLines("pair", 1), append(args, inputs...)...)
}
