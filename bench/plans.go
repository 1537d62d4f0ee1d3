package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/seqjoin/seqjoin"
)

const (
	// maxOfSquare bounds the geometric mean of auto's reads over those of square with LRU.
	maxOfSquare  = 0.75
	weightedName = "counties-railways"
)

var graphNames = []string{"human-repeats", "zipcodes-airports", "letters", weightedName}

// costs holds every plan's cost, by name.
type costs map[string]seqjoin.PlanCost

// A trial is all plans on one graph at one buffer, under both evictions.
type trial struct {
	graph        string
	buffer       int
	optimal, lru costs
	stats        seqjoin.Stats
	planning     float64 // auto's, in seconds
}

func runPlans(args []string) error {
	flags := flag.NewFlagSet("plans", flag.ExitOnError)
	data := flags.String("data", "", "the `folder` that holds the graphs")
	every := flags.Bool("every", false, "try every buffer from 16 to 100, and not four of them")
	large := flags.Bool("large", false, "also measure the command on generated graphs of ten million edges")
	figure := flags.String("plot", "", "write the plot to this PNG `file` (default bench/work/plans/reads.png)")
	if err := flags.Parse(args); err != nil || flags.NArg() > 0 || (*data == "" && !*large) {
		return errors.New("plans takes flags only, and needs -data DIR or -large")
	}
	w, err := findWorkspace()
	if err != nil {
		return err
	}
	dir, err := w.dir("plans")
	if err != nil {
		return err
	}
	if *figure == "" {
		*figure = filepath.Join(dir, "reads.png")
	}
	buffers := []int{16, 25, 50, 100}
	if *every {
		buffers = nil
		for buffer := 16; buffer <= 100; buffer++ {
			buffers = append(buffers, buffer)
		}
	}
	if *data != "" {
		err = compareOnGraphs(*data, buffers, *figure)
	}
	if *large {
		err = errors.Join(err, measureLargeGraphs(w, dir))
	}
	return err
}

func compareOnGraphs(data string, buffers []int, figure string) error {
	var byGraph [][]trial
	for _, name := range graphNames {
		trials, err := tryBuffers(data, name, false, buffers)
		if err != nil {
			return err
		}
		fmt.Printf("Reads on %s, with optimal eviction / LRU. The lower bound is %d.\n\n%v\n",
			name, trials[0].stats.PagesA+trials[0].stats.PagesB, readsTable(trials))
		byGraph = append(byGraph, trials)
	}
	weighted, err := tryBuffers(data, weightedName, true, []int{32 << 10, 64 << 10, 128 << 10})
	if err != nil {
		return err
	}
	return errors.Join(printClaims(data, byGraph, weighted), judgeAuto(byGraph, weighted), plotReads(byGraph, figure))
}

// plotReads draws a panel for each graph, with a line for each plan under optimal eviction.
func plotReads(byGraph [][]trial, path string) error {
	var sweeps []sweep
	for _, trials := range byGraph {
		s := sweep{title: trials[0].graph, setting: "Buffer (pages)", unit: "Page reads", rivals: trials[0].plans()}
		for _, t := range trials {
			var reads []float64
			for _, plan := range s.rivals {
				reads = append(reads, float64(t.optimal[plan].Reads))
			}
			s.values, s.costs = append(s.values, float64(t.buffer)), append(s.costs, reads)
		}
		sweeps = append(sweeps, s)
	}
	return plotSweeps(sweeps, 2, path)
}

func tryBuffers(data, name string, sized bool, buffers []int) (trials []trial, err error) {
	edges := seqjoin.File(filepath.Join(data, name+".tsv"))
	for _, buffer := range buffers {
		log.Printf("%s: buffer %d", name, buffer)
		t := trial{graph: name, buffer: buffer, optimal: costs{}, lru: costs{}}
		options := seqjoin.ScheduleOptions{Options: seqjoin.Options{Buffer: buffer, Stats: &t.stats}}
		if sized {
			options.Sizes = new(seqjoin.File(filepath.Join(data, name+".sizes.tsv")))
		}
		for _, err := range seqjoin.Schedule(context.Background(), options, edges) {
			if err != nil {
				return nil, err
			}
		}
		t.planning = t.stats.Seconds["plan"]
		for evict, byPlan := range t.byEviction() {
			options.Evict = evict
			for cost, err := range seqjoin.ComparePlans(context.Background(), options, edges) {
				if err != nil {
					return nil, err
				}
				byPlan[cost.Plan] = cost
			}
		}
		trials = append(trials, t)
	}
	return trials, nil
}

