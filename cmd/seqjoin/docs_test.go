package main

import (
	"flag"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"text/tabwriter"
)

var updateDocs = flag.Bool("update", false, "write the real output of the examples into the README and the manual")

const indent, prompt = "    ", "    $ "

var (
	codeBlock = regexp.MustCompile(`(?m)(^    .*\n)+`)
	ownCall   = regexp.MustCompile(`(?m)(^    |\| )seqjoin [a-z-]`)
	localLink = regexp.MustCompile(`\]\(([^):#]+)[#)]`)
	flagName  = regexp.MustCompile("`--([a-z][a-z0-9-]*)")
	// measured matches the figures of a summary that differ from run to run.
	measured = regexp.MustCompile(`\bin [\d.]+ s\b|; peak memory [\d.]+[KMG]`)
)

// eachPage runs check on the text of the README, of CONTRIBUTING.md and of each page of the manual.
func eachPage(t *testing.T, check func(t *testing.T, path, text string)) {
	t.Helper()
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	for _, path := range append(pages, "../../README.md", "../../CONTRIBUTING.md") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			check(t, path, strings.ReplaceAll(string(text), "\r", ""))
		})
	}
}

// Each indented block that calls seqjoin runs in a shell, beside a copy of testdata, after the page's earlier ones.
// A block whose first line starts with "$ " is a transcript: each such line is a command, and the lines under it are
// what the command prints on standard output and standard error, with tabs shown as aligned columns.
func TestCommandsInTheDocsRun(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs sh")
	}
	eachPage(t, func(t *testing.T, path, text string) {
		folder := t.TempDir()
		if err := os.CopyFS(filepath.Join(folder, "testdata"), os.DirFS("../../testdata")); err != nil {
			t.Fatal(err)
		}
		updated := codeBlock.ReplaceAllStringFunc(text, func(block string) string {
			if !strings.HasPrefix(block, prompt) {
				if ownCall.MatchString(withoutGoRun(block)) {
					runShell(t, folder, block)
				}
				return block
			}
			actual := runTranscript(t, folder, block)
			if measured.ReplaceAllString(actual, "") == measured.ReplaceAllString(block, "") {
				return block
			}
			if !*updateDocs {
				t.Errorf("the page has\n%sbut the output is\n%sto accept it, run this test with -update", block, actual)
			}
			return actual
		})
		if *updateDocs && updated != text && !t.Failed() {
			if err := os.WriteFile(path, []byte(updated), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func withoutGoRun(script string) string {
	return strings.ReplaceAll(script, "go run ./cmd/seqjoin", "seqjoin")
}

// runShell returns all that a script prints, and fails the test if one of its commands fails.
func runShell(t *testing.T, folder, script string) string {
	t.Helper()
	shell := exec.CommandContext(t.Context(), "sh", "-ec", withoutGoRun(script))
	shell.Dir, shell.Env = folder, append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	printed, err := shell.CombinedOutput()
	if err != nil {
		t.Errorf("%s%v\n%s", script, err, printed[max(len(printed)-500, 0):])
	}
	return string(printed)
}

// runTranscript runs the commands of a transcript in one shell, and returns the transcript with their real output.
func runTranscript(t *testing.T, folder, block string) string {
	t.Helper()
	const endOfOutput = "end-of-output\n"
	var commands []string
	var script, actual strings.Builder
	for line := range strings.Lines(block) {
		if command, isCommand := strings.CutPrefix(line, prompt); isCommand {
			commands = append(commands, line)
			script.WriteString(command + "echo " + endOfOutput)
		}
	}
	outputs := strings.Split(runShell(t, folder, script.String()), endOfOutput)
	for i, command := range commands[:min(len(commands), len(outputs))] {
		var columns strings.Builder
		aligner := tabwriter.NewWriter(&columns, 0, 0, 2, ' ', 0)
		_, _ = io.WriteString(aligner, outputs[i]) // a Builder never fails
		_ = aligner.Flush()
		actual.WriteString(command)
		for line := range strings.SplitSeq(columns.String(), "\n") {
			if strings.TrimSpace(line) != "" { // a blank line would end the block
				actual.WriteString(indent + strings.TrimRight(line, " ") + "\n")
			}
		}
	}
	return actual.String()
}

func TestLinksAndFlagsInTheDocsExist(t *testing.T) {
	known := map[string]bool{"help": true, "version": true}
	for _, command := range newApp().Commands() {
		for _, flag := range command.Flags() {
			known[flag.Name] = true
		}
	}
	eachPage(t, func(t *testing.T, path, text string) {
		for _, link := range localLink.FindAllStringSubmatch(text, -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
				t.Errorf("broken link: %v", err)
			}
		}
		for _, flag := range flagName.FindAllStringSubmatch(text, -1) {
			if !known[flag[1]] {
				t.Errorf("no command has --%s", flag[1])
			}
		}
	})
}
