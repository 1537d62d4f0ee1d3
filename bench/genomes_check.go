package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
)

// checkAnswers compares the leading PAF columns of a result with a file of right answers, in any order of lines.
func checkAnswers(resultPath, answersPath string) error {
	got, gotErr := sortedSpanColumns(resultPath)
	want, wantErr := sortedSpanColumns(answersPath)
	if err := errors.Join(gotErr, wantErr); err != nil {
		return err
	}
	for i := range max(len(got), len(want)) {
		switch {
		case i == len(got) || i < len(want) && want[i] < got[i]:
			return fmt.Errorf("%s lacks a region of %s: %s", resultPath, answersPath, want[i])
		case i == len(want) || got[i] < want[i]:
			return fmt.Errorf("%s has a region beyond those of %s: %s", resultPath, answersPath, got[i])
		}
	}
	return nil
}

func sortedSpanColumns(path string) ([]string, error) {
	text, err := os.ReadFile(path)
	var lines []string
	for line := range strings.Lines(string(text)) {
		fields := strings.Fields(line)
		lines = append(lines, strings.Join(fields[:min(len(fields), pafSpanColumns)], "\t"))
	}
	slices.Sort(lines)
	return lines, err
}

func checkSameBytes(pathA, pathB string) error {
	a, errA := os.ReadFile(pathA)
	b, errB := os.ReadFile(pathB)
	if err := errors.Join(errA, errB); err != nil {
		return err
	}
	if !bytes.Equal(a, b) {
		return fmt.Errorf("%s and %s differ", pathA, pathB)
	}
	return nil
}

// checkPairs counts the lines of --pairs as they stream by: they come to gigabytes.
func checkPairs(seqjoin string, j genomeJoin) error {
	argv := seqjoinCommand(seqjoin, "--pairs", j)
	cmd := exec.Command(argv[0], argv[1:]...)
	cmd.Stderr = os.Stderr
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	pairs, err := countPairs(stdout)
	if err != nil {
		err = errors.Join(err, stdout.Close()) // or seqjoin would block on the full pipe
	}
	if err := errors.Join(err, cmd.Wait()); err != nil {
		return fmt.Errorf("%s: --pairs: %w", j.name, err)
	}
	if pairs != j.pairs {
		return fmt.Errorf("%s: seqjoin gives %d pairs, want %d", j.name, pairs, j.pairs)
	}
	return nil
}

func countPairs(tsv io.Reader) (int, error) {
	lines := bufio.NewScanner(tsv)
	if !lines.Scan() || !strings.HasPrefix(lines.Text(), "target\ttarget_start\t") {
		return 0, errors.Join(errors.New("the header is missing"), lines.Err())
	}
	pairs := 0
	for lines.Scan() {
		pairs++
	}
	return pairs, lines.Err()
}
