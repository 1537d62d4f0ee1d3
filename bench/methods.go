package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin/internal/spatial/methods"
)

// pageBytes gives each join a few hundred pages or more, so that the buffers hold a small share of them.
var pageBytes = map[string]int{"cities-airports": 4096, "letters": 8192, "landsat": 4096, "counties-railways": 1024}

var methodBuffers = []int{16, 50, 100}

// squareClustering is the default method as its paper runs it.
const squareClustering = "square"

// pageCounts is the part of --stats that the suite reads.
type pageCounts struct {
	PagesA  int `json:"pages_a"`
	PagesB  int `json:"pages_b"`
	Reads   int `json:"page_reads"`
	Writes  int `json:"page_writes"`
	Seeks   int `json:"seeks"`
	Results int `json:"results"`
}

// runMethods prints a table for each join, and fails if a method does, or differs from the default by a byte.
func runMethods(args []string) error {
	flags := flag.NewFlagSet("methods", flag.ExitOnError)
	data := flags.String("data", "", "the `DIR` that holds the points and shapes")
	seeks := flags.Bool("seeks", false, "also print the seeks")
	opts := parseOptions(flags, args, spatialJoinNames(), append([]string{squareClustering}, methods.Names()...))
	if *data == "" {
		return errNoData
	}
	work, err := findWorkspace()
	if err != nil {
		return err
	}
	program, err := work.buildSeqjoin("seqjoin", "")
	if err != nil {
		return err
	}
	var failures []error
	for _, j := range spatialJoins {
		if !slices.Contains(opts.joins, j.name) {
			continue
		}
		inputs, err := j.paths(*data)
		if err != nil {
			return err
		}
		dir, err := work.dir("out", j.name+"-methods")
		if err != nil {
			return err
		}

		command := slices.Concat([]string{program}, strings.Fields(j.args), inputs, []string{
			"-q", "-t1", "--page-size", strconv.Itoa(pageBytes[j.name]),
		})
		if err := (methodTrial{opts, command, dir, *seeks}).compare(j); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", j.name, err))
		}
	}
	return errors.Join(failures...)
}

// A methodTrial runs one join by every chosen method.
type methodTrial struct {
	options
	command []string
	dir     string
	seeks   bool
}

func (t methodTrial) compare(j spatialJoin) error {
	want, got := filepath.Join(t.dir, "default.out"), filepath.Join(t.dir, "method.out")
	reference, err := t.count(want)
	if err != nil {
		return err
	}
	if reference.Results != j.pairs {
		return fmt.Errorf("seqjoin gives %d pairs, want %d", reference.Results, j.pairs)
	}
	results := table{header: []string{"Method"}, labels: 1}
	for _, buffer := range methodBuffers {
		results.header = append(results.header, fmt.Sprintf("Buffer %d", buffer))
	}
	var failures []error
	for _, method := range t.tools {
		choice := []string{"--method", method}
		if method == squareClustering {
			choice = []string{"--plan", "square", "--evict", "lru"}
		}
		row := []string{method}
		for _, buffer := range methodBuffers {
			counts, err := t.count(got, append(choice, "--buffer", strconv.Itoa(buffer))...)
			if err == nil {
				err = checkSameBytes(got, want)
			}
			switch {
			case err == nil:
				row = append(row, counts.cell(t.seeks))
			case strings.Contains(err.Error(), methods.ErrCannotServe.Error()):
				row = append(row, "cannot serve")
			default:
				row = append(row, "failed")
				failures = append(failures, fmt.Errorf("%s at %d pages: %w", method, buffer, err))
			}
		}
		results.rows = append(results.rows, row)
	}
	fmt.Printf("%s: page reads + writes, on %d x %d pages of %d bytes\n\n%s\n", j.name, reference.PagesA, reference.PagesB,
		pageBytes[j.name], results)
	return errors.Join(failures...)
}

// count runs the join with more flags, and leaves its result in a file.
func (t methodTrial) count(result string, flags ...string) (counts pageCounts, err error) {
	stats := filepath.Join(t.dir, "stats.json")
	argv := slices.Concat(t.command, flags, []string{"--stats", stats})
	c, err := measure(job{Steps: [][]string{argv}, Dir: t.dir, Stdout: result}, t.limit)
	if err != nil {
		return counts, err
	}
	if c.TimedOut {
		return counts, fmt.Errorf("did not finish in %v; raise -limit", t.limit)
	}
	text, err := os.ReadFile(stats)
	if err == nil {
		err = json.Unmarshal(text, &counts)
	}
	return counts, err
}

func (c pageCounts) cell(seeks bool) string {
	cell := strconv.Itoa(c.Reads)
	if c.Writes > 0 {
		cell += fmt.Sprintf(" + %d", c.Writes)
	}
	if seeks {
		cell += fmt.Sprintf(" (%d seeks)", c.Seeks)
	}
	return cell
}
