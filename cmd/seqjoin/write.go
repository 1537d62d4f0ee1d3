package main

import (
	"encoding/json"
	"fmt"
	"iter"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/output"
)

const batchBytes = 64 << 10

// A table says how results are written.
type table[Result comparable] struct {
	noun   string        // of one result
	header func() string // if set, called once the inputs have been read
	row    func(line []byte, result Result) []byte
	// summary, if set, replaces the counts of a join in the summary.
	summary func() string
}

// write sends results to the output, and then the statistics and the summary where they belong.
func (t table[Result]) write(c *cli.Context, results iter.Seq2[Result, error], stats *seqjoin.Stats) error {
	start := time.Now()
	files, err := createOutputs(c)
	defer files.abort()
	if err != nil {
		return err
	}
	defer files.abortOnSignal()()
	batch := make([]byte, 0, 2*batchBytes)
	begin := func() {
		if t.header != nil {
			batch, t.header = append(batch, t.header()...), nil
		}
	}
	for result, err := range results {
		if err != nil {
			return err
		}
		begin()
		if batch = t.row(batch, result); len(batch) >= batchBytes {
			if _, err := files.results.Write(batch); err != nil {
				return err
			}
			batch = batch[:0]
		}
	}
	begin()
	if _, err := files.results.Write(batch); err != nil {
		return err
	}
	if err := files.commit(stats); err != nil {
		return err
	}
	if !c.Bool("quiet") {
		summary := count(int64(stats.Marked), "marked page pair") + ", " + count(stats.PageReads, "page read")
		if t.summary != nil {
			summary = t.summary()
		}
		fmt.Fprintf(os.Stderr, "seqjoin: %s in %.2f s; %s\n", count(stats.Results, t.noun), time.Since(start).Seconds(), summary)
	}
	return nil
}

func count(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// outputs are created before the work starts, so that a wrong path costs no time.
type outputs struct{ results, stats *output.File }

func createOutputs(c *cli.Context) (files outputs, err error) {
	results, stats := c.String("output"), c.String("stats")
	if isFile(stats) && isFile(results) && filepath.Clean(stats) == filepath.Clean(results) {
		return files, usageError("--output and --stats name the same file")
	}
	for _, path := range filesRead(c) {
		for _, out := range []string{results, stats} {
			if overwrites(out, path) {
				return files, usageError(fmt.Sprintf("%s is an input, and would be overwritten; choose another place for the output", out))
			}
		}
	}
	if files.results, err = output.Create(results); err == nil && stats != "" {
		files.stats, err = output.Create(stats)
	}
	return files, err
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