func (t trial) byEviction() map[string]costs {
	return map[string]costs{"optimal": t.optimal, "lru": t.lru}
}

func (t trial) plans() []string { return slices.Sorted(maps.Keys(t.optimal)) }

func readsTable(trials []trial) table {
	reads := table{header: append([]string{"Buffer"}, trials[0].plans()...)}
	for _, t := range trials {
		row := []string{strconv.Itoa(t.buffer)}
		for _, plan := range t.plans() {
			row = append(row, fmt.Sprintf("%d/%d", t.optimal[plan].Reads, t.lru[plan].Reads))
		}
		reads.rows = append(reads.rows, row)
	}
	return reads
}

// losses reports each plan that auto reads over a tenth more than, under the same eviction.
func (t trial) losses() (err error) {
	for evict, byPlan := range t.byEviction() {
		for _, plan := range t.plans() {
			if auto, other := byPlan["auto"].Size, byPlan[plan].Size; 11*other < 10*auto {
				err = errors.Join(err,
					fmt.Errorf("%s, buffer %d, %s: auto reads %d, and %s only %d", t.graph, t.buffer, evict, auto, plan, other))
			}
		}
	}
	return err
}

func judgeAuto(byGraph [][]trial, weighted []trial) (err error) {
	overSquare := func(t trial) float64 { return float64(t.optimal["auto"].Size) / float64(t.lru["square"].Size) }
	summary := table{
		header: []string{"Graph", "auto / square with LRU", "auto / min reads", "auto / min disk time", "Longest planning (s)"},
		labels: 1,
	}
	add := func(name string, trials []trial) {
		longest := 0.0
		for _, t := range trials {
			longest = max(longest, t.planning)
		}
		summary.rows = append(summary.rows, []string{name, fmt.Sprintf("%.3f", geometricMean(trials, overSquare)),
			fmt.Sprintf("%.3f",
				geometricMean(trials, overBestRival(func(c seqjoin.PlanCost) float64 { return float64(c.Size) }))),
			fmt.Sprintf("%.3f", geometricMean(trials, overBestRival(func(c seqjoin.PlanCost) float64 { return c.Seconds }))),
			fmt.Sprintf("%.2f", longest)})
	}
	for _, trials := range byGraph {
		add(trials[0].graph, trials)
	}
	all := slices.Concat(byGraph...)
	add("all four", all)
	add(weightedName+", by size", weighted)
	fmt.Println(summary)
	for _, t := range slices.Concat(all, weighted) {
		err = errors.Join(err, t.losses())
	}
	if err == nil {
		fmt.Println("auto read at most a tenth more than any plan.")
	}
	if mean := geometricMean(all, overSquare); mean > maxOfSquare {
		err = errors.Join(err, fmt.Errorf("auto reads %.3f of what square with LRU does, which is above %v", mean, maxOfSquare))
	}
	return err
}

// overBestRival compares auto with the cheapest other plan, under optimal eviction.
func overBestRival(price func(seqjoin.PlanCost) float64) func(trial) float64 {
	return func(t trial) (ratio float64) {
		for plan, cost := range t.optimal {
			if plan != "auto" {
				ratio = max(ratio, price(t.optimal["auto"])/price(cost))
			}
		}
		return ratio
	}
}

func geometricMean(trials []trial, value func(trial) float64) float64 {
	sum := 0.0
	for _, t := range trials {
		sum += math.Log(value(t))
	}
	return math.Exp(sum / float64(len(trials)))
}
