package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	codeBlock = regexp.MustCompile(`(?m)(^    .*\n)+`)
	ownCall   = regexp.MustCompile(`(?m)(^    |\| )seqjoin [a-z-]`)
	localLink = regexp.MustCompile(`\]\(([^):#]+)[#)]`)
	flagName  = regexp.MustCompile("`--([a-z][a-z-]*)")
)

// eachPage runs check on the text of the README and of each page of the manual.
func eachPage(t *testing.T, check func(t *testing.T, path, text string)) {
	t.Helper()
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	for _, path := range append(pages, "../../README.md") {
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

// Each block of code that calls seqjoin runs in a shell, beside a copy of testdata, after the page's earlier ones.
func TestCommandsInTheDocsRun(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs sh")
	}
	eachPage(t, func(t *testing.T, _, text string) {
		folder := t.TempDir()
		if err := os.CopyFS(filepath.Join(folder, "testdata"), os.DirFS("../../testdata")); err != nil {
			t.Fatal(err)
		}
		for _, block := range codeBlock.FindAllString(strings.ReplaceAll(text, "go run ./cmd/seqjoin", "seqjoin"), -1) {
			if !ownCall.MatchString(block) {
				continue
			}
			shell := exec.CommandContext(t.Context(), "sh", "-ec", block)
			shell.Dir, shell.Env = folder, append(os.Environ(), "GORACE=atexit_sleep_ms=0")
			if printed, err := shell.CombinedOutput(); err != nil {
				t.Errorf("%s%v\n%s", block, err, printed[max(len(printed)-500, 0):])
			}
		}
	})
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
