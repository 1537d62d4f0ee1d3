package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"
)

func runQuestions(args []string) error {
	flags := flag.NewFlagSet("questions", flag.ExitOnError)
	data := flags.String("data", "", "the `DIR` of the series suite")
	return runCases(flags, args, []benchCase{
		{"analogs", func(s *caseSuite, dir string) ([]invocation, error) { return analogsOfStocks(s, *data, dir) }},
		{"lengths", func(s *caseSuite, dir string) ([]invocation, error) { return discordsOfLengths(s, *data, dir) }},
	}, "seqjoin", "numpy", "64-lengths")
}

func analogsOfStocks(s *caseSuite, data, dir string) ([]invocation, error) {
	in, err := prepareSeries("sp500", data, dir, 1)
	if err != nil {
		return nil, errors.Join(errNoData, err)
	}
	invocations := s.ours(countLines("analogs", 1), "analogs", in.path, "-w", "60", "--horizon", "20", "--knn", "10")[:1]
	if !s.wants("numpy") {
		return invocations, nil
	}
	script, err := s.work.python("analogs.py")
	// Threads of BLAS that wait would count as its processor time.
	command := append(append([]string{"env", "OPENBLAS_NUM_THREADS=1"}, script...), in.path, "60", "20", "10")
	return append(invocations, invocation{"numpy", [][]string{command}, samePairs}), err
}

// discordsOfLengths sets the discords of 64 lengths beside those of the middle one alone.
func discordsOfLengths(s *caseSuite, data, dir string) ([]invocation, error) {
	in, err := prepareSeries("ecg300", data, dir, 1)
	if err != nil {
		return nil, errors.Join(errNoData, err)
	}
	one := s.ours(countLines("discord", 1), "profile", in.path, "--discords", "1", "-w", "256")[0]
	all := s.ours(holdsTheOneLength, "profile", in.path, "--discords", "1", "-w", "224:287")[0]
	all.tool = "64-lengths"
	return []invocation{one, all}, nil
}

// rowsBeside returns the lines of seqjoin's result and of another tool's, without their headers.
func rowsBeside(stdout string) (ours, theirs []string, err error) {
	lines := func(path string) []string {
		text, errRead := os.ReadFile(path)
		err = errors.Join(err, errRead)
		return strings.Split(strings.TrimSpace(string(text)), "\n")[1:]
	}
	ours, theirs = lines(seqjoinBeside(stdout)), lines(stdout)
	return ours, theirs, err
}

// samePairs checks that each of a peer's rows is the start of seqjoin's.
func samePairs(stdout string) (string, error) {
	ours, theirs, err := rowsBeside(stdout)
	if err != nil || len(ours) != len(theirs) {
		return noValue, errors.Join(err, fmt.Errorf("seqjoin has %d rows, and its peer %d", len(ours), len(theirs)))
	}
	for i, row := range ours {
		if !strings.HasPrefix(row, theirs[i]+"\t") {
			return noValue, fmt.Errorf("seqjoin has %q where its peer has %q", row, theirs[i])
		}
	}
	return "same analogs", nil
}

func holdsTheOneLength(stdout string) (string, error) {
	one, all, err := rowsBeside(stdout)
	if err != nil || len(one) != 1 || len(all) != 64 || all[256-224] != one[0]+"\t256" {
		return noValue, errors.Join(err, errors.New("the range does not hold the discord of the one length"))
	}
	return "same discord at 256", nil
}
