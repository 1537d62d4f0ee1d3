package main

import (
	"bytes"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

const fakeToolArg = "fake-tool"

// TestMain lets the test binary stand in for the launcher and for a measured tool.
func TestMain(m *testing.M) {
	launchIfAsked()
	if len(os.Args) == 3 && os.Args[1] == fakeToolArg {
		fakeTool(os.Args[2])
		return
	}
	m.Run()
}

// fakeTool hangs, or holds the given number of megabytes, or fails on any other word.
func fakeTool(action string) {
	if action == "hang" {
		time.Sleep(time.Minute)
	}
	megabytes, err := strconv.Atoi(action)
	if err != nil {
		log.Fatal("the tool's complaint")
	}
	fmt.Println(len(bytes.Repeat([]byte{1}, megabytes*1e6)))
}

func fakeJob(t *testing.T, actions ...string) job {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	j := job{Name: "fake", Stdout: filepath.Join(t.TempDir(), "out")}
	for _, action := range actions {
		j.Steps = append(j.Steps, []string{self, fakeToolArg, action})
	}
	return j
}

func TestPeakIsTheToolsOwn(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no peak memory on Windows")
	}
	ballast := bytes.Repeat([]byte{1}, 200e6)
	j := fakeJob(t, "30", "0")
	c, err := measure(j, time.Minute)
	if err != nil {
		t.Fatal(err)
	}
	if c.PeakBytes < 30e6 || c.PeakBytes >= int64(len(ballast)) {
		t.Errorf("peak = %d, want the larger step's 30 MB and not the caller's 200 MB", c.PeakBytes)
	}
	runtime.KeepAlive(ballast)
	if got, err := os.ReadFile(j.Stdout); string(got) != "30000000\n0\n" {
		t.Errorf("output = %q, %v; want that of both steps", got, err)
	}
}

func TestLimitStopsATool(t *testing.T) {
	got := measureInterleaved([]job{fakeJob(t, "hang")}, options{runs: 2, limit: 50 * time.Millisecond})[0]
	if got.err != nil || !got.TimedOut {
		t.Errorf("got %+v, want a time-out", got)
	}
}

func TestFailureCarriesTheToolsMessage(t *testing.T) {
	got := measureInterleaved([]job{fakeJob(t, "fail")}, options{runs: 2, limit: time.Minute})[0]
	if got.err == nil || !strings.Contains(got.err.Error(), "the tool's complaint") {
		t.Errorf("error = %v, want the tool's message", got.err)
	}
}

func TestCostTable(t *testing.T) {
	seqjoin := outcome{cost: cost{Wall: time.Second / 4, PeakBytes: 30e6}}
	stopped := outcome{cost: cost{Wall: 100 * time.Second, PeakBytes: 2e9, TimedOut: true}}
	got := table{header: slices.Concat([]string{"Tool"}, costHeader), labels: 1, rows: [][]string{
		slices.Concat([]string{"seqjoin"}, costCells(seqjoin, seqjoin)),
		slices.Concat([]string{"slow"}, costCells(stopped, seqjoin)),
		slices.Concat([]string{"broken"}, costCells(outcome{err: errors.New("crash")}, seqjoin)),
	}}.String()
	const want = `| Tool    |  Time (s) | Peak (MB) | Time / seqjoin |
| ------- | --------: | --------: | -------------: |
| seqjoin |     0.250 |        30 |           1.00 |
| slow    | > 100.000 |    > 2000 |       > 400.00 |
| broken  |    failed |         - |              - |
`
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
