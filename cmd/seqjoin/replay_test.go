package main

import (
	"strconv"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
)

// replay runs the schedule command under every plan that --compare lists and both evictions, and follows
// the printed steps. They must be legal, join every edge, and cost what --compare says: replay GRAPH BUFFER [SIZES]
func replay(ts *testscript.TestScript, _ bool, args []string) {
	rows := func(file string) (rows [][]string) {
		for line := range strings.Lines(ts.ReadFile(file)) {
			rows = append(rows, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
		}
		return rows
	}
	number := func(text string) int {
		n, err := strconv.Atoi(text)
		ts.Check(err)
		return n
	}
	command, sizes := []string{"schedule", "-q", args[0], "--buffer", args[1]}, map[[2]string]int{}
	if len(args) > 2 {
		command = append(command, "--sizes", args[2])
		for _, row := range rows(args[2]) {
			sizes[[2]string(row)] = number(row[2])
		}
	}
	run := func(flags ...string) [][]string {
		ts.Check(ts.Exec("seqjoin", append(append(command, "-o", "replayed"), flags...)...))
		return rows("replayed")
	}
	for _, evict := range []string{"optimal", "lru"} {
		for _, cost := range run("--compare", "--evict", evict)[1:] {
			open, held := map[[2]string]bool{}, map[[2]string]bool{}
			for _, edge := range rows(args[0]) {
				open[[2]string(edge)] = true
			}
			used, reads, seeks, next := 0, 0, 0, ""
			for _, step := range run("--plan", cost[0], "--evict", evict) {
				page, load := [2]string(step[1:]), step[0] == "load"
				if held[page] == load || (!load && step[0] != "drop") {
					ts.Fatalf("%s, %s: illegal step %v", cost[0], evict, step)
				}
				held[page] = load
				if !load {
					used -= max(sizes[page], 1)
					continue
				}
				used += max(sizes[page], 1)
				if used > number(args[1]) {
					ts.Fatalf("%s, %s: %v overflows the buffer", cost[0], evict, step)
				}
				reads++
				if page[0]+strconv.Itoa(number(page[1])) != next {
					seeks++
				}
				next = page[0] + strconv.Itoa(number(page[1])+1)
				for edge := range open {
					if held[[2]string{"r", edge[0]}] && held[[2]string{"s", edge[1]}] {
						delete(open, edge)
					}
				}
			}
			if len(open) > 0 || reads != number(cost[1]) || seeks != number(cost[2]) {
				ts.Fatalf("%v, %s: %d reads and %d seeks leave %v unjoined", cost, evict, reads, seeks, open)
			}
		}
	}
}
