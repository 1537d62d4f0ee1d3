package main

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"testing/iotest"
	"time"

	"github.com/seqjoin/seqjoin/internal/base/fault"
	"github.com/seqjoin/seqjoin/internal/base/machine"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/internal/storage/unnamed"
)

// The test binary, run as seqjoin, takes its troubles from these variables.
const (
	stallVariable = "SEQJOIN_TEST_STALL" // the operation at which it says "stalled", and does
	limitVariable = "SEQJOIN_TEST_LIMIT" // if set, no file may pass 8 bytes
)

func init() {
	if stall := fault.Op(os.Getenv(stallVariable)); stall != "" {
		fault.Set(func(op fault.Op) error {
			if op == stall {
				fmt.Fprintln(os.Stderr, "stalled")
				if op != fault.ReadInput { // which blocks by itself, on a silent pipe
					time.Sleep(time.Hour)
				}
			}
			return nil
		})
	}
	if os.Getenv(limitVariable) != "" {
		if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 8, Max: 8}); err != nil {
			panic(err)
		}
	}
}

type process struct {
	*exec.Cmd
	messages *bufio.Reader
}

// startProcess runs a command whose standard input stays open and silent. One that hangs is killed.
func startProcess(t *testing.T, line, variable string, stdout io.Writer) process {
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, "seqjoin", strings.Fields(line+" --tmp work")...)
	cmd.Env, cmd.Stdout = append(os.Environ(), variable), stdout
	_, err := cmd.StdinPipe()
	succeed(t, err)
	stderr, err := cmd.StderrPipe()
	succeed(t, err)
	succeed(t, cmd.Start())
	return process{cmd, bufio.NewReader(stderr)}
}

func startStalled(t *testing.T, line string, op fault.Op, stdout io.Writer) process {
	t.Helper()
	p := startProcess(t, line, stallVariable+"="+string(op), stdout)
	if said, _ := p.messages.ReadString('\n'); said != "stalled\n" {
		t.Fatalf("%s never came to %s: %q", line, op, said)
	}
	return p
}

func (p process) wantEnd(t *testing.T, code int, message string) {
	t.Helper()
	said, err := io.ReadAll(p.messages)
	succeed(t, err)
	_ = p.Wait() // the code tells
	text := strings.ReplaceAll(string(said), "stalled\n", "")
	if got := p.ProcessState.ExitCode(); got != code || !strings.Contains(text, message) || message == "" && text != "" {
		t.Errorf("%v: exit code %d and %q, want %d and %q", p.Args, got, text, code, message)
	}
}

func TestSignalsLeaveNothing(t *testing.T) {
	enterFaultFolder(t)
	succeed(t, runHere("dna dna -w 32 --shard 1/1 -o part"))
	untouched := placeEarlier(t, "out", "stats")
	probe := unnamed.Create("work", 0o600)
	if probe != nil {
		succeed(t, probe.Close())
	}
	for line, stalls := range map[string][]fault.Op{
		"dna -":             {fault.ReadInput},
		"dna - --shard 1/2": {fault.ReadInput},
		"merge -":           {fault.ReadInput},
		"dna dna -w 32": {
			fault.CreateOutput, fault.WriteTemporary, fault.ReadTemporary, fault.WriteOutput, fault.CloseOutput,
		},
		"dna dna -w 32 --shard 1/2": {fault.WriteTemporary, fault.SyncOutput},
		"merge part":                {fault.ReadStored, fault.WriteOutput},
		"index dna dna":             {fault.SyncOutput},
	} {
		for _, op := range stalls {
			for _, sent := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGKILL} {
				code, message := 128+int(sent), "stopped: "+sent.String()
				if sent == syscall.SIGKILL {
					code, message = -1, ""
					if probe == nil || op == fault.CloseOutput {
						continue // the file has a hidden name, which nobody is left to remove
					}
				} else if signal.Ignored(sent) { // under nohup, which the command inherits
					continue
				}
				p := startStalled(t, line+" -o work/out --stats work/stats", op, nil)
				succeed(t, p.Process.Signal(sent))
				p.wantEnd(t, code, message)
				if !untouched() {
					t.Fatalf("%s, %v at %s: an output changed", line, sent, op)
				}
			}
		}
	}
}

