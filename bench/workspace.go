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

// buildCommit builds the command as it was at a commit, and returns its path.
func (w workspace) buildCommit(commit string) (string, error) {
	dir, err := w.dir("commits", commit)
	if err != nil {
		return "", err
	}
	_, err = output(dir, "sh", "-c", `git -C "$0" archive "$1" | tar -x && go build -buildvcs=false -o seqjoin ./cmd/seqjoin`,
		w.root, commit)
	return filepath.Join(dir, "seqjoin"), err
}

// python returns the command that runs a script of bench/baseline. The first call installs the peers from conda-forge.
func (w workspace) python(script string) ([]string, error) {
	home := filepath.Join(w.root, "bench", "work", "conda")
	argv := []string{filepath.Join(home, "bin", "python"), filepath.Join(w.root, "bench", "baseline", script)}
	if _, err := os.Stat(argv[0]); err == nil {
		return argv, nil
	}
	if _, err := output("", "micromamba", "create", "-qy", "-p", home, "-c", "conda-forge",
		"scipy", "shapely>=2", "stumpy", "geopandas-base", "pyogrio", "pyarrow", "openpyxl"); err != nil {
		return nil, fmt.Errorf("the Python peers need micromamba; install it or leave them out with -tools: %w", err)
	}
	return argv, nil
}

// buildC builds a baseline for this processor, and returns its path.
func (w workspace) buildC(source string) (string, error) {
	dir, err := w.dir("bin")
	if err != nil {
		return "", err
	}
	program := filepath.Join(dir, strings.TrimSuffix(filepath.Base(source), ".c"))
	argv := []string{"cc", "-O3", "-march=native", "-fopenmp", source, "-lm", "-o", program}
	if runtime.GOARCH == "amd64" {
		argv = append(argv, "-mprefer-vector-width=512") // or compilers leave half of AVX-512 unused
	}
	_, err = output("", argv...)
	return program, err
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
