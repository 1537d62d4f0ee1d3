package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
)

// workspace is the checkout under test, with the git-ignored bench/work for inputs, binaries and outputs.
type workspace struct{ root string }

func findWorkspace() (workspace, error) {
	root, err := output("", "go", "list", "-m", "-f", "{{.Dir}}", "github.com/seqjoin/seqjoin")
	if err != nil {
		return workspace{}, fmt.Errorf("run the benchmarks inside a checkout of seqjoin: %w", err)
	}
	return workspace{strings.TrimSpace(root)}, nil
}

// dir returns a folder under bench/work, and creates it if need be.
func (w workspace) dir(parts ...string) (string, error) {
	dir := filepath.Join(w.root, "bench", "work", filepath.Join(parts...))
	return dir, os.MkdirAll(dir, 0o755)
}

// buildSeqjoin builds the command under the given name and build tags, and returns its path.
func (w workspace) buildSeqjoin(name, tags string) (string, error) {
	dir, err := w.dir("bin")
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, name)
	if runtime.GOOS == "windows" {
		path += ".exe"
	}
	_, err = output(w.root, "go", "build", "-tags", tags, "-o", path, "./cmd/seqjoin")
	return path, err
}

// output runs an untimed command in dir and returns its standard output. An error carries its standard error.
func output(dir string, argv ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.Command(argv[0], argv[1:]...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	stdout, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", strings.Join(argv, " "), err, bytes.TrimSpace(stderr.Bytes()))
	}
	return string(stdout), nil
}