func TestClosedPipeEndsEveryStage(t *testing.T) {
	enterFaultFolder(t)
	untouched := placeEarlier(t, "stats")
	lines := map[fault.Op]string{fault.ReadInput: "dna -", fault.ReadTemporary: "dna dna -w 32", "": "dna dna -w 32"}
	for op, line := range lines {
		reader, writer, err := os.Pipe()
		succeed(t, err)
		var p process
		line += " --stats work/stats"
		if op == "" {
			succeed(t, reader.Close())
			p = startProcess(t, line, stallVariable+"=", writer)
		} else {
			p = startStalled(t, line, op, writer)
			succeed(t, reader.Close())
		}
		succeed(t, writer.Close())
		p.wantEnd(t, 128+int(syscall.SIGPIPE), "")
		if !untouched() {
			t.Errorf("%s: the statistics changed", line)
		}
	}
}

func TestRealDiskErrors(t *testing.T) {
	enterFaultFolder(t)
	succeed(t, os.WriteFile("edges", []byte("0\t1\n"), 0o600))
	untouched := placeEarlier(t, "out")
	for _, c := range []struct{ line, limit, message string }{
		{"dna dna -w 32 -o /dev/full", "", "cannot write /dev/full: no space left on device"},
		{"dna dna -w 32 -o work/out --stats /dev/full", "", "cannot write /dev/full: no space left on device"},
		{"index dna dna -o /dev/full", "", "no space left on device"},
		{"dna dna -w 32 -o work/out", "1", "temporary file in work: file too large"},
		{"points points --eps 1 -o work/out", "1", "temporary file in work: file too large"},
		{"schedule edges --buffer 2 -o work/out", "1", "cannot write work/out: file too large"},
		// The first page of a process's own memory is not mapped.
		{"dna /proc/self/mem -o work/out", "", "input/output error"},
		{"merge /proc/self/mem -o work/out", "", "input/output error"},
	} {
		startProcess(t, c.line, limitVariable+"="+c.limit, nil).wantEnd(t, 1, c.message)
		if !untouched() {
			t.Fatalf("%s: the output changed", c.line)
		}
	}
}

// underLimit runs a command line after ulimit, and returns all that it says.
func underLimit(t *testing.T, limit, line string) string {
	t.Helper()
	said, err := exec.CommandContext(t.Context(), "sh", "-c", "ulimit "+limit+" && seqjoin "+line).CombinedOutput()
	if err != nil {
		t.Errorf("ulimit %s, %s: %v: %.300s", limit, line, err, said)
	}
	return string(said)
}

func TestMergeOfMorePartsThanOpenFiles(t *testing.T) {
	enterFaultFolder(t)
	const parts = 40
	for i := range parts {
		succeed(t, runHere(fmt.Sprintf("dna dna -w 32 --shard %d/%d -o work/%[1]d.part", i+1, parts)))
	}
	got, want := underLimit(t, "-n 32", "merge -q work/*.part"), underLimit(t, "-n 32", "dna dna -q -w 32")
	if got != want || want == "" {
		t.Errorf("got %q, want %q", got, want)
	}
}

// withoutWarnings drops them, since they name the files.
func withoutWarnings(output string) string {
	return regexp.MustCompile(`(?m)^seqjoin: warning: .*\n`).ReplaceAllString(output, "")
}

func TestAlignOfMoreQueriesThanOpenFiles(t *testing.T) {
	enterFaultFolder(t)
	const queries = 70
	succeed(t, runHere("index dna dna -q -o work/dna.sjx"))
	want := ""
	for _, query := range []string{" dna", " work/dna.sjx"} {
		line := "align -q dna" + strings.Repeat(query, queries)
		want = cmp.Or(want, withoutWarnings(underLimit(t, "-n 256", line)))
		underLimit(t, "-n 64", line+" --shard 1/1 -o work/all.part")
		for _, line := range []string{line, "merge -q work/all.part"} {
			if got := withoutWarnings(underLimit(t, "-n 64", line)); got != want || strings.Count(got, "\n") < queries {
				t.Errorf("%.40s: got %.200q, want %.200q", line, got, want)
			}
		}
	}
}

func TestSpillsAvoidMemoryOrWarn(t *testing.T) {
	if !machine.IsInMemory("/dev/shm") || machine.IsInMemory("/var/tmp") {
		t.Skip("needs /dev/shm in memory, and /var/tmp on a disk")
	}
	t.Setenv("TMPDIR", "/dev/shm")
	for folder, want := range map[string]int{"": 0, "/dev/shm": 1} {
		dir, warnings := store.NewDir(folder), 0
		dir.WarnInMemory(5, func(string) { warnings++ })
		_, err := dir.Copy(iotest.OneByteReader(strings.NewReader("ten bytes.")))
		dir.Close()
		if err != nil || warnings != want {
			t.Errorf("--tmp %q: %d warnings, %v", folder, warnings, err)
		}
	}
}
