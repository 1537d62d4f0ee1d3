package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/seqjoin/seqjoin"
)

const (
	largeEdges = 10_000_000
	largeBytes = 1e9
	// largeTimeout only ends a run that hangs. The time depends on the machine, so it is reported and not judged.
	largeTimeout = 5 * time.Minute
)

// A largeGraph links each page of R to random pages of S, among the reach that follow its own number.
type largeGraph struct {
	name         string
	pages, reach int
}

var largeGraphs = []largeGraph{{"banded", 100_000, 400}, {"scattered", 20_000, 20_000}}

func (g largeGraph) write(path string) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	text, random := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 2))
	for row := range g.pages {
		for seen := map[int]bool{}; len(seen) < largeEdges/g.pages; {
			if col := (row + random.IntN(g.reach)) % g.pages; !seen[col] {
				seen[col] = true
				_, _ = fmt.Fprintf(text, "%d\t%d\n", row, col) // Flush reports any error
			}
		}
	}
	return errors.Join(text.Flush(), file.Close())
}

// measureLargeGraphs times the whole command, from reading the graph to writing the steps.
func measureLargeGraphs(w workspace, dir string) (missed error) {
	program, err := w.buildSeqjoin("seqjoin", "")
	if err != nil {
		return err
	}
	results := table{
		header: []string{"Graph", "Edges", "Reads", "Reading (s)", "Planning (s)", "Whole (s)", "Peak (MB)"}, labels: 1,
	}
	for _, g := range largeGraphs {
		path := filepath.Join(dir, g.name)
		if err := g.write(path + ".tsv"); err != nil {
			return err
		}
		command := []string{program, "schedule", "-q", path + ".tsv", "--buffer", "100", "--stats", path + ".json"}
		c, err := measure(job{Name: g.name, Steps: [][]string{command}, Stdout: path + ".steps"}, largeTimeout)
		if err != nil {
			return err
		}
		if c.TimedOut {
			return fmt.Errorf("%s: stopped after %v", g.name, c.Wall)
		}
		var stats seqjoin.Stats
		text, err := os.ReadFile(path + ".json")
		err = errors.Join(err, json.Unmarshal(text, &stats))
		if err != nil {
			return err
		}
		row := []string{g.name, fmt.Sprint(stats.Marked), fmt.Sprint(stats.PageReads)}
		for _, seconds := range []float64{stats.Seconds["read"], stats.Seconds["plan"], c.Wall.Seconds()} {
			row = append(row, fmt.Sprintf("%.2f", seconds))
		}
		results.rows = append(results.rows, append(row, fmt.Sprintf("%.0f", float64(c.PeakBytes)/1e6)))
		if c.PeakBytes > largeBytes {
			missed = errors.Join(missed, fmt.Errorf("%s: took more than 1 GB", g.name))
		}
	}
	fmt.Println(results)
	return missed
}
