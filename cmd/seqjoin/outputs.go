package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/output"
)

// outputs are created before the work starts, so that a wrong path costs no time.
type outputs struct{ results, stats *output.File }

// withOutputs runs write on the output, and puts that and the statistics in place only if all goes well.
func withOutputs(c *cli.Context, inputs []string, stats *seqjoin.Stats, write func(io.Writer) error) (err error) {
	if err := checkOutputs(c, inputs); err != nil {
		return err
	}
	var files outputs
	if files.results, err = output.Create(c.String("output")); err == nil && c.String("stats") != "" {
		files.stats, err = output.Create(c.String("stats"))
	}
	defer files.abort()
	if err != nil {
		return err
	}
	defer files.abortOnSignal()()
	if err := write(files.results); err != nil {
		return err
	}
	return files.commit(stats)
}

// checkOutputs refuses outputs that would replace an input or each other.
func checkOutputs(c *cli.Context, inputs []string) error {
	results, stats := c.String("output"), c.String("stats")
	if isFile(stats) && isFile(results) && filepath.Clean(stats) == filepath.Clean(results) {
		return usageError("--output and --stats name the same file")
	}
	for _, path := range inputs {
		for _, out := range []string{results, stats} {
			if overwrites(out, path) {
				return usageError(fmt.Sprintf("%s is an input, and would be overwritten; choose another place for the output", out))
			}
		}
	}
	return nil
}

// filesRead lists the inputs, with the files that accompany a Shapefile.
func filesRead(c *cli.Context) []string {
	paths := append(c.Args().Slice(), c.String("sizes"))
	for _, path := range c.Args().Slice() {
		if suffix := filepath.Ext(path); strings.EqualFold(suffix, ".shp") {
			for _, other := range strings.Fields(".dbf .shx .prj .cpg .DBF .SHX .PRJ .CPG") {
				paths = append(paths, strings.TrimSuffix(path, suffix)+other)
			}
		}
	}
	return paths
}

// isFile reports whether an output at path would be a regular file.
func isFile(path string) bool {
	info, err := os.Stat(path)
	return path != "" && path != "-" && (err != nil || info.Mode().IsRegular())
}

// overwrites reports whether out is the file in, or a file at any depth in the folder in.
func overwrites(out, in string) bool {
	input, errIn := os.Stat(in)
	path, errOut := filepath.Abs(out)
	if errOut == nil {
		path, errOut = filepath.EvalSymlinks(path)
	}
	if !isFile(out) || errIn != nil || errOut != nil {
		return false
	}
	for below := ""; path != below; below, path = path, filepath.Dir(path) {
		if info, err := os.Stat(path); err == nil && os.SameFile(info, input) {
			return true
		}
	}
	return false
}

func (o outputs) commit(stats *seqjoin.Stats) error {
	if err := o.results.Commit(); err != nil || o.stats == nil {
		return err
	}
	encoder := json.NewEncoder(o.stats)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(stats); err != nil {
		return err
	}
	return o.stats.Commit()
}

func (o outputs) abort() {
	for _, file := range []*output.File{o.results, o.stats} {
		if file != nil {
			file.Abort()
		}
	}
}

// abortOnSignal ends the process on Ctrl-C or SIGTERM, even while a read blocks, and leaves no partial output.
func (o outputs) abortOnSignal() (stop func()) {
	signal.Ignore(syscall.SIGPIPE) // a closed pipe then comes as an error
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		if received, ok := (<-signals).(syscall.Signal); ok {
			o.abort()
			fmt.Fprintln(os.Stderr, "seqjoin: stopped:", received)
			os.Exit(exitSignal + int(received))
		}
	}()
	return func() {
		signal.Stop(signals)
		close(signals)
	}
}
