package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"path/filepath"
	"slices"

	"github.com/seqjoin/seqjoin"
	"github.com/seqjoin/seqjoin/internal/base/disk"
)

// A sweep is one of a paper's figures: a cost for each rival, as one setting changes.
type sweep struct {
	title, setting, unit string
	values               []float64 // of the setting
	rivals               []string
	costs                [][]float64 // by value, then by rival
}

func (s *sweep) add(value float64, costs []float64) {
	log.Printf("%s: %g", s.title, value)
	s.values, s.costs = append(s.values, value), append(s.costs, costs)
}

func (s sweep) String() string {
	t := table{header: append([]string{s.setting}, s.rivals...)}
	for i, value := range s.values {
		row := []string{fmt.Sprintf("%.4g", value)}
		for _, cost := range s.costs[i] {
			row = append(row, fmt.Sprintf("%.5g", cost))
		}
		t.rows = append(t.rows, row)
	}
	return fmt.Sprintf("%s: %s\n\n%v", s.title, s.unit, t)
}

const diskSeconds = "Seconds on the model disk"

// runCurves repeats the papers' figures over the buffer, the size of the data, the page size and the edge ratio.
func runCurves(args []string) error {
	flags := flag.NewFlagSet("curves", flag.ExitOnError)
	data := flags.String("data", "", "the `DIR` that holds the points")
	figure := flags.String("plot", "", "write the plot to this PNG `file` (default bench/work/plans/curves.png)")
	if err := flags.Parse(args); err != nil || flags.NArg() > 0 || *data == "" {
		return errNoData
	}
	w, err := findWorkspace()
	if err != nil {
		return err
	}
	dir, err := w.dir("plans")
	if err != nil {
		return err
	}
	sequences, errSequences := sequenceSweeps(w)
	vectors, errVectors := vectorSweep(*data)
	places, errPlaces := placeSweeps(*data)
	if err := errors.Join(errSequences, errVectors, errPlaces); err != nil {
		return err
	}
	sweeps := slices.Concat(sequences, []sweep{vectors}, places)
	for _, s := range sweeps {
		fmt.Println(s)
	}
	if *figure == "" {
		*figure = filepath.Join(dir, "curves.png")
	}
	return plotSweeps(sweeps, 3, *figure)
}

// vectorSweep is figure 14 of Kahveci, Lang and Singh: two disjoint parts of Landsat, from an eighth to a half each.
func vectorSweep(data string) (sweep, error) {
	s := sweep{
		title: "landsat, buffer 50", setting: "Vectors on each side", unit: diskSeconds,
		rivals: []string{"nlj", "bfrj", "ego", "square"},
	}
	all, err := readPoints(filepath.Join(data, "sat.trn"), "1-36")
	if err != nil {
		return s, err
	}
	for eighths := 1; eighths <= 4; eighths++ {
		n := len(all.rows) / 8 * eighths
		var costs []float64
		for _, rival := range s.rivals {
			var stats seqjoin.Stats
			options := seqjoin.PointOptions{
				Options: seqjoin.Options{Buffer: 50, PageSize: 2048, Evict: "lru", Stats: &stats}, Eps: new(25.0),
			}
			if rival == "bfrj" || rival == "ego" {
				options.Method = rival
			} else {
				options.Plan = rival
			}
			a, b := all.slice(0, n).input(), all.slice(n, 2*n).input()
			for _, err := range seqjoin.Points(context.Background(), options, a, b) {
				if err != nil {
					return s, err
				}
			}
			costs = append(costs, disk.Usual.Seconds(stats.Seeks, float64(stats.PageReads+stats.PageWrites)))
		}
		s.add(float64(n), costs)
	}
	return s, nil
}

// placeSweeps are figures 13 and 14 of Shekhar, Lu, Chawla and Ravada, whose points take 64 bytes.
func placeSweeps(data string) ([]sweep, error) {
	const recordBytes, usualPage = 64, 2
	sides, err := readPlaces(data)
	if err != nil {
		return nil, err
	}
	rivals := []string{"sorting", "fp", "om", "chan", "asymmetric", "symmetric"}
	// measure adds a join at a buffer of a twentieth of the smaller side, under its page size if that is the setting.
	measure := func(s *sweep, pageKB int, options seqjoin.PointOptions, byPageSize bool) error {
		pageRows := pageKB << 10 / recordBytes
		g, err := pointsGraph(sides, pageRows, options)
		if err != nil {
			return err
		}
		var stats seqjoin.Stats
		costs := make([]float64, len(rivals))
		for i, plan := range rivals {
			scheduling := seqjoin.Options{Plan: plan, Buffer: max(len(sides[1].rows)/pageRows/20, 2), Stats: &stats}
			edges := seqjoin.Stream("graph", bytes.NewReader(g.text()))
			for _, err := range seqjoin.Schedule(context.Background(), seqjoin.ScheduleOptions{Options: scheduling}, edges) {
				if err != nil {
					return err
				}
			}
			costs[i] = float64(stats.PageReads)
		}
		if byPageSize {
			s.add(float64(pageKB), costs)
		} else {
			s.add(math.Round(1e4*float64(stats.Marked)/float64(stats.PagesA*stats.PagesB))/100, costs)
		}
		return nil
	}
	sweeps := []sweep{
		{title: "zipcodes-airports, within 100 km", setting: "Page size (KB)"},
		{title: "zipcodes-airports, 10 to 200 km", setting: "Edge ratio (%)"},
		{title: "zipcodes-airports, 1 to 5 nearest", setting: "Edge ratio (%)"},
	}
	within := func(km float64) seqjoin.PointOptions { return seqjoin.PointOptions{Eps: &km, Unit: "km"} }
	for _, pageKB := range []int{2, 4, 8, 16, 32, 64} {
		err = errors.Join(err, measure(&sweeps[0], pageKB, within(100), true))
	}
	for i, km := range []float64{10, 25, 50, 100, 200} {
		err = errors.Join(err, measure(&sweeps[1], usualPage, within(km), false),
			measure(&sweeps[2], usualPage, seqjoin.PointOptions{KNN: i + 1}, false))
	}
	for i := range sweeps {
		sweeps[i].unit, sweeps[i].rivals = "Page reads", rivals
	}
	return sweeps, err
}
